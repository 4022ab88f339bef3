#pragma once

#include <string>
#include <vector>

namespace accrue::actuarial {

/// Yearly falls in mortality, by age and calendar year. Beyond its ages and years its edge holds.
struct ImprovementScale {
  std::string name;
  std::vector<std::string> sources;
  int first_age = 0;
  int first_year = 0;
  std::vector<std::vector<double>> rates;  ///< By age, then by year. A scale by age alone has one year.

  [[nodiscard]] double rate(int age, int year) const;
  /// What a rate for `base_year` is multiplied by in `year`.
  [[nodiscard]] double factor(int age, int base_year, int year) const;
  [[nodiscard]] bool varies_by_year() const { return rates.front().size() > 1; }
};

}  // namespace accrue::actuarial
