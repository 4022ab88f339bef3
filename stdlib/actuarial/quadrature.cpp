#include "stdlib/actuarial/quadrature.hpp"

#include <algorithm>
#include <boost/math/quadrature/gauss.hpp>

namespace accrue::actuarial {

namespace {

template <unsigned Count>
void add_points(double from, double radius, std::vector<Point>& points) {
  using Rule = boost::math::quadrature::gauss<double, Count>;
  constexpr int half = Count / 2;
  for (int k = -half; k <= half; ++k) {
    const auto place = static_cast<std::size_t>(std::abs(k));
    points.push_back(
        {from + radius * (1 + std::copysign(Rule::abscissa()[place], k)), radius * Rule::weights()[place]});
  }
}

}  // namespace

std::vector<Point> gauss_points(std::vector<double> cuts) {
  // A narrower span is two cuts that differ only by rounding.
  constexpr double narrowest = 1e-12;
  constexpr double month = 1.0 / 12;
  std::sort(cuts.begin(), cuts.end());
  std::vector<Point> points;
  for (std::size_t i = 1; i < cuts.size(); ++i) {
    const double span = cuts[i] - cuts[i - 1];
    if (span > narrowest) (span > month + narrowest ? add_points<7> : add_points<3>)(cuts[i - 1], span / 2, points);
  }
  return points;
}

}  // namespace accrue::actuarial
