#include <doctest/doctest.h>
#include <fmt/format.h>

#include <cmath>
#include <fstream>
#include <sstream>

#include "tests/unit/script.hpp"

namespace accrue {

TEST_CASE("the death benefit study has the expected figures at each of Seal's entry ages") {
  std::ifstream file(ACCRUE_SOURCE_DIR "/tests/data/seal.expected.csv");
  std::string header;
  REQUIRE(std::getline(file, header).good());

  Script script;
  script.eval("use \"" ACCRUE_SOURCE_DIR "/plans/seal/assumptions.plan\"");
  int compared = 0;
  for (std::string line; std::getline(file, line);) {
    const Value study = script.eval(fmt::format("show study({})", std::stoi(line)));
    std::istringstream names(header);
    std::istringstream cells(line);
    std::size_t column = 0;
    for (std::string name, cell; std::getline(names, name, ',') && std::getline(cells, cell, ','); ++column) {
      REQUIRE(study.record().names().at(column) == name);
      const double found = study.record().at(column).number();
      INFO(fmt::format("{} at {}: {} against {}", name, std::stoi(line), found, cell));
      CHECK(std::abs(found / std::stod(cell) - 1) <= 1e-4);
      ++compared;
    }
  }
  CHECK(compared == 90);
}

}  // namespace accrue
