// The files of expected values were summed payment by payment, apart from this program.

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <map>
#include <string>
#include <vector>

#include "lang/words.hpp"
#include "runtime/collections.hpp"
#include "tests/unit/script.hpp"

namespace accrue {
namespace {

using ExpectedRow = std::map<std::string, std::string>;

std::vector<ExpectedRow> expected_rows(const std::string& name) {
  std::ifstream file(ACCRUE_SOURCE_DIR "/tests/data/" + name);
  std::string line;
  REQUIRE(std::getline(file, line).good());
  const Words columns = split(trimmed(line), ',');
  std::vector<ExpectedRow> rows;
  while (std::getline(file, line)) {
    const Words cells = split(trimmed(line), ',');
    ExpectedRow& row = rows.emplace_back();
    for (std::size_t i = 0; i < columns.size(); ++i) row[columns[i]] = cells.at(i);
  }
  return rows;
}

/// `by_call` has the rows that each call of `value` must give.
void check_members(const std::string& plan, const std::map<std::string, std::vector<ExpectedRow>>& by_call) {
  Script script;
  script.eval("use \"" ACCRUE_SOURCE_DIR "/plans/" + plan + "\"");
  for (const auto& entry : by_call) {
    const std::vector<ExpectedRow>& rows = entry.second;
    const Value ours = script.eval(fmt::format("show {}.by_member", entry.first));
    REQUIRE(ours.list().size() == rows.size());
    for (std::size_t row = 0; row < rows.size(); ++row) {
      const Value member = ours.list().at(row);
      REQUIRE(member.record().field("id").value().text() == rows[row].at("id"));
      for (const char* column : {"pv_benefits", "pv_salary", "liability", "normal_cost"}) {
        const double expected = std::stod(rows[row].at(column));
        const double found = member.record().field(column).value().number();
        INFO(fmt::format("{} {} {}: {} against {}", entry.first, rows[row].at("id"), column, found, expected));
        CHECK(std::abs(found - expected) <= std::max(1e-7 * std::abs(expected), 1e-5));
      }
    }
  }
}

}  // namespace

TEST_CASE("every member of the county plan has the expected values under five methods") {
  std::map<std::string, std::vector<ExpectedRow>> by_call;
  for (const ExpectedRow& row : expected_rows("county.expected.csv"))
    by_call[fmt::format("value(county, funding, members, method: {})", row.at("method"))].push_back(row);
  REQUIRE(by_call.size() == 5);
  check_members("county.plan", by_call);
}

TEST_CASE("every member of the mill's plan has the expected values under three methods") {
  std::map<std::string, std::vector<ExpectedRow>> by_call;
  for (const ExpectedRow& row : expected_rows("mill.expected.csv"))
    by_call[fmt::format("value(mill, funding, members, method: {})", row.at("method"))].push_back(row);
  REQUIRE(by_call.size() == 3);
  check_members("mill/mill.plan", by_call);
}

TEST_CASE("every member of the city's plans has the expected values on each basis and method") {
  std::map<std::string, std::vector<ExpectedRow>> by_call;
  for (const ExpectedRow& row : expected_rows("city.expected.csv")) {
    by_call[fmt::format("value({}, {}, members, method: {})", row.at("plan"), row.at("basis"), row.at("method"))]
        .push_back(row);
  }
  REQUIRE(by_call.size() == 22);
  check_members("city/safety.plan", by_call);
}

}  // namespace accrue
