// Warns of a formula that is read at another time than its author had in mind.
#pragma once

#include "stdlib/valuation/model/compilation.hpp"

namespace accrue {

/// Of a test such as `service == 25` that the years step over, a year of hire that drifts, a part of service that
/// exceeds the whole in the look-back, and a decrement that goes on after retirement has opened.
void review_clocks(Compilation& compilation);

}  // namespace accrue
