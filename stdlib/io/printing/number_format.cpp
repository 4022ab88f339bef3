#include "stdlib/io/printing/number_format.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>

#include "stdlib/io/column_names.hpp"

namespace accrue {
namespace {

constexpr int lone_digits = 10;
constexpr int column_digits = 7;
constexpr int rate_digits = 5;
constexpr int digits_of_smallest = 3;
constexpr int most_decimals = 10;
constexpr double too_large_for_fixed = 1e15;
constexpr double too_small_for_fixed = 1e-6;
constexpr double cents_from = 1e3;
constexpr double no_cents_from = 1e6;
/// A number this many times smaller than its neighbours is as likely rounding noise as not.
constexpr double negligible = 1e6;

/// Digits before the point; 0 or less for a number below 1.
int magnitude(double size) { return static_cast<int>(std::floor(std::log10(size))) + 1; }

bool is_exact_to(double size, int decimals) {
  const double units = size * std::pow(10.0, decimals);
  return std::abs(units - std::round(units)) <= 1e-13 * units;
}

/// A count of units of the last decimal place, which is far quicker to write than a double.
std::string units_text(long long units, int decimals, bool grouped) {
  std::string text;
  long long rest = std::abs(units);
  for (int place = -decimals; rest > 0 || place <= 0; ++place, rest /= 10) {
    if (place == 0 && decimals > 0) text += '.';
    if (grouped && place > 0 && place % 3 == 0) text += ',';
    text += static_cast<char>('0' + rest % 10);
  }
  if (units < 0) text += '-';
  std::reverse(text.begin(), text.end());
  return text;
}

void drop_final_zeros(std::string& text) {
  if (text.find('.') == std::string::npos) return;
  text.erase(text.find_last_not_of('0') + 1);
  if (text.back() == '.') text.pop_back();
}

}  // namespace

double nearest_whole(double number) {
  // Past this size the nudge would reach digits that were really written.
  constexpr double nudged_below = 1e14;
  constexpr double nudge = 1 + 2 * std::numeric_limits<double>::epsilon();
  return std::round(std::abs(number) < nudged_below ? number * nudge : number) + 0.0;
}

std::string fixed_text(double number, int decimals, bool grouped) {
  const double scale = std::pow(10.0, decimals);
  const double units = number * scale;
  if (std::abs(units) < too_large_for_fixed)
    return units_text(static_cast<long long>(nearest_whole(units)), decimals, grouped);
  std::string text = fmt::format("{:.{}f}", number, decimals);
  const std::size_t first_digit = number < 0 ? 1 : 0;
  for (std::size_t at = std::min(text.find('.'), text.size()); grouped && at > first_digit + 3;) {
    at -= 3;
    text.insert(at, 1, ',');
  }
  return text;
}

std::string lone_number_text(double number, bool grouped) {
  const double size = std::abs(number);
  if (size == 0) return "0";
  if (size >= too_large_for_fixed || size < too_small_for_fixed) return fmt::format("{:.{}g}", number, lone_digits);
  // A lone number of four digits is as likely a year as an amount.
  std::string text = fixed_text(number, std::max(0, lone_digits - magnitude(size)), grouped && size >= 10'000);
  drop_final_zeros(text);
  return text;
}

void append_exact(std::string& text, double number) {
  std::array<char, 32> digits{};
  char* const begin = digits.data();
  char* const end = begin + digits.size();
  const bool whole = std::abs(number) < too_large_for_fixed && number == std::floor(number);
  text.append(
      begin,
      (whole ? std::to_chars(begin, end, static_cast<long long>(number)) : std::to_chars(begin, end, number)).ptr);
}

namespace {

/// `interest` may also be a sum of money, and `pay_rate` a wage: no true rate is this large.
bool reads_as_rate(std::string_view name, double largest) {
  return is_rate_name(name) && largest <= (name.ends_with("ratio") || name.ends_with("cost_rate") ? 100 : 2);
}

}  // namespace

std::string field_number_text(std::string_view name, double number, double largest) {
  return NumberStyle::for_field(name, number, largest).text(number);
}

NumberStyle NumberStyle::for_field(std::string_view name, double number, double largest) {
  NumberStyle style = for_column(name, {&number, 1});
  const double size = std::abs(number);
  if (style.percent || size == 0 || size >= too_large_for_fixed) return style;
  if (size < 1e-4 && size * negligible < largest) {
    // It may be a true figure of another kind, so it is shortened but not hidden.
    style.scientific = true;
    style.decimals = 1;
  } else if (size >= 10 * cents_from && largest >= no_cents_from) {
    style.decimals = 0;
  }
  return style;
}

NumberStyle NumberStyle::for_column(std::string_view name, std::span<const double> numbers) {
  double largest = 0;
  for (const double number : numbers) largest = std::max(largest, std::abs(number));
  NumberStyle style{.percent = reads_as_rate(name, largest), .grouped = !is_label_name(name)};
  if (largest == 0) return style;
  const double scale = style.percent ? 100 : 1;
  largest *= scale;
  if (largest >= too_large_for_fixed || largest < too_small_for_fixed) {
    style.scientific = true;
    style.decimals = rate_digits - 1;
    return style;
  }

  int limit = std::max(0, (style.percent ? rate_digits : column_digits) - magnitude(largest));
  if (largest >= cents_from) {
    // Money: cents, or whole units once it runs to millions.
    limit = largest < no_cents_from ? 2 : 0;
  } else {
    double smallest = largest;
    for (const double number : numbers) {
      const double size = scale * std::abs(number);
      if (size >= std::max(too_small_for_fixed, largest / negligible)) smallest = std::min(smallest, size);
    }
    limit = std::min(most_decimals, std::max(limit, digits_of_smallest - magnitude(smallest)));
  }
  for (const double number : numbers) {
    while (style.decimals < limit && !is_exact_to(scale * std::abs(number), style.decimals)) ++style.decimals;
  }
  if (largest >= cents_from && style.decimals == 1) style.decimals = 2;
  return style;
}

std::string NumberStyle::text(double number) const {
  if (percent) number *= 100;
  std::string digits =
      scientific ? fmt::format("{:.{}e}", number + 0.0, decimals) : fixed_text(number, decimals, grouped);
  if (percent) digits += '%';
  return digits;
}

}  // namespace accrue
