#include "stdlib/actuarial/stream.hpp"

#include "stdlib/actuarial/level_pension.hpp"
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
void each_chance(const Stream& stream, Stream::Resolution resolution, double now, const Take& take) {
  Chances member(stream.member, now, stream.terms.start);
  Chances spouse(stream.spouse, now, stream.terms.start);
  each_payout(
      stream, resolution, [&](const Payout& payout) __attribute__((always_inline)) {
        double chance = member.alive(payout.after);
        if (payout.by != forever) chance -= member.alive(payout.by);
        take(payout, chance == 0 ? 0 : chance * spouse.alive(payout.spouse_after));
      });
}

void enter_payout(Stream::YearAhead& ahead, const Payout& payout, double chance, double year_end_discount) {
  const bool is_paid = payout.year() == 0;
  if (is_paid) ahead.paid += payout.amount * chance;
  (is_paid ? ahead.paid_at_end : ahead.reserve) += payout.amount * chance * payout.discount / year_end_discount;
}

/// For a death to which the table gave no chance, and so no date. It is taken to come in the year's last moment.
Stream::YearAhead after_unforeseen_death(const Stream& stream) {
  Stream::YearAhead ahead;
  Chances spouse(stream.spouse, stream.exit, stream.terms.start);
  const double year_end_discount = stream.discount(1);
  each_payout(stream, Stream::Resolution::flows, [&](const Payout& payout) {
    const double death = payout.time < 1 - 1e-9 ? 1 + 1e-7 : 1 - 1e-7;
    const bool is_due = stream.member ? payout.after < death && death <= payout.by : payout.spouse_after < death;
    if (is_due) enter_payout(ahead, payout, stream.member ? spouse.alive(payout.spouse_after) : 1, year_end_discount);
  });
  return ahead;
}

/// The pension with no rises, and with steps that end at each. Its callers put the rises back as a power of one rate
/// for each step. Every field is named, so that a new one does not compile until it is known not to alter the rises.
Stream without_rises(const Stream& stream) {
  const auto& [form, terms, exit, pension_per_refund, deferred_to, member, spouse, discounting, calendar, by_instalment,
               by_year_of_death] = stream;
  const auto& [start, term, until, certain, per_year, arrears, growth, survivor, reduces_on_first_death, to_spouse,
               woolhouse, pop_up, elapsed, rises_on_valuation_date] = terms;
  return {form,
          {start, term, until, certain, per_year, arrears, 0, survivor, reduces_on_first_death, to_spouse, woolhouse,
           pop_up, elapsed, rises_on_valuation_date},
          exit,
          pension_per_refund,
          deferred_to,
          member,
          spouse,
          discounting,
          calendar,
          std::make_shared<const Variation>(),
          by_year_of_death};
}

}  // namespace

void Stream::list_payouts(std::vector<Payout>& payouts) const {
  payouts.clear();
  each_payout(*this, Resolution::slices, [&](const Payout& payout) { payouts.push_back(payout); });
}

double Stream::discount(double time) const {
  const bool in_payment =
      discounting->in_payment && (form == Form::pension || form == Form::refund) && time > terms.start;
  if (!in_payment) return discounting->interest.discount(time);
  return discounting->interest.discount(terms.start) * discounting->in_payment->discount(time) /
         discounting->in_payment->discount(terms.start);
}

Stream Stream::refund(double times) const {
  Stream made = *this;
  made.form = Form::refund;
  made.pension_per_refund = times;
  if (!terms.to_spouse) made.spouse.reset();
  return made;
}

std::vector<double> Stream::level_values() const {
  PensionYears room;  // NOLINT: it is written before it is read
  if (const auto plain = terms.first_rise(terms.start) == 1 ? value_by_year(*this, room) : std::nullopt) {
    std::vector<double> values(plain->by_year.begin(), plain->by_year.end());
    double discount = plain->discount;
    double sum = 0;
    for (double& value : values) sum += value *= std::exchange(discount, discount * plain->yearly_discount);
    if (std::isfinite(sum)) return values;
  }
  const std::vector<StepWeights> parts = without_rises(*this).instalment_weights();
  if (parts.empty()) return {};
  const auto& [steps, weights] = parts.front();
  const std::size_t pieces = steps.cuts.size();
  std::vector<double> values(steps.years + (steps.rise_piece > 0 ? 1 : 0));
  for (std::size_t step = 0; step < weights.size(); ++step)
    values[step / pieces + (steps.is_after_rise(step % pieces) ? 1 : 0)] += weights[step];
  return values;
}

double Stream::value() const {
  PensionYears room;  // NOLINT: it is written before it is read
  if (const std::optional<PensionValues> plain = value_by_year(*this, room)) {
    const double sum = plain->discount * with_rises(plain->by_year, (1 + terms.growth) * plain->yearly_discount);
    // Otherwise the payouts say what is wrong with the table.
    if (std::isfinite(sum)) return sum;
  }
  double sum = 0;
  each_chance(*this, Resolution::value, exit,
              [&](const Payout& payout, double chance) { sum += payout.amount * payout.discount * chance; });
  return sum;
}

