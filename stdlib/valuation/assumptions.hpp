#pragma once

#include "runtime/function.hpp"
#include "stdlib/actuarial/improvement.hpp"
#include "stdlib/actuarial/interest.hpp"
#include "stdlib/actuarial/life_table.hpp"

// Tables, scales and curves as a script's values.
namespace accrue {

struct TableValue final : Object {
  explicit TableValue(actuarial::TableDefinition definition) : table(std::move(definition)) {}
  [[nodiscard]] std::string noun() const override { return "a table"; }
  [[nodiscard]] std::string summary() const override;
  [[nodiscard]] std::optional<Value> field(std::string_view name, const Span& at) const override;
  [[nodiscard]] Words field_names() const override { return {"name", "source", "first_age", "last_age"}; }

  actuarial::LifeTable table;
};

struct ScaleValue final : Object {
  explicit ScaleValue(actuarial::ImprovementScale scale)
      : scale(std::make_shared<const actuarial::ImprovementScale>(std::move(scale))) {}
  [[nodiscard]] std::string noun() const override { return "an improvement scale"; }
  [[nodiscard]] std::string summary() const override;

  std::shared_ptr<const actuarial::ImprovementScale> scale;
};

struct CurveValue final : Object {
  explicit CurveValue(actuarial::Interest interest) : interest(std::move(interest)) {}
  [[nodiscard]] std::string noun() const override { return "a curve of interest rates"; }
  [[nodiscard]] std::string summary() const override { return interest.text(); }

  actuarial::Interest interest;
};

/// A basis's interest, as its formulas give it for one member.
struct DiscountingValue final : Object {
  explicit DiscountingValue(actuarial::Discounting discounting)
      : discounting(std::make_shared<const actuarial::Discounting>(std::move(discounting))) {}
  [[nodiscard]] std::string noun() const override { return "interest"; }

  std::shared_ptr<const actuarial::Discounting> discounting;
};

Value make_table(actuarial::TableDefinition definition);
const actuarial::LifeTable& table_in(const Arguments& given, std::string_view name);
/// The option `year:`, if it is given.
std::optional<int> year_in(const Arguments& given);

/// A yearly rate of interest or growth must be above -100% and below 100%, which catches 7 where 7% was meant.
double plausible_rate(double rate, std::string_view what, const Span& at);
/// The same check on a number or a formula.
Value yearly_rate(const Value& rate, const std::string& what, const Span& at);
/// A number or a curve.
actuarial::Interest interest_of(const Value& value, std::string_view what, const Span& at);

/// Runs `work`, and turns a fault in the mathematics into an error at `at`.
template <class Work>
auto placed_at(const Span& at, const Work& work) {
  try {
    return work();
  } catch (const std::domain_error& fault) {
    throw error_of(fault, at);
  }
}

}  // namespace accrue
