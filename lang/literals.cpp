#include "lang/literals.hpp"

#include <fast_float/fast_float.h>

#include <cmath>
#include <string>

namespace accrue {

Decimal leading_decimal(std::string_view text) {
  double value = 0;
  const auto [stop, fault] = fast_float::from_chars(text.data(), text.data() + text.size(), value);
  const std::string_view read = text.substr(0, static_cast<std::size_t>(stop - text.data()));
  const bool is_too_small = value == 0 && read.find_first_of("123456789") < read.find_first_of("eE");
  if (fault != std::errc() || is_too_small || !std::isfinite(value)) return {read.size(), std::nullopt};
  return {read.size(), value};
}

std::optional<double> number_literal(std::string_view text) {
  std::string digits(text);
  std::erase(digits, '_');
  double divisor = 1;
  if (digits.ends_with('%')) {
    digits.pop_back();
    // Moving the point makes 7% the very same number as 0.07, which dividing by 100 does not always.
    if (digits.find_first_of("eE") == std::string::npos) {
      digits += "e-2";
    } else {
      divisor = 100;
    }
  }
  const auto [length, value] = leading_decimal(digits);
  if (!value || length != digits.size()) return std::nullopt;
  return *value / divisor;
}

}  // namespace accrue
