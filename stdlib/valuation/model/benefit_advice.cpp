#include "stdlib/valuation/model/benefit_advice.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "runtime/formula/rewriter.hpp"
#include "runtime/formula/tracing.hpp"
#include "stdlib/valuation/model/cause_words.hpp"
#include "stdlib/valuation/terms/pension_options.hpp"

namespace accrue {
namespace {

using formula::Op;

bool is_pension(const Benefit& benefit) {
  return benefit.payment->form == Payment::Form::pension && benefit.part.empty();
}

bool is_for_life(const Benefit& benefit) {
  return is_pension(benefit) && !benefit.payment->given.has("until") && !benefit.payment->given.has("term");
}

bool is_lump_sum(const Benefit& benefit) {
  return benefit.payment->form == Payment::Form::lump_sum && benefit.part.empty();
}

/// Whether `amount` is the whole of the payment's, and no scale for a function of the payment.
bool is_level(const Benefit& benefit) {
  const Payment& payment = *benefit.payment;
  return benefit.part.empty() && payment.given.has("amount") && !holds_function(payment.given["amount"]) &&
         !(payment.instalment && payment.instalment->are_read_by(payment.number));
}

/// The clauses of one cause or status.
class BenefitReview {
 public:
  BenefitReview(Compilation& compilation, std::size_t place)
      : compilation_(compilation),
        model_(compilation.model),
        program_(compilation.program),
        ask_(compilation.ask),
        place_(place),
        cause_(model_.causes[place]) {}

  void review() {
    for (const Clause& clause : cause_.clauses) {
      each_written_benefit(clause, [&](const Alternative& alternative, const Benefit& benefit) {
        if (is_pension(benefit)) review_life(*benefit.payment);
        if (is_pension(benefit)) review_options(benefit.payment->given);
        if (is_pension(benefit) && is_level(benefit)) review_period(benefit);
        if (is_level(benefit)) review_sign(clause, alternative, benefit);
      });
      for (const Clause& earlier : std::span(cause_.clauses.data(), &clause)) review_overlap(earlier, clause);
    }
    if (!model_.is_retirement(place_) && place_ < model_.first_status()) return;
    std::set<Node> seen;
    for (const formula::Written& test : program_.written) {
      if (ast::is_comparison(test.code->op) && seen.insert(test.result).second) review_drop(test);
    }
  }

 private:
  Node arithmetic(Op op, Node a, Node b) { return program_.add(op, Kind::number, {a, b}); }

  void review_life(const Payment& pension) {
    const Arguments& given = pension.given;
    const bool to_spouse = pays_spouse_alone(given);
    const bool has_left = place_ >= model_.first_status();
    // A table of its own, or a fixed term, shows that the author has thought about whose life it is.
    if (!has_left && meaning_of(cause_.name) == Meaning::death && !to_spouse && !given.has("mortality") &&
        !given.has("term")) {
      compilation_.advise(
          {given.call, "this pension on death is paid for the life of the member who has died",
           R"(For the spouse's life, give it to: "spouse" and the spouse's own amount, with no `survivor:`.)"});
    }
    if (has_left && meaning_of(cause_.name) == Meaning::survivor && to_spouse && !given.has("spouse_age")) {
      compilation_.advise(
          {given.span("to"),
           fmt::format("a member with the status `{}` is the survivor, so this pays that person's spouse", cause_.name),
           R"(Leave out to: "spouse".)"});
    }
    if (!pension.instalment || given.has("survivor")) return;
    const bool reads_own = pension.instalment->is_read_by(PaymentVariables::age, pension.number);
    const bool reads_spouses = pension.instalment->is_read_by(PaymentVariables::spouse_age, pension.number);
    if (to_spouse && reads_own && !reads_spouses) {
      compilation_.advise(
          {given.span("amount"), "this is paid to the spouse, but `p.age` is the member's age",
           "For the spouse's age, write p.spouse_age. If the member's is meant, end this line with `# as meant`."});
    } else if (!to_spouse && reads_spouses && !reads_own) {
      compilation_.advise(
          {given.span("amount"), "this follows the spouse's age, but is paid for the member's life",
           R"(For the spouse's life, add to: "spouse". If the member's is meant, end this line with `# as meant`.)"});
    }
  }

