// Warns of a guarantee or a term that starts again today, for pensioners whose census says when it began.
#pragma once

#include "stdlib/valuation/model/compilation.hpp"

namespace accrue {

void review_start_dates(Compilation& compilation);

}  // namespace accrue
