// Identities that hold for every plan, basis and member, tried on generated ones.

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <string>

#include "tests/unit/generated_plans.hpp"

namespace accrue {
namespace {

using generated::basis_and_plan;
using generated::check_scripts;

std::string individual_method() {
  return generated::one_of({"current_unit", "projected_unit", "salary_prorate", "entry_age_normal", "entry_age_level"});
}

std::string method_from_today() {
  return generated::one_of({"individual_aggregate", "aggregate", "frozen_initial", "attained_age"});
}

/// `paid` is the value today of all that is paid to `now` on leaving within the year.
constexpr const char* one_year = R"(
let p = staying(now.age, now.service, 2026)
let later = aged(now)
let this_year(t, at_year_end) = t < 1 or (t == 1 and at_year_end)
let paid = value(promised(this_year), assumed, now, method: projected_unit).pv_benefits
)";

std::string a_year_in_the_life() {
  const std::string text = basis_and_plan();
  return fmt::format("{}let now = {}{}", text, generated::active_member(), one_year);
}

}  // namespace

TEST_CASE("the liability rolls forward a year") {
  check_scripts(400, [] {
    const std::string text = a_year_in_the_life();
    return text + "let m = " + individual_method() + R"(
let today = value(whole_plan, assumed, now, method: m)
let next = value(whole_plan, assumed, later, method: m)
let tolerance = 1e-10 * (1 + today.pv_benefits)
expect (today.liability + today.normal_cost - paid) * (1 + i) == p * next.liability within tolerance
expect (today.pv_benefits - paid) * (1 + i) == p * next.pv_benefits within tolerance
expect (today.pv_salary - today.payroll) * (1 + i) == p * next.pv_salary within 1e-10 * now.salary
)";
  });
}

TEST_CASE("coverage's statuses and clauses each add up to the valuation") {
  check_scripts(100, [] {
    const std::string text = basis_and_plan();
    return text + "let everyone = " + generated::members() + "\nlet m = " + individual_method() + R"(
let result = value(whole_plan, assumed, everyone, method: m)
let rows = where(coverage(result), r => kind(r.pv_benefits) == "number")
let of(what) = where(rows, r => r.kind == what)
let tolerance = 1e-10 * (1 + result.pv_benefits)
expect sum(of("status").pv_benefits) == result.pv_benefits within tolerance
expect sum(of("clause").pv_benefits) == result.pv_benefits within tolerance
expect of("cause").pv_benefits == result.by_benefit.pv_benefits[indices(of("cause"))] within tolerance
expect sum(of("status").members) == sum(result.by_status.count) within 1e-9
expect max(rows.members) <= sum(result.by_status.count) + 1e-9
)";
  });
}

TEST_CASE("a rate spread from today stays level while assets roll forward") {
  check_scripts(150, [] {
    const std::string text = a_year_in_the_life();
    return text + "let m = " + generated::one_of({"aggregate", "individual_aggregate"}) + R"(
let fund = value(whole_plan, assumed, now, method: projected_unit).pv_benefits / 2
let today = value(whole_plan, assumed, now, method: m, assets: fund)
let left = (fund + today.normal_cost - paid) * (1 + i)
let next_rate() = value(whole_plan, assumed, later, method: m, assets: left / p).normal_cost_rate
let gap = if now.age + 1 >= last_age then left - p * value(whole_plan, assumed, later, method: m).pv_benefits
  else if left < 0 then 0
  else (next_rate() - today.normal_cost_rate) * now.salary
expect gap == 0 within 1e-9 * (1 + fund)
)";
  });
}

TEST_CASE("a pension is valued on the rate of each age in the year that it is reached") {
  check_scripts(60, [] {
    const std::string basis = generated::basis();
    return basis + "let now = " + generated::active_member() + R"(
plan one { on retirement pay pension(1, term: 20) }
basis only_death { interest = i; decrement death = deaths; retirement_age = 70 }
let alive(t) = product([1 - rate(deaths, now.age + n, year: 2026 + n) for n in 0..(t - 1)])
expect value(one, only_death, now, method: projected_unit).pv_benefits ==
  sum([alive(t) / (1 + i) ^ t for t in (70 - now.age)..(89 - now.age)]) within 1e-12
)";
  });
}

