#pragma once

#include <fast_float/fast_float.h>

#include <cmath>
#include <limits>
#include <string_view>

#include "lang/date.hpp"

namespace accrue {

/// What these give for a cell that is not of their type, and what a `PlainList` holds for a blank.
inline constexpr double no_number = std::numeric_limits<double>::quiet_NaN();

inline double cell_number(std::string_view cell) {
  double number = 0;
  const char* end = cell.data() + cell.size();
  const fast_float::from_chars_result read = fast_float::from_chars(cell.data(), end, number);
  return read.ec == std::errc() && read.ptr == end && std::isfinite(number) ? number : no_number;
}

/// As `Date::days`.
inline double cell_date(std::string_view cell) {
  const std::optional<Date> date = Date::from_iso(cell);
  return date ? date->days : no_number;
}

}  // namespace accrue
