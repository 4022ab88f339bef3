// Counts the pensioners that a batch is expected to have in each year.
#pragma once

#include <map>

#include "stdlib/actuarial/drawers.hpp"
#include "stdlib/valuation/engine/benefits.hpp"

namespace accrue {

/// A member counts once, so the pensions of an exit are taken together, in each way that its clauses can turn out.
class Pensioners {
 public:
  explicit Pensioners(Batch& batch) : batch_(batch) {}

  void add(const Exit& exit);
  /// At the start of each year. One who retires on that day counts from the next.
  [[nodiscard]] std::vector<double> by_year() &&;

 private:
  struct Held {
    Column stream, units;
  };
  /// The first year in which its members count, and their pensions.
  using Key = std::pair<std::size_t, std::vector<const actuarial::Stream*>>;
  struct Alike {
    std::vector<Value> streams;  ///< These keep the key's addresses in use.
    actuarial::Drawers drawers;
  };

  void turn_out(std::span<const Clause> clauses, const Column& chance);
  void count(const Column& chance);
  /// Those with the same pensions as a lane, whose units are left in `units_`. It is null if the lane has none.
  actuarial::Drawers* drawers_like(std::size_t lane);
  void settle();

  Batch& batch_;
  std::vector<Held> held_;
  Key key_;
  std::vector<double> handles_, units_;
  std::map<Key, Alike> alike_;
  /// As they were met. A sum in the order of addresses would differ from run to run in its last digit.
  std::vector<const std::pair<const Key, Alike>*> in_order_;
  std::pair<const Key, Alike>* last_ = nullptr;
  std::vector<double> by_year_;
};

}  // namespace accrue
