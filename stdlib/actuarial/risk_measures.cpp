#include "stdlib/actuarial/risk_measures.hpp"

#include <boost/math/special_functions/erf.hpp>
#include <cmath>
#include <numbers>
#include <stdexcept>

namespace accrue::actuarial {
namespace {

std::vector<Atom> equally_likely(const std::vector<double>& sample) {
  std::vector<Atom> atoms;
  atoms.reserve(sample.size());
  for (const double value : sample) atoms.push_back({value, 1});
  return merged(std::move(atoms));
}

double normal_quantile(double probability) {
  if (probability <= 0 || probability >= 1) {
    throw std::domain_error(
        "a normal distribution has no least or greatest value\nAsk for a probability above 0 and below 1.");
  }
  return -std::numbers::sqrt2 * boost::math::erfc_inv(2 * probability);
}

}  // namespace

Estimate NormalMeasures::quantile(double probability) const { return {mean_ + sd_ * normal_quantile(probability)}; }

Estimate NormalMeasures::chance_above(double loss) const {
  if (sd_ == 0) return {mean_ > loss ? 1.0 : 0.0};
  return {std::erfc((loss - mean_) / sd_ / std::numbers::sqrt2) / 2};
}

Estimate NormalMeasures::tail_mean(double probability) const {
  if (probability == 0) return {mean_};
  const double z = normal_quantile(probability);
  return {mean_ + sd_ * std::exp(-z * z / 2) / std::sqrt(2 * std::numbers::pi) / (1 - probability)};
}

SortedAtoms::SortedAtoms(std::vector<Atom> sorted, double step)
    : atoms_(std::move(sorted)), tails_(atoms_.size() + 1), step_(step) {
  long double tail = 0;
  for (std::size_t i = atoms_.size(); i-- > 0;) {
    atoms_[i].chance = std::max(0.0, atoms_[i].chance);
    tails_[i] = static_cast<double>(tail += atoms_[i].chance);
  }
  for (Atom& atom : atoms_) atom.chance /= static_cast<double>(tail);
  for (double& sum : tails_) sum /= static_cast<double>(tail);
}

double SortedAtoms::quantile(double probability) const {
  // A probability that is just that of some outcomes must not miss them by rounding.
  const double allowed = 1 - probability + 1e-14;
  const auto next =
      std::partition_point(tails_.begin() + 1, tails_.end() - 1, [&](double tail) { return tail > allowed; });
  const Atom& atom = atoms_[static_cast<std::size_t>(next - tails_.begin()) - 1];
  if (step_ == 0 || atom.chance == 0) return atom.value;
  return atom.value + step_ * (0.5 - std::clamp((1 - probability - *next) / atom.chance, 0.0, 1.0));
}

double SortedAtoms::chance_above(double loss) const {
  const double rounding = 1e-13 * std::max(std::abs(atoms_.front().value), std::abs(atoms_.back().value));
  const auto above = std::partition_point(atoms_.begin(), atoms_.end(),
                                          [&](const Atom& atom) { return atom.value + step_ / 2 <= loss + rounding; });
  const double tail = tails_[static_cast<std::size_t>(above - atoms_.begin())];
  if (step_ == 0 || above == atoms_.end()) return tail;
  return tail - above->chance * std::max(0.0, (loss - above->value) / step_ + 0.5);
}

double SortedAtoms::excess(double level, int power) const {
  long double sum = 0;
  for (std::size_t i = atoms_.size(); i-- > 0 && atoms_[i].value > level;) {
    sum += atoms_[i].chance * std::pow(atoms_[i].value - level, power);
  }
  return static_cast<double>(sum);
}

ExactMeasures::ExactMeasures(const Distribution& distribution)
    : sorted_(distribution.atoms.empty() ? distribution.grid.atoms() : distribution.atoms,
              distribution.atoms.empty() && distribution.blur.steps > 0 ? distribution.grid.step : 0),
      least_(distribution.least),
      most_(distribution.most),
      at_least_(distribution.at_least) {
  const Blur& blur = distribution.blur;
  if (blur.steps == 0) return;
  // Hoeffding's inequality, unless all the moves together come to less.
  constexpr double risk = 1e-9;
  const double likely = std::sqrt(blur.squares * std::log(2 / risk) / 2);
  shift_ = std::min(blur.steps, likely) + (distribution.atoms.empty() ? distribution.grid.step / 2 : 0);
  doubt_ = blur.lost + (likely < blur.steps ? risk : 0);
}

double ExactMeasures::at(double probability) const {
  if (probability <= at_least_ || probability >= 1) return probability <= at_least_ ? least_ : most_;
  return std::clamp(sorted_.quantile(probability), least_, std::max(least_, most_));
}

Estimate ExactMeasures::quantile(double probability) const {
  const double value = at(probability);
  if (probability <= 0 || probability >= 1) return {value, shift_};
  if (probability < at_least_) return {value};
  return {value, shift_ + std::max(at(probability + doubt_) - value, value - at(probability - doubt_))};
}

Estimate ExactMeasures::chance_above(double loss) const {
  if (shift_ > 0 && (loss < least_ || loss >= most_)) return {loss < least_ ? 1.0 : 0.0};
  if (at_least_ > 0 && std::abs(loss - least_) <= 1e-13 * (most_ - least_)) return {1 - at_least_};
  const auto above = [&](double level) {
    return std::min(sorted_.chance_above(level), loss < least_ ? 1 : 1 - at_least_);
  };
  const double value = above(loss);
  return {value, doubt_ + std::max(above(loss - shift_) - value, value - above(loss + shift_))};
}

Estimate ExactMeasures::tail_mean(double probability) const {
  if (probability >= 1) return {most_, shift_};
  const double level = probability > 0 ? sorted_.quantile(probability) : sorted_.quantile(0) - shift_;
  return {std::min(most_, level + sorted_.excess(level, 1) / (1 - probability)),
          shift_ + doubt_ * (most_ - least_) / (1 - probability)};
}

SampleMeasures::SampleMeasures(const std::vector<double>& sample)
    : sorted_(equally_likely(sample)), trials_(static_cast<double>(sample.size())) {}

double SampleMeasures::error_of_chance(double chance) const { return std::sqrt(chance * (1 - chance) / trials_); }

Estimate SampleMeasures::quantile(double probability) const {
  // The quantiles two standard errors of probability to each side show the density there.
  const double reach = 2 * error_of_chance(probability);
  return {sorted_.quantile(probability),
          (sorted_.quantile(probability + reach) - sorted_.quantile(probability - reach)) / 4};
}

Estimate SampleMeasures::chance_above(double loss) const {
  const double chance = sorted_.chance_above(loss);
  // That no trial passed the level does not make it impossible.
  return {chance, error_of_chance(std::clamp(chance, 1 / trials_, 1 - 1 / trials_))};
}

Estimate SampleMeasures::tail_mean(double probability) const {
  const double level = sorted_.quantile(probability);
  const double excess = sorted_.excess(level, 1);
  const double spread = std::max(0.0, sorted_.excess(level, 2) - excess * excess);
  return {level + excess / (1 - probability), std::sqrt(spread / trials_) / (1 - probability)};
}

}  // namespace accrue::actuarial
