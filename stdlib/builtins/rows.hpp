#pragma once

#include "runtime/collections.hpp"

namespace accrue {

/// A record of the count, and of the total of each column that holds amounts.
Value sum_of_rows(const Rows& rows, const Span& at);

}  // namespace accrue
