#pragma once

#include <vector>

namespace accrue::actuarial {

struct Point {
  double at;
  double weight;
};

/// Gauss–Legendre points over each span between neighbouring `cuts`, which may come in any order.
std::vector<Point> gauss_points(std::vector<double> cuts);

}  // namespace accrue::actuarial
