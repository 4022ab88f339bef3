#include "stdlib/actuarial/quadrature.hpp"

#include <algorithm>
#include <boost/math/quadrature/gauss.hpp>
#include <span>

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

/// Gauss's rule of one or two points, for the weights of `piece`.
void add_condensed(std::span<const Point> piece, bool curved, std::vector<Point>& points) {
  if (piece.size() <= (curved ? 2U : 1U)) {
    points.insert(points.end(), piece.begin(), piece.end());
    return;
  }
  const auto moment = [&](double about, int power) {
    double sum = 0;
    for (Point point : piece) {
      for (int i = 0; i < power; ++i) point.weight *= point.at - about;
      sum += point.weight;
    }
    return sum;
  };
  const double weight = moment(0, 0);
  const double mean = moment(0, 1) / weight;
  if (!curved) return points.push_back({mean, weight});
  const double lean = moment(mean, 3) / moment(mean, 2) / 2;
  const double reach = std::sqrt(moment(mean, 2) / weight + lean * lean);
  points.push_back({mean + lean - reach, weight * (reach + lean) / (2 * reach)});
  points.push_back({mean + lean + reach, weight * (reach - lean) / (2 * reach)});
}

}  // namespace

std::vector<Point> condensed(const std::vector<Point>& points, const std::vector<double>& cuts, bool curved) {
  std::vector<Point> fewer;
  for (std::size_t first = 0, end = 1; end <= points.size(); ++end) {
    const auto parts_here = [&](double cut) { return cut > points[first].at + 1e-12 && cut < points[end].at - 1e-12; };
    if (end < points.size() && std::none_of(cuts.begin(), cuts.end(), parts_here)) continue;
    add_condensed(std::span(points).subspan(first, end - first), curved, fewer);
    first = end;
  }
  return fewer;
}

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
