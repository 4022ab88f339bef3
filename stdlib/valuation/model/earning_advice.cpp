#include "stdlib/valuation/model/earning_advice.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>

#include "runtime/formula/tracing.hpp"
#include "stdlib/valuation/terms/earning_marks.hpp"

namespace accrue {
namespace {

using formula::Op;

/// The terms of amounts: what is added, or compared by `max`, or stands in a branch.
class Terms {
 public:
  explicit Terms(const Compilation& compilation) : compilation_(compilation), program_(compilation.program) {}

  /// A term, with the operation that it is a part of.
  struct Term {
    Node node = no_node, whole = no_node;
  };

  /// The first that has no word for earning as a factor.
  Term bare_term(Node node, Node whole = no_node) {
    if (has_word(node)) return {};
    const formula::Operation& operation = program_[node];
    const Op op = operation.op;
    const bool is_of_terms = formula::is_sum(op) || op == Op::maximum || op == Op::select;
    for (std::size_t i = op == Op::select ? 1 : 0; i < operation.operands.size() && !formula::reads_other_times(op);
         ++i) {
      const Node part = operation.operands[i];
      // In `factor * (accrued + 100)` it is the sum that lacks a word.
      const bool is_partly_earned = program_.reads(part, is_earning_mark) && !is_at_exit(operation);
      const bool leads_on =
          is_of_terms ? program_.reads(node, is_earning_mark) : is_partly_earned && program_[part].type == Kind::number;
      if (leads_on && !has_word(part)) return bare_term(part, node);
    }
    return {node, whole};
  }

  /// A column of money that `node` is a multiple of, or adds, and that further service does not raise.
  std::string frozen_column(Node node, Node passed_over) {
    if (node == passed_over || !seen_.insert(node).second) return "";
    const formula::Operation& operation = program_[node];
    const Op op = operation.op;
    if (const std::string column = compilation_.variables.column_of(node); !column.empty())
      return names_a_benefit(column) ? column : "";
    const bool passes_on = formula::is_arithmetic(op) || op == Op::maximum || op == Op::select || op == Op::require;
    const auto grows = [&](Node factor) {
      return reads_service(factor) || program_.reads_pay(factor) ||
             (passed_over != no_node && program_.reads_any(factor, {&passed_over, 1}));
    };
    for (std::size_t i = op == Op::select ? 1 : 0; passes_on && i < operation.operands.size(); ++i) {
      const Node part = operation.operands[i];
      if (i == 1 && (op == Op::subtract || op == Op::divide)) continue;
      if (op == Op::multiply && grows(operation.operands[1 - i])) continue;
      if (std::string column = frozen_column(part, passed_over); !column.empty()) return column;
    }
    return "";
  }

  /// Whether it rises or falls with service by arithmetic, and not through a test, a schedule or a word for earning.
  [[nodiscard]] bool reads_service(Node node) const {
    if (node == compilation_.model.service) return true;
    const formula::Operation& operation = program_[node];
    if (!program_.changes_with_time(node) || program_.pay_figures.contains(node)) return false;
    const Op op = operation.op;
    if (op == Op::total) return operation.operands.size() == 2 && !program_.reads_pay(node);
    if (!formula::is_arithmetic(op) && !formula::is_extreme(op) && op != Op::floor && op != Op::select) return false;
    const auto [place, is_new] = reads_service_.try_emplace(node, false);
    if (is_new)
      place->second = std::any_of(operation.operands.begin() + (op == Op::select ? 1 : 0), operation.operands.end(),
                                  [&](Node part) { return reads_service(part); });
    return place->second;
  }

