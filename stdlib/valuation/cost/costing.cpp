#include "stdlib/valuation/cost/costing.hpp"

#include "stdlib/valuation/engine/benefits.hpp"

namespace accrue {

Costing::Costing(Batch& batch)
    : by_cause(batch.model.headings.size()),
      batch_(batch),
      model_(batch.model),
      exits_(batch),
      attribution_(batch),
      sums_(by_cause.size()) {}

void Costing::leave(const Exit& exit) {
  Calculator& calculator = batch_.evaluator.now();
  each_benefit(batch_, exit, [&](const Clause& /*clause*/, const Benefit& benefit, Column chance, Column amount) {
    Sums& sums = sums_[benefit.heading];
    // The chance and the factor are mostly the same for the whole batch, which leaves one pass over the lanes.
    const Column per_unit = calculator.multiply(chance, batch_.read(benefit.factor, chance));
    sums.benefits.add(per_unit, amount);
    if (benefit.attribute == no_node || (amount.is(0) && benefit.earned == no_node)) return;
    const Column value = calculator.multiply(per_unit, amount);
    if (benefit.earned != no_node) {
      sums.earned.add(1.0, attribution_.earned(benefit, exit, now_, value));
      sums.earned_next.add(1.0, attribution_.earned(benefit, exit, now_ + 1, value));
      return;
    }
    sums.earned.add(value, attribution_.share(benefit, exit, now_, value));
    sums.earned_next.add(value, attribution_.share(benefit, exit, now_ + 1, value));
  });
}

void Costing::work(const Work& work) {
  const Column weight = batch_.evaluator.now().multiply(work.worked, batch_.discount(work.paid_at, work.worked));
  const auto add = [&](Accumulator& sum, Node node) {
    if (node != no_node) sum.add(weight, batch_.read(node, work.worked));
  };
  add(spread_, batch_.looks_back ? model_.look_back.spread : model_.method.spread);
  if (batch_.looks_back) return;
  if (model_.method.spread != model_.salary) add(salary_, model_.salary);
  add(contributions_, model_.contribution);
  if (work.time >= now_ + 1) return;
  add(payroll_, model_.salary);
  add(first_contributions_, model_.contribution);
  add(first_spread_, model_.method.spread);
}

Costing::Period Costing::value_years(int from, int to, Column at_work) {
  for (Sums& sums : sums_) sums.benefits.clear(batch_.width());
  spread_.clear(batch_.width());
  Period period{.staying = exits_.list(*this, from, to, at_work)};
  Calculator& calculator = batch_.evaluator.batch();
  period.benefits.reserve(sums_.size());
  for (const Sums& sums : sums_) period.benefits.push_back(calculator.copy(sums.benefits.value()));
  period.spread = calculator.copy(spread_.value());
  return period;
}

void Costing::extend(Period& period, const Period& later, Column scale) {
  Calculator& calculator = batch_.evaluator.batch();
  for (std::size_t cause = 0; cause < sums_.size(); ++cause)
    period.benefits[cause] = calculator.multiply_add(later.benefits[cause], scale, period.benefits[cause]);
  period.spread = calculator.multiply_add(later.spread, scale, period.spread);
}

void Costing::run(int now, bool from_entry) {
  now_ = now;
  attribution_.clear();
  for (Sums& sums : sums_) {
    for (Accumulator* sum : {&sums.earned, &sums.earned_next}) sum->clear(batch_.width());
  }
  for (Accumulator* sum : {&salary_, &contributions_, &payroll_, &first_spread_, &first_contributions_})
    sum->clear(batch_.width());

  // The years in which the look-back agrees with today's view are valued once, for both.
  const bool needs_entry = model_.method.since_entry || from_entry;
  const int agreed = needs_entry && batch_.cause == Model::retirement ? look_back_agrees_from() : now;
  Period today = value_years(now, agreed == now ? Exits::for_ever : agreed, 1.0);
  const Period tail = agreed == now ? today : value_years(agreed, Exits::for_ever, today.staying);
  if (agreed != now) extend(today, tail, 1.0);

  Calculator& calculator = batch_.evaluator.batch();
  const auto kept = [&](const Accumulator& sum) { return calculator.copy(sum.value()); };
  spread = today.spread;
  salary = model_.method.spread == model_.salary ? spread : kept(salary_);
  contributions = kept(contributions_);
  payroll = kept(payroll_);
  first_contributions = kept(first_contributions_);
  first_spread = kept(first_spread_);
  for (std::size_t cause = 0; cause < sums_.size(); ++cause) {
    const Sums& sums = sums_[cause];
    by_cause[cause] = {today.benefits[cause], kept(sums.earned),
                       calculator.subtract(kept(sums.earned_next), sums.earned.value())};
  }
  if (needs_entry) spread_from_entry(agreed, agreed == now ? 1.0 : today.staying, tail);

  total = {};
  for (const Cost& cost : by_cause) {
    total = {calculator.add(total.benefits, cost.benefits), calculator.add(total.liability, cost.liability),
             calculator.add(total.normal_cost, cost.normal_cost)};
  }
}

int Costing::look_back_agrees_from() {
  const LookBack& back = model_.look_back;
  if (back.rebuilds_accounts) return Exits::for_ever;
  if (back.rates_differ == no_node || batch_.evaluator.read(back.fraction).is(0)) return now_;
  const Column retirement_age = batch_.evaluator.read_at(model_.retirement_age, now_);
  if (retirement_age.has_failures() || model_.program->changes_with_time(model_.retirement_age)) return Exits::for_ever;
  for (auto year = static_cast<int>(batch_.evaluator.batch().bounds(retirement_age).most - batch_.age); year > now_;
       --year) {
    batch_.move_to(year - 1);
    if (!batch_.evaluator.read(back.rates_differ).is(0)) return year;
  }
  return now_;
}

void Costing::spread_from_entry(int agreed, Column at_work, const Period& tail) {
  for (Cost& cost : by_cause) cost.liability = cost.benefits;
  if (spread.is(0)) return;
  Calculator& calculator = batch_.evaluator.batch();
  // A batch's members have service in the same half year, so it rounds alike.
  const double service = calculator.bounds(batch_.read_at(model_.service, 0, spread)).most;
  const auto hired = -static_cast<int>(model_.method.rounds_entry ? std::round(service) : std::ceil(service));
  batch_.looks_back = true;
  const Period past = value_years(hired, now_, 1.0);
  Period ahead = value_years(now_, agreed, past.staying);
  const bool outlasts_today = calculator.bounds(calculator.select(at_work, 0.0, ahead.staying)).most > 0;
  if (outlasts_today) {
    extend(ahead, value_years(agreed, Exits::for_ever, ahead.staying), 1.0);
  } else {
    extend(ahead, tail, calculator.ratio(ahead.staying, at_work));
  }
  batch_.looks_back = false;

  Column views_differ = agreed == now_ ? 0.0 : 1.0;
  if (agreed != now_ && !model_.look_back.rebuilds_accounts)
    views_differ = batch_.read_at(model_.look_back.fraction, 0, spread);
  const Column since_entry = calculator.add(past.spread, ahead.spread);
  for (std::size_t cause = 0; cause < sums_.size(); ++cause) {
    Cost& cost = by_cause[cause];
    // Benefits less rate times spread, in a form that is exactly 0 for a new member.
    const auto earned_in = [&](const Period& period) {
      return calculator.subtract(calculator.multiply(cost.benefits, period.spread),
                                 calculator.multiply(period.benefits[cause], spread));
    };
    const Column earned = calculator.add(
        earned_in(past), views_differ.is(0) ? 0.0 : calculator.select(views_differ, earned_in(ahead), 0.0));
    const Column rate = calculator.ratio(calculator.add(past.benefits[cause], ahead.benefits[cause]), since_entry);
    cost.liability = calculator.select(since_entry, calculator.ratio(earned, since_entry), cost.benefits);
    cost.normal_cost = calculator.multiply(rate, first_spread);
  }
}

}  // namespace accrue
