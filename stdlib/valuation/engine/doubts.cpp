#include "stdlib/valuation/engine/doubts.hpp"

#include <algorithm>

namespace accrue {

void settle_doubts(const Cohorts& cohorts) {
  const std::vector<Doubt>& doubts = cohorts.model.doubts;
  if (doubts.empty()) return;
  // A doubt that looks through a member's years costs a good part of a valuation. Groups are in order of age and
  // service, so an even sample of them meets every kind of career.
  constexpr std::size_t most_sampled = 200;
  const std::size_t size = cohorts.order.size();
  const std::size_t stride = cohorts.groups() <= most_sampled ? 1 : size / most_sampled + 1;

  using Found = std::vector<MemberList>;
  const std::vector<Found> parts = cohorts.run([&](Batch& batch) {
    Found found(doubts.size());
    while (batch.next()) {
      const bool is_sampled = (batch.first + batch.members.size()) / stride != batch.first / stride;
      for (std::size_t i = 0; i < doubts.size(); ++i) {
        const Doubt& doubt = doubts[i];
        if (doubt.cause != batch.cause || !(doubt.needs_everyone || (is_sampled && found[i].empty()))) continue;
        const Column holds = batch.evaluator.read(doubt.holds);
        for (std::size_t lane = 0; lane < batch.members.size() && !holds.is(0); ++lane) {
          if (holds[lane] == 1 && batch.count[lane] > 0) found[i].push_back(batch.members[lane]);
        }
      }
    }
    return found;
  });
  for (std::size_t i = 0; i < doubts.size(); ++i) {
    MemberList members;
    for (const Found& part : parts) members.insert(members.end(), part[i].begin(), part[i].end());
    std::ranges::sort(members);
    if (!members.empty()) doubts[i].warn(members);
  }
}

}  // namespace accrue
