#include "stdlib/valuation/model/look_back.hpp"

#include "runtime/formula/rewriter.hpp"

namespace accrue {
namespace {

using formula::Op;
using formula::Rewriter;

/// An opening balance says nothing of the years before it, so the look-back has the credits alone.
LookBack without_openings(const Model& model) {
  formula::Program& program = *model.program;
  LookBack back{model.causes, model.birthday_retirement, model.method.spread};
  back.causes.resize(model.first_status());
  Rewriter from_credits(program, [&](Node node) {
    return program[node].op == Op::account && program[node].operands.size() == 4
               ? from_credits(program[node].operands[2])
               : no_node;
  });
  const auto rebuild = [&](Node& node) {
    const Node before = std::exchange(node, from_credits(node));
    back.rebuilds_accounts = back.rebuilds_accounts || node != before;
  };
  rebuild(back.birthday_retirement);
  rebuild(back.spread);
  for (Cause& cause : back.causes) {
    rebuild(cause.rate);
    if (cause.share != no_node) rebuild(cause.share);
    for (Clause& clause : cause.clauses) {
      for (Alternative& alternative : clause.alternatives) {
        rebuild(alternative.chance);
        for (Benefit& benefit : alternative.benefits) {
          rebuild(benefit.amount);
          rebuild(benefit.factor);
        }
      }
    }
  }
  return back;
}

/// With service n + f, the look-back opens with f of a year, and each later year straddles two years of service.
class PartYears {
 public:
  explicit PartYears(const Model& model)
      : model_(model),
        program_(*model.program),
        completed_(program_.add(Op::floor, Kind::number, {program_.service})),
        fraction_(arithmetic(Op::subtract, program_.service, completed_)),
        earlier_(with_service(completed_)),
        later_(with_service(arithmetic(Op::add, completed_, program_.constant(1.0)))) {}

  void apply(LookBack& back) {
    back.fraction = fraction_;
    back.spread = pro_rata(back.spread, Timing::start);
    retire(back);
    back.unreal.push_back(is_part_year(Timing::start));
    for (std::size_t cause = 1; cause <= model_.decrements; ++cause) blend(back, back.causes[cause].rate);
    back.unreal.resize(back.causes.size(), is_part_year(Timing::start));
  }

 private:
  Node arithmetic(Op op, Node a, Node b) { return program_.add(op, Kind::number, {a, b}); }
  Node comparison(Op op, Node a, Node b) { return program_.add(op, Kind::truth, {a, b}); }
  Node choice(Node test, Node then, Node otherwise) {
    return program_.add(Op::select, program_[then].type, {test, then, otherwise});
  }
  Node either(Node a, Node b) { return choice(a, program_.constant(Value::of_truth(true)), b); }

  /// Pay, whatever sums it, and what is read at the exit keep the true service.
  Rewriter with_service(Node service) {
    return {program_, [this, service](Node node) {
              if (node == program_.service) return service;
              const Op op = program_[node].op;
              const bool is_kept = formula::is_history(op) || op == Op::later || is_at_exit(program_[node]);
              return is_kept || program_.histories.contains(node) ? node : no_node;
            }};
  }

  /// For a formula that is read at this point of its year.
  Node is_part_year(Timing read_at) {
    const Node completed_then = arithmetic(Op::add, completed_, program_.time());
    return comparison(read_at == Timing::end ? Op::less_equal : Op::less, completed_then, program_.constant(0.0));
  }

  Node pro_rata(Node node, Timing read_at) {
    return choice(is_part_year(read_at), arithmetic(Op::multiply, node, fraction_), node);
  }

  /// The retirement age holds in full in a part year, but a member with whole service has no such year.
  void retire(LookBack& back) {
    const Node zero = program_.constant(0.0);
    const Node in_full = choice(comparison(Op::less, zero, fraction_), program_.constant(1.0), zero);
    const Node share = back.birthday_retirement;
    const Node is_due = comparison(Op::less_equal, model_.retirement_age, model_.age);
    back.birthday_retirement =
        choice(is_part_year(Timing::start), choice(is_due, in_full, arithmetic(Op::multiply, share, fraction_)), share);
    Cause& retirement = back.causes[Model::retirement];
    retirement.rate = pro_rata(retirement.rate, retirement.timing);
  }

  void blend(LookBack& back, Node& rate) {
    const Node true_rate = rate;
    const Node part_year = is_part_year(Timing::start);
    Node blended = earlier_(rate);
    if (blended != true_rate) {
      const Node step = arithmetic(Op::subtract, later_(rate), blended);
      blended = arithmetic(Op::add, blended, arithmetic(Op::multiply, step, fraction_));
      const Node differs = comparison(Op::not_equal, blended, true_rate);
      back.rates_differ = back.rates_differ == no_node ? differs : either(back.rates_differ, differs);
    }
    rate = choice(part_year, arithmetic(Op::multiply, true_rate, fraction_), blended);
    back.true_rates[rate] = pro_rata(true_rate, Timing::start);
    back.unreal.push_back(either(part_year, comparison(Op::equal, true_rate, program_.constant(0.0))));
  }

  const Model& model_;
  formula::Program& program_;
  Node completed_;
  Node fraction_;
  Rewriter earlier_;
  Rewriter later_;
};

}  // namespace

LookBack look_back_of(const Model& model) {
  LookBack back = without_openings(model);
  if (!model.method.rounds_entry) PartYears(model).apply(back);
  return back;
}

}  // namespace accrue
