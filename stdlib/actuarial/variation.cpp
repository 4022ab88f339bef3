#include "stdlib/actuarial/variation.hpp"

#include <algorithm>
#include <cmath>

namespace accrue::actuarial {

Steps Steps::of(double start, double years, const std::vector<double>& changes, int per_year, double elapsed,
                double first_rise) {
  constexpr double slack = 1e-9;
  Steps steps{start, static_cast<std::size_t>(std::ceil(std::max(years, 0.0)))};
  const auto cut_at = [&](double years_on) {
    double cut = years_on - std::floor(years_on);
    if (per_year > 0) cut = std::ceil(cut * per_year - slack) / per_year;
    const auto is_near = [&](double known) { return std::abs(known - cut) < slack; };
    if (cut < 1 - slack && std::none_of(steps.cuts.begin(), steps.cuts.end(), is_near)) steps.cuts.push_back(cut);
    return cut;
  };
  for (const double change : changes) cut_at(change - start);
  cut_at(-elapsed);
  const double rise = cut_at(first_rise);
  std::sort(steps.cuts.begin(), steps.cuts.end());
  steps.elapsed = elapsed;
  steps.first_rise = first_rise;
  if (rise < 1 - slack) steps.rise_piece = steps.piece(rise + slack);
  return steps;
}

double Steps::time(std::size_t step) const {
  const std::size_t year = step / cuts.size();
  return start + static_cast<double>(year) + cuts[step % cuts.size()];
}

std::size_t Steps::piece(double part) const {
  std::size_t found = 0;
  while (found + 1 < cuts.size() && cuts[found + 1] <= part + 1e-12) ++found;
  return found;
}

}  // namespace accrue::actuarial
