// Warns when a variant of a basis changes a table, or the spouse's age, that some payments give for themselves.
#pragma once

#include "stdlib/valuation/model/compilation.hpp"

namespace accrue {

void review_own_tables(Compilation& compilation);

}  // namespace accrue
