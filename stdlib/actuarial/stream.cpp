#include "stdlib/actuarial/stream.hpp"

#include <algorithm>

#include "stdlib/actuarial/quadrature.hpp"

namespace accrue::actuarial {
namespace {

/// With this many, the variance of a continuous pension is right to about 1 part in 10 million.
int slices_per_year(double years) { return static_cast<int>(std::clamp(8192 / std::max(years, 1e-3), 256.0, 1e6)); }

/// Lists a pension's payouts.
class Instalments {
 public:
  Instalments(const Stream& stream, std::vector<Payout>& payouts)
      : stream_(stream),
        terms_(stream.terms),
        payouts_(payouts),
        interest_(stream.discounting->in_payment ? *stream.discounting->in_payment : stream.discounting->interest),
        scale_(stream.discounting->interest.discount(terms_.start) / interest_.discount(terms_.start)) {
    double end = terms_.start + terms_.certain;
    if (stream.member && !terms_.to_spouse) end = std::max(end, stream.member->horizon());
    if (stream.spouse) end = std::max(end, stream.spouse->horizon());
    // With no life at all it is an annuity certain, whose term is its guarantee.
    years_ = std::min(terms_.term, end - terms_.start + 1);
  }

  void list(Stream::Grain grain) {
    if (terms_.woolhouse) return by_woolhouse();
    if (terms_.per_year != PensionTerms::continuous) return by_period(terms_.per_year, terms_.arrears ? 1 : 0);
    grain == Stream::Grain::slices ? by_period(slices_per_year(years_), 0.5) : by_quadrature();
  }

 private:
  /// `amount` for the period that begins `begins` years after the start and is 1/`per_year` long.
  void pay_period(double begins, int per_year, double time, double amount, double discount) {
    const auto part_within = [&](double years) {
      const double part = (years - begins) * per_year;
      return part < 1e-9 ? 0 : part > 1 - 1e-9 ? 1 : part;
    };
    const double due = part_within(terms_.term);
    const double guaranteed = std::min(due, part_within(terms_.certain));
    pay(time, amount * guaranteed, amount * (due - guaranteed), discount);
  }

  void pay(double time, double guaranteed, double contingent, double discount) {
    const auto add = [&](double amount, double after, double by, double spouse_after) {
      if (amount != 0) payouts_.push_back({time, amount, discount, after, by, spouse_after});
    };
    if (terms_.to_spouse) {
      add(guaranteed, -forever, forever, terms_.start);
      return add(contingent, -forever, forever, time);
    }
    add(guaranteed, terms_.start, forever, -forever);
    const double continuing = contingent * terms_.survivor.value_or(0);
    if (time > terms_.start) add(continuing, terms_.start, time, time);
    if (!terms_.reduces_on_first_death) return add(contingent, time, forever, -forever);
    add(continuing, time, forever, -forever);
    add(contingent - continuing, time, forever, time);
  }

  /// `delay` is the part of its period that has gone when an instalment is paid.
  void by_period(int per_year, double delay) {
    const std::optional<double> flat = interest_.flat_rate();
    std::vector<double> within_year;
    for (int k = 0; flat && k < per_year; ++k) within_year.push_back(std::pow(1 + *flat, -(k + delay) / per_year));
    double amount = 1.0 / per_year;
    for (int year = 0; year < years_; ++year, amount *= 1 + terms_.growth) {
      const double opening = flat ? scale_ * interest_.discount(terms_.start + year) : 0;
      for (int k = 0; k < per_year; ++k) {
        const double begins = year + static_cast<double>(k) / per_year;
        if (begins >= years_) return;
        const double time = terms_.start + year + (k + delay) / per_year;
        pay_period(begins, per_year, time, amount,
                   flat ? opening * within_year[static_cast<std::size_t>(k)] : scale_ * interest_.discount(time));
      }
    }
  }

  void by_woolhouse() {
    const double lead = terms_.per_year == PensionTerms::continuous ? 0 : 0.5 / terms_.per_year;
    const double at_start = 0.5 + (terms_.arrears ? -lead : lead);
    double amount = 1;
    for (int year = 0; year < years_; ++year, amount *= 1 + terms_.growth) {
      const double time = terms_.start + year;
      pay_period(year, 1, time, amount * at_start, scale_ * interest_.discount(time));
      const std::size_t closing = payouts_.size();
      pay_period(year, 1, time + 1, amount * (1 - at_start), scale_ * interest_.discount(time + 1, time));
      // This part stands for instalments within the year, so cash flows and reserves count it there.
      for (std::size_t i = closing; i < payouts_.size(); ++i) payouts_[i].time -= 1e-6;
    }
  }

  void by_quadrature() {
    double amount = 1;
    for (int year = 0; year < years_; ++year, amount *= 1 + terms_.growth) {
      const double from = terms_.start + year;
      const double to = terms_.start + std::min(years_, year + 1.0);
      std::vector<double> cuts{from, to, std::ceil(from), terms_.start + terms_.certain};
      for (const auto& person : {stream_.member, stream_.spouse}) {
        if (person) cuts.push_back(person->birthday_from(from));
      }
      for (double& cut : cuts) cut = std::clamp(cut, from, to);
      for (const auto& [time, weight] : gauss_points(std::move(cuts))) {
        const double guaranteed = time < terms_.start + terms_.certain ? amount * weight : 0;
        pay(time, guaranteed, amount * weight - guaranteed, scale_ * interest_.discount(time));
      }
    }
  }

