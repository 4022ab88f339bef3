// Adds up the payments that a batch is expected to bring in each year.
#pragma once

#include <unordered_map>

#include "stdlib/valuation/engine/benefits.hpp"

namespace accrue {

/// Expected payments by year. It adds up how many units of each stream are expected, and only then lays
/// each stream out.
class YearlyPayments {
 public:
  struct Year {
    double paid = 0, earned = 0, present_value = 0;
    // Only for a forecast, and in that year's money.
    double timed = 0, at_end = 0, still_to_pay = 0;
  };
  using Years = std::vector<Year>;

  enum class Use : std::uint8_t { cash_flows, flows_by_date, forecast };

  YearlyPayments(Batch& batch, Use use) : batch_(batch), use_(use) {}

  /// `earned` is how many of its expected units are.
  void add(const Exit& exit, const Benefit& benefit, Column chance, Column amount, Column earned);
  [[nodiscard]] Years years() &&;
  static void merge(Years& sums, const Years& more);

 private:
  struct Held {
    Value stream;
    double units = 0, earned = 0;
  };

  void hold_units(Column streams, Column needed, Column units, Column earned);
  Held& hold(double handle);
  void enter(const std::vector<actuarial::Stream::Year>& unit, double units, double earned,
             const std::function<double(double)>& discount);
  void lay_out();

  Batch& batch_;
  Use use_;
  std::vector<Held> held_;
  std::unordered_map<const Object*, std::size_t> places_;
  std::size_t last_ = 0;
  std::vector<actuarial::Stream::Year> lump_sums_;
  Years years_;
};

}  // namespace accrue
