// What each form of stream pays, and when. These are templates so that a sum over payouts is one tight loop.
#pragma once

#include <algorithm>
#include <utility>

#include "stdlib/actuarial/quadrature.hpp"
#include "stdlib/actuarial/stream.hpp"

namespace accrue::actuarial {

/// With this many, the variance of a continuous pension is right to about 1 part in 10 million.
inline int slices_per_year(double years) {
  return static_cast<int>(std::clamp(8192 / std::max(years, 1e-3), 256.0, 1e6));
}

/// Lists a pension's payouts.
template <class Take>
class Instalments {
 public:
  Instalments(const Stream& stream, const Take& take)
      : stream_(stream),
        terms_(stream.terms),
        take_(take),
        interest_(stream.discounting->in_payment ? *stream.discounting->in_payment : stream.discounting->interest),
        scale_(stream.discounting->interest.discount(terms_.start) / interest_.discount(terms_.start)),
        longest_(terms_.longest()),
        years_(stream.years_from(terms_.start)) {
    if (!stream.has_steps()) return;
    steps_ = stream.instalment_steps(terms_.start);
    amounts_ = stream.step_amounts(*steps_);
  }

  void list(Stream::Resolution resolution) {
    if (resolution == Stream::Resolution::year_starts) return at_year_starts();
    if (terms_.woolhouse) return by_woolhouse();
    if (terms_.per_year != PensionTerms::continuous) {
      in_arrears_ = terms_.arrears;
      return by_period(terms_.per_year, terms_.arrears ? 1 : 0, resolution);
    }
    resolution == Stream::Resolution::slices ? by_period(slices_per_year(years_), 0.5, resolution) : by_quadrature();
  }

 private:
  [[nodiscard]] std::size_t pieces() const { return steps_ ? steps_->cuts.size() : 1; }

  /// Moves on to a piece of a year, and gives what multiplies the amount there.
  double enter(int year, std::size_t piece) {
    if (!steps_) return 1;
    step_ = static_cast<std::size_t>(year) * pieces() + piece;
    return amounts_[step_];
  }

  /// `amount` for the period that begins `begins` years after the start and is 1/`per_year` long.
  void pay_period(double begins, int per_year, double time, double amount, double discount, double early = 0) {
    const auto part_within = [&](double years) {
      const double part = (years - begins) * per_year;
      return part < 1e-9 ? 0 : part > 1 - 1e-9 ? 1 : part;
    };
    const double due = part_within(longest_);
    const double guaranteed = std::min(due, part_within(terms_.certain));
    pay(time, amount * guaranteed, amount * (due - guaranteed), discount, early);
  }

  /// The payment counts as made `early`, but depends on who is alive at `time`.
  [[gnu::always_inline]] void pay(double time, double guaranteed, double contingent, double discount,
                                  double early = 0) {
    const auto add = [&](double amount, double after, double by, double spouse_after) __attribute__((always_inline)) {
      if (amount != 0) take_(Payout{time - early, amount, discount, after, by, spouse_after, step_, in_arrears_});
    };
    if (terms_.to_spouse) {
      add(guaranteed, -forever, forever, terms_.start);
      return add(contingent, -forever, forever, time);
    }
    add(guaranteed, terms_.start, forever, -forever);
    if (terms_.pop_up != 1 && time > terms_.start) {
      // The extra goes to every living member, less those whose spouses are alive too.
      const double extra = (guaranteed + contingent) * (terms_.pop_up - 1);
      add(extra, time, forever, -forever);
      add(-extra, time, forever, time);
    }
    const double continuing = contingent * terms_.survivor.value_or(0);
    if (time > terms_.start) add(continuing, terms_.start, time, time);
    if (!terms_.reduces_on_first_death) return add(contingent, time, forever, -forever);
    add(continuing, time, forever, -forever);
    add(contingent - continuing, time, forever, time);
  }

  /// With uniform deaths, the chance of a payment is a line in time from one birthday to the next, or for
  /// two lives a parabola. So one or two payments there are worth exactly the same as all the instalments.
  [[nodiscard]] std::vector<Point> fewest_like(const std::vector<Point>& instalments) const {
    std::vector<double> birthdays;
    for (const std::optional<Person>* person : {&stream_.member, &stream_.spouse}) {
      if (*person && !(*person)->generation->uniform) return instalments;
      if (*person) birthdays.push_back((*person)->birthday_from(terms_.start) - terms_.start);
    }
    return condensed(instalments, birthdays, birthdays.size() > 1);
  }

