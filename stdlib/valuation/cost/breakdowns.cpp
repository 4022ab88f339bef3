#include "stdlib/valuation/cost/breakdowns.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>

#include "runtime/large_pages.hpp"
#include "stdlib/valuation/cost/cash_flows.hpp"
#include "stdlib/valuation/cost/costing.hpp"

namespace accrue {
namespace {

Value by_member(const Valuation& valuation) {
  const Valuation::ByMember& all = valuation.by_member;
  return member_rows(valuation.cohorts, {{"pv_benefits", &all.benefits},
                                         {"pv_salary", &all.salary},
                                         {"liability", &all.liability},
                                         {"normal_cost", &all.normal_cost}});
}

Value by_status(const Valuation& valuation) {
  const Members& members = *valuation.model.inputs.members;
  const Valuation::ByMember& all = valuation.by_member;
  std::vector<std::optional<std::array<double, 5>>> sums(members.statuses->dictionary.size());
  for (std::size_t place = 0; place < members.size(); ++place) {
    const std::uint32_t member = valuation.cohorts.order[place];
    auto& sum = sums[members.statuses->codes[member]];
    if (!sum) sum.emplace();
    const std::array<double, 5> row{members.count(member), all.benefits[place], all.salary[place], all.liability[place],
                                    all.normal_cost[place]};
    std::transform(row.begin(), row.end(), sum->begin(), sum->begin(), std::plus());
  }
  std::vector<Value> rows;
  for (std::size_t code = 0; code < sums.size(); ++code) {
    if (!sums[code]) continue;
    const auto& [count, benefits, salary, liability, normal_cost] = *sums[code];
    const bool is_active = valuation.model.cause_of_status[code] == Model::retirement;
    rows.insert(is_active ? rows.begin() : rows.end(), make_record({{"status", members.statuses->dictionary[code]},
                                                                    {"count", count},
                                                                    {"pv_benefits", benefits},
                                                                    {"pv_salary", salary},
                                                                    {"liability", liability},
                                                                    {"normal_cost", normal_cost}}));
  }
  return as_rows(make_list(std::move(rows)));
}

/// A member with pay but no benefits still bears a pooled rate. That part of `figures` follows the plan's `benefits`.
void share_out(const Valuation& valuation, const std::vector<double>& figures, const std::vector<double>& benefits,
               std::vector<double>& by_cause) {
  double rest = 0;
  for (std::size_t place = 0; place < figures.size(); ++place)
    rest += valuation.by_member.benefits[place] == 0 ? figures[place] : 0;
  if (valuation.totals.benefits == 0) {
    by_cause[Model::retirement] += rest;
    return;
  }
  for (std::size_t cause = 0; cause < by_cause.size(); ++cause)
    by_cause[cause] += rest * benefits[cause] / valuation.totals.benefits;
}

Value by_benefit(const Valuation& valuation) {
  const Model& model = valuation.model;
  using Sums = std::array<std::vector<double>, 3>;
  const std::vector<double> zeros(model.headings.size());
  const std::vector<Sums> parts = valuation.cohorts.run([&](Batch& batch) {
    Sums sums{zeros, zeros, zeros};
    Costing costing(batch);
    while (batch.next()) {
      costing.run();
      // A rate that comes from the assets belongs to no one benefit, so each takes its share of it.
      const auto part_of = [&](const std::vector<double>& column, const Column& benefits) {
        return batch.evaluator.batch().multiply(benefits, valuation.per_benefit(column, batch));
      };
      for (std::size_t cause = 0; cause < zeros.size(); ++cause) {
        const Costing::Cost& cost = costing.by_cause[cause];
        const bool shared = model.method.spreads_from_today();
        sums[0][cause] += batch.sum(cost.benefits);
        sums[1][cause] += batch.sum(shared ? part_of(valuation.by_member.liability, cost.benefits) : cost.liability);
        sums[2][cause] +=
            batch.sum(shared ? part_of(valuation.by_member.normal_cost, cost.benefits) : cost.normal_cost);
      }
    }
    return sums;
  });
  Sums sums{zeros, zeros, zeros};
  for (const Sums& part : parts) {
    for (std::size_t i = 0; i < sums.size(); ++i) {
      std::transform(part[i].begin(), part[i].end(), sums[i].begin(), sums[i].begin(), std::plus());
    }
  }
  if (model.method.spreads_from_today()) {
    share_out(valuation, valuation.by_member.liability, sums[0], sums[1]);
    share_out(valuation, valuation.by_member.normal_cost, sums[0], sums[2]);
  }
  std::vector<Value> names;
  for (const std::string& heading : model.headings) names.push_back(Value::of_text(heading));
  return make_rows({{"benefit", make_list(std::move(names))},
                    {"pv_benefits", make_numbers(sums[0])},
                    {"liability", make_numbers(sums[1])},
                    {"normal_cost", make_numbers(sums[2])}});
}

/// A cause whose payments all have labels is left out.
Value by_label(const Valuation& valuation) {
  ValuationInputs inputs = valuation.model.inputs;
  inputs.by_label = true;
  const Valuation labelled(std::move(inputs), valuation.funding);
  const Model& model = labelled.model;
  std::vector<bool> is_used(model.headings.size());
  for (const Cause& cause : model.causes) {
    for (const Clause& clause : cause.clauses)
      each_written_benefit(
          clause, [&](const Alternative& /*alternative*/, const Benefit& benefit) { is_used[benefit.heading] = true; });
  }
  const Value all = by_benefit(labelled);
  std::vector<Value> rows;
  for (std::size_t i = 0; i < is_used.size(); ++i) {
    const Value row = all.list().at(i);
    if (is_used[i] || model.causes[i].clauses.empty() || row.record().field("liability")->number() != 0)
      rows.push_back(row);
  }
  return as_rows(make_list(std::move(rows)));
}

Value vested_liability(const Valuation& valuation) {
  if (valuation.model.method.earning != Earning::accrued) {
    throw Error("`vested_liability` is a part of the benefits accrued so far, which this method does not give",
                "Value the plan with method: accrued_benefit.");
  }
  if (valuation.model.has_vesting) return vested_part_of(valuation)->totals.liability;
  throw Error("no payment of an `on` clause says what is vested",
              "Give each that vests a condition or a share, as in pension(accrued, vested: service >= 5).");
}

}  // namespace

Value further_results(const std::shared_ptr<const Valuation>& valuation) {
  return make_record({{"contributions", valuation->totals.first_contributions},
                      {"by_label", deferred([valuation] { return by_label(*valuation); })},
                      {"vested_liability", deferred([valuation] { return vested_liability(*valuation); })}});
}

Value member_rows(const Cohorts& cohorts,
                  const std::vector<std::pair<std::string, const std::vector<double>*>>& figures) {
  const Rows& rows = *cohorts.model.inputs.members->rows;
  const auto number = [](std::size_t i) { return Value::of_text(std::to_string(i + 1)); };
  Fields columns{{"id", rows.field("id").value_or(std::make_shared<ComputedList>(rows.size(), number))}};
  for (std::size_t i = 0; i < rows.shown(); ++i) {
    const std::string& name = rows.names()[i];
    const bool clashes =
        std::any_of(figures.begin(), figures.end(), [&](const auto& figure) { return figure.first == name; });
    if (name != "id") columns.emplace_back(clashes ? "census_" + name : name, rows.column(i));
  }
  std::vector<Value> in_order(figures.size());
  tbb::parallel_for(std::size_t{0}, figures.size(), [&](std::size_t i) {
    const std::vector<double>& by_place = *figures[i].second;
    std::vector<double> column = large_vector<double>(rows.size());
    for (std::size_t place = 0; place < column.size(); ++place) column[cohorts.order[place]] = by_place[place];
    in_order[i] = make_numbers(std::move(column));
  });
  for (std::size_t i = 0; i < figures.size(); ++i) columns.emplace_back(figures[i].first, in_order[i]);
  return make_rows(std::move(columns));
}

Value result_of(const std::shared_ptr<const Valuation>& valuation, const std::shared_ptr<const MemberGroups>& groups) {
  const Valuation::Totals& totals = valuation->totals;
  const auto later = [&](Value (*compute)(const Valuation&)) {
    return deferred([valuation, compute] { return compute(*valuation); });
  };
  Fields tables{{"by_member", later(by_member)},
                {"by_benefit", later(by_benefit)},
                {"by_status", later(by_status)},
                {"cash_flows", later(cash_flows)}};
  if (groups) tables.emplace_back("by_group", deferred([valuation, groups] { return group_rows(valuation, groups); }));
  return make_record({{"pv_benefits", totals.benefits},
                      {"pv_salary", totals.salary},
                      {"pv_contributions", totals.contributions},
                      {"liability", totals.liability},
                      {"normal_cost", totals.normal_cost},
                      {"normal_cost_rate", normal_cost_rate_of(totals)},
                      {"payroll", totals.payroll},
                      {"duration", later([](const Valuation& done) { return Value(done.duration()); })}},
                     std::move(tables));
}

}  // namespace accrue
