#include "lang/literals.hpp"

#include <fast_float/fast_float.h>

#include <cmath>
#include <string>

namespace accrue {

std::size_t read_decimal(std::string_view text, double& value) {
  const auto [stop, fault] = fast_float::from_chars(text.data(), text.data() + text.size(), value);
  if (fault != std::errc()) return 0;
  const std::string_view read = text.substr(0, static_cast<std::size_t>(stop - text.data()));
  const bool is_too_small = value == 0 && read.find_first_of("123456789") < read.find_first_of("eE");
  return is_too_small || !std::isfinite(value) ? 0 : read.size();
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
  double value = 0;
  if (digits.empty() || read_decimal(digits, value) != digits.size()) return std::nullopt;
  return value / divisor;
}

}  // namespace accrue
