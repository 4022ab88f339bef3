#pragma once

#include "stdlib/valuation/valuation.hpp"

namespace accrue {

/// Rows for each exit and clause of one member, which sum to the member's valuation.
Value explanation(Question question, const Funding& funding);

}  // namespace accrue
