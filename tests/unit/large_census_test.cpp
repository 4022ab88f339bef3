#include <doctest/doctest.h>
#include <fmt/format.h>
#include <tbb/task_arena.h>

#include <cstdlib>
#include <map>
#include <random>

#include "stdlib/io/printing/printing.hpp"
#include "stdlib/io/rows/cell_values.hpp"
#include "stdlib/io/rows/census_kind.hpp"
#include "stdlib/io/rows/columns.hpp"
#include "stdlib/io/rows/csv_cells.hpp"
#include "stdlib/io/text_file.hpp"
#include "tests/unit/script.hpp"

namespace accrue {
namespace {

constexpr std::size_t members = 6000;
constexpr std::size_t one_part = 1U << 20U;

/// Member i is in row i + 2, and one more for each empty row above it. `bonus` starts late, and `unit` looks
/// like numbers at first.
std::string awkward_census(std::string_view line_end, const std::map<std::size_t, std::string>& instead = {}) {
  const std::array<std::string, 6> notes{
      "plain", "\"two\nlines, \"\"quoted\"\"\n\"", " \"a,b\" ", "5\" disc", "Zoë € 𝄞 Zoë", ""};
  std::string csv = "id,age,note,bonus,unit\n";
  for (std::size_t i = 0; i < members; ++i) {
    csv += instead.contains(i) ? instead.at(i)
                               : fmt::format("E{},{},{},{},{}{}", i, 20 + i % 45, notes[i % notes.size()],
                                             i < 4000 ? "" : std::to_string(i), i < 2500 ? "" : "U", i % 97);
    csv += i % 1000 == 999 ? "\n\n" : "\n";
  }
  std::string text;
  for (const char c : csv) text += c == '\n' ? line_end : std::string_view(&c, 1);
  return text;
}

/// Everything that reading gives, as text.
std::string read(const TemporaryFile& file, std::size_t part_bytes, int threads) {
  return tbb::task_arena(threads).execute([&] {
    try {
      CsvCells cells(TextStream(file.path()), part_bytes);
      const CensusKind kind(std::nullopt);
      Sheet sheet = read_sheet(cells, read_header(cells, "m", kind, {}), "m", kind, {});
      sheet.faults.throw_if_any("m");
      std::string text = fmt::format("{}", fmt::join(sheet.row_numbers, " "));
      for (const auto& [name, column] : sheet.columns) {
        append_json(text, column);
        if (const auto* coded = column.as<CodedList>()) append_json(text, make_list(coded->dictionary));
      }
      return text;
    } catch (const Error& error) {
      return render(error);
    }
  });
}

/// What one thread reads in one part, having checked that other ways agree.
std::string read_every_way(const std::string& csv) {
  const TemporaryFile file("m.csv", csv);
  std::string serial = read(file, one_part, 1);
  for (const std::size_t part_bytes : {7, 1000, 65536}) {
    for (const int threads : {1, tbb::this_task_arena::max_concurrency()}) {
      CHECK_MESSAGE((read(file, part_bytes, threads) == serial), part_bytes, " bytes, ", threads, " threads");
    }
  }
  return serial;
}

TEST_CASE("a large census is the same in any parts, on any threads, with any line ends") {
  const std::string expected = read_every_way(awkward_census("\n"));
  CHECK((read_every_way(awkward_census("\r\n")) == expected));
  CHECK((read_every_way(std::string(utf8_mark) + awkward_census("\r")) == expected));

  const TemporaryFile file("m.csv", awkward_census("\r\n"));
  Script script;
  script.eval("let members = census(" + file.quoted() + ")");
  CHECK(script.number("length(members)") == members);
  CHECK(script.eval("members[5995].source").text() == "m.csv, row 6002");
  CHECK(script.eval("members[5995].note").text() == "two\nlines, \"quoted\"");
  CHECK(script.eval("members[5998].note").text() == "Zoë € 𝄞 Zoë");
  CHECK(script.eval("members[5].unit").text() == "5");
  CHECK(script.number("members[4000].bonus") == 4000);
  CHECK(script.eval("members.bonus").list().at(3999).is(Kind::blank));
}

TEST_CASE("a large census has its faults in order, and its first broken quote") {
  const std::string faults =
      read_every_way(awkward_census("\n", {{10, "a,40"}, {3000, "b,x,,y,U"}, {5999, "c,z,,,U"}}));
  std::size_t place = 0;
  for (const char* part :
       {"3 bad rows", "row 12: it has 2 cells", "row 3005, `age`", "row 3005, `bonus`", "row 6006"}) {
    place = faults.find(part, place);
    REQUIRE_MESSAGE(place != std::string::npos, part);
  }
  const std::string broken = read_every_way(awkward_census("\n", {{2000, "a,1,\"b\"c,,"}, {5999, "c,1,\"open,,"}}));
  CHECK(broken.find("row 2004: a cell starts with a quote") != std::string::npos);
}

TEST_CASE("one late byte decides the encoding of a large census") {
  std::string csv = "age,name\n";
  for (int i = 0; i < 20'000; ++i) csv += "40,Ann\n";
  const TemporaryFile western("m.csv", csv + "41,Zo\xEB\n");
  CHECK(Script().eval("census(" + western.quoted() + ")[20000].name").text() == "Zoë");
  const TemporaryFile binary("m.csv", csv + "41,\x01\n");
  CHECK(Script().error("census(" + binary.quoted() + ")").find("is not a text file") != std::string::npos);
}

TEST_CASE("a plain decimal is read as the nearest double") {
  std::mt19937_64 random(1);  // NOLINT(cert-msc32-c,cert-msc51-cpp): the same cases every time.
  std::size_t wrong = 0;
  for (int i = 0; i < 100'000; ++i) {
    std::string cell = std::to_string(random()).substr(0, 1 + random() % 18);
    if (const std::size_t point = random() % 20; point <= cell.size()) cell.insert(point, ".");
    wrong += cell_number(cell) == std::strtod(cell.c_str(), nullptr) ? 0 : 1;
  }
  CHECK(wrong == 0);
  for (const char* cell : {".", "..5", "1..", "1.2.", "1:"}) CHECK_MESSAGE(std::isnan(cell_number(cell)), cell);
}

}  // namespace
}  // namespace accrue
