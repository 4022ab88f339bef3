// The words that read a formula in other years of a member's service.

#include <fmt/format.h>

#include "runtime/formula/conditions.hpp"
#include "runtime/formula/search.hpp"
#include "runtime/formula/tracing.hpp"
#include "runtime/operators.hpp"
#include "runtime/reach.hpp"
#include "runtime/schedule.hpp"
#include "runtime/session.hpp"
#include "stdlib/builtins/library.hpp"
#include "stdlib/valuation/model/member_variables.hpp"
#include "stdlib/valuation/terms/assumption_checks.hpp"

namespace accrue {
namespace {

using formula::Node;
using formula::Op;

/// One call of such a word, inside a block.
class HistoryCall {
 public:
  explicit HistoryCall(const Arguments& given)
      : given_(given),
        at_(given.call),
        service_(given.interpreter().member_variable("service", at_)),
        program_(*program_of(service_)) {}

  Value total() {
    const Value growth = rate("growth");
    const Value last = given_.has("last") ? years("last") : Value();
    note_past_years(last);
    return sum("formula", growth, last);
  }

  Value average() {
    const Value last = given_.has("last") ? years("last") : Value();
    if (given_.has("consecutive") && !given_.has("best"))
      throw Error(given_.span("consecutive"), "`consecutive` goes with `best:`");
    const bool skips_zero = given_.truth("skip_zero");
    note_past_years(skips_zero ? Value() : last);
    Value mean = skips_zero ? mean_without_zeros(last) : given_.has("best") ? best(years("best"), last) : mean_of(last);
    program_.histories.insert(node(mean));
    program_.pay_figures.insert(node(mean));
    return mean;
  }

  Value account() {
    const Value interest = rate("interest");
    note_past_years({});
    std::vector<Node> operands{node(number("credit")), node(interest), node(sum("credit", interest, {}))};
    if (given_.has("opening")) operands.push_back(opening());
    const Node balance = program_.add(Op::account, Kind::number, std::move(operands));
    if (given_.has("opening")) program_.accounts.push_back(balance);
    return program_.value(balance);
  }

  Value credited() {
    note_past_years({});
    review_yearly("share");
    const Span at = given_.span("share");
    const std::string what = "the share of a year that is credited";
    constexpr double most = 4;
    const Value share =
        require_between(not_negative(number("share"), "share", what), 0, most, what, at, [what, at](double found) {
          return Error(
              at, fmt::format("{} is {}, but can be at most 4", what, number_text(found)),
              "A full year is 1, so divide hours by those of a full year. A count to date goes in `opening:`.");
        });
    Value count = program_.value(program_.add(Op::total, Kind::number, {node(share), node(0.0)}));
    if (given_.has("opening")) {
      const Value so_far = program_.value(program_.add(Op::today, Kind::number, {node(count)}));
      const Value start = not_negative(program_.value(opening()), "opening", "`opening`");
      count =
          extreme(true, 0.0, operate(Operator::add, start, operate(Operator::subtract, count, so_far, at_), at_), at_);
    }
    // A sum of shares may fall a hair short of 10, and a test for 10 years would then fail.
    constexpr double places = 1e12;
    const Value scaled = operate(Operator::add, operate(Operator::multiply, count, places, at_), 0.5, at_);
    count = operate(Operator::divide, floor_of(scaled, at_), places, at_);
    program_.histories.insert(node(count));
    if (given_.has("opening")) program_.accounts.push_back(node(count));
    return count;
  }

  Value years_since() {
    const Value condition = as_kind(given_["condition"], Kind::truth, "`condition`", given_.span("condition"));
    note_past_years({});
    const Node since_hire = program_.add(Op::add, Kind::number, {program_.service, program_.time()});
    formula::Conditions ask(program_);
    const Node holds = ask.both(ask.compare(Op::less_equal, node(-slack), since_hire), node(condition));
    const Value running = program_.value(program_.add(Op::years_running, Kind::number, {holds}));
    return extreme(true, 0.0, operate(Operator::subtract, running, 1.0, at_), at_);
  }

  Value years_until() {
    const Value condition = as_kind(given_["condition"], Kind::truth, "`condition`", given_.span("condition"));
    return program_.value(program_.add({.op = Op::years_until,
                                        .type = Kind::number,
                                        .operands = {node(condition)},
                                        .span = given_.span("condition")}));
  }

 private:
  /// Years that a script has worked out may fall a hair short of whole.
  static constexpr double slack = 1e-9;