TEST_CASE("exit probabilities sum to 1") {
  check_scripts(200, [] {
    const std::string basis = generated::basis();
    return basis + "let now = " + generated::active_member() + R"(
plan one { let eligible = age + service >= points; on retirement, death, termination, disability pay lump_sum(1) }
expect value(one, assumed with { interest = 0 }, now, method: projected_unit).pv_benefits == 1 within 1e-12
let hired = min(now.age, last_age)
let rows = service_table(assumed, hired, radix: 1, plan: one, on: 2026-01-01)
expect sum(rows.retirement + rows.death + rows.termination + rows.disability) == 1 within 1e-12
expect rows.lives - rows.total == [r.lives * staying(r.age, r.age - hired, 2026 + r.age - hired) for r in rows] within 1e-12
)";
  });
}

TEST_CASE("every breakdown sums to the total") {
  check_scripts(150, [] {
    std::string text = basis_and_plan();
    text += "let everyone = " + generated::members();
    text += "\nlet m = " + (generated::whole(0, 1) == 0 ? individual_method() : method_from_today());
    return text + fmt::format("\nlet fund = {}", generated::whole(0, 20) * 50'000) + R"(
let r = value(whole_plan, assumed, everyone, method: m, assets: fund)
let tolerance = 1e-10 * (1 + fund + r.pv_benefits)
let sums(rows) = [sum(rows.pv_benefits), sum(rows.liability), sum(rows.normal_cost)]
let totals = [r.pv_benefits, r.liability, r.normal_cost]
expect sums(r.by_member) == totals within tolerance
expect sums(r.by_status) == totals within tolerance
expect sums(r.by_benefit) == totals within tolerance
expect sum(r.by_member.pv_salary) == r.pv_salary within 1e-10 * r.pv_salary
expect sum(r.cash_flows.present_value) == r.pv_benefits within tolerance
)";
  });
}

TEST_CASE("under the unit and entry age methods a member's row is that member valued alone") {
  check_scripts(150, [] {
    std::string text = basis_and_plan();
    text += "let everyone = " + generated::members();
    return text + "\nlet m = " + individual_method() + R"(
let r = value(whole_plan, assumed, everyone, method: m)
let figures(x) = [x.pv_benefits, x.pv_salary, x.liability, x.normal_cost]
expect [figures(row) for row in r.by_member] ==
  [figures(value(whole_plan, assumed, one, method: m)) for one in everyone] within 1e-12 * (r.pv_benefits + r.pv_salary)
)";
  });
}

TEST_CASE("a member of a tier costs the same as under a plan that has only that tier") {
  check_scripts(100, [] {
    std::string text = basis_and_plan();
    text += "let everyone = " + generated::members();
    return text + "\nlet m = " + individual_method() + R"(
let under(one_plan) = value(one_plan, assumed, everyone, method: m).by_member
let old_tier = under(whole_plan with { let newer = false })
let new_tier = under(whole_plan with { let newer = true })
let own = [if everyone[n].grade == 2 then new_tier[n] else old_tier[n] for n in 0..(length(everyone) - 1)]
let figures(rows) = [rows.pv_benefits, rows.liability, rows.normal_cost]
expect figures(under(whole_plan)) == figures(own) within 1e-12 * sum(own.pv_benefits)
)";
  });
}

TEST_CASE("an explanation sums to the member's result") {
  check_scripts(100, [] {
    std::string text = basis_and_plan();
    text += "let one = " + generated::active_member() + generated::one_of({"", " with {count: 3}"});
    text += "\nlet m = " + (generated::whole(0, 2) > 0 ? individual_method() : method_from_today());
    return text + R"(
let r = value(whole_plan, assumed, one, method: m)
let rows = explain(whole_plan, assumed, one, method: m)
expect [sum(rows.present_value), sum(rows.liability), sum(rows.normal_cost)] ==
  [r.pv_benefits, r.liability, r.normal_cost] within 1e-11 * (1 + r.pv_benefits)
)";
  });
}

TEST_CASE("an insurance is 1 less d times the annuity") {
  check_scripts(300, [] {
    std::string text = "let t = " + generated::table();
    text += fmt::format("\nlet x = {}", generated::whole(80, 400) / 4.0);
    text += fmt::format("\nlet i = {}%", generated::whole(-4, 48) / 4.0);
    text += fmt::format("\nlet n = {}", generated::whole(1, 40));
    return text + "\nlet m = " + generated::one_of({"1", "2", "4", "12"}) + R"(
let d = m * (1 - (1 + i) ^ (-1 / m))
expect insurance(t, x, i, per_year: m) == 1 - d * annuity(t, x, i, per_year: m) within 1e-11
expect insurance(t, x, i, per_year: m, term: n) + pure_endowment(t, x, i, n) ==
  1 - d * annuity(t, x, i, per_year: m, term: n) within 1e-11
)";
  });
}

}  // namespace accrue
