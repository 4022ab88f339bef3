#include "stdlib/valuation/funding/projection.hpp"

#include "stdlib/valuation/cost/attribution.hpp"
#include "stdlib/valuation/cost/yearly_payments.hpp"
#include "stdlib/valuation/funding/pensioners.hpp"
#include "stdlib/valuation/terms/assumptions.hpp"

namespace accrue {
namespace {

using actuarial::PlanYear;

/// By year, in money of the valuation date.
struct WorkingYear {
  double leavers = 0, payroll = 0, contributions = 0, spread = 0;
  double unearned = 0;  ///< The value of benefits that is not yet liability at the year's start.
};

struct Sums {
  double actives = 0;
  std::vector<WorkingYear> work;
  YearlyPayments::Years payments;
  std::vector<double> pensioners;

  WorkingYear& at(std::size_t year) {
    work.resize(std::max(work.size(), year + 1));
    return work[year];
  }
};

/// Finds every future year's liability from one list of exits: it is the value of the payments still to
/// come, whoever has left by then, less what those still at work have yet to earn.
class Projector final : public ExitVisitor {
 public:
  Projector(const Valuation& valuation, Batch& batch)
      : valuation_(valuation),
        model_(batch.model),
        batch_(batch),
        attribution_(batch),
        payments_(batch, YearlyPayments::Use::forecast),
        pensioners_(batch) {}

  Sums run() {
    Exits exits(batch_);
    while (batch_.next()) {
      sums_.actives += batch_.cause == Model::retirement ? batch_.sum(1.0) : 0;
      for (auto& [node, years] : by_year_) {
        for (Accumulator& year : years) year.clear(batch_.width());
      }
      attribution_.clear();
      exits.list(*this);
      model_.method.spread == no_node ? earn_by_attributes() : earn_by_spread();
    }
    sums_.payments = std::move(payments_).years();
    sums_.pensioners = std::move(pensioners_).by_year();
    return std::move(sums_);
  }

  void leave(const Exit& exit) override {
    Calculator& calculator = batch_.evaluator.now();
    if (exit.year >= 0) sums_.at(static_cast<std::size_t>(exit.year)).leavers += batch_.sum(exit.probability);
    each_benefit(batch_, exit, [&](const Clause& /*clause*/, const Benefit& benefit, Column chance, Column amount) {
      payments_.add(exit, benefit, chance, amount, 0.0);
      if (benefit.attribute == no_node || exit.time <= 0) return;
      attribute(exit, benefit,
                calculator.multiply(calculator.multiply(chance, batch_.read(benefit.factor, chance)), amount));
    });
    pensioners_.add(exit);
  }

  void work(const Work& work) override {
    const Column& worked = work.worked;
    Calculator& calculator = batch_.evaluator.now();
    const auto year = static_cast<std::size_t>(work.time);
    const Column weight = calculator.multiply(worked, batch_.discount(work.paid_at, worked));
    const auto value_of = [&](Node node) {
      return node == no_node ? Column(0.0) : calculator.multiply(weight, batch_.read(node, worked));
    };
    WorkingYear& sums = sums_.at(year);
    sums.payroll += batch_.sum(value_of(model_.salary));
    sums.contributions += batch_.sum(value_of(model_.contribution));
    if (model_.method.spread == no_node) return;
    const Column spread = value_of(model_.method.spread);
    sums.spread += batch_.sum(spread);
    in_year(model_.method.spread, year).add(1.0, spread);
  }

 private:
  Accumulator& in_year(Node node, std::size_t year) {
    std::vector<Accumulator>& years = by_year_[node];
    while (years.size() <= year) years.emplace_back().clear(batch_.width());
    return years[year];
  }