  Node node(const Value& value) { return node_of(program_, value, at_); }

  [[nodiscard]] Value number(std::string_view name) const {
    return as_kind(given_[name], Kind::number, fmt::format("`{}`", name), given_.span(name));
  }

  [[nodiscard]] Value rate(const std::string& name) const { return yearly_rate(given_[name], name, given_.span(name)); }

  [[nodiscard]] Value years(const std::string& name) const {
    const Span at = given_.span(name);
    return require_between(given_[name], std::numeric_limits<double>::min(), actuarial::longest_term, "`" + name + "`",
                           at, [name, at](double found) {
                             return Error(at, fmt::format("`{}` must be a number of years above 0, but it is {}", name,
                                                          number_text(found)));
                           });
  }

  [[nodiscard]] Value not_negative(const Value& value, std::string_view name, const std::string& what) const {
    const Span at = given_.span(name);
    return require_between(value, 0, std::numeric_limits<double>::max(), what, at, [what, at](double found) {
      return Error(at, fmt::format("{} cannot be negative, but it is {}", what, number_text(found)));
    });
  }

  void review_yearly(std::string_view name) {
    const auto is_last_pay = [](const formula::Operation& operation) { return operation.op == Op::last_pay; };
    if (program_.reads(node(number(name)), is_last_pay)) {
      given_.interpreter().session.advise({given_.span(name),
                                           "in each year of this sum, `final_salary` is the pay of the year before",
                                           "For that year's own pay, write `salary`."});
    }
  }

  /// `last` is blank for all of service.
  Value sum(std::string_view name, const Value& growth, const Value& last) {
    review_yearly(name);
    std::vector<Node> operands{node(number(name)), node(growth)};
    if (!last.is(Kind::blank)) operands.push_back(node(last));
    return program_.value(
        program_.add({.op = Op::total, .type = Kind::number, .operands = std::move(operands), .span = at_}));
  }

  /// Tells the interpreter's `reach`, if it has one, that the call's arguments are read in each past year.
  void note_past_years(const Value& last) {
    Reach* const reach = given_.interpreter().reach;
    if (reach == nullptr) return;
    formula::Conditions ask(program_);
    reach->reread([&](const Value& condition) {
      const Node is_new = ask.negation(ask.is_positive(node(service_)));
      return program_.value(
          ask.either(ask.held_before(node(condition), last.is(Kind::blank) ? formula::no_node : node(last)),
                     ask.both(is_new, node(condition))));
    });
  }

  Value mean_of(const Value& last) {
    const Value span = last.is(Kind::blank) ? service_ : extreme(false, service_, last, at_);
    return choose(operate(Operator::greater, service_, 0.0, at_),
                  operate(Operator::divide, sum("formula", 0.0, last), span, at_), number("formula"), at_);
  }

  Value mean_without_zeros(const Value& last) {
    review_yearly("formula");
    const bool in_a_row = given_.truth("consecutive");
    const Value count = given_.has("best") ? years("best") : 0.0;
    const Value kept = last.is(Kind::blank) ? std::numeric_limits<double>::max() / 2 : last;
    program_.passes_unpaid_years = true;
    const Value mean = program_.value(program_.add({.op = Op::average_without_zeros,
                                                    .type = Kind::number,
                                                    .operands = {node(number("formula")), node(kept), node(count)},
                                                    .number = in_a_row ? 1.0 : 0.0}));
    return if_within(count, last, in_a_row ? mean : if_whole(count, mean));
  }

  /// The count of years is read at the exit, and not at the end of each span that is tried.
  Value best(const Value& count, const Value& last) {
    if (!count.is(Kind::formula) || !program_.changes_with_time(node(count))) return best_of(count, last);
    std::set<double> counts;
    std::set<Node> seen;
    add_possible(node(count), counts, seen);
    Value mean = failure(service_, Error(given_.span("best"), "`best` has no value here"));
    for (const double each : counts) {
      if (each > 0) mean = choose(operate(Operator::equal, count, each, at_), best_of(each, last), mean, at_);
    }
    return mean;
  }

