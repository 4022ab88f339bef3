#include "stdlib/valuation/cost/groups.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "runtime/arranging.hpp"

namespace accrue {

MemberGroups::MemberGroups(const Members& members, const Words& columns, const Span& at) : of_member(members.size()) {
  if (columns.empty()) throw Error(at, "`by` names no column", R"(Write by: "class", or by: ["class", "tier"].)");
  for (const std::string& name : columns) {
    if (std::ranges::count(columns, name) > 1) throw Error(at, fmt::format("`by` names `{}` twice", name));
    const std::optional<Value> column = members.rows->field(name, at);
    if (!column) {
      throw Error(at, fmt::format("the members have no column `{}`", name),
                  suggestion(name, members.rows->names(), "They have"));
    }
    keys.emplace_back(name, *column);
  }
  const Ordering ordering(keys, false, at);
  Positions firsts;
  for (const std::uint32_t member : ordering.positions()) {
    if (firsts.empty() || !ordering.ties(firsts.back(), member)) firsts.push_back(member);
    of_member[member] = static_cast<std::uint32_t>(firsts.size() - 1);
  }
  count = firsts.size();
  for (auto& [name, column] : keys) column = picked(column, firsts);
}

Value normal_cost_rate_of(const Valuation::Totals& totals) {
  if (totals.payroll != 0) return totals.normal_cost / totals.payroll;
  return totals.normal_cost == 0 ? Value(0.0) : Value();
}

std::unique_ptr<const Valuation> vested_part_of(const Valuation& valuation) {
  ValuationInputs inputs = valuation.model.inputs;
  inputs.only_vested = true;
  return std::make_unique<const Valuation>(std::move(inputs), Funding{});
}

Value group_rows(const std::shared_ptr<const Valuation>& valuation, const std::shared_ptr<const MemberGroups>& groups) {
  using Totals = Valuation::Totals;
  const Valuation::ByMember& all = valuation->by_member;
  std::vector<Totals> sums(groups->count);
  std::vector<double> lives(groups->count);
  for (std::size_t place = 0; place < groups->of_member.size(); ++place) {
    const std::uint32_t member = valuation->cohorts.order[place];
    lives[groups->of_member[member]] += valuation->model.inputs.members->count(member);
    Totals& group = sums[groups->of_member[member]];
    group.benefits += all.benefits[place];
    group.salary += all.salary[place];
    group.contributions += all.contributions[place];
    group.payroll += all.payroll[place];
    group.liability += all.liability[place];
    group.normal_cost += all.normal_cost[place];
    group.first_contributions += all.first_contributions[place];
  }
  const auto column = [&](double Totals::*field) {
    return make_numbers(sums.size(), [&](std::size_t group) { return sums[group].*field; });
  };
  std::vector<Value> rates;
  std::ranges::transform(sums, std::back_inserter(rates), normal_cost_rate_of);
  const Value later = make_record({{"durations", deferred([valuation, groups, sums] {
                                      return make_numbers(valuation->durations(sums, groups->of_member));
                                    })}});
  const auto duration = [later](std::size_t group) { return later.record().at(0).list().at(group); };
  Fields figures{{"count", make_numbers(std::move(lives))},
                 {"pv_benefits", column(&Totals::benefits)},
                 {"pv_salary", column(&Totals::salary)},
                 {"pv_contributions", column(&Totals::contributions)},
                 {"liability", column(&Totals::liability)},
                 {"normal_cost", column(&Totals::normal_cost)},
                 {"normal_cost_rate", make_list(std::move(rates))},
                 {"payroll", column(&Totals::payroll)},
                 {"duration", std::make_shared<ComputedList>(sums.size(), duration)},
                 {"contributions", column(&Totals::first_contributions)}};
  if (valuation->model.method.earning == Earning::accrued && valuation->model.has_vesting) {
    const auto vested = vested_part_of(*valuation);
    std::vector<double> owed(groups->count);
    for (std::size_t place = 0; place < groups->of_member.size(); ++place)
      owed[groups->of_member[vested->cohorts.order[place]]] += vested->by_member.liability[place];
    figures.emplace_back("vested_liability", make_numbers(std::move(owed)));
  }
  Fields columns;
  for (const auto& [name, key] : groups->keys) {
    const bool clashes = std::ranges::count(figures, name, &Fields::value_type::first) > 0;
    columns.emplace_back(clashes ? "census_" + name : name, key);
  }
  columns.insert(columns.end(), figures.begin(), figures.end());
  return make_rows(std::move(columns));
}

}  // namespace accrue
