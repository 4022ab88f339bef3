// Sums a batch's exits into its liability and normal cost.
#pragma once

#include "stdlib/valuation/cost/attribution.hpp"

namespace accrue {

/// Values a batch's members, each as one life, in money of the valuation date.
class Costing final : private ExitVisitor {
 public:
  struct Cost {
    Column benefits, liability, normal_cost;
  };

  explicit Costing(Batch& batch);

  /// For members who are still at work at the start of the year `now`. Results last for the batch. Under a
  /// method that spreads from today, liability and normal cost are entry age ones if `from_entry`, and else 0.
  void run(int now = 0, bool from_entry = false);

  Cost total;
  std::vector<Cost> by_cause;  ///< By the model's headings.
  Column salary, contributions, spread;
  Column payroll, first_spread;  ///< The part of `salary` and of `spread` that falls in the year `now`.
  Column first_contributions;    ///< The same, of `contributions`.

 private:
  struct Sums {
    Accumulator benefits, earned, earned_next;
  };

  /// What a span of years is worth.
  struct Period {
    std::vector<Column> benefits;  ///< By cause.
    Column spread;
    Column staying;  ///< The chance of being at work at its end.
  };

  void leave(const Exit& exit) override;
  void work(const Work& work) override;
  Period value_years(int from, int to, Column at_work);
  /// Adds `scale` times a later period.
  void extend(Period& period, const Period& later, Column scale);
  int look_back_agrees_from();
  /// The look-back has today's rates from the year `agreed`, where `at_work` remain and their exits are worth `tail`.
  void spread_from_entry(int agreed, Column at_work, const Period& tail);

  Batch& batch_;
  const Model& model_;
  Exits exits_;
  Attribution attribution_;
  int now_ = 0;
  std::vector<Sums> sums_;
  Accumulator salary_, contributions_, spread_, payroll_, first_spread_, first_contributions_;
};

}  // namespace accrue
