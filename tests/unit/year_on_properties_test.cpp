// A forecast, an analysis of gain and loss and a fresh valuation agree on where a plan stands a year on.

#include <doctest/doctest.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <vector>

#include "tests/unit/generated_plans.hpp"

namespace accrue {
namespace {

struct DrawnPension {
  std::string payment;   ///< In terms of `first`, the first amount, `left`, the age of leaving, and `earliest`.
  std::string in_force;  ///< Whether it is being paid to the row `one`.
};

DrawnPension drawn_pension() {
  const std::string from = generated::one_of({"0", "0", "62", "65"});
  const std::string until = generated::one_of({"200", "200", "200", "66", "67.5"});
  const std::string growth = generated::one_of({"0", "0", "2%", "-1%"});
  const std::string share = generated::one_of({"1", "1", "0.25", "0"});
  std::string options = fmt::format("from: max({}, earliest)", from);
  if (until != "200") options += ", until: " + until;
  options += ", per_year: " + generated::one_of({"1", "1", "2", "3", "4", "7", "12", "12", "26", "52"});
  options += ", arrears: " + generated::one_of({"true", "true", "true", "false"});
  options += generated::one_of({"", "", "", "", R"(, approximation: "woolhouse")"});
  // A census gives the first amount, so a later valuation puts back the rises that there have been.
  const std::string amount =
      fmt::format("{} * first * (1 + {}) ^ max(0, age - max({}, earliest, left))", share, growth, from);
  const std::string payment = generated::whole(0, 3) == 0
                                  ? fmt::format("pension(p => {} * (1 + {}) ^ p.years, {})", amount, growth, options)
                                  : fmt::format("pension({}, growth: {}, {})", amount, growth, options);
  return {payment,
          fmt::format("({} > 0 and one.age >= max({}, earliest_for(one)) and one.age < {})", share, from, until)};
}

/// Defines `promised`, whose payments come in any order, in one clause or several, and `is_drawing(row)`.
std::string plan_of_pensions() {
  std::vector<std::string> payments;
  std::vector<std::string> in_force;
  for (int more = generated::whole(1, 3); more > 0; --more) {
    const DrawnPension pension = drawn_pension();
    payments.push_back(pension.payment);
    in_force.push_back(pension.in_force);
  }
  if (generated::whole(0, 1) == 0) {
    const int place = generated::whole(0, static_cast<int>(payments.size()));
    payments.insert(payments.begin() + place, "lump_sum(if age <= 72 then first else 0, from: 72)");
  }
  if (generated::whole(0, 1) == 0) payments = {fmt::format("{}", fmt::join(payments, " + "))};
  std::string text = "plan promised {\n  accrued = 500 * service\n";
  for (std::size_t i = 0; i < payments.size(); ++i) {
    text += fmt::format(R"(  let part_{0}(first, left, earliest) = {1}
  on retirement pay part_{0}(accrued, age, 0)
  on termination pay part_{0}(accrued, age, 60)
  for retired pay part_{0}(member.benefit, member.left, 0)
  for deferred pay part_{0}(member.benefit, member.left, 60)
)",
                        i, payments[i]);
  }
  return text + fmt::format(R"(}}
let earliest_for(one) = if one.status == "deferred" then 60 else 0
let is_drawing(one) = one.status != "active" and ({})
)",
                            fmt::join(in_force, " or "));
}

std::string drawn_row(int id, const char* status, int youngest, int oldest) {
  const int age = generated::whole(youngest, oldest);
  const int years = generated::whole(1, 20);
  return fmt::format(
      R"(person(id: {}, status: "{}", age: {}, service: {}, salary: 50_000, benefit: {}, left: {}, count: {}))", id,
      status, age, years, 900 * years, age - years / 4, generated::whole(1, 50));
}

