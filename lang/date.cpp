#include "lang/date.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <chrono>
#include <cmath>
#include <utility>

namespace accrue {
namespace {

namespace chrono = std::chrono;

chrono::year_month_day civil(Date date) { return chrono::sys_days(chrono::days(date.days)); }
Date from_civil(chrono::year_month_day day) {
  return {static_cast<int>(chrono::sys_days(day).time_since_epoch().count())};
}

/// A day past the end of its month is the month's last.
Date within_month(const chrono::year_month_day& date) {
  return from_civil(date.ok() ? date : chrono::year_month_day(date.year() / date.month() / chrono::last));
}

}  // namespace

std::optional<Date> Date::of(int year, int month, int day) {
  if (year < 1 || year > 9999 || month < 1 || month > 12 || day < 1 || day > 31) return std::nullopt;
  const chrono::year_month_day date = chrono::year(year) / month / day;
  return date.ok() ? std::optional(from_civil(date)) : std::nullopt;
}

std::optional<Date> Date::from_iso(std::string_view text) {
  if (text.size() != 10 || text[4] != '-' || text[7] != '-') return std::nullopt;
  const auto digits = [&](std::size_t from, std::size_t count) {
    int number = 0;
    const char* end = text.data() + from + count;
    return std::from_chars(text.data() + from, end, number).ptr == end ? number : 0;
  };
  return of(digits(0, 4), digits(5, 2), digits(8, 2));
}

int Date::year() const { return static_cast<int>(civil(*this).year()); }
int Date::month() const { return static_cast<int>(static_cast<unsigned>(civil(*this).month())); }
int Date::day() const { return static_cast<int>(static_cast<unsigned>(civil(*this).day())); }
std::string Date::iso() const { return fmt::format("{:04}-{:02}-{:02}", year(), month(), day()); }

Date Date::plus_months(int months) const { return within_month(civil(*this) + chrono::months(months)); }

double years_between(Date from, Date to) {
  if (to < from) return -years_between(to, from);
  const chrono::year_month_day start = civil(from);
  const auto anniversary = [&](int years) { return within_month(start + chrono::years(years)).days; };
  int years = to.year() - static_cast<int>(start.year());
  int last = anniversary(years);
  const int next = last > to.days ? std::exchange(last, anniversary(--years)) : anniversary(years + 1);
  return years + static_cast<double>(to.days - last) / (next - last);
}

Date years_before(Date to, double years) {
  const int guess = to.days - static_cast<int>(std::lround(years * 365.2425));
  const auto miss = [&](Date from) { return std::abs(years_between(from, to) - years); };
  Date best{guess - 2};
  for (Date next{guess - 1}; next.days <= guess + 2; ++next.days) {
    if (miss(next) < miss(best)) best = next;
  }
  return best;
}

}  // namespace accrue
