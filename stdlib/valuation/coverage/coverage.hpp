// What a valuation used and whom it paid, as rows for a reviewer.
#pragma once

#include "stdlib/valuation/model/model.hpp"

namespace accrue {

/// What was asked, kept with a result so that it can be looked into.
struct Question final : Object {
  Question(ValuationInputs inputs, const Span& at) : inputs(std::move(inputs)), at(at) {}
  [[nodiscard]] std::string noun() const override { return "a question"; }
  /// Whether the script wrote its plan and basis in the same places. The library's variants of a basis are like any.
  [[nodiscard]] bool is_like(const ValuationInputs& other) const;

  [[nodiscard]] std::optional<Value> field(std::string_view name, const Span& where) const override {
    return further.is(Kind::record) ? further.record().field(name, where) : std::nullopt;
  }

  Value further;  ///< A record of the fields that the result does not list.
  ValuationInputs inputs;
  Span at;
};

/// The rows `kind name line members pv_benefits note`. The question is worked through again, so a valuation pays
/// nothing for this until it is asked for.
Value coverage(const ValuationInputs& inputs);

}  // namespace accrue
