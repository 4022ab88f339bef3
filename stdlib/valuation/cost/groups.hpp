// A valuation's totals for each group of its members.
#pragma once

#include "stdlib/valuation/cost/valuation.hpp"

namespace accrue {

/// Members who are alike in some columns, with the groups in those columns' order and blanks last.
struct MemberGroups {
  MemberGroups(const Members& members, const Words& columns, const Span& at);

  Fields keys;  ///< Each column, with an item for each group.
  std::size_t count = 0;
  std::vector<std::uint32_t> of_member;
};

/// The valuation must have kept `every_total`. Durations are worked out when they are first read.
Value group_rows(const std::shared_ptr<const Valuation>& valuation, const std::shared_ptr<const MemberGroups>& groups);

/// The same valuation, with each amount cut to its vested share.
std::unique_ptr<const Valuation> vested_part_of(const Valuation& valuation);

/// Blank for a cost with no payroll.
Value normal_cost_rate_of(const Valuation::Totals& totals);

}  // namespace accrue
