#include "stdlib/valuation/cost/cash_flows.hpp"

#include "stdlib/valuation/cost/attribution.hpp"
#include "stdlib/valuation/cost/yearly_payments.hpp"

namespace accrue {
namespace {

class Flows final : public ExitVisitor {
 public:
  Flows(const Valuation& valuation, Batch& batch, YearlyPayments::Use use)
      : valuation_(valuation), batch_(batch), attribution_(batch), payments_(batch, use) {}

  YearlyPayments::Years run() {
    Exits exits(batch_);
    while (batch_.next()) {
      attribution_.clear();
      if (batch_.model.method.spread != no_node)
        funded_ = valuation_.per_benefit(valuation_.by_member.liability, batch_);
      exits.list(*this);
    }
    return std::move(payments_).years();
  }

  void leave(const Exit& exit) override {
    each_benefit(batch_, exit, [&](const Clause& /*clause*/, const Benefit& benefit, Column chance, Column amount) {
      payments_.add(exit, benefit, chance, amount,
                    earned_units(exit, benefit, batch_.evaluator.now().multiply(chance, amount)));
    });
  }

 private:
  Column earned_units(const Exit& exit, const Benefit& benefit, const Column& units) {
    Calculator& calculator = batch_.evaluator.now();
    if (benefit.attribute == no_node) return calculator.multiply(units, funded_);
    if (benefit.earned == no_node || exit.time <= 0) return attribution_.earned(benefit, exit, 0, units);
    return calculator.multiply(exit.probability, batch_.read_at(benefit.earned_units, 0, exit.probability, calculator));
  }

  const Valuation& valuation_;
  Batch& batch_;
  Attribution attribution_;
  YearlyPayments payments_;
  Column funded_;
};

Value flow_rows(const Valuation& valuation, YearlyPayments::Use use) {
  YearlyPayments::Years years(1);
  valuation.cohorts.fold([&](Batch& batch) { return Flows(valuation, batch, use).run(); },
                         [&](const YearlyPayments::Years& part) { YearlyPayments::merge(years, part); });
  while (years.size() > 1 && years.back().paid == 0 && years.back().earned == 0) years.pop_back();
  const double first_year = valuation.model.inputs.members->valuation_year.value_or(0);
  const auto column = [&](double YearlyPayments::Year::*field) {
    return make_numbers(years.size(), [&](std::size_t year) { return years[year].*field; });
  };
  return make_rows(
      {{"year", make_numbers(years.size(), [&](std::size_t year) { return first_year + static_cast<double>(year); })},
       {"benefits", column(&YearlyPayments::Year::paid)},
       {"earned", column(&YearlyPayments::Year::earned)},
       {"present_value", column(&YearlyPayments::Year::present_value)}});
}

}  // namespace

Value cash_flows(const Valuation& valuation) { return flow_rows(valuation, YearlyPayments::Use::cash_flows); }

Value flows_by_date(const Valuation& valuation) { return flow_rows(valuation, YearlyPayments::Use::flows_by_date); }

}  // namespace accrue
