#include "stdlib/actuarial/present_value.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <numeric>
#include <stdexcept>

namespace accrue::actuarial {
namespace {

/// The times that cut the future into cells. Cell k ends at time k, and the last cell has no end.
class Cells {
 public:
  void add(double time) {
    if (std::isinf(time) || (!times_.empty() && (time == times_.back() || time == times_.front()))) return;
    times_.push_back(time);
  }
  void settle() {
    if (!std::is_sorted(times_.begin(), times_.end())) std::sort(times_.begin(), times_.end());
    times_.erase(std::unique(times_.begin(), times_.end()), times_.end());
  }
  [[nodiscard]] std::size_t size() const { return times_.size() + 1; }

  /// The first cell after `time`.
  std::size_t after(double time) {
    if (std::isinf(time)) return time < 0 ? 0 : size();
    if (time == times_.front()) return 1;
    // Payouts come in order of time.
    if (times_[near_] != time && near_ + 1 < times_.size()) ++near_;
    if (times_[near_] != time)
      near_ = static_cast<std::size_t>(std::lower_bound(times_.begin(), times_.end(), time) - times_.begin());
    return near_ + 1;
  }

  /// Those who live to the cell `last` all count in it, so a table is read no further than is needed.
  [[nodiscard]] std::vector<double> deaths(const Person& person, std::size_t last) const {
    const Life life(person);
    std::vector<double> dying(size());
    double alive = 1;
    for (std::size_t k = 0; k < last; ++k) {
      const double next = std::min(alive, life.alive(times_[k]));
      dying[k] = alive - next;
      alive = next;
    }
    dying[last] = alive;
    return dying;
  }

