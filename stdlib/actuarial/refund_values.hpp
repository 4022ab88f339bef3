// Values a pension's refund for any ratio of the pension to the sum.
#pragma once

#include "stdlib/actuarial/payouts.hpp"

namespace accrue::actuarial {

/// A refund's value is a broken line in that ratio, with a corner at each instalment. Corners are worked out as
/// they are first needed, so this is for one thread.
class RefundValues {
 public:
  /// Whether the pension is paid in instalments, whose amounts vary only by its `growth`.
  static bool suit(const Stream& pension);

  /// `pension` must suit.
  explicit RefundValues(Stream pension);
  RefundValues(const RefundValues&) = delete;
  RefundValues& operator=(const RefundValues&) = delete;
  ~RefundValues() = default;

  /// Of a refund of 1, at the valuation date.
  double value(double pension_per_refund) {
    // Like members have like ratios, so the search starts from the last one's corner.
    while (last_ > 0 && pension_per_refund * corners_[last_].paid >= 1) --last_;
    while ((last_ + 1 < corners_.size() || extend()) && pension_per_refund * corners_[last_ + 1].paid < 1) ++last_;
    if (std::isnan(corners_[last_].deaths)) refuse();
    return corners_[last_].deaths - pension_per_refund * corners_[last_].deaths_times_paid;
  }

 private:
  /// Sums over the periods up to and including one, of the value of 1 on a death in each.
  struct Corner {
    double paid = 0;  ///< By a death in the last of them.
    double deaths = 0, deaths_times_paid = 0;
  };

  bool extend();
  [[noreturn]] void refuse() const { std::rethrow_exception(fault_); }

  Stream pension_;
  Life life_;
  PaidSoFar paid_by_;
  std::vector<Corner> corners_{Corner()};
  std::size_t last_ = 0;
  int years_ = 0;
  std::exception_ptr fault_;  ///< Where the table ran out.
};

}  // namespace accrue::actuarial