  void review_options(const Arguments& given) {
    constexpr double least_age = 50;
    if (given.has("term") && given["term"].is(Kind::number) && given.number("term") >= least_age &&
        given.number("term") <= 75) {
      compilation_.advise({given.span("term"),
                           fmt::format("`term` is a number of years, and {} looks like an age", given.number("term")),
                           fmt::format("To stop at that age, write until: {}.", given.number("term"))});
    }
    for (const char* name : {"certain", "term"}) {
      const double count = given.has(name) && given[name].is(Kind::number) ? given.number(name) : 0;
      if (count < 60 || std::fmod(count, 60) != 0 || (count == 60 && name == std::string_view("term"))) continue;
      compilation_.advise({given.span(name),
                           fmt::format("`{}` is a number of years, and {} looks like months", name, count),
                           fmt::format("Write {}: {}.", name, count / 12)});
    }
    if (given.has("early_death") && !given.has("from")) {
      compilation_.advise({given.span("early_death"),
                           "this pension starts at once, so nobody can die before it and `early_death` pays nothing",
                           "For a sum on death after retirement, add pension(0, refund: SUM)."});
    }
  }

  /// `per_year: 12` makes it easy to take the amount for a month's.
  void review_period(const Benefit& benefit) {
    for (const formula::Input& input : program_.inputs) {
      const bool is_monthly =
          input.name.find("monthly") != std::string::npos || input.name.find("per_month") != std::string::npos;
      const auto makes_yearly = [&](const formula::Written& product) {
        const auto is_count = [&](Node side) {
          return program_[side].op == Op::constant && program_[side].number >= 12;
        };
        const std::string text = product.span().on_one_line();
        return product.code->op == ast::Operator::multiply && program_.reads_any(product.result, {&input.node, 1}) &&
               (is_count(product.left) || is_count(product.right) || contains(split(text, ' '), "12"));
      };
      if (!is_monthly || !program_.reads_any(benefit.amount, {&input.node, 1}) ||
          std::ranges::any_of(program_.written, makes_yearly))
        continue;
      compilation_.advise(
          {benefit.payment->given.span("amount"),
           fmt::format("a pension's amount is for a year, but `{}` looks like a month's", input.name),
           fmt::format("Write 12 * member.{}. If the column is already yearly, end this line with `# as meant`.",
                       input.name)});
    }
  }

  /// An offset that is written as a payment below 0 is meant to be one.
  [[nodiscard]] bool is_difference(Node amount) const {
    const formula::Operation& operation = program_[amount];
    if (operation.op != Op::subtract) return false;
    const formula::Operation& first = program_[operation.operands[0]];
    return first.op != Op::constant || first.number > 0;
  }

