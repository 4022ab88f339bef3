// Warns of payments that are probably not those of the plan: the wrong life, the wrong size, or two for one.
#pragma once

#include "stdlib/valuation/model/compilation.hpp"

namespace accrue {

void review_benefits(Compilation& compilation);

}  // namespace accrue
