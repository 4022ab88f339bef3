#include "stdlib/actuarial/survivors.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

namespace accrue::actuarial {
namespace {

// The recursion adds up to a hundred million small terms, and the square of a rare chance underflows a double.
using Wide = long double;

struct Chance {
  Wide of;  ///< The outcome.
  Wide chance;
};

struct Spread {
  Wide mean = 0;
  Wide variance = 0;
};

/// `outcomes` are scaled to a total chance of 1. Two passes, so that nothing cancels.
Spread spread_of(const std::vector<Chance>& outcomes) {
  Wide total = 0;
  for (const Chance& outcome : outcomes) total += outcome.chance;
  Spread spread;
  if (total == 0) return spread;
  for (const Chance& outcome : outcomes) spread.mean += outcome.chance / total * outcome.of;
  for (const Chance& outcome : outcomes) {
    spread.variance += outcome.chance / total * (outcome.of - spread.mean) * (outcome.of - spread.mean);
  }
  return spread;
}

Wide log_none_survive(const Group& group) {
  return group.lives * (group.surviving < 0.5 ? std::log1p(-Wide{group.surviving}) : std::log(Wide{group.dying}));
}

Wide some_survive(const Group& group) { return -std::expm1(log_none_survive(group)); }

/// The positive binomial, outwards from its likeliest count for as far as it can matter.
std::vector<Chance> survivor_counts(const Group& group) {
  const Wide n = group.lives;
  const Wide p = group.surviving;
  const Wide q = group.dying;
  const Wide likeliest = std::clamp<Wide>(std::floor((n + 1) * p), 1, n);
  std::vector<Chance> counts{{likeliest, 1}};
  Wide total = 1;
  for (const int step : {1, -1}) {
    // The likeliest count adds nothing to a variance, so a term is small only beside its neighbour.
    Wide negligible = 0;
    for (Chance at = counts.front(); at.of + step >= 1 && at.of + step <= n && at.chance > negligible;) {
      at.chance *= step > 0 ? (n - at.of) * p / ((at.of + 1) * q) : at.of * q / ((n - at.of + 1) * p);
      at.of += step;
      if (negligible == 0) negligible = at.chance * 1e-60L;
      counts.push_back(at);
      total += at.chance;
    }
  }
  for (Chance& count : counts) count.chance /= total;
  return counts;
}

/// With M(k, n) the mean of survivors ^ -k, counting 0 for none, M(k, n) = q M(k, n - 1) + M(k - 1, n) / n.
/// That is Grab and Savage's recursion for k = 1 and Govindarajulu's for k = 2, each times 1 - q ^ n.
Wide by_recursion(const Group& group, int order) {
  const Wide p = group.surviving;
  std::vector<Wide> moments(static_cast<std::size_t>(order) + 1, 0);
  for (int n = 1; n <= group.lives; ++n) {
    moments[0] += p * (1 - moments[0]);
    for (std::size_t k = 1; k < moments.size(); ++k) moments[k] += moments[k - 1] / n - p * moments[k];
  }
  return moments.back() / moments.front();
}

/// `scale` times a beta variable with parameters a and b, which each approximation puts in place of the count.
struct ScaledBeta {
  Wide scale;
  Wide a_plus_b;
  Wide mean;