  bool has_word(Node node) {
    if (const auto known = has_word_.find(node); known != has_word_.end()) return known->second;
    const formula::Operation& operation = program_[node];
    const std::vector<Node>& parts = operation.operands;
    const auto in = [&](Node part) { return has_word(part); };
    const auto answer = [&] {
      if (is_earning_mark(operation)) return true;
      if (is_at_exit(operation) || formula::reads_other_times(operation.op)) return false;
      switch (operation.op) {
        case Op::constant: return operation.type == Kind::number && operation.number == 0;
        case Op::fail: return true;
        case Op::add:
        case Op::subtract:
        case Op::maximum: return in(parts[0]) && in(parts[1]);
        case Op::select: return in(parts[1]) && in(parts[2]);
        case Op::multiply:
        case Op::minimum: return in(parts[0]) || in(parts[1]);
        case Op::divide:
        case Op::floor:
        case Op::map:
        case Op::require:
        case Op::identity: return in(parts[0]);
        case Op::call:
        case Op::apply:
          return std::ranges::any_of(parts,
                                     [&](Node part) { return program_.reads(part, is_earning_mark) && in(part); });
        default: return false;
      }
    };
    return has_word_[node] = answer();
  }

 private:
  static bool names_a_benefit(const std::string& column) {
    const auto says = [&](const char* word) { return column.find(word) != std::string::npos; };
    return std::ranges::any_of(
        std::array{"frozen", "accrued", "earned", "benefit", "pension", "grandfather", "legacy", "protected", "prior"},
        says);
  }

