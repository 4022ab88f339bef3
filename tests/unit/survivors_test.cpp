#include <doctest/doctest.h>
#include <fmt/format.h>

#include <array>
#include <cmath>
#include <vector>

#include "tests/unit/script.hpp"

namespace accrue {
namespace {

using Wide = long double;

/// The sum over k from 1 of f(k) times the binomial chance of k.
template <class Term>
Wide binomial_sum(int n, Wide p, const Term& f) {
  Wide sum = 0;
  // NOLINTBEGIN(concurrency-mt-unsafe)
  const Wide all_orders = std::lgamma(n + 1.0L);
  for (int k = 1; k <= n; ++k) {
    const Wide ways = all_orders - std::lgamma(k + 1.0L) - std::lgamma(n - k + 1.0L);
    sum += f(static_cast<Wide>(k)) * std::exp(ways + k * std::log(p) + (n - k) * std::log1p(-p));
  }
  // NOLINTEND(concurrency-mt-unsafe)
  return sum;
}

Wide positive_moment(int n, Wide p, int power) {
  return binomial_sum(n, p, [&](Wide k) { return std::pow(k, power); }) / -std::expm1(n * std::log1p(-p));
}

void check_close(Script& script, const std::string& expression, Wide expected, Wide tolerance = 1e-12L) {
  const double found = script.number("show " + expression);
  INFO(fmt::format("{} is {}, against {}", expression, found, expected));
  CHECK(std::abs(found - expected) <= tolerance * std::abs(expected));
}

/// The inverse moment of the scaled beta variable that has these first three moments. With `scale`, the first two.
Wide beta_inverse_moment(const std::array<Wide, 3>& moments, int order, Wide scale = 0) {
  const Wide r0 = moments[0];
  const Wide r1 = moments[1] / moments[0];
  const Wide r2 = moments[2] / moments[1];
  const Wide sum = scale > 0 ? (scale - r1) / (r1 - r0) : 2 * (r2 - r1) / (2 * r1 - r0 - r2);
  const Wide c = r1 * (sum + 1) - r0 * sum;
  const Wide a = r0 * sum / c;
  return std::tgamma(a - order) / std::tgamma(a) * std::tgamma(sum) / std::tgamma(sum - order) / std::pow(c, order);
}

}  // namespace

TEST_CASE("inverse moments equal direct binomial sums") {
  Script script;
  for (const int n : {1, 2, 7, 500}) {
    for (const double p : {1e-200, 1e-9, 0.01, 0.5, 0.8, 1 - 1e-12}) {
      for (const int order : {1, 2, 5}) {
        check_close(script, fmt::format("inverse_moment({}, {}, order: {})", n, p, order),
                    positive_moment(n, p, -order));
      }
    }
  }
  check_close(script, "inverse_moment(8, 1, order: 2)", 1.0L / 64);
}

TEST_CASE("inverse moment approximations are those of a beta variable with matching moments") {
  Script script;
  for (const int n : {8, 12, 60}) {
    for (const double p : {0.6, 0.9}) {
      std::array<Wide, 3> positive{};
      std::array<Wide, 3> plain{};
      for (std::size_t k = 0; k < 3; ++k) {
        positive.at(k) = positive_moment(n, p, static_cast<int>(k) + 1);
        plain.at(k) = positive.at(k) * (1 - std::pow(1.0L - p, n));
      }
      for (const int order : {1, 2}) {
        const auto by = [&](const char* rule) {
          return fmt::format("inverse_moment({}, {}, order: {}, by: \"{}\")", n, p, order, rule);
        };
        check_close(script, by("mendenhall_lehman"), beta_inverse_moment(plain, order, n));
        check_close(script, by("walker1"), beta_inverse_moment(plain, order));
        check_close(script, by("walker2"), beta_inverse_moment(positive, order, n));
        check_close(script, by("walker3"), beta_inverse_moment(positive, order));
      }
    }
  }
  for (const char* rule : {"mendenhall_lehman", "walker1", "walker2", "walker3"}) {
    check_close(script, fmt::format("inverse_moment(8, 1, by: \"{}\")", rule), 1.0L / 8);
    CHECK(script.error(fmt::format("show inverse_moment(1, 0.5, by: \"{}\")", rule)).find("no inverse moment") !=
          std::string::npos);
  }
  CHECK(script.error(R"(show inverse_moment(11, 0.1, by: "mendenhall_lehman"))").find("no inverse moment") !=
        std::string::npos);
  CHECK(script.error(R"(show inverse_moment(10, 0.01, by: "walker3"))").find("no inverse moment") != std::string::npos);
}

TEST_CASE("a survivor's share equals an enumeration of every life's year of death") {
  // A life dies in year 1, 2 or 3, or survives.
  const std::array<Wide, 4> chances{0.1L, 0.9L * 0.3L, 0.9L * 0.7L * 0.2L, 0.9L * 0.7L * 0.8L};
  const Wide first = 1.1L * 1.1L * 1.1L;
  Script script;
  for (const bool yearly : {false, true}) {
    const Wide second = first + (yearly ? 1.21L : 0);
    const Wide third = second + (yearly ? 1.1L : 0);
    const std::array<Wide, 4> stakes{first, second, third, third};
    for (const unsigned lives : {1U, 2U, 6U}) {
      Wide mean = 0;
      Wide square = 0;
      for (unsigned fates = 0; fates < 1U << (2 * lives); ++fates) {
        Wide chance = 1;
        Wide fund = 0;
        int survivors = 0;
        for (unsigned life = 0; life < lives; ++life) {
          const unsigned fate = (fates >> (2 * life)) & 3U;
          chance *= chances.at(fate);
          fund += stakes.at(fate);
          survivors += fate == 3 ? 1 : 0;
        }
        const Wide share = survivors == 0 ? 0 : fund / survivors;
        mean += chance * share;
        square += chance * share * share;
      }
      const std::string call = fmt::format(
          "survivor_share(life_table(from: 60, rates: [0.1, 0.3, 0.2, 1]), lives: {}, age: 60, years: 3, "
          "interest: 10%, deposits: \"{}\")",
          lives, yearly ? "yearly" : "single");
      check_close(script, call + ".mean", mean);
      check_close(script, call + ".sd", std::sqrt(square - mean * mean));
      check_close(script, call + ".traditional",
                  (chances[0] * first + chances[1] * second + (chances[2] + chances[3]) * third) / chances[3]);
    }
  }
}

TEST_CASE("a survivor's share stays accurate for one life, a million, and survival near 0 or 1") {
  Script script;
  for (const int n : {1, 3, 1'000'000}) {
    for (const double q : {0x1p-50, 0x1p-20, 0.25, 1 - 0x1p-20, 1 - 0x1p-50}) {
      const Wide p = 1.0L - q;
      const Wide mean = binomial_sum(n, p, [&](Wide k) { return n / k; });
      // About the nearest whole share, so that an error in `mean` cannot swamp a tiny variance.
      const Wide centre = q < 0.1 ? 1 : mean;
      const Wide none = std::pow(Wide{q}, n);
      const Wide shift = q < 0.1 ? binomial_sum(n, p, [&](Wide k) { return n / k - 1; }) - none : 0;
      const Wide square = binomial_sum(n, p, [&](Wide k) { return (n / k - centre) * (n / k - centre); });
      const std::string call = fmt::format(
          "survivor_share(life_table(from: 60, rates: [{}, 1]), lives: {}, age: 60, years: 1, interest: 0)", q, n);
      // The direct sum's own logarithms are good to about 1e-12 for a million lives.
      check_close(script, call + ".mean", mean, 1e-10L);
      check_close(script, call + ".sd", std::sqrt(square + none * centre * centre - shift * shift), 1e-10L);
    }
  }
}

TEST_CASE("a survivor's share follows generational tables, curves, and parts of a year") {
  Script script;
  script.eval(R"plan(
    let t = table("1983 GAM", "M") |> improved(by: 2%, from: 1983)
    let i = yearly([2%, 5%, 3%])
    let s = survivor_share(t, lives: 9, age: 60.25, years: 2.5, interest: i, deposits: "yearly", year: 2030)
    let alive(years) = survival(t, 60.25, years, year: 2030)
    let none = survivor_share(t |> scaled(0), lives: 9, age: 60, years: 2, interest: 0, year: 2030))plan");
  check_close(script, "s.traditional",
              script.number("show sum(alive(0..2) * discount(i, 0..2)) / (alive(2.5) * discount(i, 2.5))"));
  check_close(script, "none.mean", 1);
  check_close(script, "none.sd", 0);
}

}  // namespace accrue
