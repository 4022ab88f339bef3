#include "stdlib/actuarial/quadrature.hpp"

#include <algorithm>
#include <boost/math/quadrature/gauss.hpp>

namespace accrue::actuarial {

std::vector<Point> gauss_points(std::vector<double> cuts) {
  using Rule = boost::math::quadrature::gauss<double, 7>;
  // A narrower span is two cuts that differ only by rounding.
  constexpr double narrowest = 1e-12;
  const auto half = static_cast<int>(Rule::abscissa().size()) - 1;
  std::sort(cuts.begin(), cuts.end());
  std::vector<Point> points;
  for (std::size_t i = 1; i < cuts.size(); ++i) {
    const double radius = (cuts[i] - cuts[i - 1]) / 2;
    if (radius < narrowest) continue;
    for (int k = -half; k <= half; ++k) {
      const auto place = static_cast<std::size_t>(std::abs(k));
      const double offset = std::copysign(Rule::abscissa()[place], k);
      points.push_back({cuts[i - 1] + radius * (1 + offset), radius * Rule::weights()[place]});
    }
  }
  return points;
}

}  // namespace accrue::actuarial
