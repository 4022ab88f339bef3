// A valuation's expected payments, year by year.
#pragma once

#include "stdlib/valuation/cost/valuation.hpp"

namespace accrue {

/// Rows of each year's expected payments: `year benefits earned present_value`.
Value cash_flows(const Valuation& valuation);
/// The same, for discounting on another curve. What is due on an anniversary is all in the year that then starts, in
/// arrears or not, so that a row never mixes two anniversaries or two segments of a curve.
Value flows_by_date(const Valuation& valuation);

}  // namespace accrue
