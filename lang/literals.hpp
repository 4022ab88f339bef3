// Reads a number as a script writes it.
#pragma once

#include <optional>
#include <string_view>

namespace accrue {

/// The value of `1_000`, `-2.5%` or `2.7e-6`; nothing for other text, or for a number too large to hold.
std::optional<double> number_literal(std::string_view text);

struct Decimal {
  std::size_t length = 0;
  std::optional<double> value;  ///< Nothing if there is no number, or a double cannot hold it.
};
/// The number that starts the text. Not every standard library has `std::from_chars` for a double.
Decimal leading_decimal(std::string_view text);

}  // namespace accrue