  void review_sign(const Clause& clause, const Alternative& alternative, const Benefit& benefit) {
    const std::string column = compilation_.variables.column_of(benefit.amount);
    if (place_ >= model_.first_status() && !column.empty()) {
      const Node is_below = ask_.compare(Op::less, benefit.amount, program_.constant(0.0));
      return compilation_.suspect(ask_.both(ask_.is_positive(alternative.chance), is_below), place_,
                                  {benefit.payment->given.span("amount"),
                                   fmt::format("`{}` is below 0 for some members, which lowers the liability", column),
                                   "Mend the census. `screen` lists such members."});
    }
    if (place_ < model_.first_status() && model_.method.since_entry) review_look_back(alternative, benefit);
    if (!is_difference(benefit.amount)) return;
    // One payment may take back, for a time, what another adds.
    const std::vector<Node> parts = program_[benefit.amount].operands;
    bool is_taken_back = false;
    each_written_benefit(clause, [&](const Alternative& /*alternative*/, const Benefit& other) {
      is_taken_back =
          is_taken_back || (program_[other.amount].op == Op::subtract &&
                            std::equal(parts.rbegin(), parts.rend(), program_[other.amount].operands.begin()));
    });
    if (is_taken_back) return;
    const Node is_negative = ask_.both(ask_.is_positive(alternative.chance),
                                       ask_.compare(Op::less, benefit.amount, program_.constant(-0.005)));
    compilation_.suspect(
        compilation_.at_some_exit(place_, is_negative), place_,
        {benefit.payment->given.span("amount"), "for some members this amount is below 0, which lowers the liability",
         "Write max(0, ...) around it."});
  }

  /// `time` is negative before today, so a figure from the census plus so much a year runs back past 0.
  void review_look_back(const Alternative& alternative, const Benefit& benefit) {
    const auto counts_years = [&](const formula::Written& product) {
      return product.code->op == ast::Operator::multiply &&
             (program_[product.left].op == Op::time || program_[product.right].op == Op::time) &&
             program_.reads_any(benefit.amount, {&product.result, 1});
    };
    if (std::ranges::none_of(program_.written, counts_years)) return;
    const Node is_negative = ask_.both(ask_.is_positive(alternative.chance),
                                       ask_.compare(Op::less, benefit.amount, program_.constant(-0.005)));
    compilation_.suspect(
        ask_.held_before(ask_.both(ask_.is_positive(cause_.rate), ask_.later(is_negative, within_year(cause_.timing)))),
        place_,
        {benefit.payment->given.span("amount"),
         "in the entry age look-back `time` is negative, and takes this amount below 0",
         "For a figure from the census that grows each year, write account(YEARLY, opening: member.COLUMN)."});
  }

  /// Of a function of the payment, roughly what it gives at the exit.
  Node first_amount(const Benefit& benefit) {
    const Payment& payment = *benefit.payment;
    if (is_level(benefit) || !payment.instalment) return is_level(benefit) ? benefit.amount : program_.constant(0.0);
    const auto& own = payment.instalment->nodes;
    // One that tests the payment's own age or year has been written to change.
    const auto tests_payment = [&](const formula::Operation& part) {
      const bool is_test = formula::is_comparison(part.op) || part.op == Op::lookup;
      return is_test && std::ranges::any_of(part.operands, [&](Node side) { return program_.reads_any(side, own); });
    };
    if (program_.reads(node_of(program_, payment.number, {}), tests_payment)) return program_.constant(0.0);
    const Node year = program_.constant(static_cast<double>(model_.inputs.members->valuation_year.value_or(0)));
    return formula::Rewriter(program_, [&](Node node) {
      if (program_[node].op != Op::parameter) return no_node;
      if (node == own[PaymentVariables::years]) return program_.constant(0.0);
      return node == own[PaymentVariables::year] ? year : program_.add(Op::floor, Kind::number, {model_.age});
    })(node_of(program_, payment.number, {}));
  }

  /// What a clause is expected to pay at once or each year, in the benefits that `count`.
  Node amount_of(const Clause& clause, const std::function<bool(const Benefit&)>& counts) {
    const Node zero = program_.constant(0.0);
    Node sum = zero;
    std::set<std::pair<const Alternative*, const Payment*>> counted;  // A payment may have several legs.
    each_written_benefit(clause, [&](const Alternative& alternative, const Benefit& benefit) {
      if (!counts(benefit) || !counted.emplace(&alternative, benefit.payment.get()).second) return;
      const Node expected = arithmetic(Op::multiply, alternative.chance, first_amount(benefit));
      sum = arithmetic(Op::add, sum,
                       program_.add(Op::select, Kind::number, {ask_.is_positive(alternative.chance), expected, zero}));
    });
    return sum;
  }

