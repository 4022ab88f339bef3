#include "stdlib/valuation/cost/yearly_payments.hpp"

#include "stdlib/valuation/terms/assumptions.hpp"

namespace accrue {

void YearlyPayments::add(const Exit& exit, const Benefit& benefit, Column chance, Column amount, Column earned) {
  constexpr std::size_t most_held = 10'000;
  Calculator& calculator = batch_.evaluator.now();
  const Column units = calculator.multiply(chance, amount);
  if (benefit.stream == no_node) {
    const auto year = static_cast<std::size_t>(exit.time);
    lump_sums_.resize(std::max(lump_sums_.size(), year + 1));
    years_.resize(std::max(years_.size(), year + 1));
    const double paid = batch_.sum(units);
    lump_sums_[year].paid += paid;
    lump_sums_[year].timed += paid * (exit.time - static_cast<double>(year));
    lump_sums_[year].value += batch_.sum(calculator.multiply(units, batch_.read(benefit.factor, chance)));
    years_[year].earned += batch_.sum(earned);
    return;
  }

  if (held_.size() > most_held) lay_out();
  if (benefit.earned_stream != no_node && exit.time > 0) {
    const Column is_earned = calculator.select(earned, 1.0, 0.0);
    hold_units(batch_.read_at(benefit.earned_stream, 0, is_earned, calculator), is_earned, 0.0, earned);
    earned = 0.0;
  }
  // A payment that `greater` takes as earned so far may have no chance of being paid in full.
  const Column needed = benefit.earned == no_node ? chance : calculator.select(earned, 1.0, chance);
  hold_units(batch_.read(benefit.stream, needed), needed, units, earned);
}

void YearlyPayments::hold_units(Column streams, Column needed, Column units, Column earned) {
  if (streams.uniform() && batch_.evaluator.now().bounds(needed).most > 0) {
    Held& held = hold(streams.same);
    held.units += batch_.sum(units);
    held.earned += batch_.sum(earned);
    return;
  }
  for (std::size_t lane = 0; lane < batch_.members.size(); ++lane) {
    if (needed[lane] == 0) continue;
    Held& held = hold(streams[lane]);
    held.units += units[lane] * batch_.count[lane];
    held.earned += earned[lane] * batch_.count[lane];
  }
}

YearlyPayments::Held& YearlyPayments::hold(double handle) {
  const Value& stream = batch_.evaluator.object(handle);
  if (held_.empty() || held_[last_].stream.object() != stream.object()) {
    last_ = places_.try_emplace(stream.object(), held_.size()).first->second;
    if (last_ == held_.size()) held_.push_back({stream});
  }
  return held_[last_];
}

void YearlyPayments::enter(const std::vector<actuarial::Stream::Year>& unit, double units, double earned,
                           const std::function<double(double)>& discount) {
  years_.resize(std::max(years_.size(), unit.size()));
  double still_to_pay = 0;
  double at_end = use_ == Use::forecast ? discount(static_cast<double>(unit.size())) : 0;
  for (std::size_t year = unit.size(); year-- > 0;) {
    Year& sums = years_[year];
    sums.paid += units * unit[year].paid;
    sums.earned += earned * unit[year].paid;
    sums.present_value += units * unit[year].value;
    if (use_ != Use::forecast) continue;
    const double at_start = discount(static_cast<double>(year));
    still_to_pay += units * unit[year].value;
    sums.timed += units * unit[year].timed;
    sums.at_end += units * unit[year].value / std::exchange(at_end, at_start);
    sums.still_to_pay += still_to_pay / at_start;
  }
}

void YearlyPayments::lay_out() {
  using Dating = actuarial::Stream::Dating;
  const Dating dating = use_ == Use::flows_by_date ? Dating::by_date : Dating::by_period;
  for (const Held& held : held_) {
    const actuarial::Stream& stream = stream_of(held.stream);
    enter(stream.by_year(dating), held.units, held.earned, [&](double time) { return stream.discount(time); });
  }
  held_.clear();
  places_.clear();
}

YearlyPayments::Years YearlyPayments::years() && {
  lay_out();
  const auto* rates = batch_.model.discounting.as<DiscountingValue>();
  enter(lump_sums_, 1, 0, [&](double time) { return rates->discounting->interest.discount(time); });
  return std::move(years_);
}

void YearlyPayments::merge(Years& sums, const Years& more) {
  sums.resize(std::max(sums.size(), more.size()));
  for (std::size_t year = 0; year < more.size(); ++year) {
    for (const auto field :
         {&Year::paid, &Year::earned, &Year::present_value, &Year::timed, &Year::at_end, &Year::still_to_pay}) {
      sums[year].*field += more[year].*field;
    }
  }
}

}  // namespace accrue
