// county.expected.csv was summed payment by payment, apart from this program.

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <map>
#include <sstream>
#include <string>
#include <vector>

#include "runtime/collections.hpp"
#include "tests/unit/script.hpp"

namespace accrue {
namespace {

using Line = std::vector<std::string>;

Line cells_of(const std::string& text) {
  std::istringstream in(text);
  Line cells;
  for (std::string cell; std::getline(in, cell, ',');) cells.push_back(cell);
  return cells;
}

}  // namespace

TEST_CASE("every member of the county plan has the expected values under five methods") {
  std::ifstream file(ACCRUE_SOURCE_DIR "/tests/data/county.expected.csv");
  std::string text;
  REQUIRE(std::getline(file, text).good());
  const Line columns = cells_of(text);
  REQUIRE(columns == Line{"id", "method", "pv_benefits", "pv_salary", "liability", "normal_cost"});
  std::map<std::string, std::vector<Line>> by_method;
  while (std::getline(file, text)) {
    const Line line = cells_of(text);
    by_method[line.at(1)].push_back(line);
  }
  REQUIRE(by_method.size() == 5);

  Script script;
  script.eval("use \"" ACCRUE_SOURCE_DIR "/plans/county.plan\"");
  for (const auto& entry : by_method) {
    const std::vector<Line>& lines = entry.second;
    script.eval(fmt::format("let {0}_rows = value(county, funding, members, method: {0}).by_member", entry.first));
    const Value ids = script.eval(fmt::format("show {}_rows.id", entry.first));
    REQUIRE(ids.list().size() == lines.size());
    for (std::size_t column = 2; column < columns.size(); ++column) {
      const Value ours = script.eval(fmt::format("show {}_rows.{}", entry.first, columns[column]));
      for (std::size_t row = 0; row < lines.size(); ++row) {
        const double expected = std::stod(lines[row].at(column));
        const double found = ours.list().at(row).number();
        INFO(fmt::format("{} {} {}: {} against {}", entry.first, lines[row][0], columns[column], found, expected));
        REQUIRE(ids.list().at(row).text() == lines[row][0]);
        CHECK(std::abs(found - expected) <= std::max(1e-7 * std::abs(expected), 1e-5));
      }
    }
  }
}

}  // namespace accrue