  void add_possible(Node count, std::set<double>& counts, std::set<Node>& seen) const {
    const formula::Operation& operation = program_[count];
    if (!seen.insert(count).second || operation.op == Op::fail) return;
    if (operation.op == Op::constant) {
      counts.insert(operation.number);
    } else if (operation.op == Op::lookup) {
      for (const Schedule::Band& band : operation.object.as<Schedule>()->bands()) counts.insert(band.value.number());
    } else if (operation.op == Op::select || operation.op == Op::require) {
      for (std::size_t i = operation.op == Op::select ? 1 : 0; i < operation.operands.size(); ++i)
        add_possible(operation.operands[i], counts, seen);
    } else {
      throw Error(given_.span("best"), "`best` changes with time, so it must be a choice among fixed numbers",
                  "Write it as in best: if service < 20 then 5 else 3. Service that is shorter needs no allowance.");
    }
  }

  /// `value` where `holds`, and elsewhere the error.
  Value provided(const Value& holds, const Value& value, const Error& error) {
    if (holds.is(Kind::truth) && !holds.truth()) throw Error(error);
    return choose(holds, value, failure(service_, error), at_);
  }

  Value best_of(const Value& count, const Value& last) {
    const bool in_a_row = given_.truth("consecutive");
    const Value span = in_a_row ? count : 1.0;
    const auto has_served = [&](const Value& years) {
      return operate(Operator::greater_equal, service_, operate(Operator::subtract, years, slack, at_), at_);
    };
    std::vector<Node> operands{node(choose(has_served(span), mean_of(span), formula::no_candidate, at_)),
                               node(in_a_row ? 1.0 : count)};
    if (!last.is(Kind::blank))
      operands.push_back(node(operate(Operator::add, operate(Operator::subtract, last, span, at_), slack, at_)));
    Value highest = program_.value(
        program_.add({.op = Op::highest, .type = Kind::number, .operands = std::move(operands), .span = at_}));
    if (!in_a_row) highest = if_whole(count, operate(Operator::divide, highest, count, at_));
    return if_within(count, last, choose(has_served(count), highest, mean_of(count), at_));
  }

  Value if_whole(const Value& count, const Value& mean) {
    return provided(operate(Operator::equal, count, floor_of(count, at_), at_), mean,
                    Error(given_.span("best"), "with `consecutive: false`, `best` must be a whole number of years"));
  }

  Value if_within(const Value& count, const Value& last, const Value& mean) {
    if (last.is(Kind::blank) || !given_.has("best")) return mean;
    return provided(operate(Operator::less_equal, count, last, at_), mean,
                    Error(given_.span("best"), "`best` is more years than `last`",
                          "The best 3 years in a row of the last 10 are best: 3, last: 10."));
  }

  /// One who has just been hired needs no balance, so a forecast's entrants may lack the column.
  Node opening() {
    if (program_.accounts.size() < program_.carried_openings.size())
      return program_.carried_openings[program_.accounts.size()];
    const Value balance = number("opening");
    const Value is_missing = program_.value(program_.add(Op::is_blank, Kind::truth, {node(balance)}));
    const Value is_new = operate(Operator::equal, program_.value(program_.service), 0.0, at_);
    return node(choose(is_missing, choose(is_new, 0.0, balance, at_), balance, at_));
  }

