// Calendar dates, and their arithmetic.
#pragma once

#include <compare>
#include <optional>
#include <string>
#include <string_view>

namespace accrue {

struct Date {
  int days = 0;  ///< Since 1970-01-01.

  static std::optional<Date> of(int year, int month, int day);
  static std::optional<Date> from_iso(std::string_view text);

  [[nodiscard]] int year() const;
  [[nodiscard]] int month() const;
  [[nodiscard]] int day() const;
  [[nodiscard]] std::string iso() const;
  /// The same day of a later month, or that month's last day when it is shorter.
  [[nodiscard]] Date plus_months(int months) const;

  auto operator<=>(const Date&) const = default;
};

/// Whole anniversaries, plus the share of the days between the last one and the next.
double years_between(Date from, Date to);
/// The date from which `years_between` comes nearest to `years`.
Date years_before(Date to, double years);

}  // namespace accrue
