// A stream of payments that depends on lives, and its terms.
#pragma once

#include <algorithm>
#include <limits>

#include "stdlib/actuarial/interest.hpp"
#include "stdlib/actuarial/life.hpp"
#include "stdlib/actuarial/variation.hpp"

namespace accrue::actuarial {

constexpr double forever = std::numeric_limits<double>::infinity();

struct PensionTerms {
  static constexpr int continuous = 0;

  double start = 0;  ///< The time at which the first period begins.
  double term = forever;
  double until = forever;  ///< A time at which it stops, however late it starts.
  double certain = 0;
  int per_year = 1;
  bool arrears = false;
  double growth = 0;
  std::optional<double> survivor;
  bool reduces_on_first_death = false;
  bool to_spouse = false;
  bool woolhouse = false;
  double pop_up = 1;   ///< The share that is paid to a member who has outlived the spouse.
  double elapsed = 0;  ///< The years for which it has been paid before `start`. `term` and `certain` are what is left.
  bool rises_on_valuation_date = false;

  /// The years to the first rise, for a pension that begins at `from`. It is above 0, and at most 1.
  [[nodiscard]] double first_rise(double from) const {
    constexpr double slack = 1e-7;
    const double clock = rises_on_valuation_date ? from : elapsed;
    const double gone = clock - std::floor(clock + slack);
    return gone < slack ? 1 : 1 - gone;
  }
  /// Whether `growth` falls between the anniversaries of `start`.
  [[nodiscard]] bool grows_within_years() const { return growth != 0 && first_rise(start) != 1; }
  /// The most years paid.
  [[nodiscard]] double longest() const { return std::max(0.0, std::min(term, until - start)); }
};

/// The ages and the calendar year at time 0, as far as they are known.
struct Calendar {
  double age = std::nan("");
  double spouse_age = std::nan("");
  double year = std::nan("");
};

/// A sum that is paid if the member dies after one time and by another, and the spouse outlives a third.
struct Payout {
  double time;
  double amount;
  double discount;
  double after = -forever;
  double by = forever;
  double spouse_after = -forever;
  std::size_t step = 0;     ///< Among the `Steps` of its instalments.
  bool in_arrears = false;  ///< It is owed for a period that ends at `time`, or for a death in that period.

  /// The year that it belongs to. A valuation on an anniversary no longer owes what was due that day in arrears.
  [[nodiscard]] int year() const { return completed_years(in_arrears ? time - 2e-9 : time); }
};

/// The payments that one unit of a benefit brings, from an exit on. Its value, its cash flows and its
/// distribution are all sums over its payouts.
struct Stream {
  enum class Form : std::uint8_t { pension, refund, sum_on_early_death, pension_on_early_death, deferred_sum };
  /// How finely payouts are listed. A value needs only a few that are worth the same as a year's instalments.
  /// Cash flows need each one, or quadrature points of a continuous pension. A distribution needs thin slices.
  /// A count of pensioners needs only the yearly amount in force as each year starts, and no discount.
  enum class Resolution : std::uint8_t { value, flows, slices, year_starts };
  /// Whether what is due in arrears on an anniversary counts in the year that it ends, or in the year of its date.
  enum class Dating : std::uint8_t { by_period, by_date };
  struct Year {
    double paid = 0;
    double value = 0;
    double timed = 0;     ///< Each payment times the part of its year that has gone.
    double if_alive = 0;  ///< What is paid while every life goes on.
  };
  /// A yearly amount that is being paid at the start of a year, to some of those who left. Rank them from 0 to 1, the
  /// longest lived first, and their spouses likewise. It goes to ranks `from` to `to`, with spouses up to `spouse_to`.
  struct InPayment {
    std::size_t year;
    double amount, from, to, spouse_to;
  };
  /// The first year's payments, as they are and with interest to its end, and the value then of the rest.
  struct YearAhead {
    double paid = 0, paid_at_end = 0, reserve = 0;
  };

  Form form = Form::pension;
  PensionTerms terms;
  double exit = 0;
  /// For a refund, the yearly pension for each unit of it. For early death, when the member's own pension starts.
  double pension_per_refund = 0;
  double deferred_to = 0;
  std::optional<Person> member, spouse;
  std::shared_ptr<const Discounting> discounting;
  Calendar calendar;
  /// These multiply the yearly amount, and what an early death brings. Either may be null.
  std::shared_ptr<const Variation> by_instalment, by_year_of_death;

  /// Replaces the contents of `payouts`. A continuous pension comes in slices.
  void list_payouts(std::vector<Payout>& payouts) const;
  /// At the valuation date.
  [[nodiscard]] double value() const;
  /// Of 1 with this pension, when the pension is so many times the refund.
  [[nodiscard]] Stream refund(double times) const;
  /// Of a pension's payments from each rise to the next, were it not to rise.
  [[nodiscard]] std::vector<double> level_values() const;
  /// The value, split among the steps of `by_instalment`. A pension on early death has steps for each starting date.
  [[nodiscard]] std::vector<StepWeights> instalment_weights() const;
  [[nodiscard]] StepWeights death_weights() const;
  /// The first amount that is not 0 of those that vary, or else 1.
  [[nodiscard]] double first_amount() const;
  /// The value at the start of a year of what is still to be paid, when both lives are alive then.
  [[nodiscard]] double reserve(int year) const;
  /// Expected payments in each year from the valuation date, for an exit that is not before it.
  [[nodiscard]] std::vector<Year> by_year(Dating dating = Dating::by_period) const;
  /// Whether it is paid in instalments, to the member or to a spouse.
  [[nodiscard]] bool is_pension() const { return form == Form::pension || form == Form::pension_on_early_death; }
  /// Of a pension.
  [[nodiscard]] std::vector<InPayment> in_payment() const;
  /// Given that the life it depends on has died in the first year, or that every life has survived that year.
  [[nodiscard]] YearAhead year_ahead(bool died) const;
  [[nodiscard]] double discount(double time) const;
  /// The most years for which a pension that begins at `start` can be paid.
  [[nodiscard]] double years_from(double start) const;
  [[nodiscard]] Steps instalment_steps(double start) const;
  /// Whether the amount may change other than by `growth` on the anniversaries of the start.
  [[nodiscard]] bool has_steps() const { return by_instalment || terms.grows_within_years(); }
  /// Each step's amount, as a multiple of what `growth` has made of 1 by the start of its year.
  [[nodiscard]] std::vector<double> step_amounts(const Steps& steps) const;
  [[nodiscard]] Steps death_steps() const { return Steps::of(exit, deferred_to - exit, {}, 1); }
};

}  // namespace accrue::actuarial