  /// `delay` is the part of its period that has gone when an instalment is paid.
  void by_period(int per_year, double delay, Stream::Resolution resolution) {
    const std::optional<double> flat = interest_.flat_rate();
    std::vector<Point> within_year;  // Each instalment's time and, at one rate, its discount.
    for (int k = 0; k < per_year; ++k) {
      const double part = (k + delay) / per_year;
      within_year.push_back({part, flat ? std::pow(1 + *flat, -part) : 0});
    }
    const auto piece_of = [&](int k) { return steps_ ? steps_->piece(static_cast<double>(k) / per_year) : 0; };
    std::vector<std::vector<Point>> plain_year(pieces());
    for (int k = 0; k < per_year; ++k) plain_year[piece_of(k)].push_back(within_year[static_cast<std::size_t>(k)]);
    for (std::vector<Point>& piece : plain_year) {
      if (flat && resolution == Stream::Resolution::value) piece = fewest_like(piece);
    }
    double amount = 1.0 / per_year;
    double opening = scale_ * interest_.discount(terms_.start);
    for (int year = 0; year < years_; ++year, amount *= 1 + terms_.growth, opening /= 1 + flat.value_or(0)) {
      const double start = terms_.start + year;
      if (flat && year >= terms_.certain && year + 1 <= years_) {
        for (std::size_t piece = 0; piece < plain_year.size(); ++piece) {
          const double each = amount * enter(year, piece);
          for (const auto& [part, discount] : plain_year[piece]) pay(start + part, 0, each, opening * discount);
        }
        continue;
      }
      for (int k = 0; k < per_year && year + static_cast<double>(k) / per_year < years_; ++k) {
        const auto& [part, discount] = within_year[static_cast<std::size_t>(k)];
        pay_period(year + static_cast<double>(k) / per_year, per_year, start + part, amount * enter(year, piece_of(k)),
                   flat ? opening * discount : scale_ * interest_.discount(start + part));
      }
    }
  }

  void by_woolhouse() {
    const double lead = terms_.per_year == PensionTerms::continuous ? 0 : 0.5 / terms_.per_year;
    const double at_start = 0.5 + (terms_.arrears ? -lead : lead);
    double amount = 1;
    for (int year = 0; year < years_; ++year, amount *= 1 + terms_.growth) {
      const double time = terms_.start + year;
      for (std::size_t piece = 0; piece < pieces(); ++piece) {
        const double share = steps_ ? amount * enter(year, piece) * steps_->length(piece) : amount;
        pay_period(year, 1, time, share * at_start, scale_ * interest_.discount(time));
        // This part stands for instalments within the year, so cash flows and reserves count it there.
        pay_period(year, 1, time + 1, share * (1 - at_start), scale_ * interest_.discount(time + 1, time), 1e-6);
      }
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
      for (std::size_t piece = 1; piece < pieces(); ++piece) cuts.push_back(from + steps_->cuts[piece]);
      for (double& cut : cuts) cut = std::clamp(cut, from, to);
      for (const auto& [time, weight] : gauss_points(std::move(cuts))) {
        const double paid = amount * weight * enter(year, steps_ ? steps_->piece(time - from) : 0);
        const double guaranteed = time < terms_.start + terms_.certain ? paid : 0;
        pay(time, guaranteed, paid - guaranteed, scale_ * interest_.discount(time));
      }
    }
  }

  void at_year_starts() {
    const int first = static_cast<int>(std::ceil(terms_.start - 1e-9));
    double rise = 1;
    for (int year = 0; first + year - terms_.start < years_ - 1e-9; ++year, rise *= 1 + terms_.growth) {
      const double part = first - terms_.start + 1e-9;
      const double amount = rise * enter(year, steps_ ? steps_->piece(part) : 0);
      const double guaranteed = year + part < terms_.certain ? amount : 0;
      pay(first + year, guaranteed, amount - guaranteed, 0);
    }
  }

  const Stream& stream_;
  const PensionTerms& terms_;
  const Take& take_;
  const Interest& interest_;
  double scale_;
  double longest_;
  double years_;
  std::optional<Steps> steps_;  ///< If the amount varies.
  std::vector<double> amounts_;
  std::size_t step_ = 0;
  bool in_arrears_ = false;
};

/// What a pension has paid as the years pass.
class PaidSoFar {
 public:
  explicit PaidSoFar(const Stream& stream) : terms_(stream.terms) {
    if (!stream.has_steps()) return;
    steps_ = stream.instalment_steps(terms_.start);
    amounts_ = stream.step_amounts(*steps_);
  }