  /// An exit at T has earned A(n) / A(T) by a year n before it, so the sum of value / A(T) serves every year.
  void attribute(const Exit& exit, const Benefit& benefit, Column value) {
    if (value.is(0) && benefit.earned == no_node) return;
    Calculator& calculator = batch_.evaluator.now();
    const auto last_unearned = static_cast<std::size_t>(std::ceil(exit.time)) - 1;
    unearned_.resize(std::max(unearned_.size(), last_unearned + 1));
    unearned_[last_unearned] += batch_.sum(value);
    if (benefit.attribute_to_exit != no_node || benefit.earned != no_node) {
      // What is earned depends on the exit, so no one sum serves every year.
      for (std::size_t year = 0; year <= last_unearned; ++year)
        sums_.at(year).unearned -= batch_.sum(attribution_.earned(benefit, exit, static_cast<int>(year), value));
      return;
    }
    const Column at_exit = batch_.read(benefit.attribute, value);
    in_year(benefit.attribute, last_unearned).add(1.0, calculator.ratio(value, at_exit));
    const Column by_service = calculator.select(at_exit, 0.0, value);
    if (calculator.apply(formula::Op::equal, by_service, 0.0).is(1)) return;
    in_year(model_.service, last_unearned)
        .add(1.0, calculator.ratio(by_service, batch_.read(model_.service, by_service)));
  }

  void earn_by_attributes() {
    Calculator& calculator = batch_.evaluator.batch();
    double later = 0;
    for (std::size_t year = unearned_.size(); year-- > 0;) sums_.at(year).unearned += later += unearned_[year];
    unearned_.clear();
    for (const auto& [node, years] : by_year_) {
      Column per_unit = 0.0;
      for (std::size_t year = years.size(); year-- > 0;) {
        per_unit = calculator.add(per_unit, years[year].value());
        if (per_unit.is(0)) continue;
        sums_.at(year).unearned -=
            batch_.sum(calculator.multiply(per_unit, batch_.read_at(node, static_cast<double>(year), per_unit)));
      }
    }
  }

  /// Each member keeps today's rate. A pool's rate depends on the fund, so it is found year by year.
  void earn_by_spread() {
    if (model_.method.pooled) return;
    Calculator& calculator = batch_.evaluator.batch();
    const std::vector<Accumulator>& years = by_year_[model_.method.spread];
    std::vector<Column> later(years.size() + 1);
    for (std::size_t year = years.size(); year-- > 0;)
      later[year] = calculator.add(later[year + 1], years[year].value());
    const Valuation::ByMember& today = valuation_.by_member;
    const Column rate = calculator.each_lane([&](std::size_t lane) {
      if (lane >= batch_.members.size() || batch_.count[lane] == 0) return 0.0;
      const double unearned = today.benefits[batch_.first + lane] - today.liability[batch_.first + lane];
      if (later[0][lane] != 0) return unearned / batch_.count[lane] / later[0][lane];
      sums_.at(0).unearned += unearned;
      return 0.0;
    });
    for (std::size_t year = 0; year < years.size(); ++year) {
      if (!later[year].is(0)) sums_.at(year).unearned += batch_.sum(calculator.multiply(rate, later[year]));
    }
  }

