// Warns where rounding the age of a member who has left moves the end of a pension that is about to stop.
#pragma once

#include "stdlib/valuation/model/compilation.hpp"

namespace accrue {

void review_rounded_ages(Compilation& compilation);

}  // namespace accrue