  /// The instalments of the first `years`, which must not fall from one call to the next.
  double operator()(double years) {
    years = std::min(years, terms_.longest());
    if (!steps_) {
      const double whole = std::floor(years);
      if (std::exchange(year_, whole) != whole) rise_ = std::pow(1 + terms_.growth, whole);
      return (terms_.growth == 0 ? whole : (rise_ - 1) / terms_.growth) + rise_ * (years - whole);
    }
    for (; step_ < amounts_.size(); ++step_) {
      const double from = steps_->time(step_) - terms_.start;
      const double length = steps_->length(step_ % steps_->cuts.size());
      const double amount = amounts_[step_] * std::pow(1 + terms_.growth, completed_years(from));
      if (years < from + length) return before_step_ + amount * (years - from);
      before_step_ += amount * length;
    }
    return before_step_;
  }

 private:
  const PensionTerms& terms_;
  std::optional<Steps> steps_;
  std::vector<double> amounts_;
  std::size_t step_ = 0;
  double before_step_ = 0;
  double year_ = 0;
  double rise_ = 1;  ///< Up to `year_`.
};

template <class Take>
void list_refunds(const Stream& stream, const Take& take) {
  const PensionTerms& terms = stream.terms;
  const bool continuous = terms.per_year == PensionTerms::continuous;
  const int per_year = continuous ? slices_per_year(1 / stream.pension_per_refund) : terms.per_year;
  const double lead = continuous ? 0.5 : terms.arrears ? 0 : 1;
  const double horizon = (terms.to_spouse ? stream.spouse : stream.member)->horizon();
  PaidSoFar paid_by(stream);
  for (int year = 0; terms.start + year < horizon; ++year) {
    const double due = terms.start + year + 1;
    const double discount = stream.discount(due);
    for (int k = 0; k < per_year; ++k) {
      // What a guarantee will still pay counts as paid.
      const double left =
          1 - stream.pension_per_refund * paid_by(std::max(terms.certain, year + (k + lead) / per_year));
      if (left <= 0) return;
      const double after = terms.start + year + static_cast<double>(k) / per_year;
      const double by = terms.start + year + (k + 1.0) / per_year;
      if (terms.to_spouse) {
        take(Payout{.time = due, .amount = left, .discount = discount, .spouse_after = after, .in_arrears = true});
        take(Payout{.time = due, .amount = -left, .discount = discount, .spouse_after = by, .in_arrears = true});
      } else {
        take(Payout{.time = due, .amount = left, .discount = discount, .after = after, .by = by, .in_arrears = true});
      }
    }
  }
}

template <class Take>
void list_early_deaths(const Stream& stream, Stream::Resolution resolution, const Take& take) {
  const double last = std::min(stream.deferred_to, stream.member->horizon());
  const std::vector<double> amounts =
      stream.by_year_of_death ? stream.by_year_of_death->lay_out(stream.death_steps()) : std::vector<double>();
  for (double after = stream.exit; after < last - 1e-9;) {
    double by = std::min(after + 1, stream.deferred_to);
    const double amount = amounts.empty() ? 1 : amounts[static_cast<std::size_t>(completed_years(after - stream.exit))];
    if (stream.form == Stream::Form::sum_on_early_death) {
      const double discount = stream.discounting->interest.discount(by);
      take(Payout{.time = by, .amount = amount, .discount = discount, .after = after, .by = by, .in_arrears = true});
    } else {
      // Every death before the spouse's own starting date brings the same pension.
      while (amounts.empty() && by < stream.deferred_to &&
             std::min(by + 1, stream.deferred_to) <= stream.terms.start + 1e-9) {
        by = std::min(by + 1, stream.deferred_to);
      }
      Stream pension = stream;
      pension.terms.start = std::max(stream.terms.start, by);
      const auto on_this_death = [&](const Payout& payout) {
        take(Payout{payout.time, amount * payout.amount, payout.discount, after, by, payout.spouse_after, payout.step,
                    payout.in_arrears});
      };
      Instalments(pension, on_this_death).list(resolution);
    }
    after = by;
  }
}

template <class Take>
void each_payout(const Stream& stream, Stream::Resolution resolution, const Take& take) {
  switch (stream.form) {
    case Stream::Form::pension: return Instalments(stream, take).list(resolution);
    case Stream::Form::refund: return list_refunds(stream, take);
    case Stream::Form::deferred_sum:
      return take(Payout{stream.terms.start, 1, stream.discount(stream.terms.start), stream.terms.start});
    default: return list_early_deaths(stream, resolution, take);
  }
}

}  // namespace accrue::actuarial
