// A valuation as a script sees it.
#pragma once

#include "stdlib/valuation/cost/valuation.hpp"

namespace accrue {

/// Rows and duration are worked out when they are first read.
Value result_of(const std::shared_ptr<const Valuation>& valuation);

/// The fields of a result that it does not list.
Value further_results(const std::shared_ptr<const Valuation>& valuation);
/// `id` and the members' other columns, then `figures`, which are by place in the cohorts' order.
Value member_rows(const Cohorts& cohorts,
                  const std::vector<std::pair<std::string, const std::vector<double>*>>& figures);

}  // namespace accrue
