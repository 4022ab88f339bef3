#include "stdlib/valuation/funding/closing_liabilities.hpp"

#include <fmt/format.h>

#include "runtime/arranging.hpp"
#include "stdlib/valuation/cost/valuation.hpp"

namespace accrue {
namespace {

Value picked_rows(const std::shared_ptr<const Rows>& rows, const std::vector<std::size_t>& places) {
  return picked(rows, Positions(places.begin(), places.end()));
}

/// The liability of each of `rows` a year after the question's date.
std::vector<double> liabilities_later(ValuationInputs inputs, const Value& rows, const Span& at) {
  if (rows.list().size() == 0) return {};
  auto members = std::make_shared<Members>(rows, at);
  members->date_after(*inputs.members, 1);
  inputs.members = std::move(members);
  ++inputs.years_later;
  ++inputs.time_at_start;
  const Valuation valuation(std::move(inputs), {});
  std::vector<double> liabilities(valuation.cohorts.order.size());
  for (std::size_t place = 0; place < liabilities.size(); ++place)
    liabilities[valuation.cohorts.order[place]] = valuation.by_member.liability[place];
  return liabilities;
}

Value with_actual_pay(const Members& before, const std::shared_ptr<const Rows>& later,
                      const std::vector<std::size_t>& stayers, const Movements& movements, Fields changes) {
  if (stayers.empty()) return make_list({});
  std::vector<std::size_t> later_rows;
  for (const std::size_t member : stayers) later_rows.push_back(movements.of_member[member].later_row);
  const Value now = picked_rows(later, later_rows);
  for (const std::string& name : later->names()) {
    if (name == "salary" || name.starts_with("salary_")) changes.emplace_back(name, *now.object()->field(name, {}));
  }
  for (const char* name : {"age", "service"}) {
    const PlainList* years = before.numbers(name);
    if (years != nullptr)
      changes.emplace_back(name,
                           make_numbers(stayers.size(), [&](std::size_t i) { return years->numbers[stayers[i]] + 1; }));
  }
  return with_columns(*picked_rows(before.rows, stayers).as<Rows>(), changes);
}

}  // namespace

std::vector<double> closing_liabilities(const Model& model, const std::shared_ptr<const Rows>& later,
                                        const std::vector<std::size_t>& rows, const Span& at) {
  return liabilities_later(model.inputs, picked_rows(later, rows), at);
}

std::vector<double> liabilities_on_actual_pay(const Model& model, const std::shared_ptr<const Rows>& later,
                                              const std::vector<std::size_t>& stayers, const Movements& movements,
                                              const MemberYears& years, const Span& at) {
  // A balance that differs from the one expected is a change in the data, and no part of the effect of pay.
  ValuationInputs as_expected = model.inputs;
  Fields balances;
  for (std::size_t account = 0; account < model.program->accounts.size(); ++account) {
    const std::string& name =
        as_expected.carried_openings.emplace_back(fmt::format("balance of account {}", account + 1));
    balances.emplace_back(name, make_numbers(stayers.size(), [&](std::size_t i) {
                            return years.of_member[stayers[i]].balances[account];
                          }));
  }
  return liabilities_later(as_expected,
                           with_actual_pay(*model.inputs.members, later, stayers, movements, std::move(balances)), at);
}

}  // namespace accrue
