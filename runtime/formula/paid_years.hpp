// One member's years with pay, laid end to end.
#pragma once

#include <vector>

namespace accrue::formula {

/// Time runs backwards here, from the moment of reading.
class PaidYears {
 public:
  /// Parts of years may add up to a hair short of whole.
  static constexpr double slack = 1e-9;

  void clear() { spells_.clear(); }
  /// A spell before all the others, at a yearly `rate`.
  void add(double rate, double years) {
    spells_.push_back({length() + years, (spells_.empty() ? 0 : spells_.back().sum) + rate * years, rate});
  }
  [[nodiscard]] double length() const { return spells_.empty() ? 0 : spells_.back().end; }
  /// This and `best_mean` need at least one spell.
  [[nodiscard]] double mean() const { return spells_.back().sum / length(); }
  /// Over the best `count` years, which end at whole years back. With fewer years than that, the mean of them all.
  double best_mean(double count, bool in_a_row);

 private:
  struct Spell {
    double end, sum, rate;  ///< `sum` is of everything up to `end`.
  };
  [[nodiscard]] double sum_to(double years) const;

  std::vector<Spell> spells_;
  std::vector<double> candidates_;
};

}  // namespace accrue::formula
