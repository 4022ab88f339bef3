// The distribution of each member's loss, over exits and the lifetimes after them.
#pragma once

#include "stdlib/actuarial/present_value.hpp"
#include "stdlib/valuation/engine/benefits.hpp"
#include "stdlib/valuation/risk/exit_scenarios.hpp"
#include "stdlib/valuation/risk/loss.hpp"

namespace accrue {

/// Each member's scenarios, with what the lifetimes after them are worth prepared as a `Law`, which is
/// made from a `PresentValue` and shared by all who hold the same streams in the same proportions.
template <class Law>
class Lifetimes {
 public:
  /// The loss is `certain` + `scale` * the law's value, or just `certain` when there is no law.
  struct Entry {
    double probability, certain, scale;
    const Law* law;
  };
  struct Member {
    std::vector<Entry> entries;
    /// Under continuous timing, the most that the loss moves from one time of exit to the next.
    double spacing = 0;
  };

  Lifetimes(const Loss& loss, Batch& batch, std::function<Law(actuarial::PresentValue)> prepare)
      : loss_(loss), batch_(batch), prepare_(std::move(prepare)) {}

  /// Calls `take(member, row, count)` for each member of the task.
  template <class Take>
  void each_member(const Take& take) {
    // Under continuous timing a distribution needs finer steps than a mean, unless each brings its own pension.
    constexpr int half_months = 24;
    constexpr double few_streams = 50;
    const int parts_of_a_year = loss_.most_streams > few_streams ? 1 : half_months;
    constexpr std::size_t most_laws = 500;
    ExitScenarios scenarios(
        batch_, [this](const ExitScenario& scenario) { add(scenario); }, parts_of_a_year);
    while (batch_.next()) {
      if (laws_.size() > most_laws) laws_.clear();
      members_.assign(batch_.members.size(), {});
      trails_.clear();
      scenarios.list();
      for (std::size_t lane = 0; lane < members_.size(); ++lane) {
        if (batch_.count[lane] > 0)
          take(members_[lane], batch_.members[lane], static_cast<std::size_t>(batch_.count[lane]));
      }
    }
  }

 private:
  using Key = std::vector<std::pair<const actuarial::Stream*, double>>;
  struct Held {
    std::vector<Value> streams;
    Law law;
  };

  void add(const ExitScenario& scenario) {
    for (std::size_t lane = 0; lane < members_.size(); ++lane) {
      if (scenario.probability[lane] == 0) continue;
      Entry entry{scenario.probability[lane], scenario.certain[lane], 0, nullptr};
      key_.clear();
      for (const ExitScenario::Holding& holding : scenario.holdings) {
        if (holding.units[lane] == 0) continue;
        if (key_.empty()) entry.scale = holding.units[lane];
        key_.emplace_back(&stream_of(batch_.evaluator.object(holding.stream[lane])), holding.units[lane] / entry.scale);
      }
      if (!key_.empty()) entry.law = &law(scenario, lane);
      members_[lane].entries.push_back(entry);
      if (batch_.model.timing == Timing::continuous) measure_spacing(scenario, lane);
    }
  }

  void measure_spacing(const ExitScenario& scenario, std::size_t lane) {
    double mean = scenario.certain[lane];
    for (const ExitScenario::Holding& holding : scenario.holdings) mean += holding.units[lane] * holding.factor[lane];
    if (batch_.model.is_retirement(scenario.cause)) return;
    auto& [last, last_move] = trails_.try_emplace({lane, scenario.cause, scenario.ordinal}, mean, 0).first->second;
    // Use the smaller of two successive changes, so that a jump at vesting does not count.
    members_[lane].spacing = std::max(members_[lane].spacing, std::min(last_move, std::abs(mean - last)));
    last_move = std::abs(mean - std::exchange(last, mean));
  }

  const Law& law(const ExitScenario& scenario, std::size_t lane) {
    if (const auto found = laws_.find(key_); found != laws_.end()) return found->second.law;
    std::vector<actuarial::Holding> holdings;
    for (const auto& [stream, units] : key_) holdings.push_back({stream, units});
    return laws_.emplace(key_, Held{scenario.streams(batch_, lane), prepare_(actuarial::PresentValue(holdings))})
        .first->second.law;
  }

  const Loss& loss_;
  Batch& batch_;
  std::function<Law(actuarial::PresentValue)> prepare_;
  std::vector<Member> members_;
  std::map<Key, Held> laws_;
  Key key_;
  std::map<std::array<std::size_t, 3>, std::pair<double, double>> trails_;
};

}  // namespace accrue