  const Arguments& given_;
  const Span& at_;
  Value service_;
  formula::Program& program_;
};

MemberVariables& variables_in(const Arguments& given) {
  return given.interpreter().member_variable("member", given.call).as<MemberRecord>()->variables;
}

Value yearly_column(const Arguments& given) {
  MemberVariables& variables = variables_in(given);
  if (!given["name"].is(Kind::text)) {
    throw Error(given.span("name"), "`history` needs the name of the columns, as fixed text",
                R"(For hours_2024 and hours_2025, write history("hours", otherwise: member.hours).)");
  }
  return variables.history(given.text("name"), given.interpreter().member_variable("year", given.call),
                           given["otherwise"], given.span("name"));
}

Value age_of(const Arguments& given) { return variables_in(given).age_of(given["date"], given.span("date")); }

}  // namespace

void add_histories(const Topic& topic) {
  topic.add({.signature = "total(formula; growth = 0, last?)",
             .meaning = "A formula, such as 2% of pay, added up over the member's years of service. `last: 5` counts "
                        "only the last five years. `growth` revalues each year's amount from the end of that year. Use "
                        "it inside a plan, basis or method. For a career average pension whose future revaluation "
                        "counts as earned, use `account`.",
             .formula = "sum(formula at the start of a year * the part of that year worked)",
             .example = "sample_plan with { accrued = total(2% * salary, growth: 2.5%) }",
             .body = [](const Arguments& given) { return HistoryCall(given).total(); },
             .in_formulas = InFormulas::itself});
  topic.add({.signature = "average(formula; last?, best?, consecutive = true, skip_zero = false)",
             .meaning =
                 "The average of a formula, such as `salary`, over the member's years of service. `last: 10` counts "
                 "only the last ten years. `best: 3` gives the highest average over three years in a row, within the "
                 "`last` years if you give both. Years are counted back from the exit. With `consecutive: false`, the "
                 "best years need not be in a row. `skip_zero: true` leaves out the years in which the formula is 0, "
                 "and reaches further back for others. Use it inside a plan, basis or method.",
             .formula = "total(formula, last: last) / min(last, service)",
             .example = "sample_plan with { accrued = 2% * service * average(salary, best: 3, last: 10) }",
             .body = [](const Arguments& given) { return HistoryCall(given).average(); },
             .in_formulas = InFormulas::itself});
  topic.add(
      {.signature = "account(credit; interest = 0, opening?)",
       .meaning = "The balance of an account, such as a member's contributions with interest or a cash balance. Each "
                  "year it earns `interest`, and `credit` is added at the year's end. `opening` is the balance on the "
                  "date of the census. Without it, the balance is built up from the credits since hire. An entry age "
                  "method ignores `opening` when it finds the normal cost rate, and builds the balance from the "
                  "credits. `current_unit` counts today's balance as earned, together with its interest up to the "
                  "exit. Use it inside a plan, basis or method.",
       .formula = "balance a year later = balance * (1 + interest) + credit",
       .example = "sample_plan with { on death pay lump_sum(account(6% * salary, interest: 3%, opening: 40_000)) }",
       .body = [](const Arguments& given) { return HistoryCall(given).account(); },
       .in_formulas = InFormulas::itself});
  topic.add({.signature = "credited(share; opening?)",
             .meaning = "Another count of service, such as a part-timer's. `share` is how much of each year counts. "
                        "`opening` is the count on the date of the census. Without it, the count is built up since "
                        "hire. The entry age look-back runs it back from `opening`, but never below 0. Use it inside "
                        "a plan, basis or method.",
             .formula = "max(0, opening + total(share) - total(share) on the date of the census)",
             .example = "sample_plan with { accrued = 2% * credited(60%, opening: 4.5) * final_salary }",
             .body = [](const Arguments& given) { return HistoryCall(given).credited(); },
             .in_formulas = InFormulas::itself});
  topic.add({.signature = "history(name, otherwise)",
             .meaning = "The member's record for the year that is being read. history(\"hours\", ...) is the census "
                        "column `hours_2024` in the year that starts in 2024. Where there is no such column, or the "
                        "cell is blank, it is `otherwise`. Use it inside a plan, basis or method.",
             .example = R"(sample_plan with { accrued = 500 * credited(history("hours", otherwise: 2000) / 2000) })",
             .body = yearly_column,
             .in_formulas = InFormulas::itself});
  topic.add({.signature = "age_of(date)",
             .meaning = "The exact age, at the time of reading, of someone who was born on `date`. The members need a "
                        "valuation date. Use it inside a plan, basis or method.",
             .formula = "years_between(date, the valuation date) + time",
             .example = "sample_basis with { spouse_age = age_of(member.spouse_birth_date) }",
             .body = age_of,
             .in_formulas = InFormulas::itself});
  topic.add({.signature = "years_since(condition)",
             .meaning = "The whole years for which a condition has held: the greatest k for which it holds now, and "
                        "exactly 1, 2, ... k years before now, none of them before hire. It is 0 in the first year, "
                        "and 0 if the condition does not hold. Use it inside a plan, basis or method.",
             .example = "sample_basis with { retirement_rate = if age < 55 then 0 else 5% + 2% * min(5, "
                        "years_since(service >= 25)) }",
             .body = [](const Arguments& given) { return HistoryCall(given).years_since(); },
             .in_formulas = InFormulas::itself});
  topic.add(
      {.signature = "years_until(condition)",
       .meaning = "The whole years until a condition first holds for a member who stays at work, or 0 if it holds now. "
                  "It is an error if the condition never holds. Use it inside a plan, basis or method.",
       .example = "sample_basis with { decrement termination = 0.2% * min(20, years_until(age + service >= 80)) }",
       .body = [](const Arguments& given) { return HistoryCall(given).years_until(); },
       .in_formulas = InFormulas::itself});
}

}  // namespace accrue