  /// Whether two clauses pay the same benefit: one amount, `accrued`, or a sum of money from the census.
  [[nodiscard]] bool have_one_source(const Clause& one, const Clause& other, bool (*counts)(const Benefit&)) const {
    const auto amounts = [&](const Clause& clause) {
      std::vector<Node> found;
      each_written_benefit(clause, [&](const Alternative& /*alternative*/, const Benefit& benefit) {
        if (is_level(benefit) && counts(benefit)) add_factors(benefit.amount, found);
      });
      return found;
    };
    const std::vector<Node> others = amounts(other);
    return std::ranges::any_of(amounts(one), [&](Node part) { return std::ranges::count(others, part) > 0; });
  }

  /// The parts of a product that could be a benefit by themselves.
  void add_factors(Node amount, std::vector<Node>& found) const {
    const formula::Operation& operation = program_[amount];
    const std::string column = compilation_.variables.column_of(amount);
    const bool is_formula = program_.reads_pay(amount) && operation.op == Op::multiply &&
                            program_.reads_any(amount, {&program_.service, 1});
    if (amount == model_.accrued || is_formula || (!column.empty() && !contains({"age", "service", "salary"}, column)))
      found.push_back(amount);
    if (operation.op != Op::multiply && operation.op != Op::divide && !formula::is_extreme(operation.op)) return;
    if (found.size() > Error::most_listed || operation.depth > 40) return;
    for (const Node part : operation.operands) {
      if (amount != model_.accrued) add_factors(part, found);
    }
  }

  void review_overlap(const Clause& first, const Clause& second) {
    const Node both_apply = ask_.both(first.applies, second.applies);
    if (first.applies == second.applies || both_apply == ask_.never) return;
    for (const auto counts : {is_for_life, is_lump_sum}) {
      if (!have_one_source(first, second, counts)) continue;
      // A much smaller payment is a bonus.
      const Node one = amount_of(first, counts);
      const Node other = amount_of(second, counts);
      const Node are_alike =
          ask_.compare(Op::less, arithmetic(Op::maximum, one, other),
                       arithmetic(Op::multiply, program_.constant(2.5), arithmetic(Op::minimum, one, other)));
      const bool second_is_narrower = second.entry->code->condition != nullptr;
      const Clause& narrow = second_is_narrower ? second : first;
      const Clause& wide = second_is_narrower ? first : second;
      Error warning(
          second.span, fmt::format("for some members this clause and another both pay on `{}`", cause_.name),
          fmt::format(
              "Every clause that applies pays. To pay one, give the other `{} not ({})`. If both are meant, end this "
              "line with `# as meant`.",
              wide.entry->code->condition ? "and" : "when", narrow.entry->code->condition->span.on_one_line()));
      warning.notes.push_back(fmt::format("{}: {}", first.span.in_user_script() ? first.span.place() : "built in",
                                          clause_head(*first.entry->code, cause_.name)));
      compilation_.suspect(compilation_.at_some_exit(place_, ask_.both(both_apply, are_alike)), place_, warning);
    }
  }

