// Inputs for the fuzz targets. Those named refused-* must be refused, and the others read.

#include <doctest/doctest.h>

#include <filesystem>

#include "stdlib/io/text_file.hpp"
#include "tests/fuzz/targets.hpp"

namespace accrue {

TEST_CASE("every kept fuzzer input is read or refused, as its name says") {
  const std::filesystem::path kept = std::filesystem::path(ACCRUE_SOURCE_DIR) / "tests/fuzz/inputs";
  for (const auto& target :
       {std::pair("script", &fuzz::script), std::pair("census", &fuzz::census), std::pair("table", &fuzz::table)}) {
    for (const std::filesystem::directory_entry& input : std::filesystem::directory_iterator(kept / target.first)) {
      INFO(input.path().string());
      CHECK(target.second(read_bytes(input.path())) != input.path().filename().string().starts_with("refused-"));
    }
  }
}

}  // namespace accrue
