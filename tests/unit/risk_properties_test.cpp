// A loss agrees with its valuation, and its three methods with each other, on generated plans.

#include <doctest/doctest.h>
#include <fmt/format.h>

#include "tests/unit/generated_plans.hpp"

namespace accrue {
namespace {

std::string risk_of(const std::string& members, const char* timing) {
  std::string text = generated::basis_and_plan();
  const std::string contribution = generated::one_of({"0", "6% * salary", "if age < 50 then 1000 else 0"});
  return text + fmt::format(R"(
let paid_for = whole_plan with {{ contribute {} }}
let timed = assumed with {{ timing = {} }}
let everyone = {}
let risk = loss(paid_for, timed, everyone)
let cost = value(paid_for, timed, everyone, method: projected_unit)
let size = 1 + cost.pv_benefits + cost.pv_contributions
)",
                            contribution, timing, members);
}

}  // namespace

TEST_CASE("the mean loss is benefits less contributions") {
  generated::check_scripts(150, [] {
    return risk_of(generated::members(), "chosen.timing") + R"(
expect risk.mean == cost.pv_benefits - cost.pv_contributions within 1e-12 * size
expect sum(risk.by_member.variance) == risk.variance within 1e-12 * risk.variance
)";
  });
}

TEST_CASE("the mean loss is benefits less contributions under continuous timing") {
  generated::check_scripts(12, [] {
    return risk_of(generated::active_member() + " with {age: 57}", R"("continuous")") +
           "expect risk.mean == cost.pv_benefits - cost.pv_contributions within 1e-9 * size";
  });
}

TEST_CASE("simulation agrees with the exact moments within four standard errors") {
  generated::check_scripts(40, [] {
    return risk_of(generated::members(), "chosen.timing") + R"(
let n = 40_000
let gaps = simulate(risk, trials: n) - risk.mean
let agrees(xs, exact) = abs(mean(xs) - exact) <= 4 * sqrt(mean((xs - mean(xs)) ^ 2) / n) + 1e-12 * abs(exact)
expect agrees(gaps + size, size)
expect agrees(gaps ^ 2 + size, risk.variance + size)
expect agrees(gaps ^ 3 + size, risk.skewness * risk.sd ^ 3 + size)
)";
  });
}

TEST_CASE("the exact distribution has the exact mean and variance") {
  generated::check_scripts(10, [] {
    return risk_of(generated::members(), "chosen.timing") + R"(
expect tail_mean(risk, 0) == risk.mean within 1e-9 * size
let bins = histogram(risk, bins: 5000)
expect sqrt(sum(bins.probability * (bins.loss - risk.mean) ^ 2)) == risk.sd within 0.5% * risk.sd + 1e-9 * size
)";
  });
}

}  // namespace accrue