double Stream::years_from(double start) const {
  double end = start + terms.certain;
  if (member && !terms.to_spouse) end = std::max(end, member->horizon());
  if (spouse) end = std::max(end, spouse->horizon());
  // With no life at all it is an annuity certain, whose term is its guarantee.
  return std::min({terms.term, terms.until - start, end - start + 1});
}

Steps Stream::instalment_steps(double start) const {
  return Steps::of(start, years_from(start), by_instalment ? by_instalment->changes : std::vector<double>(),
                   terms.per_year, terms.elapsed, terms.first_rise(start));
}

std::vector<double> Stream::step_amounts(const Steps& steps) const {
  std::vector<double> amounts = by_instalment ? by_instalment->lay_out(steps) : std::vector<double>(steps.size(), 1);
  for (std::size_t step = 0; steps.rise_piece > 0 && step < amounts.size(); ++step) {
    if (steps.is_after_rise(step % steps.cuts.size())) amounts[step] *= 1 + terms.growth;
  }
  return amounts;
}

std::vector<StepWeights> Stream::instalment_weights() const {
  std::vector<StepWeights> all;
  each_chance(*this, Resolution::value, exit, [&](const Payout& payout, double chance) {
    const double start = form == Form::pension ? terms.start : std::max(terms.start, payout.by);
    if (all.empty() || all.back().steps.start != start) {
      StepWeights& added = all.emplace_back(StepWeights{instalment_steps(start), {}});
      added.weights.resize(added.steps.size());
    }
    all.back().weights[payout.step] += payout.amount * payout.discount * chance;
  });
  return all;
}

StepWeights Stream::death_weights() const {
  StepWeights by_year{death_steps(), {}};
  by_year.weights.resize(by_year.steps.size());
  each_chance(*this, Resolution::value, exit, [&](const Payout& payout, double chance) {
    by_year.weights[static_cast<std::size_t>(completed_years(payout.after - exit))] +=
        payout.amount * payout.discount * chance;
  });
  return by_year;
}

double Stream::first_amount() const {
  const auto first_of = [](const std::vector<double>& amounts) {
    const auto found = std::find_if(amounts.begin(), amounts.end(), [](double amount) { return amount != 0; });
    return found != amounts.end() ? *found : 0;
  };
  const bool has_instalments = by_instalment && form != Form::refund;
  return (has_instalments ? first_of(by_instalment->lay_out(instalment_steps(terms.start))) : 1) *
         (by_year_of_death ? first_of(by_year_of_death->lay_out(death_steps())) : 1);
}

double Stream::reserve(int year) const {
  double sum = 0;
  each_chance(*this, Resolution::flows, year, [&](const Payout& payout, double chance) {
    if (payout.year() >= year) sum += payout.amount * payout.discount * chance;
  });
  return sum / discount(year);
}

std::vector<Stream::InPayment> Stream::in_payment() const {
  std::vector<InPayment> all;
  Chances own(member, exit, terms.start);
  Chances theirs(spouse, exit, terms.start);
  each_payout(*this, Resolution::year_starts, [&](const Payout& payout) {
    const double to = own.alive(payout.after);
    const double from = payout.by == forever ? 0 : own.alive(payout.by);
    const double spouse_to = from < to ? theirs.alive(payout.spouse_after) : 0;
    if (spouse_to > 0) all.push_back({static_cast<std::size_t>(payout.year()), payout.amount, from, to, spouse_to});
  });
  return all;
}

Stream::YearAhead Stream::year_ahead(bool died) const {
  const auto sums = [&](const Stream& stream) {
    YearAhead ahead;
    const double year_end_discount = discount(1);
    each_chance(stream, Resolution::flows, exit,
                [&](const Payout& payout, double chance) { enter_payout(ahead, payout, chance, year_end_discount); });
    return ahead;
  };
  Stream surviving = *this;
  std::optional<Person>& life = member ? surviving.member : surviving.spouse;
  const double alive = Life(*life).alive(1);
  if (died && alive == 1) return after_unforeseen_death(*this);
  life = life->alive_at(1);
  if (!died && spouse) surviving.spouse = spouse->alive_at(1);
  const YearAhead if_alive = sums(surviving);
  if (!died) return if_alive;
  const YearAhead overall = sums(*this);
  const auto if_dead = [&](double YearAhead::*part) {
    const double rest = overall.*part - alive * if_alive.*part;
    return std::abs(rest) < 1e-12 * std::abs(overall.*part) ? 0 : rest / (1 - alive);
  };
  return {if_dead(&YearAhead::paid), if_dead(&YearAhead::paid_at_end), if_dead(&YearAhead::reserve)};
}

std::vector<Stream::Year> Stream::by_year(Dating dating) const {
  std::vector<Year> years;
  each_chance(*this, Resolution::flows, exit, [&](const Payout& payout, double chance) {
    if (chance == 0) return;
    const auto year =
        static_cast<std::size_t>(dating == Dating::by_period ? payout.year() : completed_years(payout.time));
    if (year >= years.size()) years.resize(year + 1);
    years[year].paid += payout.amount * chance;
    if (payout.by == forever && form != Form::refund) years[year].if_alive += payout.amount;
    years[year].timed += payout.amount * chance * (payout.time - static_cast<double>(year));
    years[year].value += payout.amount * payout.discount * chance;
  });
  return years;
}

}  // namespace accrue::actuarial
