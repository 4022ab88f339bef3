#include "stdlib/actuarial/value_grid.hpp"

#include <cmath>

namespace accrue::actuarial {
namespace {

/// A spouse's outcomes so far, ready to be added to a grid at any offset. That is one vector loop for each
/// of the member's cells, where going through every pair of cells would be a scattered write for each pair.
class Pile {
 public:
  Pile(const std::vector<double>& values, double step) : values_(values) {
    const auto [least, most] = std::minmax_element(values.begin(), values.end());
    grid_.origin = *least;
    grid_.step = step;
    grid_.per_step = 1 / step;
    grid_.top = (*most - *least) / step;
    grid_.chances.resize(static_cast<std::size_t>(grid_.top) + 2);
  }

  void add(std::size_t cell, double chance) {
    if (chance == 0) return;
    grid_.add(values_[cell], chance);
    const auto below = static_cast<std::ptrdiff_t>((values_[cell] - grid_.origin) * grid_.per_step);
    first_ = std::min(first_, below);
    end_ = std::max(end_, below + 2);
  }

  void add_to(Grid& target, double offset, double chance) const {
    if (chance == 0 || first_ >= end_) return;
    const double place = (grid_.origin + offset - target.origin) * target.per_step;
    const double below = std::floor(place);
    double* out = target.chances.data() + (static_cast<std::ptrdiff_t>(below) + first_);
    const double* in = grid_.chances.data() + first_;
    const double upper = chance * (place - below);
    const double lower = chance - upper;
    const std::ptrdiff_t size = end_ - first_;
    out[0] += lower * in[0];
    for (std::ptrdiff_t i = 1; i < size; ++i) out[i] += lower * in[i] + upper * in[i - 1];
    out[size] += upper * in[size - 1];
  }

 private:
  const std::vector<double>& values_;
  Grid grid_;
  std::ptrdiff_t first_ = std::numeric_limits<std::ptrdiff_t>::max();
  std::ptrdiff_t end_ = 0;
};

void add_couple(const PresentValue& value, const PresentValue::Regime& regime, Grid& grid) {
  const PresentValue::Part& part = regime.parts.front();
  const std::vector<double>& dying = value.spouse_deaths[part.spouse];
  Pile outliving(part.alone, grid.step);
  for (std::size_t k = dying.size(); k-- > regime.first;) {
    outliving.add(k, dying[k]);
    if (k < regime.end) outliving.add_to(grid, value.own[k] + part.joint[k], value.deaths[k]);
  }
  std::vector<double> both(dying.size());
  std::transform(part.alone.begin(), part.alone.end(), part.joint.begin(), both.begin(), std::plus());
  Pile dying_first(both, grid.step);
  for (std::size_t k = 0; k < regime.end; ++k) {
    if (k >= regime.first) dying_first.add_to(grid, value.own[k], value.deaths[k]);
    dying_first.add(k, dying[k]);
  }
}

}  // namespace

Grid on_grid(const PresentValue& value, double points) {
  const auto [least, most] = value.range();
  // Two moves can take an outcome two steps past either end.
  constexpr int margin = 3;
  Grid grid(least, most, points);
  grid.origin -= margin * grid.step;
  grid.top += 2 * margin;
  grid.chances.resize(grid.chances.size() + 2 * std::size_t{margin});
  for (const PresentValue::Regime& regime : value.regimes) {
    const auto is_short = [&](const std::vector<double>& values) {
      const auto [low, high] = std::minmax_element(values.begin(), values.end());
      return (*high - *low) * grid.per_step < 8 * static_cast<double>(values.size());
    };
    if (regime.parts.size() == 1 && is_short(regime.parts.front().alone) && is_short(regime.parts.front().joint)) {
      add_couple(value, regime, grid);
    } else {
      value.each_outcome(regime, [&](double worth, double chance) { grid.add(worth, chance); });
    }
  }
  return grid;
}

}  // namespace accrue::actuarial
