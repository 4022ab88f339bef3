// Counts those who are drawing any of several pensions.
#pragma once

#include <span>

#include "stdlib/actuarial/stream.hpp"

namespace accrue::actuarial {

/// Leavers who hold the same pensions. Each counts once in a year, if at its start the pensions together are paying
/// anything, to the member or to a survivor.
///
/// A member dies only once. So where the pensions have different tables, one who outlives a share of the lives on one
/// outlives the same share on the others. The same goes for the spouse.
class Drawers {
 public:
  explicit Drawers(std::span<const Stream* const> pensions);

  /// Lives who hold so many units of each pension, none of them 0.
  void add(std::span<const double> units, double lives);
  /// Whether lives can be added with no word of their units, given that these are all above 0.
  [[nodiscard]] bool are_all_positive() const { return !has_negative_; }
  void add(double lives) { in_every_cell_ += lives; }
  /// Adds the expected number in each year from `first_year` on.
  void add_to(std::vector<double>& by_year, std::size_t first_year) const;

 private:
  /// A way for the deaths to have fallen by the start of a year, in which some pension is being paid.
  struct Cell {
    std::size_t year;
    double chance;
    double lives = 0;  ///< Besides those in every cell.
  };
  struct Paying : Stream::InPayment {
    std::size_t pension;
  };

  void add_year(std::span<const Paying> paying);

  std::size_t pensions_;
  std::vector<Cell> cells_;
  std::vector<double> amounts_;  ///< By cell, then by pension.
  bool has_negative_ = false;
  double in_every_cell_ = 0;
  std::vector<double> ranks_, spouse_ranks_, grid_;  ///< Room for `add_year`.
};

}  // namespace accrue::actuarial
