#include "stdlib/valuation/costing.hpp"

#include "stdlib/valuation/benefits.hpp"

namespace accrue {

Costing::Costing(Batch& batch)
    : by_cause(batch.model.causes.size()),
      batch_(batch),
      model_(batch.model),
      exits_(batch),
      earning_(batch),
      sums_(by_cause.size()) {}

void Costing::clear() {
  for (Sums& sums : sums_) {
    for (Accumulator* sum : {&sums.benefits, &sums.earned, &sums.earned_next}) sum->clear(batch_.width());
  }
  for (Accumulator* sum : {&salary_, &contributions_, &spread_, &payroll_, &first_spread_}) sum->clear(batch_.width());
}

void Costing::leave(const Exit& exit) {
  Sums& sums = sums_[exit.cause];
  Calculator& calculator = batch_.sheet.now();
  each_benefit(batch_, exit, [&](const Clause& /*clause*/, const Benefit& benefit, Column chance, Column amount) {
    // The chance and the factor are mostly the same for the whole batch, which leaves one pass over the lanes.
    const Column per_unit = calculator.multiply(chance, batch_.read(benefit.factor, chance));
    sums.benefits.add(per_unit, amount);
    if (benefit.attribute == no_node || exit.time < now_ || amount.is(0)) return;
    const Column value = calculator.multiply(per_unit, amount);
    sums.earned.add(value, earning_.share(benefit.attribute, exit, now_, value));
    sums.earned_next.add(value, earning_.share(benefit.attribute, exit, now_ + 1, value));
  });
}

void Costing::work(double time, const Column& worked) {
  const Column weight = batch_.sheet.now().multiply(worked, batch_.read(model_.discount, worked));
  const auto add = [&](Accumulator& sum, Node node) {
    if (node != no_node) sum.add(weight, batch_.read(node, worked));
  };
  const bool is_past = time < now_;
  if (is_past || model_.method.spread != model_.salary) add(spread_, model_.method.spread);
  if (is_past) return;
  add(salary_, model_.salary);
  add(contributions_, model_.contribution);
  if (time >= now_ + 1) return;
  add(payroll_, model_.salary);
  add(first_spread_, model_.method.spread);
}

void Costing::run(int now, bool from_entry) {
  now_ = now;
  earning_.clear();
  clear();
  exits_.list(*this, now);

  Calculator& calculator = batch_.sheet.batch();
  const auto kept = [&](const Accumulator& sum) { return calculator.copy(sum.value()); };
  salary = kept(salary_);
  contributions = kept(contributions_);
  spread = model_.method.spread == model_.salary ? salary : kept(spread_);
  payroll = kept(payroll_);
  first_spread = kept(first_spread_);
  for (std::size_t cause = 0; cause < sums_.size(); ++cause) {
    const Sums& sums = sums_[cause];
    by_cause[cause] = {kept(sums.benefits), kept(sums.earned),
                       calculator.subtract(kept(sums.earned_next), sums.earned.value())};
  }
  if (model_.method.since_entry || from_entry) spread_from_entry();

  total = {};
  for (const Cost& cost : by_cause) {
    total = {calculator.add(total.benefits, cost.benefits), calculator.add(total.liability, cost.liability),
             calculator.add(total.normal_cost, cost.normal_cost)};
  }
}

void Costing::spread_from_entry() {
  for (Cost& cost : by_cause) cost.liability = cost.benefits;
  if (spread.is(0)) return;
  Calculator& calculator = batch_.sheet.batch();
  // A batch's members have service in the same half year, so it rounds alike.
  const double service = batch_.read_at(model_.service, 0, spread)[0];
  clear();
  const Column staying = exits_.list(*this, -static_cast<int>(std::lround(service)), now_);
  const Column since_entry = calculator.multiply_add(staying, spread, spread_.value());
  for (std::size_t cause = 0; cause < sums_.size(); ++cause) {
    Cost& cost = by_cause[cause];
    const Column rate =
        calculator.ratio(calculator.multiply_add(staying, cost.benefits, sums_[cause].benefits.value()), since_entry);
    // Benefits less rate times spread, in a form that is exactly 0 for a new member.
    const Column earned = calculator.subtract(calculator.multiply(cost.benefits, spread_.value()),
                                              calculator.multiply(sums_[cause].benefits.value(), spread));
    cost.liability = calculator.select(since_entry, calculator.ratio(earned, since_entry), cost.benefits);
    cost.normal_cost = calculator.multiply(rate, first_spread);
  }
}

}  // namespace accrue
