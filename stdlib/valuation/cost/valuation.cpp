#include "stdlib/valuation/cost/valuation.hpp"

#include <fmt/format.h>

#include <numeric>

#include "runtime/large_pages.hpp"
#include "stdlib/valuation/cost/costing.hpp"

namespace accrue {
namespace {

/// By halves, so that rounding does not grow with the number of members.
double sum(std::span<const double> numbers) {
  if (numbers.size() <= 128) return std::accumulate(numbers.begin(), numbers.end(), 0.0);
  return sum(numbers.first(numbers.size() / 2)) + sum(numbers.subspan(numbers.size() / 2));
}

constexpr double interest_step = 1e-6;

bool has_liability(const Valuation::Totals& totals) {
  return std::abs(totals.liability) > 1e-9 * std::abs(totals.benefits);
}

/// From the liabilities at one `interest_step` below and above.
double duration_of(const Valuation::Totals& totals, double below, double above) {
  const double fall = (below - above) / totals.liability;
  // A liability that the assets fix does not move, but its rounding does.
  return std::abs(fall) < 1e-13 * std::abs(totals.benefits / totals.liability) ? 0 : fall / (2 * interest_step);
}

}  // namespace

Valuation::Valuation(ValuationInputs inputs, const Funding& funding, Detail detail)
    : model(std::move(inputs)), cohorts(model), funding(funding) {
  const Method& method = model.method;
  assets = funding.assets.value_or(0);
  if (funding.unfunded && !method.spreads_from_today()) {
    throw Error("`unfunded:` is for a method that spreads cost from today", "This method finds its own liability.");
  }
  const Spread spread = value_members(method.spreads_from_today() && !method.pooled, detail);
  if (method.spreads_from_today()) {
    std::vector<double> own = method.pooled && funding.assets ? std::vector<double>() : own_assets();
    if (!own.empty()) assets = sum(own);
    unfunded = set_aside();
    const double to_share = unfunded + (own.empty() || method.pooled ? assets : 0);
    method.pooled ? pool(spread, to_share) : spread_singly(spread, std::move(own), to_share);
    totals.liability = sum(by_member.liability);
    totals.normal_cost = sum(by_member.normal_cost);
  }
  if (!std::isfinite(totals.benefits + totals.salary + totals.contributions + totals.liability + totals.normal_cost)) {
    throw Error("the result is too large to hold");
  }
}

Valuation::Spread Valuation::value_members(bool from_entry, Detail detail) {
  const std::size_t size = cohorts.order.size();
  Spread spread;
  std::vector<std::vector<double>*> columns{&by_member.benefits, &by_member.salary, &by_member.liability,
                                            &by_member.normal_cost};
  if (model.method.spreads_from_today()) columns.insert(columns.end(), {&spread.all, &spread.first});
  if (detail == Detail::every_total)
    columns.insert(columns.end(), {&by_member.contributions, &by_member.payroll, &by_member.first_contributions});
  for (std::vector<double>* column : columns) *column = large_vector<double>(size);

  const std::vector<Totals> parts = cohorts.run([&](Batch& batch) {
    Totals part;
    Costing costing(batch);
    const auto keep = [&](std::vector<double>& column, const Column& per_life) {
      for (std::size_t lane = 0; lane < (column.empty() ? 0 : batch.members.size()); ++lane)
        column[batch.first + lane] = per_life[lane] * batch.count[lane];
      return batch.sum(per_life);
    };
    while (batch.next()) {
      costing.run(0, from_entry);
      part.benefits += keep(by_member.benefits, costing.total.benefits);
      part.salary += keep(by_member.salary, costing.salary);
      part.liability += keep(by_member.liability, costing.total.liability);
      part.normal_cost += keep(by_member.normal_cost, costing.total.normal_cost);
      part.contributions += keep(by_member.contributions, costing.contributions);
      part.payroll += keep(by_member.payroll, costing.payroll);
      part.first_contributions += keep(by_member.first_contributions, costing.first_contributions);
      if (spread.all.empty()) continue;
      keep(spread.all, costing.spread);
      keep(spread.first, costing.first_spread);
    }
    return part;
  });
  for (const Totals& part : parts) {
    for (const auto field : {&Totals::benefits, &Totals::salary, &Totals::contributions, &Totals::payroll,
                             &Totals::liability, &Totals::normal_cost, &Totals::first_contributions}) {
      totals.*field += part.*field;
    }
  }
  return spread;
}

std::vector<double> Valuation::own_assets() const {
  const Members& members = *model.inputs.members;
  const PlainList* column = members.numbers("assets");
  if (column == nullptr) return {};
  std::vector<double> own;
  MemberFaults faults;
  for (const std::uint32_t member : cohorts.order) {
    if (std::isnan(column->numbers[member])) faults.add(member, "`assets` is blank, and the method needs it");
    own.push_back(column->numbers[member] * members.count(member));
  }
  faults.throw_if_any(members);
  const double held = sum(own);
  if (funding.assets.value_or(0) != 0 && std::abs(*funding.assets - held) > 1e-6 * std::abs(held)) {
    throw Error(fmt::format("`assets:` is {}, but the members' own assets come to {}", number_text(*funding.assets),
                            number_text(held)),
                "Leave `assets:` out, and the members' column is used.");
  }
  return own;
}

double Valuation::set_aside() const {
  if (funding.unfunded || !model.method.frozen) return funding.unfunded.value_or(0);
  ValuationInputs frozen = model.inputs;
  frozen.method = model.method.frozen;
  return Valuation(std::move(frozen), {funding.assets}).totals.liability - assets;
}

void Valuation::pool(const Spread& spread, double covered) {
  const double future = sum(spread.all);
  const double shortfall = totals.benefits - covered;
  const double owed_now = future == 0 && shortfall > 0 && totals.benefits != 0 ? shortfall / totals.benefits : 0;
  const double rate = future == 0 ? 0 : shortfall / future;
  for (std::size_t i = 0; i < spread.all.size(); ++i) {
    by_member.normal_cost[i] = rate * spread.first[i] + owed_now * by_member.benefits[i];
    by_member.liability[i] = by_member.benefits[i] * (1 - owed_now) - rate * spread.all[i];
  }
}

/// `covered` has each member's own assets, if they have any, and `shared` is for the plan to divide.
void Valuation::spread_singly(const Spread& spread, std::vector<double> covered, double shared) {
  const std::size_t size = spread.all.size();
  covered.resize(size);
  const std::vector<double>& benefits = by_member.benefits;
  const auto divide = [&](double amount, const auto& weight) {
    std::vector<double> weights(size);
    for (std::size_t i = 0; i < size; ++i) weights[i] = weight(i);
    // Entry age liabilities of new members are 0 but for rounding.
    const double whole = sum(weights);
    if (std::abs(whole) <= 1e-12 * std::abs(totals.benefits)) return false;
    for (std::size_t i = 0; i < size; ++i) covered[i] += amount * weights[i] / whole;
    return true;
  };
  const auto short_now = [&](std::size_t i) {
    return spread.all[i] == 0 ? std::max(0.0, benefits[i] - covered[i]) : 0;
  };
  double owed = 0;
  for (std::size_t i = 0; i < size; ++i) owed += short_now(i);
  const double first_call = std::clamp(shared, 0.0, owed);
  divide(first_call, short_now);
  for (const std::vector<double>* weights : {&std::as_const(by_member.liability), &benefits, &spread.all}) {
    if (divide(shared - first_call, [&](std::size_t i) { return spread.all[i] == 0 ? 0 : (*weights)[i]; })) break;
  }

  for (std::size_t i = 0; i < size; ++i) {
    const bool has_future = spread.all[i] != 0;
    by_member.normal_cost[i] = has_future ? (benefits[i] - covered[i]) * spread.first[i] / spread.all[i] : short_now(i);
    by_member.liability[i] = has_future ? covered[i] : benefits[i] - short_now(i);
  }
}

Column Valuation::per_benefit(const std::vector<double>& column, Batch& batch) const {
  return batch.evaluator.batch().each_lane([&](std::size_t lane) {
    const std::size_t place = batch.first + std::min(lane, batch.members.size() - 1);
    return by_member.benefits[place] == 0 ? 0 : column[place] / by_member.benefits[place];
  });
}

Valuation Valuation::with_interest_shifted(double rise) const {
  ValuationInputs shifted = model.inputs;
  shifted.interest_shift += rise;
  return {std::move(shifted), funding};
}

double Valuation::duration() const {
  if (!has_liability(totals)) return 0;
  const double below = with_interest_shifted(-interest_step).totals.liability;
  return duration_of(totals, below, with_interest_shifted(interest_step).totals.liability);
}

std::vector<double> Valuation::durations(const std::vector<Totals>& sums,
                                         const std::vector<std::uint32_t>& group_of) const {
  const auto liabilities = [&](double rise) {
    const Valuation shifted = with_interest_shifted(rise);
    std::vector<double> by_group(sums.size());
    for (std::size_t place = 0; place < group_of.size(); ++place)
      by_group[group_of[shifted.cohorts.order[place]]] += shifted.by_member.liability[place];
    return by_group;
  };
  const std::vector<double> below = liabilities(-interest_step);
  const std::vector<double> above = liabilities(interest_step);
  std::vector<double> found;
  for (std::size_t group = 0; group < sums.size(); ++group)
    found.push_back(has_liability(sums[group]) ? duration_of(sums[group], below[group], above[group]) : 0);
  return found;
}

}  // namespace accrue
