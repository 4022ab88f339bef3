#include "stdlib/actuarial/distribution.hpp"

#include <bit>
#include <cmath>
#include <complex>
#include <kissfft/kissfft.hh>
#include <map>
#include <optional>

namespace accrue::actuarial {
namespace {

using Complex = std::complex<double>;

/// The least power of two that is not below `size`.
double power_of_two(double size) { return std::exp2(std::ceil(std::log2(size))); }

std::vector<double> convolved(const std::vector<double>& a, const std::vector<double>& b) {
  const std::size_t length = a.size() + b.size() - 1;
  std::size_t size = std::bit_ceil(length);
  if (size / 4 * 3 >= length) size = size / 4 * 3;
  thread_local std::map<std::size_t, kissfft<double>> plans;
  const kissfft<double>& plan = plans.try_emplace(size, size, false).first->second;

  // One transform serves both: the square of a + ib has twice their convolution as its imaginary part.
  std::vector<Complex> values(size);
  std::vector<Complex> spectrum(size);
  for (std::size_t i = 0; i < size; ++i) values[i] = {i < a.size() ? a[i] : 0, i < b.size() ? b[i] : 0};
  plan.transform(values.data(), spectrum.data());
  for (Complex& term : spectrum)
    term = {term.real() * term.real() - term.imag() * term.imag(), -2 * term.real() * term.imag()};
  plan.transform(spectrum.data(), values.data());
  std::vector<double> chances(length);
  for (std::size_t i = 0; i < length; ++i) chances[i] = -values[i].imag() / static_cast<double>(2 * size);
  return chances;
}

/// Drops both far tails, and gives how many items went from the front.
template <class Item, class Chance>
std::size_t trim(std::vector<Item>& items, const Chance& chance_of, double negligible, Blur& blur) {
  std::size_t first = 0;
  for (double tail = 0; first + 1 < items.size() && (tail += chance_of(items[first])) < negligible;) ++first;
  for (double tail = 0; first + 1 < items.size() && (tail += chance_of(items.back())) < negligible;) items.pop_back();
  items.erase(items.begin(), items.begin() + static_cast<std::ptrdiff_t>(first));
  blur.lost += 2 * negligible;
  return first;
}

double lowest(const Distribution& part) { return part.atoms.empty() ? part.grid.origin : part.atoms.front().value; }

double width(const Distribution& part) {
  if (!part.atoms.empty()) return part.atoms.back().value - part.atoms.front().value;
  return part.grid.step * static_cast<double>(part.grid.chances.size() - 1);
}

/// The largest step on which all the outcomes of both lie, as sums of equal benefits do. 0 if it is below `least`.
double common_step(const Distribution& first, const Distribution& second, double least) {
  const double rounding = 1e-6 * least;
  double step = 0;
  const auto include = [&](double gap) {
    for (double rest = step; rest > rounding; std::swap(rest, gap)) gap = std::abs(std::remainder(gap, rest));
    step = gap;
    return step >= least;
  };
  for (const Distribution* part : {&first, &second}) {
    if (part->blur.steps > 0 || (part->atoms.empty() && !include(part->grid.step))) return 0;
    for (std::size_t i = 1; i < part->atoms.size(); ++i) {
      if (!include(part->atoms[i].value - part->atoms[i - 1].value)) return 0;
    }
  }
  // Rounding in the step adds up over many of them, so the far ends must still fit.
  const double widest = std::max(width(first), width(second));
  step = widest / std::round(widest / step);
  const double other = std::min(width(first), width(second));
  return std::abs(std::remainder(other, step)) <= rounding ? step : 0;
}

void move_to_grid(Distribution& part, double step, bool fits) {
  if (part.atoms.empty() && part.grid.step == step) return;
  Grid grid;
  grid.origin = lowest(part);
  grid.step = step;
  grid.per_step = 1 / step;
  grid.top = width(part) / step;
  grid.chances.resize(static_cast<std::size_t>(grid.top) + 2);
  for (const Atom& atom : part.atoms.empty() ? part.grid.atoms() : part.atoms) grid.add(atom.value, atom.chance);
  part.atoms.clear();
  part.grid = std::move(grid);
  if (!fits) part.blur += {step, step * step};
}

Distribution sum(Distribution first, Distribution second, const Distribution::Fineness& fineness) {
  Distribution both{.least = first.least + second.least,
                    .most = first.most + second.most,
                    .at_least = first.at_least * second.at_least,
                    .lives = first.lives + second.lives};
  if (second.atoms.size() == 1) std::swap(first, second);
  const auto pairs = static_cast<double>(first.atoms.size() * second.atoms.size());
  if (first.atoms.size() == 1) {
    // A certain sum only moves the other.
    both.atoms = std::move(second.atoms);
    both.grid = std::move(second.grid);
    both.grid.origin += first.atoms.front().value;
    for (Atom& atom : both.atoms) atom.value += first.atoms.front().value;
  } else if (pairs > 0 && pairs <= fineness.atoms) {
    for (const Atom& a : first.atoms) {
      for (const Atom& b : second.atoms) both.atoms.push_back({a.value + b.value, a.chance * b.chance});
    }
    both.atoms = merged(std::move(both.atoms));
    trim(
        both.atoms, [](const Atom& atom) { return atom.chance; }, 1e-30, both.blur);
  } else {
    constexpr double most_points = 1 << 18;
    const double points = std::min(most_points, 3 * fineness.points * std::sqrt(both.lives));
    double step = power_of_two(std::max(width(first) + width(second), 1e-100) / points);
    for (const Distribution* part : {&first, &second}) step = std::max(step, part->atoms.empty() ? part->grid.step : 0);
    const double common =
        common_step(first, second, (width(first) + width(second)) / std::min(most_points, 16 * points));
    if (common > 0) step = common;
    move_to_grid(first, step, common > 0);
    move_to_grid(second, step, common > 0);
    // A grid's spare last point would count as width.
    for (Distribution* part : {&first, &second}) {
      if (common > 0 && part->grid.chances.back() < 1e-300) part->grid.chances.pop_back();
    }
    both.grid = {};
    both.grid.step = step;
    both.grid.chances = convolved(first.grid.chances, second.grid.chances);
    // The transform's own rounding is near 1e-16, so nothing much smaller than this is known.
    const std::size_t dropped = trim(both.grid.chances, std::identity(), 1e-14, both.blur);
    both.grid.origin = first.grid.origin + second.grid.origin + step * static_cast<double>(dropped);
  }
  both.blur += first.blur;
  both.blur += second.blur;
  return both;
}

}  // namespace

std::vector<Atom> merged(std::vector<Atom> atoms) {
  std::sort(atoms.begin(), atoms.end(), [](const Atom& a, const Atom& b) { return a.value < b.value; });
  const double rounding = 1e-14 * std::max(std::abs(atoms.front().value), std::abs(atoms.back().value));
  std::size_t last = 0;
  for (std::size_t i = 1; i < atoms.size(); ++i) {
    if (atoms[i].value - atoms[last].value > rounding) {
      atoms[++last] = atoms[i];
    } else {
      atoms[last].chance += atoms[i].chance;
    }
  }
  atoms.resize(last + 1);
  return atoms;
}

Grid::Grid(double least, double most, double points)
    : origin(least),
      step(power_of_two(std::max({most - least, 1e-9 * std::abs(most), 1e-100}) / points)),
      per_step(1 / step),
      top((most - least) / step),
      chances(static_cast<std::size_t>(top) + 2) {}

std::vector<Atom> Grid::atoms() const {
  std::vector<Atom> found;
  found.reserve(chances.size());
  for (std::size_t i = 0; i < chances.size(); ++i) {
    if (chances[i] != 0) found.push_back({origin + step * static_cast<double>(i), chances[i]});
  }
  return found;
}

Distribution repeated(Distribution one, std::size_t copies, const Distribution::Fineness& fineness) {
  std::optional<Distribution> total;
  for (; copies > 1; copies /= 2) {
    if (copies % 2 == 1) total = total ? sum(std::move(*total), one, fineness) : one;
    one = sum(one, one, fineness);
  }
  return total ? sum(std::move(*total), std::move(one), fineness) : std::move(one);
}

void DistributionSum::add(Distribution next) {
  while (!parts_.empty() && parts_.back().lives < 1.5 * next.lives) {
    next = sum(std::move(parts_.back()), std::move(next), fineness_);
    parts_.pop_back();
  }
  parts_.push_back(std::move(next));
}

Distribution DistributionSum::total() && {
  Distribution all{.atoms = {{0, 1}}, .at_least = 1, .lives = 0};
  for (; !parts_.empty(); parts_.pop_back()) all = sum(std::move(parts_.back()), std::move(all), fineness_);
  return all;
}

}  // namespace accrue::actuarial