 private:
  std::vector<double> times_;
  std::size_t near_ = 0;
};

/// A payout that is made if the member's cell is from `first` to before `end`, and the spouse's from `spouse_first`.
struct Placed {
  double worth;
  std::size_t first, end, spouse_first;
};

void running_sum(std::vector<double>& steps) { std::partial_sum(steps.begin(), steps.end(), steps.begin()); }

std::vector<PresentValue::Regime> regimes_of(const std::vector<std::vector<Placed>>& by_spouse, std::size_t cells) {
  std::vector<bool> starts(cells + 1);
  starts[cells] = true;
  for (const std::vector<Placed>& payouts : by_spouse) {
    for (const Placed& payout : payouts) {
      if (payout.first != payout.spouse_first) starts[payout.first] = true;
      if (payout.end != payout.spouse_first) starts[payout.end] = true;
    }
  }
  std::vector<PresentValue::Regime> regimes;
  for (std::size_t first = 0, end = 1; end <= cells; ++end) {
    if (!starts[end]) continue;
    PresentValue::Regime& regime = regimes.emplace_back(PresentValue::Regime{first, end});
    for (std::size_t spouse = 0; spouse < by_spouse.size(); ++spouse) {
      PresentValue::Part part{spouse};
      for (const Placed& payout : by_spouse[spouse]) {
        if (payout.end <= first || payout.first >= end) continue;
        part.alone.resize(cells);
        part.joint.resize(cells);
        (payout.first > first ? part.joint : part.alone)[payout.spouse_first] += payout.worth;
        if (payout.end < end) part.joint[payout.spouse_first] -= payout.worth;
      }
      running_sum(part.alone);
      running_sum(part.joint);
      if (!part.alone.empty()) regime.parts.push_back(std::move(part));
    }
    first = end;
  }
  return regimes;
}

/// Sums of weight * value ^ p, for p from 0 to 3.
struct Powers {
  void add(double value, double weight) {
    for (double& sum : sums) {
      sum += weight;
      weight *= value;
    }
  }
  std::array<double, 4> sums{};
};

/// Adds what a spouse's payments come to, given the member's cell.
void add_given_cell(const PresentValue::Regime& regime, const PresentValue::Part& part,
                    const std::vector<double>& dying, std::vector<Moments>& by_cell) {
  std::vector<Powers> outliving(regime.end - regime.first);
  Powers later;
  for (std::size_t j = dying.size(); j-- > regime.first;) {
    later.add(part.alone[j], dying[j]);
    if (j < regime.end) outliving[j - regime.first] = later;
  }
  Powers earlier;
  for (std::size_t k = 0; k < regime.end; ++k) {
    if (k >= regime.first) {
      const auto& [s0, s1, s2, s3] = outliving[k - regime.first].sums;
      const double c = part.joint[k];
      const double mean = earlier.sums[1] + s1 + c * s0;
      const double square = earlier.sums[2] + s2 + c * (2 * s1 + c * s0);
      const double cube = earlier.sums[3] + s3 + c * (3 * s2 + c * (3 * s1 + c * s0));
      by_cell[k] += {mean, std::max(0.0, square - mean * mean), cube - mean * (3 * square - 2 * mean * mean)};
    }
    earlier.add(part.alone[k] + part.joint[k], dying[k]);
  }
}

double largest_slice(const Stream& stream, const std::vector<Payout>& payouts) {
  if (stream.form == Stream::Form::sum_on_early_death) return 0;
  double largest = 0;
  for (const Payout& payout : payouts) {
    const double amount = stream.form == Stream::Form::refund ? stream.pension_per_refund / 256 : payout.amount;
    largest = std::max(largest, std::abs(amount * payout.discount));
  }
  return largest;
}

/// Tables may differ only in how long a deferment lasts.
void refuse_two_tables(std::span<const Holding> holdings) {
  const Person* member = nullptr;
  for (const Holding& holding : holdings) {
    const std::optional<Person>& own = holding.stream->member;
    if (!own || own->while_deferred) continue;
    if (member != nullptr && !own->same_as(*member)) {
      throw std::domain_error(
          fmt::format("the payments of one exit use two tables for the member: {}, and {}\n"
                      "A member dies only once, so `loss` needs the same `mortality:` for each.",
                      member->generation->table->name, own->generation->table->name));
    }
    member = &*own;
  }
}

/// The last time at which any of them asks whether the member is alive.
double last_asked(const Stream& stream, const std::vector<Payout>& payouts) {
  double last = stream.exit;
  for (const Payout& payout : payouts) last = std::max(last, payout.by == forever ? payout.after : payout.by);
  return last;
}

/// Payments that start at different ages leave the deferred table at different times, but a member dies only once.
/// So one who outlives a share of the lives for one payment outlives the same share for the others. This moves the
/// member's times in `lists` to those of one life, and gives that life.
const Person* on_one_life(std::span<const Holding> holdings, std::vector<std::vector<Payout>>& lists) {
  refuse_two_tables(holdings);
  std::vector<std::size_t> living;
  for (std::size_t i = 0; i < holdings.size(); ++i) {
    if (holdings[i].stream->member) living.push_back(i);
  }
  if (living.empty()) return nullptr;
  const auto person = [&](std::size_t i) -> const Person& { return *holdings[i].stream->member; };
  const auto is_like_first = [&](std::size_t i) { return person(i).same_as(person(living.front())); };
  if (std::ranges::all_of(living, is_like_first)) return &person(living.front());

  // The life that is followed furthest has a time for every share. It is quickest to leave a joint pension unmoved.
  const auto last = [&](std::size_t i) { return last_asked(*holdings[i].stream, lists[i]); };
  const std::size_t chosen = std::ranges::min(living, {}, [&](std::size_t i) {
    return std::pair(Life(person(i)).alive(last(i)), !holdings[i].stream->spouse);
  });
  const Life common(person(chosen));
  const double latest = last(chosen);
  for (const std::size_t i : living) {
    if (person(i).same_as(person(chosen))) continue;
    const Stream& stream = *holdings[i].stream;
    if (stream.form == Stream::Form::pension && stream.spouse && stream.terms.per_year == PensionTerms::continuous) {
      throw std::domain_error(
          "`loss` cannot follow a continuous joint pension beside a payment that leaves `deferred_mortality` at "
          "another age\nGive the pension per_year: 12.");
    }
    const Life own(person(i));
    std::map<double, double> moved;
    for (Payout& payout : lists[i]) {
      for (double* time : {&payout.after, &payout.by}) {
        if (std::isinf(*time)) continue;
        const auto [place, is_new] = moved.try_emplace(*time);
        if (is_new) place->second = common.time_of(own.alive(*time), latest);
        *time = place->second;
      }
    }
  }
  return &person(chosen);
}

}  // namespace

PresentValue::PresentValue(std::span<const Holding> holdings) {
  thread_local std::vector<std::vector<Payout>> lists;
  lists.resize(std::max(lists.size(), holdings.size()));
  for (std::size_t i = 0; i < holdings.size(); ++i) holdings[i].stream->list_payouts(lists[i]);
  const Person* member = on_one_life(holdings, lists);
  Cells cells;
  for (std::size_t i = 0; i < holdings.size(); ++i) {
    for (const Payout& payout : lists[i]) {
      for (const double time : {payout.after, payout.by, payout.spouse_after}) cells.add(time);
    }
  }
  cells.settle();

  own.resize(cells.size() + 1);
  std::size_t last_needed = 0;
  std::vector<const Person*> spouses;
  std::vector<std::vector<Placed>> by_spouse;
  for (std::size_t i = 0; i < holdings.size(); ++i) {
    const std::optional<Person>& spouse = holdings[i].stream->spouse;
    std::size_t place = 0;
    while (spouse && place < spouses.size() && !spouses[place]->same_as(*spouse)) ++place;
    if (spouse && place == spouses.size()) spouses.push_back(&*spouse);
    by_spouse.resize(spouses.size());
    const bool is_sliced =
        holdings[i].stream->terms.per_year == PensionTerms::continuous && !holdings[i].stream->terms.woolhouse;
    slice += is_sliced ? std::abs(holdings[i].units) * largest_slice(*holdings[i].stream, lists[i]) : 0;
    for (const Payout& payout : lists[i]) {
      const Placed placed{holdings[i].units * payout.amount * payout.discount, cells.after(payout.after),
                          cells.after(payout.by), cells.after(payout.spouse_after)};
      last_needed = std::max(last_needed, placed.end < cells.size() ? placed.end : placed.first);
      if (spouse && placed.spouse_first > 0) {
        by_spouse[place].push_back(placed);
      } else {
        own[placed.first] += placed.worth;
        own[placed.end] -= placed.worth;
      }
    }
  }
  own.pop_back();
  running_sum(own);

  deaths.resize(cells.size());
  deaths.front() = 1;
  if (member != nullptr) deaths = cells.deaths(*member, last_needed);
  for (std::size_t place = 0; place < spouses.size(); ++place) {
    std::size_t last = 0;
    for (const Placed& placed : by_spouse[place]) last = std::max(last, placed.spouse_first);
    spouse_deaths.push_back(cells.deaths(*spouses[place], last));
  }
  regimes = regimes_of(by_spouse, cells.size());
}

Moments PresentValue::moments() const {
  std::vector<Moments> by_cell(own.size());
  for (const Regime& regime : regimes) {
    for (const Part& part : regime.parts) add_given_cell(regime, part, spouse_deaths[part.spouse], by_cell);
  }
  // Measured from a value that it does take, so that a certain sum has a variance of exactly 0.
  const auto likeliest = static_cast<std::size_t>(std::max_element(deaths.begin(), deaths.end()) - deaths.begin());
  const double origin = own[likeliest] + by_cell[likeliest].mean;
  Moments all;
  for (std::size_t k = 0; k < own.size(); ++k) all.mean += deaths[k] * (own[k] + by_cell[k].mean - origin);
  for (std::size_t k = 0; k < own.size(); ++k) {
    const double gap = own[k] + by_cell[k].mean - origin - all.mean;
    all.variance += deaths[k] * (by_cell[k].variance + gap * gap);
    all.third += deaths[k] * (by_cell[k].third + gap * (3 * by_cell[k].variance + gap * gap));
  }
  all.mean += origin;
  return all;
}

double PresentValue::outcomes() const {
  double count = 0;
  for (const Regime& regime : regimes) {
    auto ways = static_cast<double>(regime.end - regime.first);
    for (const Part& part : regime.parts) ways *= static_cast<double>(part.alone.size());
    count += ways;
  }
  return count;
}

std::pair<double, double> PresentValue::range() const {
  double least = forever;
  double most = -forever;
  for (const Regime& regime : regimes) {
    std::vector<double> low = own;
    std::vector<double> high = own;
    for (const Part& part : regime.parts) {
      const std::vector<double>& dying = spouse_deaths[part.spouse];
      using Span = std::pair<double, double>;
      const auto widened = [&](const Span& span, std::size_t j, double value) {
        return dying[j] > 0 ? Span(std::min(span.first, value), std::max(span.second, value)) : span;
      };
      std::vector<Span> later(own.size() + 1, {forever, -forever});
      for (std::size_t j = own.size(); j-- > 0;) later[j] = widened(later[j + 1], j, part.alone[j]);
      Span earlier{forever, -forever};
      for (std::size_t k = 0; k < regime.end; ++k) {
        low[k] += std::min(earlier.first, later[k].first + part.joint[k]);
        high[k] += std::max(earlier.second, later[k].second + part.joint[k]);
        earlier = widened(earlier, k, part.alone[k] + part.joint[k]);
      }
    }
    for (std::size_t k = regime.first; k < regime.end; ++k) {
      if (deaths[k] == 0) continue;
      least = std::min(least, low[k]);
      most = std::max(most, high[k]);
    }
  }
  return {least, most};
}

// By polarisation: joint moments follow from the moments of sums of up to three of the streams.
JointMoments::JointMoments(std::span<const Stream* const> streams) {
  // A stream that holds a whole pension would swamp one that holds 1 a year, and the differences would be rounding.
  std::vector<double> sizes;
  for (const Stream* stream : streams)
    sizes.push_back(stream->first_amount() == 0 ? 1 : std::abs(stream->first_amount()));
  std::map<std::vector<std::size_t>, Moments> known;
  const auto of_sum = [&](const std::vector<std::size_t>& picked) {
    if (picked.front() == picked.back() && picked.size() > 1) {
      const auto times = static_cast<double>(picked.size());
      const Moments one = known.at({picked.front()});
      return Moments{0, times * times * one.variance, times * times * times * one.third};
    }
    const auto [place, is_new] = known.try_emplace(picked);
    if (is_new) {
      std::vector<Holding> holdings;
      for (const std::size_t i : picked) holdings.push_back({streams[i], 1 / sizes[i]});
      const PresentValue value(holdings);
      outcomes = std::max(outcomes, value.outcomes());
      place->second = value.moments();
    }
    return place->second;
  };
  for (std::size_t i = 0; i < streams.size(); ++i) of_sum({i});
  for (std::size_t i = 0; i < streams.size(); ++i) {
    for (std::size_t j = i; j < streams.size(); ++j) {
      const double twice_covariance = of_sum({i, j}).variance - of_sum({i}).variance - of_sum({j}).variance;
      seconds_.push_back({i, j, j, sizes[i] * sizes[j] * (i == j ? twice_covariance / 2 : twice_covariance)});
      for (std::size_t k = j; k < streams.size(); ++k) {
        const double six_times = of_sum({i, j, k}).third - of_sum({i, j}).third - of_sum({i, k}).third -
                                 of_sum({j, k}).third + of_sum({i}).third + of_sum({j}).third + of_sum({k}).third;
        thirds_.push_back({i, j, k,
                           sizes[i] * sizes[j] * sizes[k] * six_times /
                               (i == k             ? 6
                                : i == j || j == k ? 2
                                                   : 1)});
      }
    }
  }
}

Moments JointMoments::of(std::span<const double> units) const {
  Moments moments;
  for (const Term& term : seconds_) moments.variance += term.weight * units[term.i] * units[term.j];
  for (const Term& term : thirds_) moments.third += term.weight * units[term.i] * units[term.j] * units[term.k];
  moments.variance = std::max(0.0, moments.variance);
  return moments;
}

}  // namespace accrue::actuarial
