#include "stdlib/valuation/model/earning.hpp"

#include <algorithm>

#include "stdlib/valuation/model/earning_advice.hpp"
#include "stdlib/valuation/terms/earning_marks.hpp"

namespace accrue {
namespace {

using formula::Op;

Node as_at_exit(formula::Program& program, Node node) {
  return program.changes_with_time(node) ? program.add(Op::at_current_time, program[node].type, {node}) : node;
}

/// An account or a total, with no more credits but with its interest or growth up to the exit.
Node grown_to_exit(formula::Program& program, Node sum) {
  const Node rate = program[sum].operands[1];
  const Node nothing = program.constant(0.0);
  const Node index = program.add(Op::account, Kind::number, {nothing, rate, nothing, program.constant(1.0)});
  const Node growth = program.add(Op::divide, Kind::number, {as_at_exit(program, index), index});
  return program.add(Op::multiply, Kind::number, {sum, growth});
}

class EarnedReader {
 public:
  explicit EarnedReader(Compilation& compilation)
      : model_(compilation.model), program_(compilation.program), ask_(compilation.ask) {}

  void read(Alternative& alternative) {
    const Node chance = outside_(alternative.chance);
    alternative.may_be_earned = program_.reads(alternative.chance, [](const formula::Operation& operation) {
      return is_marked(operation, EarningMark::choice);
    });
    for (Benefit& benefit : alternative.benefits) {
      const auto if_chosen = [&](Node value) {
        return program_.add(Op::select, Kind::number,
                            {ask_.is_positive(chance), product(chance, value), program_.constant(0.0)});
      };
      const Node amount = outside_(benefit.amount);
      benefit.earned = if_chosen(product(amount, outside_(benefit.factor)));
      benefit.earned_units = if_chosen(amount);
      if (benefit.stream != no_node && has_marks(benefit.stream)) benefit.earned_stream = outside_(benefit.stream);
    }
  }

 private:
  Node product(Node a, Node b) { return program_.add(Op::multiply, Kind::number, {a, b}); }

  /// So far, over at the exit. Where an attribute is 0 at the exit, service stands in for it.
  Node share_of(Node attribute) {
    const Node whole = as_at_exit(program_, attribute);
    const Node share = program_.add(Op::divide, Kind::number, {before_exit_(attribute), whole});
    if (attribute == model_.service) return share;
    const Node is_nil = ask_.compare(Op::equal, whole, program_.constant(0.0));
    return program_.add(Op::select, Kind::number, {is_nil, share_of(model_.service), share});
  }

  Node of_mark(Node node) {
    const formula::Operation mark = program_[node];
    if (is_marked(mark, EarningMark::earned)) return inside_(mark.operands[0]);
    if (is_marked(mark, EarningMark::prorated)) return share_of(model_.service);
    if (is_marked(mark, EarningMark::attributed)) return share_of(mark.operands[1]);
    const formula::Operation test = program_[mark.operands[0]];
    const Node left = outside_(test.operands[0]);
    return ask_.compare(test.op, left, outside_(test.operands[1]));
  }

  /// Outside `earned`, all is as at the exit but what has a mark.
  Node outside(Node node) {
    const formula::Operation& operation = program_[node];
    if (is_earning_mark(operation)) return of_mark(node);
    const bool is_scripts_test = formula::is_comparison(operation.op);
    const bool is_whole = is_scripts_test || is_at_exit(operation) || formula::reads_other_times(operation.op);
    return is_whole || !has_marks(node) ? as_at_exit(program_, node) : no_node;
  }

  Node inside(Node node) {
    const formula::Operation& operation = program_[node];
    const Op op = operation.op;
    if (is_earning_mark(operation)) return of_mark(node);
    if (is_at_exit(operation)) return as_at_exit(program_, node);
    if (node == model_.service || op == Op::today || op == Op::years_running || !program_.changes_with_time(node))
      return node;
    const auto is_prorated = [&](Node part) { return is_marked(program_[part], EarningMark::prorated); };
    if (op == Op::multiply && std::ranges::any_of(operation.operands, is_prorated)) return outside_(node);
    // The age at hire and today's service are the same whenever they are read.
    if (op == Op::subtract &&
        (operation.operands == std::vector{model_.age, model_.service} ||
         (operation.operands[0] == model_.service && program_[operation.operands[1]].op == Op::time)))
      return node;
    if (op == Op::total || op == Op::account) {
      const formula::Operation& rate = program_[operation.operands[1]];
      return rate.op == Op::constant && rate.number == 0 ? node : grown_to_exit(program_, node);
    }
    const bool is_projected = op == Op::time || program_.pay_figures.contains(node) || formula::reads_other_times(op);
    if (!is_projected) return no_node;
    return model_.method.earning == Earning::projected ? as_at_exit(program_, node) : node;
  }

  bool has_marks(Node node) {
    if (const auto known = has_marks_.find(node); known != has_marks_.end()) return known->second;
    return has_marks_[node] = is_earning_mark(program_[node]) ||
                              std::ranges::any_of(program_[node].operands, [&](Node part) { return has_marks(part); });
  }

  const Model& model_;
  formula::Program& program_;
  formula::Conditions& ask_;
  std::map<Node, bool> has_marks_;
  formula::Rewriter before_exit_ = seen_before_exit(program_);
  formula::Rewriter outside_{program_, [this](Node node) { return outside(node); }};
  formula::Rewriter inside_{program_, [this](Node node) { return inside(node); }};
};

}  // namespace

formula::Rewriter seen_before_exit(formula::Program& program) {
  return {program, [&program](Node node) {
            if (is_at_exit(program[node])) return as_at_exit(program, node);
            if (program[node].op == Op::account) return grown_to_exit(program, node);
            return formula::reads_other_times(program[node].op) ? node : no_node;
          }};
}

void read_as_earned(Compilation& compilation) {
  Model& model = compilation.model;
  EarnedReader reader(compilation);
  for (Cause& cause : std::span(model.causes).first(model.first_status())) {
    for (Clause& clause : cause.clauses) {
      require_earning_words(compilation, clause);
      for (Alternative& alternative : clause.alternatives) reader.read(alternative);
    }
  }
}

}  // namespace accrue
