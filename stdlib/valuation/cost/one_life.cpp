#include "stdlib/valuation/cost/one_life.hpp"

#include <numeric>

#include "stdlib/valuation/cost/costing.hpp"
#include "stdlib/valuation/cost/valuation.hpp"
#include "stdlib/valuation/engine/benefits.hpp"

namespace accrue {
namespace {

class Career {
 public:
  Career(const Valuation& today, Batch& batch) : today_(today), model_(today.model), batch_(batch), costing_(batch) {}

  Value rows() {
    int year = 0;
    const bool is_active = batch_.cause == Model::retirement;
    for (; is_active && batch_.age + year < at(model_.retirement_age, year); ++year) add_working_year(year);
    add_retirement(year, is_active);
    return as_rows(make_list(std::move(rows_)));
  }

 private:
  double at(Node node, int year) { return batch_.read_at(node, year, 1.0)[0]; }

  void add_row(int year, const Value& service, double salary, const Value& accrued, double normal_cost, double payroll,
               double liability) {
    rows_.push_back(make_record({{"age", batch_.age + year},
                                 {"service", service},
                                 {"salary", salary},
                                 {"accrued", accrued},
                                 {"normal_cost", normal_cost},
                                 {"normal_cost_rate", payroll == 0 ? 0 : normal_cost / payroll},
                                 {"liability", liability}}));
  }

  Value accrued(int year) { return model_.accrued == no_node ? Value() : Value(at(model_.accrued, year)); }

  void add_working_year(int year) {
    costing_.run(year);
    double liability = costing_.total.liability[0];
    double normal_cost = costing_.total.normal_cost[0];
    if (model_.method.spreads_from_today()) {
      // When the assumptions come true, the first year's rate holds.
      if (year == 0 && costing_.spread[0] != 0 && batch_.count[0] != 0) {
        rate_ = (today_.totals.benefits - today_.totals.liability) / batch_.count[0] / costing_.spread[0];
      }
      liability = costing_.total.benefits[0] - rate_ * costing_.spread[0];
      normal_cost = rate_ * costing_.first_spread[0];
    }
    // With no assets, the first year's liability is a difference that is 0 but for rounding.
    if (std::abs(liability) < 1e-13 * std::abs(costing_.total.benefits[0])) liability = 0;
    const double discount = at(model_.discount, year);
    add_row(year, at(model_.service, year), at(model_.salary, year), accrued(year), normal_cost / discount,
            costing_.payroll[0] / discount, liability / discount);
  }

  void add_retirement(int first_year, bool is_active) {
    const Value service = is_active ? Value(at(model_.service, first_year)) : Value();
    const Value pension = is_active ? accrued(first_year) : Value();
    double at_once = 0;
    double horizon = first_year + 1;
    std::vector<std::pair<double, Value>> streams;
    batch_.move_to(first_year);
    each_benefit(batch_, {batch_.cause, static_cast<double>(first_year), 1.0, 1.0},
                 [&](const Clause& /*clause*/, const Benefit& benefit, const Column& chance, const Column& amount) {
                   if (chance[0] == 0) return;
                   if (benefit.stream == no_node) {
                     at_once += chance[0] * amount[0];
                     return;
                   }
                   batch_.read(benefit.factor, 1.0);
                   const double handle = batch_.read(benefit.stream, 1.0)[0];
                   if (batch_.has_blank(0)) return;
                   streams.emplace_back(chance[0] * amount[0], batch_.evaluator.object(handle));
                   const actuarial::Stream& stream = stream_of(streams.back().second);
                   const actuarial::Person& person = stream.member ? *stream.member : *stream.spouse;
                   horizon = std::max(horizon, person.time + person.generation->table->last_age + 1 - person.age);
                 });
    for (int year = first_year; year < horizon; ++year) {
      double liability = year == first_year ? at_once : 0;
      for (const auto& [units, stream] : streams) liability += units * stream_of(stream).reserve(year);
      const double owed_now = year == 0 && batch_.count[0] != 0 ? today_.totals.normal_cost / batch_.count[0] : 0;
      add_row(year, service, 0, pension, owed_now, 0,
              owed_now != 0 ? today_.totals.liability / batch_.count[0] : liability);
    }
  }

  const Valuation& today_;
  const Model& model_;
  Batch& batch_;
  Costing costing_;
  double rate_ = 0;
  std::vector<Value> rows_;
};

struct Leavers final : ExitVisitor {
  void leave(const Exit& exit) override { by_cause[exit.cause] += exit.probability[0]; }
  std::vector<double> by_cause;
};

}  // namespace

Value career(const ValuationInputs& inputs) {
  if (inputs.members->size() != 1) throw Error(inputs.members->span, "`career` follows one member, not several");
  const Valuation today(inputs, {});
  return today.cohorts.run([&](Batch& batch) {
    batch.next();
    return Career(today, batch).rows();
  })[0];
}

Value service_table(const ValuationInputs& inputs, double radix) {
  const Model model(inputs);
  for (const Cause& cause : model.causes) {
    if (!contains({"age", "lives", "total"}, cause.name)) continue;
    throw Error(cause.span, "a service table has its own column `" + cause.name + "`",
                "Give the decrement another name.");
  }
  return Cohorts(model).run([&](Batch& batch) -> Value {
    batch.next();
    Exits exits(batch);
    std::vector<Value> rows;
    double lives = radix;
    for (int year = 0; lives > 0; ++year) {
      Leavers leavers;
      leavers.by_cause.resize(model.causes.size());
      const double staying = exits.list(leavers, year, year + 1)[0];
      Fields row{{"age", batch.age + year}, {"lives", lives}};
      for (std::size_t j = 0; j < model.causes.size(); ++j) {
        // Retirement goes last, as in printed tables.
        const std::size_t cause = (j + 1) % model.causes.size();
        row.emplace_back(model.causes[cause].name, lives * leavers.by_cause[cause]);
      }
      row.emplace_back("total", lives * std::accumulate(leavers.by_cause.begin(), leavers.by_cause.end(), 0.0));
      rows.push_back(make_record(std::move(row)));
      lives *= staying;
    }
    return as_rows(make_list(std::move(rows)));
  })[0];
}

}  // namespace accrue
