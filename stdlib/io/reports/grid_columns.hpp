// Gives the members of a printed census the columns that the report leaves out, such as a class or a tier.
#pragma once

#include "runtime/collections.hpp"

namespace accrue {

struct GridColumn {
  std::string name;
  /// The member's value or, for a split, the share of each value.
  std::function<Value(const Value& member)> value_for;
  bool varies = false;  ///< From member to member.
  Span at;
};

/// Sets the columns that do not vary, makes each split, and then sets the rest. Each can read those before it.
/// An id gains the values of the splits and of the columns that do not vary, so it stays unique among joined grids.
Value with_grid_columns(Value members, const std::vector<GridColumn>& splits, const std::vector<GridColumn>& set);

}  // namespace accrue
