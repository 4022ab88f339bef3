// A valuation as a script sees it.
#pragma once

#include "stdlib/valuation/cost/groups.hpp"

namespace accrue {

/// Rows and duration are worked out when they are first read. Without `groups` there is no `by_group`.
Value result_of(const std::shared_ptr<const Valuation>& valuation, const std::shared_ptr<const MemberGroups>& groups);
/// Fields of the result that are read by name and never listed, so that stored output and messages stay as they are.
Value further_results(const std::shared_ptr<const Valuation>& valuation);

/// `id` and the members' other columns, then `figures`, which are by place in the cohorts' order.
Value member_rows(const Cohorts& cohorts,
                  const std::vector<std::pair<std::string, const std::vector<double>*>>& figures);

}  // namespace accrue
