// Reads a number as a script writes it.
#pragma once

#include <optional>
#include <string_view>

namespace accrue {

/// The value of `1_000`, `-2.5%` or `2.7e-6`; nothing for other text, or for a number too large to hold.
std::optional<double> number_literal(std::string_view text);
/// Reads the number that starts the text, and gives its length: 0 if there is none that a double can hold.
/// Not every standard library has `std::from_chars` for a double.
std::size_t read_decimal(std::string_view text, double& value);

}  // namespace accrue
