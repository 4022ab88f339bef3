#include <fmt/format.h>

#include <cmath>

#include "runtime/formula/tracing.hpp"
#include "runtime/operators.hpp"
#include "runtime/whole_numbers.hpp"
#include "stdlib/builtins/library.hpp"
#include "stdlib/io/printing/number_format.hpp"

namespace accrue {
namespace {

constexpr int most_digits = 15;

auto mapped(const char* name, double (*function)(double)) {
  return [=](const Arguments& given) { return map_number(name, function, given["x"], given.call); };
}

Value absolute(const Arguments& given) {
  const Value x = as_kind(given["x"], Kind::number, "what `abs` is given", given.call);
  if (x.is(Kind::number)) return std::abs(x.number());
  return extreme(true, x, operate(Operator::subtract, 0.0, x, given.call), given.call);
}

Value rounded(const Arguments& given) {
  if (given["digits"].is(Kind::formula)) {
    return given.per_member({}, [](const Arguments& own, std::span<const Value> /*more*/) { return rounded(own); });
  }
  const int digits = given.whole("digits", -most_digits, most_digits);
  const Value x = as_kind(given["x"], Kind::number, "`x`", given.span("x"));
  // A whole power of ten is exact, and its reciprocal is not.
  const double scale = std::pow(10.0, std::abs(digits));
  const Value units = operate(digits < 0 ? Operator::divide : Operator::multiply, x, scale, given.call);
  return operate(digits < 0 ? Operator::multiply : Operator::divide,
                 map_number("round", nearest_whole, units, given.call), scale, given.call);
}

Value remainder_of(const Arguments& given) {
  const double x = given.number("x");
  const double divisor = given.number("divisor");
  if (divisor == 0) throw Error(given.span("divisor"), "division by zero");
  const double rest = std::fmod(x, divisor);
  // To agree with `floor`, 0.3 is a multiple of 0.1. Whole numbers have no binary error to allow for.
  const bool is_exact = (x == std::floor(x) && divisor == std::floor(divisor)) || std::abs(x / divisor) > 1e14;
  if (rest == 0 || (!is_exact && rounded_down(x / divisor) == rounded_up(x / divisor))) return 0.0;
  return (rest < 0) == (divisor < 0) ? rest : rest + divisor;
}

Value extreme_of(bool greatest, const Arguments& given) {
  const Value& first = given["values"];
  if (given.given.size() > 1) {
    Value result = given.given.front().value;
    for (std::size_t i = 1; i < given.given.size(); ++i) {
      result = extreme(greatest, result, given.given[i].value, given.call);
    }
    return result;
  }
  if (first.is(Kind::formula)) {
    return given.per_member(
        {}, [greatest](const Arguments& own, std::span<const Value> /*more*/) { return extreme_of(greatest, own); });
  }
  if (!first.is(Kind::list)) throw given.not_a("values", "a list when it is the only value");
  const List& list = first.list();
  if (list.size() == 0) throw Error(fmt::format("an empty list has no {} item", greatest ? "greatest" : "least"));
  // Starting with the first item against itself checks its kind in a list of one.
  Value result = list.at(0);
  for (std::size_t i = 0; i < list.size(); ++i) result = extreme(greatest, result, list.at(i), given.call);
  return result;
}

Value date_of(const Arguments& given) {
  const int year = given.whole("year", 1, 9999);
  const int month = given.whole("month", 1, 12);
  const int day = given.whole("day", 1, 31);
  if (const std::optional<Date> date = Date::of(year, month, day)) return *date;
  throw Error(given.span("day"), fmt::format("{:04}-{:02} has no day {}", year, month, day));
}

Date date_in(const Arguments& given, std::string_view name) { return given.of_kind(name, Kind::date).date(); }

/// `unit` is the argument that counts periods of `months_each` months.
Value date_moved(const Arguments& given, std::string_view unit, int months_each) {
  const Date date = date_in(given, "date");
  const double periods = given.number(unit);
  // 12 * (62 + 7 / 12) may miss its whole number by a rounding error.
  if (std::abs(periods - std::round(periods)) > 1e-9) {
    Error error = given.not_a(unit, "a whole number");
    if (months_each > 1) error.hint = "For part of a year, use add_months.";
    throw error;
  }
  const double months = std::round(periods) * months_each;
  const double year = date.year() + std::floor((date.month() - 1 + months) / 12);
  if (year < 1 || year > 9999) throw Error(given.span(unit), "this gives a date outside the years 1 to 9999");
  return date.plus_months(static_cast<int>(months));
}

/// A date's `plus_months` of the result is never past `to`, and one month more is.
int completed_months(Date from, Date to) {
  if (to < from) return -completed_months(to, from);
  const int months = 12 * (to.year() - from.year()) + to.month() - from.month();
  return from.plus_months(months) > to ? months - 1 : months;
}

void add_arithmetic(const Topic& topic) {
  topic.add({.signature = "abs(x)",
             .meaning = "The size of a number, without its sign.",
             .example = "abs(-2.5)",
             .body = absolute,
             .in_formulas = InFormulas::itself});
  topic.add({.signature = "floor(x)",
             .meaning = "The greatest whole number that is not above x. It ignores the tiny errors of computer "
                        "arithmetic, so floor(4.35 * 100) is 435.",
             .example = "floor(12.75)",
             .body = [](const Arguments& given) { return floor_of(given["x"], given.call, binary_slack); },
             .in_formulas = InFormulas::itself});
  topic.add({.signature = "ceil(x)",
             .meaning = "The least whole number that is not below x. It ignores the tiny errors of computer "
                        "arithmetic, so ceil(7% * 100) is 7.",
             .example = "ceil(12.25)",
             .body = mapped("ceil", rounded_up),
             .in_formulas = InFormulas::itself});
  topic.add({.signature = "round(x, digits = 0)",
             .meaning = "x to so many decimal places, with a half going away from zero. Negative digits round to "
                        "tens, hundreds and so on.",
             .example = "round(2.675, 2)",
             .body = rounded,
             .in_formulas = InFormulas::itself});
  topic.add({.signature = "sqrt(x)",
             .meaning = "The square root.",
             .formula = "x ^ (1/2)",
             .example = "sqrt(1.07)",
             .body = mapped("sqrt", [](double x) { return std::sqrt(x); }),
             .in_formulas = InFormulas::itself});
  topic.add({.signature = "exp(x)",
             .meaning = "The exponential function.",
             .formula = "e ^ x",
             .example = "exp(5%) - 1",
             .body = mapped("exp", [](double x) { return std::exp(x); }),
             .in_formulas = InFormulas::itself});
  topic.add({.signature = "log(x)",
             .meaning = "The natural logarithm.",
             .formula = "exp(log(x)) = x",
             .example = "log(1 + 5%)",
             .body = mapped("log", [](double x) { return std::log(x); }),
             .in_formulas = InFormulas::itself});
  topic.add({.signature = "mod(x, divisor)",
             .meaning = "The remainder after division, with the sign of the divisor.",
             .formula = "x - divisor * floor(x / divisor)",
             .example = "mod(47, 5)",
             .body = remainder_of});
  topic.add({.signature = "min(values[], ...)",
             .meaning = "The least of several numbers or dates, item by item where they are lists; or the least item "
                        "of one list.",
             .example = "min([30, 38, 41], 35)",
             .body = [](const Arguments& given) { return extreme_of(false, given); },
             .in_formulas = InFormulas::itself});
  topic.add({.signature = "max(values[], ...)",
             .meaning = "The greatest of several numbers or dates, item by item where they are lists; or the greatest "
                        "item of one list.",
             .example = "max([30, 38, 41])",
             .body = [](const Arguments& given) { return extreme_of(true, given); },
             .in_formulas = InFormulas::itself});
}

void add_dates(const Topic& topic) {
  topic.add({.signature = "date(year, month, day)",
             .meaning = "A date from its parts.",
             .example = "date(2026, 7, 1)",
             .body = date_of});
  topic.add(
      {.signature = "year_of(date)",
       .meaning = "The calendar year of a date.",
       .example = "year_of(2026-07-01)",
       .body = [](const Arguments& given) -> Value { return static_cast<double>(date_in(given, "date").year()); }});
  topic.add({.signature = "years_between(from, to)",
             .meaning = "The years from one date to another; negative when `to` is the earlier.",
             .formula = "whole anniversaries + days since the last / days from the last to the next",
             .example = "years_between(1980-07-01, 2026-01-01)",
             .body = [](const Arguments& given) -> Value {
               const Date from = date_in(given, "from");
               return years_between(from, date_in(given, "to"));
             }});
  topic.add({.signature = "months_between(from, to)",
             .meaning = "The completed months from one date to another. Swapping the two dates changes only the sign, "
                        "so the result is negative when `to` is the earlier.",
             .formula = "the greatest n for which add_months(from, n) <= to",
             .example = "months_between(1963-11-20, 2026-07-01)",
             .body = [](const Arguments& given) -> Value {
               const Date from = date_in(given, "from");
               return static_cast<double>(completed_months(from, date_in(given, "to")));
             }});
  topic.add({.signature = "add_months(date, months)",
             .meaning = "The same day of the month, a whole number of months later, or earlier if it is negative. If "
                        "that month is too short to have the day, the result is its last day.",
             .example = "add_months(2026-01-31, 1)",
             .body = [](const Arguments& given) { return date_moved(given, "months", 1); }});
  topic.add({.signature = "add_years(date, years)",
             .meaning = "The same day, a whole number of years later, or earlier if it is negative. 29 February "
                        "becomes the 28th unless the year is a leap year.",
             .formula = "add_months(date, 12 * years)",
             .example = "add_years(1964-02-29, 65)",
             .body = [](const Arguments& given) { return date_moved(given, "years", 12); }});
}

void add_number_texts(const Topic& topic) {
  topic.add({.signature = "fixed(x, digits)",
             .meaning = "A number as text, with so many decimal places and with commas between thousands.",
             .example = "fixed(1234567.891, 2)",
             .body = [](const Arguments& given) {
               const double x = given.number("x");
               return Value::of_text(fixed_text(x, given.whole("digits", 0, most_digits)));
             }});
  topic.add({.signature = "percent(x, digits)",
             .meaning = "A number as text, in percent with so many decimal places.",
             .example = "percent(0.0725, 1)",
             .body = [](const Arguments& given) {
               const Value hundreds = operate(Operator::multiply, given.number("x"), 100.0, given.call);
               return Value::of_text(fixed_text(hundreds.number(), given.whole("digits", 0, most_digits)) + "%");
             }});
}

}  // namespace

void add_numbers(const Topic& topic) {
  add_arithmetic(topic);
  add_dates(topic);
  add_number_texts(topic);
}

}  // namespace accrue
