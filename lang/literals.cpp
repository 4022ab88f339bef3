#include "lang/literals.hpp"

#include <charconv>
#include <cmath>
#include <string>

namespace accrue {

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
  const char* end = digits.data() + digits.size();
  const auto [stop, fault] = std::from_chars(digits.data(), end, value);
  if (fault != std::errc() || stop != end || !std::isfinite(value)) return std::nullopt;
  return value / divisor;
}

}  // namespace accrue
