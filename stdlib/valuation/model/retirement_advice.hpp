// Warns of a kind of retirement that is written as a decrement, or that the plan has left out.
#pragma once

#include "stdlib/valuation/model/compilation.hpp"

namespace accrue {

void review_retirements(Compilation& compilation);

}  // namespace accrue
