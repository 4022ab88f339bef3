#include <fmt/format.h>

#include "lang/limits.hpp"
#include "stdlib/builtins/library.hpp"
#include "stdlib/builtins/questions.hpp"
#include "stdlib/valuation/cost/breakdowns.hpp"
#include "stdlib/valuation/cost/cash_flows.hpp"
#include "stdlib/valuation/cost/explanation.hpp"
#include "stdlib/valuation/cost/one_life.hpp"
#include "stdlib/valuation/coverage/coverage.hpp"

namespace accrue {
namespace {

Words group_columns_in(const Arguments& given) {
  const Value names = given["by"].is(Kind::list) ? given["by"] : make_list({given["by"]});
  Words columns;
  for (std::size_t i = 0; i < names.list().size(); ++i) {
    const Value name = names.list().at(i);
    if (!name.is(Kind::text)) throw given.not_a("by", "a column's name, or a list of them");
    columns.push_back(name.text());
  }
  return columns;
}

Value valuation_of(const Arguments& given) {
  ValuationInputs inputs = inputs_in(given);
  const auto groups =
      given.has("by") ? std::make_shared<const MemberGroups>(*inputs.members, group_columns_in(given), given.span("by"))
                      : nullptr;
  const auto valuation = std::make_shared<const Valuation>(
      inputs, funding_in(given), groups ? Valuation::Detail::every_total : Valuation::Detail::costs);
  const auto question = std::make_shared<Question>(std::move(inputs), given.call);
  question->further = further_results(valuation);
  const auto result = std::make_shared<Record>(result_of(valuation, groups).record());
  result->origin = question;
  return result;
}

Value entrants_table(const Arguments& given) {
  Fields member{{"age", static_cast<double>(given.whole("entry_age", 0, limits::oldest_member))}, {"service", 0.0}};
  // Any other `plan:` describes the entrant.
  const bool has_plan = given.has("plan") && given["plan"].as<Block>() != nullptr;
  if (!given.has("salary")) member.emplace_back("salary", 1.0);
  for (const Arguments::Given& option : given.given) {
    if (contains({"age", "service", "status"}, option.name)) {
      throw Error(option.span, fmt::format("`service_table` follows a new member, so it takes no `{}`", option.name));
    }
    if (!contains({"basis", "entry_age", "radix"}, option.name) && !(has_plan && option.name == "plan"))
      member.emplace_back(option.name, option.name == "sex" ? sex_in(given) : option.value);
  }
  if (given.number("radix") <= 0) throw given.not_a("radix", "above 0");
  return service_table({.interpreter = &given.interpreter(),
                        .plan = has_plan ? block_in(given, "plan", ast::BlockKind::plan) : nullptr,
                        .basis = block_in(given, "basis", ast::BlockKind::basis),
                        .members = std::make_shared<const Members>(make_record(std::move(member)), given.call),
                        .only_exits = true},
                       given.number("radix"));
}

Value explain(const Arguments& given) {
  if (given.has("cause") && !given.has("exit")) {
    throw Error(given.span("cause"), "`cause` picks the exit whose payments are listed, so it needs `exit:`",
                "Give the age of the exit, as in exit: 62.");
  }
  ValuationInputs inputs = inputs_in(given, "member");
  if (!given.has("exit")) return explanation(std::move(inputs), funding_in(given));
  return payments_of_exit(std::move(inputs),
                          {given.number("exit", 0, limits::oldest_member + 1),
                           given.has("cause") ? std::optional(given.text("cause")) : std::nullopt, given.span("exit")});
}

Value coverage_of(const Arguments& given) {
  const Value& result = given["result"];
  const auto* question =
      result.is(Kind::record) ? dynamic_cast<const Question*>(result.record().origin.get()) : nullptr;
  if (question != nullptr) return coverage(question->inputs);
  Error error = given.not_a("result", "the result of `value`, `loss`, `forecast` or `gain_loss`");
  error.hint = "Give the whole result, as in coverage(value(plan, basis, members, method: entry_age_normal)).";
  throw Error(std::move(error));
}

}  // namespace

void add_valuations(const Topic& topic) {
  topic.add(
      {.signature = "value(plan, basis, members[]; method, assets?, unfunded?, by[]?)",
       .meaning =
           "Values a plan for its members, on a basis and by a cost method. The result has the totals `pv_benefits "
           "pv_salary pv_contributions liability normal_cost normal_cost_rate payroll duration`, and the tables "
           "`by_member`, `by_benefit`, `by_label`, `by_status` and `cash_flows`. Under `accrued_benefit` it also has "
           "`vested_liability`. `payroll` is this year's pay, leaving out members "
           "who retire on the valuation date. `contributions` is what members pay this year, measured in the same way. "
           "It is not printed, and is not taken off `normal_cost`. `by` names one or more of the members' columns, and "
           "adds the table `by_group`, with those columns, `count` and every total.",
       .formula = "pv_benefits = sum(probability * value of the payments), over every member's exits",
       .example = "value(sample_plan, sample_basis, sample_member, method: entry_age_normal)",
       .body = valuation_of,
       .in_formulas = InFormulas::never});
  topic.add({.signature = "coverage(result)",
             .meaning =
                 "What a result of `value`, `loss`, `forecast` or `gain_loss` used, and whom it paid. There is a row "
                 "for each status, cause, clause, `let`, branch of an `if` and census column, with the columns "
                 "`kind name line members pv_benefits note`. `members` is how many it applied to with a chance "
                 "above 0, so 0 marks what was never reached. Rows of the kind `unpaid` count the members and exits "
                 "that no clause pays, and `own table` the payments that do not follow the basis's table.",
             .example = "coverage(value(sample_plan, sample_basis, sample_member, method: projected_unit))",
             .body = coverage_of,
             .in_formulas = InFormulas::never});
  topic.add(
      {.signature = "explain(plan, basis, member[]; method, assets?, unfunded?, exit?, cause?)",
       .meaning =
           "Shows how one member's value is made up, for checking by hand. There is a row for each age and cause of "
           "leaving and each clause that pays, with the values of the plan's named formulas at that exit. The columns "
           "`present_value`, `liability` and `normal_cost` add up to the member's results from `value`. Give an age as "
           "`exit` to list instead what an exit at that age pays, year by year. Add `cause` to list only one cause.",
       .formula =
           "present_value = probability * amount * annuity_factor * discount; liability = present_value * share_earned",
       .example = "explain(sample_plan, sample_basis, sample_member with {age: 63}, method: projected_unit)",
       .body = explain,
       .in_formulas = InFormulas::never});
  topic.add(
      {.signature = "career(plan, basis, person[]; method)",
       .meaning =
           "Follows one member who works until `retirement_age` and then lives to the end of the table. There is a row "
           "for each age, with the columns `age service salary accrued normal_cost normal_cost_rate liability`.",
       .example = "career(sample_plan, sample_basis, sample_member, method: projected_unit)[0..2]",
       .body = [](const Arguments& given) { return career(inputs_in(given, "person")); },
       .in_formulas = InFormulas::never});
  topic.add({.signature = "service_table(basis, entry_age; radix = 100000, ...)",
             .meaning = "The basis's multiple decrement table, for `radix` lives who join at `entry_age`. Each age has "
                        "a row with the `lives` at work, the number who leave by each cause, and the `total` who "
                        "leave. Other options, such as `sex:` and `on:`, describe the entrant as they do in `person`. "
                        "Give `plan:` if the basis reads `plan.NAME`.",
             .formula = "lives a year later = lives - total",
             .example = R"(service_table(sample_basis, 60, sex: "F"))",
             .body = entrants_table,
             .in_formulas = InFormulas::never});
  topic.add(
      {.signature = "_flows_by_date(plan, basis, members[]; method)",
       .meaning = "For the prelude: `cash_flows`, with each payment in the year of its date, even one in arrears.",
       .body = [](const Arguments& given) { return flows_by_date(Valuation(inputs_in(given), {})); },
       .in_formulas = InFormulas::never});
}

}  // namespace accrue
