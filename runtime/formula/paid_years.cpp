#include "runtime/formula/paid_years.hpp"

#include <algorithm>
#include <functional>
#include <numeric>

namespace accrue::formula {

double PaidYears::sum_to(double years) const {
  if (years == 0) return 0;
  const auto spell =
      std::partition_point(spells_.begin(), spells_.end() - 1, [&](const Spell& each) { return each.end < years; });
  return spell->sum - spell->rate * (spell->end - years);
}

double PaidYears::best_mean(double count, bool in_a_row) {
  const double span = in_a_row ? count : 1;
  candidates_.clear();
  for (int back = 0; back + span <= length() + slack; ++back) candidates_.push_back(sum_to(back + span) - sum_to(back));
  const auto taken = static_cast<std::ptrdiff_t>(in_a_row ? 1 : count);
  if (std::ssize(candidates_) < taken) return mean();
  std::partial_sort(candidates_.begin(), candidates_.begin() + taken, candidates_.end(), std::greater());
  return std::accumulate(candidates_.begin(), candidates_.begin() + taken, 0.0) / count;
}

}  // namespace accrue::formula
