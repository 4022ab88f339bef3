// Warns of a `let` that no figure of a question depends on, above all one that `with` has set.
#pragma once

#include "stdlib/valuation/model/model.hpp"

namespace accrue {

/// It goes by the script and not by the members, so that a tier with no members today draws no warning.
void review_unread_entries(const Model& model);

}  // namespace accrue
