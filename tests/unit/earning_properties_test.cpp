// The valuation's identities, on generated plans that use the words for a member's record and for earning.

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <string>

#include "tests/unit/generated_plans.hpp"

namespace accrue {
namespace {

using generated::one_of;
using generated::whole;

std::string worded_payment() {
  const std::string amount =
      one_of({"accrued", "accrued * (1 - 3% * max(0, 62 - age))", "max(accrued, earned(member.frozen))",
              "topped_up(accrued, to: 20% * final_salary)", "prorated(1000)", "earned(balance)",
              "accrued + earned(50 * counted)", "earned(total(5% * salary, growth: 3%))",
              "prorated(salary * years_since(eligible))", "min(accrued, 4000)"});
  std::string options = one_of({"", R"(, label: "First")", R"(, label: "Second")"});
  options += one_of({"", ", vested: service >= 5", ", vested: min(1, service / 10)"});
  if (whole(0, 3) == 0) return fmt::format("lump_sum({}{}{})", amount, one_of({"", ", from: 64"}), options);
  if (whole(0, 7) == 0) return fmt::format("drop({}, years: 3, interest: 2%, growth: 1%{})", amount, options);
  options += one_of({"", ", from: 62"});
  options += one_of({"", ", per_year: 12", ", per_year: 4, arrears: true"});
  options += one_of({"", ", growth: 2%", R"(, growth: 2%, increase_on: "valuation_date")",
                     ", growth: compound_increase(-1%, floor: 0.5%)"});
  options += one_of({"", ", certain: 10", ", survivor: 50%, pop_up: 110%, spouse_age: age_of(member.spouse_born)",
                     ", refund: earned(balance)", ", early_death: lump_sum(prorated(final_salary))"});
  return fmt::format("pension({}{})", amount, options);
}

std::string worded_payments() {
  std::string first = worded_payment();
  if (whole(0, 1) == 0) return first;
  const std::string second = worded_payment();
  return fmt::format(fmt::runtime(one_of({"{} + {}", "either(70%, {}, {})", "greater({}, {})"})), first, second);
}

/// Defines the basis `varied`, `promised(counts)` and `whole_plan` as `generated::plan` does, and
/// `with_record(member)`.
std::string worded_plan() {
  std::string text = generated::basis();
  text += fmt::format("let rate_split = {}\n", one_of({"0", "40%"}));
  text += R"(let varied = assumed with {
  retirement_rate = {retirement: 1 - rate_split, drop: rate_split} * retirement_rate
  deferred_mortality = table("1983 GAM", "F")
}
plan promised(counts) {
  let counted = credited(min(1, history("hours", otherwise: member.hours) / 2000), opening: member.credited)
  let balance = account(5% * salary, interest: 3%, opening: member.balance)
  let eligible = age + service >= points
  contribute 5% * salary
  accrued = )";
  text +=
      one_of({"member.frozen + 300 * counted", "1.5% * min(counted, 25) * average(salary, last: 3, skip_zero: true)",
              "(if hire_date < 2011-07-01 then 2% else 1%) * service * final_salary", "2% * total(salary)"});
  const std::string retiring = worded_payments();
  text += fmt::format(
      "\n  on retirement, drop when counts(time, falls.retirement == \"end\" and age < last_age) pay {}\n", retiring);
  for (const char* cause : {"termination", "death"})
    text += fmt::format("  on {0} when counts(time, falls.{0} == \"end\") pay {1}\n", cause, worded_payments());
  text += fmt::format("  for retired pay pension(member.benefit, per_year: 12, started: 2019-04-01{})",
                      one_of({"", ", certain: 10, growth: 2%", ", growth: simple_increase(3%, times: 10)"}));
  return text + R"(
}
let whole_plan = promised((t, at_year_end) => true)
let with_record(one) = one with {hours: 1500, hours_2025: 1000, credited: 0.75 * one.service, frozen: one.salary / 10,
                                 spouse_born: add_years(2026-01-01, 2 - one.age), salary_2024: 0}
)";
}