std::string a_plan_and_its_year() {
  std::string text = "let deaths = " + generated::table();
  text += fmt::format("\nlet i = {}%", generated::whole(0, 40) / 4.0);
  text += "\nlet falls = " + generated::one_of({R"("start")", R"("middle")", R"("end")"});
  text += "\nlet m = " + generated::one_of({"current_unit", "projected_unit", "entry_age_normal"});
  text += "\n" + plan_of_pensions();
  text += "let inactive = [" + drawn_row(1, "retired", 58, 68);
  text += ", " + drawn_row(2, "retired", 69, 95);
  text += ", " + drawn_row(3, "deferred", 56, 66);
  text += "]\nlet active = [" + drawn_row(4, "active", 45, 59);
  text += ", " + drawn_row(5, "active", 60, 68);
  return text + R"(]
let retiring(x) = if x >= 67 then 1 else if x >= 58 then 30% else 0
let quitting(x) = if x < 60 then 8% else 0
basis assumed {
  interest = i; salary_growth = 3%; pensioner_mortality = deaths; timing = falls; competing = "given"
  retirement_age = 67; retirement_rate = retiring(age)
  decrement death = deaths; decrement termination = quitting(age)
}

# Each row is split by what the year may bring, and each part is counted by its chance.
let older(one, fate, chance, exit = "") =
  one with {id: "{one.id} {fate}", age: one.age + 1, service: one.service + 1, salary: 1.03 * one.salary,
            count: one.count * chance, exit: exit, was: one}
let leaver(one, cause, status, chance, time) =
  older(one, cause, chance * survival(deaths, one.age + time, 1 - time), cause) with {
    status: status, benefit: 500 * (one.service + time), left: one.age + time}
let fates(one) = {
  let q = rate(deaths, one.age)
  let at_work = 1 - retiring(one.age)
  if one.status != "active" then [older(one, "lives", 1 - q), older(one, "dies", q, "death")]
  else [older(one, "stays", at_work * (1 - q - quitting(one.age))), older(one, "dies", at_work * q, "death"),
        leaver(one, "retirement", "retired", retiring(one.age), 0),
        leaver(one, "termination", "deferred", at_work * quitting(one.age), {start: 0, middle: 0.5, end: 1}[falls])]
}
let year_on(rows) = [fate for fate in fold(rows, [], (all, one) => joined(all, fates(one))) if fate.count > 0]
let analysis(after) =
  gain_loss(promised, assumed, [fate.was with {id: fate.id, count: fate.count} for fate in after], after, method: m)
let ahead(rows) = forecast(promised, assumed, rows, method: m, years: 1).years
let everyone = joined(inactive, active)
let tolerance = 1e-9 * (1 + value(promised, assumed, everyone, method: m).pv_benefits)
)";
}

}  // namespace

TEST_CASE("a year on, a forecast and gain and loss both come to the value of the aged census") {
  generated::check_scripts(300, [] {
    return a_plan_and_its_year() + R"(
let after = year_on(everyone)
let living = [one for one in after if one.exit != "death"]
let afresh = value(promised, assumed, living, method: m)
let forecast_year = ahead(everyone)[1]
expect [forecast_year.liability, forecast_year.normal_cost] == [afresh.liability, afresh.normal_cost] within tolerance
expect forecast_year.pensioners == sum([one.count for one in living if is_drawing(one)]) within 1e-9

# A leaver's row and the plan's terms for that exit must give the same liability.
let by_rows = analysis(after)
let by_terms = analysis([one with {status: one.was.status} for one in after])
expect [by_rows.closing_liability, by_terms.closing_liability] == afresh.liability within tolerance
expect by_rows.parts.amount == by_terms.parts.amount within tolerance
expect [by_rows.data_changes, by_rows.pay, by_rows.pensioner_deaths] == 0 within tolerance

# A census cannot say that a leaver died in the same year, so only the others' payments are all there.
let paid = [-analysis(year_on(inactive)).benefits_paid, value(promised, assumed, inactive, method: m).cash_flows[0].benefits]
expect paid == ahead(inactive)[0].benefits within tolerance
)";
  });
}

}  // namespace accrue
