// Warns of a `with` that does more than it says, or less.
#pragma once

#include "stdlib/valuation/model/compilation.hpp"

namespace accrue {

/// Of a clause that it ends unasked, a cause that it adds and nothing pays, a status or an assumption that nothing has
/// or reads, and a new table that some payments do not follow.
void review_variants(Compilation& compilation);

}  // namespace accrue