  [[nodiscard]] Wide a() const { return a_plus_b * mean / scale; }
};

ScaledBeta fitted(const Group& group, InverseMomentRule rule) {
  const Wide n = group.lives;
  const Wide p = group.surviving;
  const Wide q = group.dying;
  if (rule == InverseMomentRule::mendenhall_lehman) return {n, n - 1, n * p};  // two moments of the binomial
  const Wide square_over_mean = q + n * p;
  if (rule == InverseMomentRule::walker1) {  // three moments of the binomial
    return {square_over_mean + 2 * (n - 1) * p * q, 2 * (n - 1) * p, n * p};
  }
  Wide one = 0;
  Wide several = 0;
  for (const Chance& count : survivor_counts(group)) (count.of == 1 ? one : several) += count.chance;
  const Wide mean = n * p / some_survive(group);
  if (rule == InverseMomentRule::walker2) return {n, (n - 1) / several, mean};  // two of the positive binomial
  // Three of the positive binomial. A scaled beta's moment k + 1 over its moment k is scale (a + k) / (a + b + k),
  // and these solve that for k = 0, 1 and 2.
  const Wide a_plus_b = 2 * (n - 1) * p / (several - one * (n - 1) * p);
  return {square_over_mean + a_plus_b * q * several, a_plus_b, mean};
}

Wide by_approximation(const Group& group, int order, InverseMomentRule rule) {
  const ScaledBeta beta = fitted(group, rule);
  // The margin keeps a = order, where the moment is infinite, from passing on a rounding error.
  const bool exists = std::isfinite(beta.a_plus_b) && beta.a_plus_b > 0 && beta.a() > order * (1 + 1e-12L);
  if (!exists) {
    throw std::domain_error(
        fmt::format("this approximation has no inverse moment of order {} for n = {} and p = {:.6g}\n"
                    "It needs more survivors to be expected. Use by: \"exact\".",
                    order, group.lives, group.surviving));
  }
  Wide moment = 1;
  for (int r = 1; r <= order; ++r) moment *= (beta.a_plus_b - r) / ((beta.a() - r) * beta.scale);
  return moment;
}

/// What one life's deposits have grown to when the fund is divided.
struct Stake {
  Wide of_survivor = 0;
  Spread of_dead;
  Group group;
};

Stake stake_of(const Person& person, const SharedFund& fund) {
  const Life life(person);
  const auto dying_between = [&](double from, double to) {
    const double age = person.age + from;
    const double alive = life.alive(from);
    if (age != std::floor(age) || to != from + 1) return alive - life.alive(to);
    // The rate itself keeps the digits that a difference of two chances near 1 would lose.
    const Generation& generation = *person.generation;
    return alive * generation.rates.at(static_cast<std::size_t>(age - generation.table->first_age));
  };
  Stake stake;
  stake.group = {fund.lives, life.alive(fund.years), 0};
  if (stake.group.surviving == 0) {
    throw std::domain_error(
        fmt::format("nobody lives from age {:g} to {:g} on this table, so there is no survivor to take a share",
                    person.age, person.age + fund.years));
  }
  std::vector<Chance> deaths;
  for (int year = 0; year < fund.years; ++year) {
    if (year == 0 || fund.deposits == Deposits::yearly) {
      stake.of_survivor += Wide{fund.interest.discount(year)} / fund.interest.discount(fund.years);
    }
    const double dying = dying_between(year, std::min(year + 1.0, fund.years));
    deaths.push_back({stake.of_survivor, dying});
    stake.group.dying += dying;
  }
  stake.of_dead = spread_of(deaths);
  return stake;
}

/// Each term is positive. The mean square less the squared mean would cancel in a large or a long-lived group.
Wide variance_of_share(const Stake& stake) {
  std::vector<Chance> dead_per_survivor = survivor_counts(stake.group);
  Wide from_when_they_died = 0;
  for (Chance& count : dead_per_survivor) {
    const Wide survivors = count.of;
    count.of = (stake.group.lives - survivors) / survivors;
    from_when_they_died += count.chance * count.of / survivors * stake.of_dead.variance;
  }
  const Spread dead = spread_of(dead_per_survivor);
  const Wide from_how_many_died = stake.of_dead.mean * stake.of_dead.mean * dead.variance;
  const Wide share = stake.of_survivor + stake.of_dead.mean * dead.mean;
  const Wide from_all_dying = std::exp(log_none_survive(stake.group)) * share * share;
  return some_survive(stake.group) * (from_when_they_died + from_how_many_died + from_all_dying);
}

}  // namespace

double inverse_moment(const Group& group, int order, InverseMomentRule rule) {
  return static_cast<double>(rule == InverseMomentRule::exact ? by_recursion(group, order)
                                                              : by_approximation(group, order, rule));
}

SurvivorShare survivor_share(const Person& person, const SharedFund& fund, InverseMomentRule rule) {
  const Stake stake = stake_of(person, fund);
  const Group& group = stake.group;
  const auto share = [&](Wide dead_per_survivor) { return stake.of_survivor + stake.of_dead.mean * dead_per_survivor; };
  const SurvivorShare result{
      .mean = static_cast<double>(some_survive(group) * share(group.lives * inverse_moment(group, 1, rule) - 1)),
      .traditional = static_cast<double>(share(Wide{group.dying} / group.surviving)),
      .sd = static_cast<double>(std::sqrt(variance_of_share(stake)))};
  if (!std::isfinite(result.mean + result.traditional + result.sd)) {
    throw std::domain_error("the share is too large to hold");
  }
  return result;
}

}  // namespace accrue::actuarial
