#pragma once

#include <cmath>
#include <cstddef>
#include <limits>

namespace accrue::formula {

/// The most members in a batch.
constexpr std::size_t batch_size = 256;
/// A batch is padded to a multiple of this with copies of its last member, so no kernel has a tail.
constexpr std::size_t lane_group = 8;

/// Marks the lane of a member for whom an operation failed. It is an error only if it reaches a result.
constexpr double failed = std::numeric_limits<double>::quiet_NaN();

/// One number for each member of a batch. Like members often agree, and then it is held once.
struct Column {
  const double* lanes = nullptr;
  double same = 0;
  bool faulty = false;  ///< Some lane may be `failed`.

  Column() = default;
  Column(double number) : same(number), faulty(std::isnan(number)) {}  // NOLINT(google-explicit-constructor)
  Column(const double* numbers, bool any_failed) : lanes(numbers), faulty(any_failed) {}

  [[nodiscard]] bool uniform() const { return lanes == nullptr; }
  [[nodiscard]] bool is(double number) const { return lanes == nullptr && same == number; }
  [[nodiscard]] double operator[](std::size_t lane) const { return lanes != nullptr ? lanes[lane] : same; }
};

}  // namespace accrue::formula
