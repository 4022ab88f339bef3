#include "lang/date.hpp"

#include <doctest/doctest.h>

namespace accrue {
namespace {

Date date(std::string_view iso) { return Date::from_iso(iso).value(); }

TEST_CASE("dates count days from 1970") {
  CHECK(date("1970-01-01").days == 0);
  CHECK(date("1969-12-31").days == -1);
  CHECK(date("2000-01-01").days == 30 * 365 + 7);
  CHECK(date("2300-03-01").days - date("1900-03-01").days == 400 * 365 + 97);
}

TEST_CASE("only real dates in ISO form are read") {
  CHECK(Date::from_iso("2000-02-29"));
  for (const std::string text : {"1900-02-29", "2025-02-29", "2025-04-31", "2025-13-01", "2025-00-10", "0000-01-01",
                                 "2025-1-1", "2025/01/01", "01-02-2025", "2025-01-1x", "2025--1-01", ""}) {
    CHECK_MESSAGE(!Date::from_iso(text), text);
  }
}

TEST_CASE("a date survives being written and read") {
  for (Date day = date("1896-01-01"); day < date("2104-01-01"); day.days += 17) REQUIRE(date(day.iso()) == day);
}

TEST_CASE("adding months stops at the end of a shorter month") {
  CHECK(date("2024-01-31").plus_months(1).iso() == "2024-02-29");
  CHECK(date("2024-02-29").plus_months(12).iso() == "2025-02-28");
  CHECK(date("2024-03-31").plus_months(-4).iso() == "2023-11-30");
}

TEST_CASE("years between dates are anniversaries and a share of the next year") {
  CHECK(years_between(date("1980-06-15"), date("2025-06-15")) == 45);
  CHECK(years_between(date("2020-01-01"), date("2023-02-01")) == 3 + 31.0 / 365);
  CHECK(years_between(date("2020-01-01"), date("2024-02-01")) == 4 + 31.0 / 366);
  CHECK(years_between(date("2024-02-01"), date("2020-01-01")) == -(4 + 31.0 / 366));
  CHECK(years_between(date("2020-02-29"), date("2021-02-28")) == 1);
}

TEST_CASE("each day adds about a day's share of a year") {
  for (const Date from : {date("2020-02-29"), date("2019-12-31"), date("2019-03-01")}) {
    for (Date to = from; to.days < from.days + 1900; ++to.days) {
      const double days_in_year = 1 / (years_between(from, {to.days + 1}) - years_between(from, to));
      REQUIRE(days_in_year > 364.999);
      REQUIRE(days_in_year < 366.001);
    }
  }
}

}  // namespace
}  // namespace accrue
