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

std::vector<Stream::Year> Stream::by_year() const {
  std::vector<Year> years;
  each_chance(*this, Grain::flows, exit, [&](const Payout& payout, double chance) {
    if (chance == 0) return;
    const auto year = static_cast<std::size_t>(completed_years(payout.time));
    if (year >= years.size()) years.resize(year + 1);
    years[year].paid += payout.amount * chance;
    years[year].value += payout.amount * payout.discount * chance;
  });
  return years;
}

}  // namespace accrue::actuarial