  /// A pension that is more for leaving just before an age than just after is one that was meant to drop at that age.
  void review_drop(const formula::Written& written) {
    const formula::Operation test = program_[written.result];
    if (test.op != Op::less && test.op != Op::less_equal) return;
    const bool holds_when_young = test.operands[0] == model_.age;
    if (test.operands[holds_when_young ? 0 : 1] != model_.age ||
        program_.changes_with_time(test.operands[holds_when_young ? 1 : 0]))
      return;
    const Node limit = test.operands[holds_when_young ? 1 : 0];
    Node pension = program_.constant(0.0);
    for (const Clause& clause : cause_.clauses) {
      pension = arithmetic(Op::add, pension, amount_of(clause, [](const Benefit& benefit) {
                             return is_for_life(benefit) && !benefit.is_settled && !benefit.payment->given.has("from");
                           }));
    }
    // `age < 65` in one clause goes with `age >= 65` in another.
    const auto as_if = [&](bool is_young) {
      return formula::Rewriter(program_, [&](Node node) {
        const formula::Operation& part = program_[node];
        if (is_at_exit(part) || formula::reads_other_times(part.op)) return node;
        if (part.op != Op::less && part.op != Op::less_equal) return no_node;
        if (part.operands == std::vector{model_.age, limit}) return is_young ? ask_.always : ask_.never;
        return part.operands == std::vector{limit, model_.age} ? (is_young ? ask_.never : ask_.always) : no_node;
      })(pension);
    };
    const Node young = as_if(true);
    if (young == pension) return;
    // An early factor would seem to drop if read only after the age, and a late one if read only before.
    const Node drops = ask_.compare(Op::less, arithmetic(Op::multiply, as_if(false), program_.constant(1.001)), young);
    const Node is_young = holds_when_young ? written.result : ask_.negation(written.result);
    const Node is_old = ask_.negation(is_young);
    const Node drops_at_limit =
        ask_.holds_before(ask_.both(ask_.later(is_old, 1), ask_.both(drops, ask_.later(drops, 1))), is_old);
    const std::string age = program_[limit].op == Op::constant ? number_text(program_[limit].number) : "AGE";
    compilation_.suspect(
        ask_.both(drops_at_limit, compilation_.at_some_exit(place_, is_young)), place_,
        {written.span(),
         fmt::format("the age is tested once, {}, so the higher pension is paid for life",
                     model_.is_retirement(place_) ? "at the exit" : "today"),
         fmt::format(
             "For a pension that drops, write pension(p => if p.age < {0} then HIGHER else LOWER), or pay the extra "
             "part `until: {0}`. If the one test is meant, write at_exit(...) around it.",
             age)});
  }

  Compilation& compilation_;
  const Model& model_;
  formula::Program& program_;
  formula::Conditions& ask_;
  std::size_t place_;
  const Cause& cause_;
};

/// With deaths split into several causes, `death` is only a share of the table.
void review_split_deaths(Compilation& compilation) {
  const Model& model = compilation.model;
  const Block& basis = *model.inputs.basis;
  const auto decrements = std::span(model.causes).subspan(1, model.decrements);
  const auto other = std::ranges::find_if(
      decrements, [](const Cause& cause) { return cause.name != "death" && meaning_of(cause.name) == Meaning::death; });
  if (other == decrements.end() || basis.named("death") == nullptr) return;
  if (const Block::Entry* factor = basis.setting("mortality_factor");
      factor != nullptr && compilation.mortality_factor() != 1) {
    compilation.advise(
        {factor->span(), fmt::format("of the decrements, this changes only `death`, and not `{}`", other->name),
         fmt::format("Scale `{}` by the same factor, and then end this line with `# as meant`.", other->name)});
  }
  for (const Cause& cause : model.causes) {
    for (const Clause& clause : cause.clauses) {
      for (const Alternative& alternative : clause.alternatives) {
        const auto takes_default = [](const Benefit& benefit) {
          return benefit.payment && is_pension(benefit) && !benefit.payment->given.has("mortality");
        };
        if (basis.setting("pensioner_mortality") != nullptr ||
            std::ranges::none_of(alternative.benefits, takes_default))
          continue;
        return compilation.advise(
            {basis.named("death")->span(),
             fmt::format("pensions are valued on this table alone, without the deaths of `{}`", other->name),
             "Give the basis a `pensioner_mortality`."});
      }
    }
  }
}

}  // namespace

void review_benefits(Compilation& compilation) {
  for (std::size_t place = 0; place < compilation.model.causes.size(); ++place)
    BenefitReview(compilation, place).review();
  review_split_deaths(compilation);
}

}  // namespace accrue
