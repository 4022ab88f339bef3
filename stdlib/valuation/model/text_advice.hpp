// Warns of a code in a formula that the census spells another way.
#pragma once

#include "stdlib/valuation/model/compilation.hpp"

namespace accrue {

/// Of `member.class == "Safety"` where some members have "safety", and so quietly take the other branch.
void review_texts(Compilation& compilation);

}  // namespace accrue
