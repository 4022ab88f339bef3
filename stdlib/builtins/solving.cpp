#include <fmt/format.h>

#include <algorithm>
#include <boost/math/tools/minima.hpp>
#include <boost/math/tools/toms748_solve.hpp>
#include <limits>

#include "lang/finally.hpp"
#include "runtime/session.hpp"
#include "stdlib/builtins/library.hpp"

namespace accrue {
namespace {

using Limits = std::numeric_limits<double>;

/// Enough to halve the widest range down to neighbouring numbers, at several calls for each halving.
constexpr std::uintmax_t most_calls = 20'000;

struct Point {
  double x;
  double y;
};

/// A script's function of one number, and the range to search.
class Search {
 public:
  explicit Search(const Arguments& given) : low(given.number("low")), high(given.number("high")), given_(given) {
    if (!given["f"].is(Kind::function)) throw given.not_a("f", "a function, as in x => x ^ 2 - 2");
    if (low >= high) throw given.not_a("high", fmt::format("above `low`, which is {}", number_text(low)));
    if (!std::isfinite(high - low)) throw Error("the range from `low` to `high` is too wide to hold");
  }

  double operator()(double x) const {
    const Span place = given_.span("f");
    std::size_t& searches = given_.interpreter().session.searches;
    ++searches;
    const Finally restore{[&] { --searches; }};
    const Value y = given_.interpreter().call(given_["f"], {x}, place);
    if (y.is(Kind::formula)) throw Error(place, "the function to search cannot use a member's variables");
    if (!y.is(Kind::number)) {
      throw wrong_kind(place, fmt::format("the function's value at {}", number_text(x)), "a number", y);
    }
    return y.number();
  }
  [[nodiscard]] Point at(double x) const { return {x, (*this)(x)}; }

  double low;
  double high;

 private:
  const Arguments& given_;
};

/// Across a root, the step between neighbouring numbers is far less than the change over a short stretch around
/// them. Across a jump it is as large, and across a pole larger.
bool is_continuous(const Search& f, const Point& before, const Point& after) {
  const double reach = 1e-6 * std::max(std::abs(before.x), std::min(1.0, f.high - f.low));
  const double nearby = f(std::min(f.high, after.x + reach)) - f(std::max(f.low, before.x - reach));
  return std::abs(after.y - before.y) <= 0.01 * std::abs(nearby);
}

Value solve(const Arguments& given) {
  const Search f(given);
  const Point low = f.at(f.low);
  if (low.y == 0) return low.x;
  const Point high = f.at(f.high);
  if (high.y == 0) return high.x;
  if ((low.y < 0) == (high.y < 0)) {
    throw Error(fmt::format("the root is not bracketed: the function is {} at {} and {} at {}", number_text(low.y),
                            number_text(low.x), number_text(high.y), number_text(high.x)),
                "Choose `low` and `high` so that it is negative at one and positive at the other.");
  }
  const auto neighbours = [](double a, double b) {
    return b - a <= std::max(4 * Limits::epsilon() * std::abs(a), 4 * Limits::min());
  };
  std::uintmax_t calls = most_calls;
  const auto [a, b] = boost::math::tools::toms748_solve(f, low.x, high.x, low.y, high.y, neighbours, calls);
  if (!neighbours(a, b)) throw Error("the search for a root did not settle", "Bring `low` and `high` closer.");
  const Point before = f.at(a);
  const Point after = f.at(b);
  // Where a function is very flat, all that is left of it near the root is rounding error.
  const bool is_rounding = std::abs(after.y - before.y) <= 1e-12 * std::min(std::abs(low.y), std::abs(high.y));
  if (!is_rounding && !is_continuous(f, before, after)) {
    throw Error(fmt::format("the function jumps from {} to {} at {}, without passing through zero",
                            number_text(before.y), number_text(after.y), number_text(after.x)),
                "If it has a root elsewhere, choose `low` and `high` on one side of the jump.");
  }
  return std::abs(before.y) <= std::abs(after.y) ? before.x : after.x;
}

Point bottom_between(const Search& f, double from, double to) {
  // Brent's tolerance has a part that is absolute, so a narrow range is stretched.
  const double unit = std::clamp(to - from, Limits::min(), 1.0);
  const auto place = [&](double stretched) { return std::clamp(stretched * unit, from, to); };
  std::uintmax_t calls = most_calls;
  const auto [x, y] = boost::math::tools::brent_find_minima([&](double stretched) { return f(place(stretched)); },
                                                            from / unit, to / unit, Limits::digits / 2, calls);
  return {place(x), y};
}

/// Brent's method finds one dip and never reaches an end, so a scan comes first.
Value minimize(const Arguments& given) {
  constexpr std::size_t steps = 32;
  const Search f(given);
  std::vector<Point> scan;
  for (std::size_t i = 0; i <= steps; ++i)
    scan.push_back(f.at(std::lerp(f.low, f.high, static_cast<double>(i) / steps)));
  Point least = *std::ranges::min_element(scan, {}, &Point::y);
  for (std::size_t i = 0; i <= steps; ++i) {
    const Point& left = scan[i == 0 ? i : i - 1];
    const Point& right = scan[std::min(i + 1, steps)];
    if ((i > 0 && left.y <= scan[i].y) || right.y < scan[i].y) continue;
    const Point bottom = bottom_between(f, left.x, right.x);
    if (bottom.y < least.y) least = bottom;
  }
  return least.x;
}

}  // namespace

void add_solving(const Topic& topic) {
  topic.add({.signature = "solve(f, low, high)",
             .meaning = "An x from `low` to `high` at which f(x) is zero. f must have opposite signs at the two ends.",
             .example = "solve(i => annuity_certain(i, 10) - 8, 0%, 20%)",
             .body = solve,
             .in_formulas = InFormulas::never});
  topic.add({.signature = "minimize(f, low, high)",
             .meaning = "The x from `low` to `high`, ends included, at which f(x) is least, to about seven digits. If "
                        "f has several dips, the search can miss one that is narrower than a sixteenth of the range.",
             .example = "minimize(x => (x - 2) ^ 2, 0, 5)",
             .body = minimize,
             .in_formulas = InFormulas::never});
}

}  // namespace accrue
