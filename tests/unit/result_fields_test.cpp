// `accrue check` must know the fields that each question really gives.

#include "stdlib/builtins/result_fields.hpp"

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <set>

#include "tests/unit/script.hpp"

namespace accrue {

TEST_CASE("check knows the fields of each question's result") {
  Script script;
  script.eval(R"(let p = sample_plan
let b = sample_basis
let m = sample_member with {id: "A"}
let v = value(p, b, m, method: projected_unit)
let l = loss(p, b, m)
let doubted = loss(p, b, m, longevity: {level: 5%})
let g = gain_loss(p, b, m, m with {age: 46, service: 13}, method: projected_unit)
let f = [forecast(p, b, m, method: projected_unit, assets: 0, years: 2, policy: policy)
         for policy in [{rate: 30%}, {bases: [{name: "old", balance: 1000, years: 5}]}]])");
  const auto estimates = [](const std::string& call) {
    return Words{call + ", with_error: true)", call + R"(, with_error: true, by: "simulation", trials: 100))"};
  };
  const std::vector<std::pair<std::string, Words>> results{
      {"value", {"v"}},
      {"value.by_member", {"v.by_member"}},
      {"value.by_benefit", {"v.by_benefit"}},
      {"value.by_status", {"v.by_status"}},
      {"value.by_group", {R"(value(p, b, m, method: projected_unit, by: "sex").by_group)"}},
      {"value.cash_flows", {"v.cash_flows"}},
      {"career", {"career(p, b, m, method: projected_unit)"}},
      {"explain", {"explain(p, b, m, method: projected_unit)"}},
      {"service_table", {R"(service_table(b, 60, sex: "F"))"}},
      {"loss", {"l", "doubted"}},
      {"loss.by_scenario", {"doubted.by_scenario"}},
      {"loss.by_member", {"l.by_member"}},
      {"quantile", estimates("quantile(l, 50%")},
      {"tail_mean", estimates("tail_mean(l, 50%")},
      {"chance_above", estimates("chance_above(l, 1000")},
      {"histogram", {"histogram(l)"}},
      {"gain_loss", {"g"}},
      {"gain_loss.parts", {"g.parts"}},
      {"forecast", {"f[0]", "f[1]"}},
      {"forecast.years", {"f[0].years"}},
      {"forecast.current_members", {"f[0].current_members"}},
      {"forecast.funding", {"f[0].funding"}},
      {"commutation", {R"(commutation(table("SULT"), 5%))"}}};
  for (const auto& result : results) {
    INFO(result.first);
    const ResultFields* known = result_fields(result.first);
    REQUIRE(known != nullptr);
    std::set<std::string> given;
    for (const std::string& text : result.second) {
      for (const std::string& name : script.eval(text).object()->field_names()) {
        if (!known->has_others || contains(known->names, name)) given.insert(name);
      }
    }
    const std::set<std::string> listed(known->names.begin(), known->names.end());
    CHECK(fmt::format("{}", fmt::join(given, " ")) == fmt::format("{}", fmt::join(listed, " ")));
  }
}

}  // namespace accrue
