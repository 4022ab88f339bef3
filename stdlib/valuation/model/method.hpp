// Compiles a cost method.
#pragma once

#include "stdlib/valuation/model/compilation.hpp"

namespace accrue {

/// It is needed before any formula is read.
Earning earning_of(const Block& method);
void read_method(Compilation& compilation, const Block& block);

}  // namespace accrue