  const Stream& stream_;
  const PensionTerms& terms_;
  std::vector<Payout>& payouts_;
  const Interest& interest_;
  double scale_;
  double years_ = 0;
};

/// The pension's instalments for its first `years`.
double paid_by(const PensionTerms& terms, double years) {
  years = std::min(years, terms.term);
  const double whole = std::floor(years);
  const double rise = std::pow(1 + terms.growth, whole);
  return (terms.growth == 0 ? whole : (rise - 1) / terms.growth) + rise * (years - whole);
}

void list_refunds(const Stream& stream, std::vector<Payout>& payouts) {
  const PensionTerms& terms = stream.terms;
  const bool continuous = terms.per_year == PensionTerms::continuous;
  const int per_year = continuous ? slices_per_year(1 / stream.pension_per_refund) : terms.per_year;
  const double lead = continuous ? 0.5 : terms.arrears ? 0 : 1;
  const double horizon = (terms.to_spouse ? stream.spouse : stream.member)->horizon();
  for (int year = 0; terms.start + year < horizon; ++year) {
    const double due = terms.start + year + 1;
    const double discount = stream.discount(due);
    for (int k = 0; k < per_year; ++k) {
      // What a guarantee will still pay counts as paid.
      const double left =
          1 - stream.pension_per_refund * paid_by(terms, std::max(terms.certain, year + (k + lead) / per_year));
      if (left <= 0) return;
      const double after = terms.start + year + static_cast<double>(k) / per_year;
      const double by = terms.start + year + (k + 1.0) / per_year;
      if (terms.to_spouse) {
        payouts.push_back({due, left, discount, -forever, forever, after});
        payouts.push_back({due, -left, discount, -forever, forever, by});
      } else {
        payouts.push_back({due, left, discount, after, by});
      }
    }
  }
}

void list_early_deaths(const Stream& stream, std::vector<Payout>& payouts, Stream::Grain grain) {
  const double last = std::min(stream.deferred_to, stream.member->horizon());
  for (double after = stream.exit; after < last - 1e-9;) {
    double by = std::min(after + 1, stream.deferred_to);
    if (stream.form == Stream::Form::sum_on_early_death) {
      payouts.push_back({by, 1, stream.discounting->interest.discount(by), after, by});
    } else {
      // Every death before the spouse's own starting date brings the same pension.
      while (by < stream.deferred_to && std::min(by + 1, stream.deferred_to) <= stream.terms.start + 1e-9) {
        by = std::min(by + 1, stream.deferred_to);
      }
      Stream pension = stream;
      pension.terms.start = std::max(stream.terms.start, by);
      const std::size_t first = payouts.size();
      Instalments(pension, payouts).list(grain);
      for (std::size_t i = first; i < payouts.size(); ++i) {
        payouts[i].after = after;
        payouts[i].by = by;
      }
    }
    after = by;
  }
}

/// Calls `take` with each payout and the chance that it is paid, when both lives are alive at `now`.
template <class Take>
void each_chance(const Stream& stream, double now, const Take& take) {
  thread_local std::vector<Payout> payouts;
  stream.list_payouts(payouts);
  std::optional<Life> member;
  std::optional<Life> spouse;
  if (stream.member) member.emplace(stream.member->alive_at(now));
  if (stream.spouse) spouse.emplace(stream.spouse->alive_at(now));
  for (const Payout& payout : payouts) {
    double chance = member ? member->alive(payout.after) - (payout.by == forever ? 0 : member->alive(payout.by)) : 1;
    if (spouse && chance != 0) chance *= spouse->alive(payout.spouse_after);
    take(payout, chance);
  }
}

}  // namespace

void Stream::list_payouts(std::vector<Payout>& payouts, Grain grain) const {
  payouts.clear();
  switch (form) {
    case Form::pension: return Instalments(*this, payouts).list(grain);
    case Form::refund: return list_refunds(*this, payouts);
    default: return list_early_deaths(*this, payouts, grain);
  }
}

double Stream::discount(double time) const {
  const bool in_payment = discounting->in_payment && form <= Form::refund && time > terms.start;
  if (!in_payment) return discounting->interest.discount(time);
  return discounting->interest.discount(terms.start) * discounting->in_payment->discount(time) /
         discounting->in_payment->discount(terms.start);
}

double Stream::value() const {
  double sum = 0;
  each_chance(*this, exit,
              [&](const Payout& payout, double chance) { sum += payout.amount * payout.discount * chance; });
  return sum;
}

double Stream::reserve(double now) const {
  double sum = 0;
  each_chance(*this, now, [&](const Payout& payout, double chance) {
    if (payout.time >= now - 1e-9) sum += payout.amount * payout.discount * chance;
  });
  return sum / discount(now);
}

std::vector<Stream::Year> Stream::by_year() const {
  std::vector<Year> years;
  each_chance(*this, exit, [&](const Payout& payout, double chance) {
    if (chance == 0) return;
    const auto year = static_cast<std::size_t>(completed_years(payout.time));
    if (year >= years.size()) years.resize(year + 1);
    years[year].paid += payout.amount * chance;
    years[year].value += payout.amount * payout.discount * chance;
  });
  return years;
}

}  // namespace accrue::actuarial
