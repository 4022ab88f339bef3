// The share of a benefit that a unit credit method counts as earned.
#pragma once

#include "stdlib/valuation/engine/exits.hpp"

namespace accrue {

/// How much of an exit's value an `attribute` has earned, for one batch.
class Attribution {
 public:
  explicit Attribution(Batch& batch) : batch_(batch) {}
  /// Call this for each new batch.
  void clear() { known_.clear(); }

  /// What has been earned by the start of `year`, of a benefit whose `value` allows for the chance of the exit.
  Column earned(const Benefit& benefit, const Exit& exit, int year, const Column& value);
  /// The same as a share, for a benefit with no `earned`. It matters only where `weight` is not 0.
  Column share(const Benefit& benefit, const Exit& exit, int year, const Column& weight);

 private:
  struct Known {
    Node node;
    int year;
    Column column;
  };
  Column at_start_of(int year, Node node, const Column& weight);

  Batch& batch_;
  std::vector<Known> known_;
};

}  // namespace accrue