  const Compilation& compilation_;
  const formula::Program& program_;
  std::map<Node, bool> has_word_;
  mutable std::map<Node, bool> reads_service_;
  std::set<Node> seen_;
};

/// Where the script wrote a term, if it is a side of an operator.
std::optional<Span> place_of(const formula::Program& program, const Terms::Term& term) {
  for (const formula::Written& written : program.written) {
    if (written.result == term.whole)
      return (written.left == term.node ? written.code->left : written.code->right)->span;
  }
  for (const formula::Written& written : program.written) {
    if (written.result == term.node) return written.span();
  }
  return std::nullopt;
}

Error missing_word(const Compilation& compilation, const Terms::Term& term, const Span& payment) {
  const formula::Program& program = compilation.program;
  const std::optional<Span> place = place_of(program, term);
  const std::string column = compilation.variables.column_of(term.node);
  std::string text = place ? place->on_one_line() : !column.empty() ? "member." + column : "AMOUNT";
  if (!place && program[term.node].op == Op::constant) text = number_text(program[term.node].number);
  const bool is_from_census = !program.changes_with_time(term.node) && program.varies_by_member(term.node);
  const Op whole = term.whole == no_node ? Op::add : program[term.whole].op;
  const bool is_offset = whole == Op::subtract && program[term.whole].operands[1] == term.node;
  const bool grows_with_service =
      Terms(compilation).reads_service(term.node) || program.reads(term.node, [&](const formula::Operation& part) {
        return part.op == Op::account || (part.op == Op::total && &part == &program[term.node]);
      });
  std::string hint = fmt::format(
      "For a flat sum or a multiple of pay, write prorated({0}). If it is earned already, write earned({0}).", text);
  if (is_from_census || is_offset) {
    hint = fmt::format(
        "For a frozen benefit, a frozen minimum or an offset, write earned({0}). If it is earned evenly over service, "
        "write prorated({0}).",
        text);
  } else if (grows_with_service) {
    hint = fmt::format("Write earned({}), which reads it with the service and the credits so far.", text);
  } else if (whole == Op::maximum) {
    hint = fmt::format(
        "For a minimum, write topped_up(accrued, to: {0}) in place of max. If the minimum is frozen, write "
        "earned({0}).",
        text);
  }
  return {place.value_or(payment),
          fmt::format("{} does not say how service earns it, and this method guesses nothing",
                      text == "AMOUNT" ? "a term of this amount" : "`" + text + "`"),
          hint};
}

/// Whether it reads the member's age other than at the exit, in a year that is summed, or as the age at hire.
bool reads_age(const Model& model, Node node, std::set<Node>& seen) {
  const formula::Operation& operation = (*model.program)[node];
  if (node == model.age) return true;
  if (!seen.insert(node).second || is_at_exit(operation) || formula::is_history(operation.op)) return false;
  if (operation.op == Op::subtract && operation.operands == std::vector{model.age, model.service}) return false;
  return std::ranges::any_of(operation.operands, [&](Node part) { return reads_age(model, part, seen); });
}

/// Whether an amount rises with a node that `is_sought`, which it adds, multiplies by or takes as a limit.
template <class Test>
bool rises_with(const formula::Program& program, Node amount, const Test& is_sought) {
  std::set<Node> seen;
  for (std::vector<Node> waiting{amount}; !waiting.empty();) {
    const Node node = waiting.back();
    waiting.pop_back();
    if (!seen.insert(node).second) continue;
    if (is_sought(node)) return true;
    const auto& [op, parts] = std::tie(program[node].op, program[node].operands);
    if (op == Op::subtract || op == Op::divide || op == Op::require) waiting.push_back(parts[0]);
    if (op == Op::add || op == Op::multiply || op == Op::select || formula::is_extreme(op))
      waiting.insert(waiting.end(), parts.begin() + (op == Op::select ? 1 : 0), parts.end());
  }
  return false;
}

/// Products of an amount that counts service to date, and a factor that undoes the count.
void review_products(Compilation& compilation, const Benefit& benefit, const Span& clause) {
  const formula::Program& program = compilation.program;
  const Terms terms(compilation);
  const auto counts_service = [&](Node node) {
    return is_marked(program[node], EarningMark::earned) && terms.reads_service(program[node].operands[0]);
  };
  const auto has_factor = [&](const auto& is_factor) {
    return rises_with(program, benefit.written, [&](Node node) {
      const std::vector<Node>& sides = program[node].operands;
      const auto is_pair = [&](Node one, Node other) {
        return is_factor(one, other) && rises_with(program, other, counts_service);
      };
      return program[node].op == Op::multiply && (is_pair(sides[0], sides[1]) || is_pair(sides[1], sides[0]));
    });
  };
  const auto is_prorated = [&](Node node) { return is_marked(program[node], EarningMark::prorated); };
  const auto is_pay = [&](Node node) {
    return program.pay_figures.contains(node) || formula::is_pay(program[node].op);
  };
  const Span& at = benefit.payment->given.call.in_user_script() ? benefit.payment->given.call : clause;
  if (has_factor([&](Node factor, Node /*earned*/) { return rises_with(program, factor, is_prorated); })) {
    compilation.advise({at, "this prorates an amount that already counts only the service so far, so it is cut twice",
                        "Use `earned` in place of `prorated`, or `max` in place of `topped_up`."});
  }
  if (compilation.model.method.earning == Earning::accrued && has_factor([&](Node factor, Node earned) {
        return rises_with(program, factor, is_pay) && !program.reads_pay(earned);
      })) {
    compilation.advise({at, "outside `accrued` and `earned`, pay is that at the exit, so future rises count as earned",
                        "Write earned(final_salary). If the pay at the exit is meant, write at_exit(final_salary)."});
  }
}

void review_counts_by_time(Compilation& compilation) {
  const formula::Program& program = compilation.program;
  if (compilation.model.method.earning != Earning::projected) return;
  for (const formula::Written& sum : program.written) {
    if (sum.code->op != ast::Operator::add || sum.result == compilation.model.service ||
        sum.result == compilation.model.age)
      continue;
    const bool time_is_left = program[sum.left].op == Op::time;
    const std::string column = compilation.variables.column_of(time_is_left ? sum.right : sum.left);
    if (column.empty() || (!time_is_left && program[sum.right].op != Op::time)) continue;
    for (Node node = 0; node < static_cast<Node>(program.size()); ++node) {
      if (!is_marked(program[node], EarningMark::earned) ||
          !rises_with(program, program[node].operands[0], [&](Node part) { return part == sum.result; }))
        continue;
      compilation.advise({sum.span(), "under this method `time` is that of the exit, so future years count as earned",
                          fmt::format("For a count of service, write credited(1, opening: member.{}).", column)});
    }
  }
}

void review_words(Compilation& compilation) {
  const Model& model = compilation.model;
  const formula::Program& program = compilation.program;
  std::vector<Node> amounts;
  for (const Cause& cause : model.exit_causes()) {
    for (const Clause& clause : cause.clauses) {
      each_written_benefit(clause, [&](const Alternative& /*alternative*/, const Benefit& benefit) {
        amounts.push_back(benefit.written);
        review_products(compilation, benefit, clause.span);
      });
    }
  }
  const auto is_paid = [&](Node node) {
    return std::ranges::any_of(amounts, [&](Node amount) { return program.reads_any(amount, {&node, 1}); });
  };
  for (Node node = 0; node < static_cast<Node>(program.size()); ++node) {
    std::set<Node> seen;
    if (!is_marked(program[node], EarningMark::earned) || !reads_age(model, program[node].operands[0], seen) ||
        !is_paid(node))
      continue;
    compilation.advise({program[node].span,
                        fmt::format("`age` inside `accrued` or `earned` is {}",
                                    model.method.earning == Earning::accrued
                                        ? "today's age, and not the age at the exit"
                                        : "the age at the exit, but today's under `accrued_benefit`"),
                        "Move an early retirement factor outside, or write at_exit(age)."});
  }
  review_counts_by_time(compilation);
  Terms terms(compilation);
  for (const formula::Written& product : program.written) {
    if (product.code->op != ast::Operator::multiply) continue;
    const bool left_is_earned = program.reads(product.left, is_earning_mark) && terms.has_word(product.left);
    const Node earned = left_is_earned ? product.left : product.right;
    const Node factor = left_is_earned ? product.right : product.left;
    if (!program.reads(earned, is_earning_mark) || !terms.has_word(earned) || !terms.reads_service(factor) ||
        !is_paid(product.result))
      continue;
    const Span at = (left_is_earned ? product.code->right : product.code->left)->span;
    compilation.advise(
        {at, "outside `earned`, `service` is that at the exit, so future years count as earned",
         fmt::format("Write earned({0}). If the service at the exit is meant, write at_exit({0}).", at.on_one_line())});
  }
}

void review_frozen_benefits(Compilation& compilation) {
  const Model& model = compilation.model;
  if (model.method.attribute == no_node || !compilation.program.changes_with_time(model.method.attribute)) return;
  const bool is_by_accrued = model.method.attribute == model.accrued;
  for (const Cause& cause : model.exit_causes()) {
    for (const Clause& clause : cause.clauses) {
      each_written_benefit(clause, [&](const Alternative& /*alternative*/, const Benefit& benefit) {
        if (benefit.attribute != model.method.attribute || benefit.payment->given.has("attribute")) return;
        const std::string column =
            Terms(compilation).frozen_column(benefit.amount, is_by_accrued ? model.accrued : no_node);
        if (column.empty()) return;
        compilation.advise(
            {benefit.payment->given.call,
             fmt::format(
                 "this method counts only a part of `member.{}` as earned, and spreads the rest over future service",
                 column),
             fmt::format("If it is earned already, value with method: {}, which reads it whole in `accrued` or in "
                         "earned(member.{}).",
                         is_by_accrued ? "accrued_benefit" : "projected_benefit", column)});
      });
    }
  }
}

}  // namespace

void require_earning_words(const Compilation& compilation, const Clause& clause) {
  Terms terms(compilation);
  each_written_benefit(clause, [&](const Alternative& /*alternative*/, const Benefit& benefit) {
    const formula::Program& program = compilation.program;
    const auto is_attributed = [](const formula::Operation& part) { return is_marked(part, EarningMark::attributed); };
    if (program.reads(benefit.amount, is_attributed)) return;
    if (const Terms::Term bare = terms.bare_term(benefit.written); bare.node != no_node) {
      const Arguments& given = benefit.payment->given;
      const Span at = given.span(benefit.part == "refund" ? "refund" : benefit.part.empty() ? "amount" : "early_death");
      throw missing_word(compilation, bare, at.in_user_script() ? at : clause.span);
    }
  });
}

void review_earning(Compilation& compilation) {
  compilation.model.method.earning != Earning::none ? review_words(compilation) : review_frozen_benefits(compilation);
}

}  // namespace accrue
