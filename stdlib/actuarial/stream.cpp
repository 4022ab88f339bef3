#include "stdlib/actuarial/stream.hpp"

#include "stdlib/actuarial/payouts.hpp"

namespace accrue::actuarial {
namespace {

/// A life's chances, for payouts that ask about the same few times in turn.
class Chances {
 public:
  Chances(const std::optional<Person>& person, double now, double start) : start_(start) {
    if (person) life_.emplace(person->alive_at(now));
  }

  double alive(double time) {
    if (time == -forever || !life_) return 1;
    if (time == last_time_) return last_;
    if (time == start_) return std::isnan(at_start_) ? at_start_ = life_->alive(time) : at_start_;
    last_time_ = time;
    return last_ = life_->alive(time);
  }

 private:
  std::optional<Life> life_;
  double start_;
  double at_start_ = std::nan("");
  double last_time_ = -forever;
  double last_ = 1;
};

/// Calls `take` with each payout and the chance that it is paid, when both lives are alive at `now`.
template <class Take>
void each_chance(const Stream& stream, Stream::Grain grain, double now, const Take& take) {
  Chances member(stream.member, now, stream.terms.start);
  Chances spouse(stream.spouse, now, stream.terms.start);
  each_payout(
      stream, grain, [&](const Payout& payout) __attribute__((always_inline)) {
        double chance = member.alive(payout.after);
        if (payout.by != forever) chance -= member.alive(payout.by);
        take(payout, chance == 0 ? 0 : chance * spouse.alive(payout.spouse_after));
      });
}

}  // namespace

void Stream::list_payouts(std::vector<Payout>& payouts) const {
  payouts.clear();
  each_payout(*this, Grain::slices, [&](const Payout& payout) { payouts.push_back(payout); });
}

double Stream::discount(double time) const {
  const bool in_payment = discounting->in_payment && form <= Form::refund && time > terms.start;
  if (!in_payment) return discounting->interest.discount(time);
  return discounting->interest.discount(terms.start) * discounting->in_payment->discount(time) /
         discounting->in_payment->discount(terms.start);
}

double Stream::value() const {
  double sum = 0;
  each_chance(*this, Grain::value, exit,
              [&](const Payout& payout, double chance) { sum += payout.amount * payout.discount * chance; });
  return sum;
}

double Stream::reserve(double now) const {
  double sum = 0;
  each_chance(*this, Grain::flows, now, [&](const Payout& payout, double chance) {
    if (payout.time >= now - 1e-9) sum += payout.amount * payout.discount * chance;
  });
  return sum / discount(now);
}

std::vector<double> Stream::in_payment() const {
  if (form != Form::pension && form != Form::pension_on_early_death) return {};
  const double first = std::ceil(terms.start - 1e-9);
  std::vector<double> drawing;
  Chances own(member, exit, terms.start);
  Chances theirs(spouse, exit, terms.start);
  const double end =
      std::min(terms.start + terms.term,
               std::max({member ? member->horizon() : 0, spouse ? spouse->horizon() : 0, terms.start + terms.certain}));
  for (auto year = static_cast<std::size_t>(first); static_cast<double>(year) < end - 1e-9; ++year) {
    const auto time = static_cast<double>(year);
    const double needed_until = time < terms.start + terms.certain ? terms.start : time;
    double chance = (terms.to_spouse ? theirs : own).alive(needed_until);
    if (terms.survivor.value_or(0) > 0) chance += (own.alive(terms.start) - chance) * theirs.alive(time);
    if (terms.reduces_on_first_death && terms.survivor == 0 && needed_until == time) chance *= theirs.alive(time);
    if (form == Form::pension_on_early_death)
      chance *= 1 - own.alive(time >= deferred_to ? deferred_to : exit + std::floor(time - exit));
    drawing.resize(year + 1);
    drawing[year] = chance;
  }
  return drawing;
}

Stream::YearAhead Stream::year_ahead(bool died) const {
  const auto sums = [&](const Stream& stream) {
    YearAhead ahead;
    each_chance(stream, Grain::flows, exit, [&](const Payout& payout, double chance) {
      const bool is_paid = completed_years(payout.time) == 0;
      if (is_paid) ahead.paid += payout.amount * chance;
      (is_paid ? ahead.paid_at_end : ahead.reserve) += payout.amount * chance * payout.discount / discount(1);
    });
    return ahead;
  };
  Stream surviving = *this;
  std::optional<Person>& life = member ? surviving.member : surviving.spouse;
  const double alive = Life(*life).alive(1);
  life = life->alive_at(1);
  if (!died && spouse) surviving.spouse = spouse->alive_at(1);
  const YearAhead if_alive = sums(surviving);
  if (!died) return if_alive;
  // The table gave this death no chance, so the year's payments stand and nothing follows.
  if (alive == 1) return {if_alive.paid, if_alive.paid_at_end, 0};
  const YearAhead overall = sums(*this);
  const auto if_dead = [&](double YearAhead::*part) {
    const double rest = overall.*part - alive * if_alive.*part;
    return std::abs(rest) < 1e-12 * std::abs(overall.*part) ? 0 : rest / (1 - alive);
  };
  return {if_dead(&YearAhead::paid), if_dead(&YearAhead::paid_at_end), if_dead(&YearAhead::reserve)};
}

std::vector<Stream::Year> Stream::by_year() const {
  std::vector<Year> years;
  each_chance(*this, Grain::flows, exit, [&](const Payout& payout, double chance) {
    if (chance == 0) return;
    const auto year = static_cast<std::size_t>(completed_years(payout.time));
    if (year >= years.size()) years.resize(year + 1);
    years[year].paid += payout.amount * chance;
    years[year].timed += payout.amount * chance * (payout.time - static_cast<double>(year));
    years[year].value += payout.amount * payout.discount * chance;
  });
  return years;
}

}  // namespace accrue::actuarial