std::string worded_method() { return one_of({"accrued_benefit", "projected_benefit", "entry_age_normal"}); }

}  // namespace

TEST_CASE("a liability that follows the formula rolls forward a year") {
  generated::check_scripts(200, [] {
    const std::string text = worded_plan();
    const std::string member = generated::active_member();
    return fmt::format("{}let now = with_record({})\nlet m = {}\n", text, member,
                       one_of({"accrued_benefit", "projected_benefit"})) +
           R"(
let later = aged(now) with {credited: now.credited + 0.75}
let this_year(t, at_year_end) = t < 1 or (t == 1 and at_year_end)
let paid = value(promised(this_year), varied, now, method: m).pv_benefits
let today = value(whole_plan, varied, now, method: m)
let next = value(whole_plan, varied, later, method: m)
let p = staying(now.age, now.service, 2026)
let tolerance = 1e-10 * (1 + today.pv_benefits)
expect (today.liability + today.normal_cost - paid) * (1 + i) == p * next.liability within tolerance
expect today.pv_benefits == value(whole_plan, varied, now, method: projected_unit).pv_benefits within tolerance
)";
  });
}

TEST_CASE("with dates, earned pay, vesting and a rate read at the exit, the sums agree") {
  generated::check_scripts(30, [] {
    const std::string text = worded_plan();
    const std::string member = generated::active_member();
    return fmt::format("{}let first = with_record({})\n", text, member) + R"(
let dated(one) = one with {past_pay: "earned", salary_2025: 0.4 * one.salary}
let everyone = [dated(first), dated(in_tier(first, first.grade == 1))]
let terms = whole_plan with {
  also on disability pay lump_sum(earned(if birth_date < 1980-01-01 then service else 2 * service), vested: service >= 5)
}
let basis_ = varied with { decrement termination = if at_exit(plan.eligible) then 0 else 3% }
let result = value(terms, basis_, everyone, method: accrued_benefit, by: "tier")
let tolerance = 1e-9 * (1 + result.pv_benefits)
expect sum(result.by_group.vested_liability) == result.vested_liability within tolerance
expect sum(result.by_label.liability) == result.liability within tolerance
expect sum(result.cash_flows.present_value) == result.pv_benefits within tolerance
expect loss(terms, basis_, everyone).mean == result.pv_benefits - result.pv_contributions within tolerance
)";
  });
}

TEST_CASE("with the words for a member's record, every question agrees with the valuation") {
  generated::check_scripts(60, [] {
    const std::string text = worded_plan();
    const std::string members = generated::members();
    return fmt::format("{}let listed = [with_record(one) for one in {}]\nlet m = {}\n", text, members,
                       worded_method()) +
           R"(
let everyone = [if one.status == "active" then one else one with {age: one.age + 0.3} for one in listed]
let result = value(whole_plan, varied, everyone, method: m, by: ["tier", "status"])
let tolerance = 1e-9 * (1 + result.pv_benefits)
let totals(r) = [r.pv_benefits, r.liability, r.normal_cost]
expect [sum(column) for column in totals(result.by_group)] == totals(result) within tolerance
expect [sum(column) for column in totals(result.by_label)] == totals(result) within tolerance
expect sum(result.by_group.contributions) == result.contributions within tolerance
expect result.contributions == 5% * result.payroll within tolerance
let level = value(whole_plan, varied with { interest = 0 }, everyone, method: m)
expect sum(level.cash_flows.earned) == level.liability within 1e-9 * (1 + level.pv_benefits)
expect sum(result.cash_flows.present_value) == result.pv_benefits within tolerance
expect loss(whole_plan, varied, everyone).mean == result.pv_benefits - result.pv_contributions within tolerance
let first_year = forecast(whole_plan, varied, everyone, method: m, years: 1).years[0]
expect [first_year.liability, first_year.normal_cost] == [result.liability, result.normal_cost] within tolerance
let one = everyone[0]
expect sum(explain(whole_plan, varied, one, method: m).liability) == result.by_member[0].liability within tolerance
)";
  });
}

}  // namespace accrue
