// Puts a model's doubts to the members, and warns of those that hold.
#pragma once

#include "stdlib/valuation/engine/cohorts.hpp"

namespace accrue {

/// A model with no doubts costs nothing.
void settle_doubts(const Cohorts& cohorts);

}  // namespace accrue
