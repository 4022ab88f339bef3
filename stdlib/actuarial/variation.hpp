// Amounts that change from one payment of a stream to the next.
#pragma once

#include <functional>
#include <vector>

namespace accrue::actuarial {

/// The spans of time over which an amount holds still: each year from `start`, cut in the same places.
struct Steps {
  double start = 0;
  std::size_t years = 0;
  std::vector<double> cuts{0};  ///< Parts of a year, in order.
  double elapsed = 0;           ///< The years for which the pension had been paid at `start`.
  double first_rise = 1;        ///< In years from `start`. The others follow a year apart.
  std::size_t rise_piece = 0;   ///< The first in each year to be paid a rise. If it is 0, that is the last year's rise.

  /// `changes` are times, which recur each year. With `per_year` instalments, a change waits for the next one.
  static Steps of(double start, double years, const std::vector<double>& changes, int per_year, double elapsed = 0,
                  double first_rise = 1);

  [[nodiscard]] std::size_t size() const { return years * cuts.size(); }
  [[nodiscard]] double time(std::size_t step) const;
  /// Whether a piece has one more rise than the start of its year.
  [[nodiscard]] bool is_after_rise(std::size_t piece) const { return rise_piece > 0 && piece >= rise_piece; }
  /// Of the span in which this part of a year falls.
  [[nodiscard]] std::size_t piece(double part) const;
  [[nodiscard]] double length(std::size_t piece) const {
    return (piece + 1 < cuts.size() ? cuts[piece + 1] : 1) - cuts[piece];
  }
};

struct Variation {
  std::vector<double> changes;  ///< Times on whose anniversaries the amount may change, besides those of the start.
  std::function<std::vector<double>(const Steps&)> amounts;  ///< One for each step. Without it, each is 1.

  [[nodiscard]] std::vector<double> lay_out(const Steps& steps) const {
    return amounts ? amounts(steps) : std::vector<double>(steps.size(), 1);
  }
};

/// What an amount of 1 in each step is worth.
struct StepWeights {
  Steps steps;
  std::vector<double> weights;
};

}  // namespace accrue::actuarial