  const Valuation& valuation_;
  const Model& model_;
  Batch& batch_;
  Attribution attribution_;
  YearlyPayments payments_;
  Pensioners pensioners_;
  Sums sums_;
  std::vector<double> unearned_;
  std::map<Node, std::vector<Accumulator>> by_year_;
};

}  // namespace

std::vector<PlanYear> project(const Valuation& valuation, std::size_t years) {
  const actuarial::Interest& interest = plan_interest(valuation.model);
  Sums all;
  all.pensioners.resize(years);
  valuation.cohorts.fold(
      [&](Batch& batch) { return Projector(valuation, batch).run(); },
      [&](const Sums& part) {
        all.actives += part.actives;
        YearlyPayments::merge(all.payments, part.payments);
        for (std::size_t year = 0; year < std::min(years, part.pensioners.size()); ++year)
          all.pensioners[year] += part.pensioners[year];
        for (std::size_t year = 0; year < part.work.size(); ++year) {
          for (const auto field : {&WorkingYear::leavers, &WorkingYear::payroll, &WorkingYear::contributions,
                                   &WorkingYear::spread, &WorkingYear::unearned}) {
            all.at(year).*field += part.work[year].*field;
          }
        }
      });
  all.at(years);
  all.payments.resize(std::max(all.payments.size(), years + 1));
  const bool one_rate = !valuation.model.discounting.as<DiscountingValue>()->discounting->in_payment;
  std::vector<PlanYear> plan(years);
  double actives = 0;
  double spread = 0;
  for (std::size_t year = all.work.size(); year-- > 0;) {
    const WorkingYear& work = all.work[year];
    actives += work.leavers;
    spread += work.spread;
    if (year >= years) continue;
    const double discount = interest.discount(static_cast<double>(year));
    const double growth = discount / interest.discount(static_cast<double>(year) + 1);
    const YearlyPayments::Year& paid = all.payments[year];
    plan[year] = {.actives = year == 0 ? all.actives : actives,
                  .pensioners = all.pensioners[year],
                  .payroll = work.payroll / discount,
                  .member_contributions = work.contributions / discount,
                  .benefits = paid.paid,
                  .benefits_at_end = paid.at_end,
                  .benefits_timed = paid.timed,
                  .interest_forgone =
                      one_rate ? 0 : paid.still_to_pay * growth - paid.at_end - all.payments[year + 1].still_to_pay,
                  .pv_benefits = paid.still_to_pay,
                  .liability = paid.still_to_pay - work.unearned / discount,
                  .normal_cost = (work.unearned - all.work[year + 1].unearned) / discount,
                  .spread = spread / discount,
                  .first_spread = work.spread / discount};
  }
  return plan;
}

namespace {

/// The profile as it is hired in a later year, which has its own dates, pay, mortality and interest.
ValuationInputs hired_in(ValuationInputs inputs, const Entrants& entrants, int year) {
  Fields changes;
  if (const PlainList* salary = entrants.profile->numbers("salary")) {
    const double rise = std::pow(1 + entrants.salary_growth, year);
    changes.emplace_back("salary",
                         make_numbers(salary->size(), [&](std::size_t i) { return salary->numbers[i] * rise; }));
  }
  const std::optional<Date> described = entrants.profile->valuation_date;
  const std::optional<Date> today = inputs.members->valuation_date;
  const int years_on = year + (described && today ? today->year() - described->year() : 0);
  for (const std::string& name : entrants.profile->rows->names()) {
    if (name != "on" && name != "hire_date" && !name.ends_with("birth_date")) continue;
    const auto* dates = dynamic_cast<const PlainList*>(entrants.profile->column(name));
    if (dates == nullptr || dates->item_kind != Kind::date) continue;
    std::vector<double> days = dates->numbers;
    for (double& day : days) day = std::isnan(day) ? day : Date{static_cast<int>(day)}.plus_months(12 * years_on).days;
    changes.emplace_back(name, std::make_shared<PlainList>(std::move(days), Kind::date));
  }
  auto members = std::make_shared<Members>(with_columns(*entrants.profile->rows, changes), entrants.profile->span);
  members->date_after(*inputs.members, year);
  inputs.members = std::move(members);
  inputs.years_later += year;
  return inputs;
}

}  // namespace

const actuarial::Interest& plan_interest(const Model& model) {
  if (const auto* rates = model.discounting.as<DiscountingValue>()) return rates->discounting->interest;
  throw Error(model.inputs.basis->setting("interest")->span(),
              "a forecast has one fund, so interest cannot depend on the member");
}

std::vector<PlanYear> with_entrants(std::vector<PlanYear> plan, const Valuation& valuation, const Entrants& entrants,
                                    std::size_t hiring_years) {
  const std::size_t years = plan.size();
  for (std::size_t year = 1; year <= hiring_years && year < years; ++year) {
    const double wanted = plan.front().actives * std::pow(1 + entrants.growth, year) - plan[year].actives;
    const Valuation hired(hired_in(valuation.model.inputs, entrants, static_cast<int>(year)),
                          {.unfunded = valuation.model.method.frozen ? std::optional(0.0) : std::nullopt});
    const std::vector<PlanYear> theirs = project(hired, years - year);
    if (theirs.front().actives <= 0 || theirs.front().pensioners > 0) {
      throw Error(entrants.profile->span, "entrants must be active members, with a `count` above 0");
    }
    for (std::size_t k = 0; k < theirs.size() && wanted > 0; ++k)
      plan[year + k].add(theirs[k], wanted / theirs.front().actives);
  }
  return plan;
}

}  // namespace accrue
