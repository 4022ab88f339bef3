// Counts the members who reach each part of a plan and a basis, and the value that passes through it.
#pragma once

#include "stdlib/valuation/coverage/probes.hpp"

namespace accrue {

struct Tally {
  double members = 0;
  double value = 0;           ///< Of the payments.
  double exits = 0;           ///< The number expected.
  bool is_paid_for = false;   ///< A clause reads it, so `value` has a meaning.
  bool in_look_back = false;  ///< Some member reaches it there.
  void add(const Tally& other);
};

struct Tallies {
  std::vector<Tally> sites;
  std::vector<Tally> causes, unpaid, overlaps;  ///< By cause or status.
  std::vector<MemberList> unpaid_members;       ///< By status.
  /// By an option such as `mortality:`, which is known by its name and its place.
  std::map<std::tuple<const Source*, std::size_t, std::size_t, std::string_view>, Tally> own_assumptions;
};

/// It lists every member's exits again.
Tallies tally(const Probes& probes);

}  // namespace accrue
