// Warns of members whom no clause pays.
#pragma once

#include "stdlib/valuation/model/compilation.hpp"

namespace accrue {

/// Of one who has left and fits no `for` clause, and of an active one whose census row rules out every clause for
/// retirement, or who must retire with less than quitting would bring. Other exits often bring nothing, as before
/// vesting, and are left to `coverage`.
void review_unpaid_members(Compilation& compilation);

/// Whether any of the cause's clauses applies.
Node is_provided_for(formula::Conditions& ask, const Cause& cause);

}  // namespace accrue
