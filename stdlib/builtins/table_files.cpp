#include <fmt/format.h>

#include <cmath>
#include <cstdlib>

#include "runtime/formula/tracing.hpp"
#include "stdlib/builtins/library.hpp"
#include "stdlib/builtins/read_options.hpp"
#include "stdlib/io/frames/frame.hpp"
#include "stdlib/io/table_files/table_file.hpp"
#include "stdlib/valuation/terms/assumptions.hpp"

namespace accrue {
namespace {

namespace fs = std::filesystem;
using Locate = DataFile (*)(const Arguments&, const Session&);

DataFile named_file(const Arguments& given, const Session& session) { return data_file(given, "file", session); }

DataFile numbered_file(const Arguments& given, const Session& session) {
  const int number = given.whole("number", 1, 999'999);
  const char* from_environment = std::getenv("ACCRUE_TABLES");
  const fs::path folder =
      session.tables_folder.empty() && from_environment != nullptr ? from_environment : session.tables_folder;
  if (folder.empty()) {
    throw Error(
        "`soa` needs a folder of the Society of Actuaries' table files",
        fmt::format("Download t{}.xml from mort.soa.org, and name its folder with --tables or ACCRUE_TABLES.", number));
  }
  if (!fs::is_directory(folder)) throw Error(fmt::format("there is no folder of tables {}", folder.string()));
  for (const char* extension : {"xml", "csv"}) {
    fs::path file = folder / fmt::format("t{}.{}", number, extension);
    if (fs::exists(file)) return file;
  }
  throw Error(given.span("number"), fmt::format("{0} has no t{1}.xml or t{1}.csv", folder.string(), number),
              "Download it from mort.soa.org.");
}

TableOptions table_options_in(const Arguments& given) {
  TableOptions options;
  if (given.has("unit")) {
    const double places = -std::log10(given.number("unit"));
    if (!(std::abs(places) <= 15) || std::abs(places - std::round(places)) > 1e-9)
      throw given.not_a("unit", "a power of ten, such as 1% or 0.001");
    options.scaling = static_cast<int>(std::round(places));
  }
  if (given.has("holds"))
    options.holds = static_cast<Holds>(
        given.choice("holds", {"rates", "survival", "lives", "central rates", "force", "improvement"}));
  if (given.has("layout")) options.by_attained_age = given.choice("layout", {"select age", "attained age"}) == 1;
  return options;
}

/// A formula may choose the file by the member's sex, so this can run on any thread. It reads each file once.
Value table_from(const Arguments& given, Locate locate) {
  const auto known = std::make_shared<std::map<std::string, Value>>();
  return given.per_member({}, [known, locate, &session = given.interpreter().session](const Arguments& own,
                                                                                      std::span<const Value> /*more*/) {
    static std::mutex mutex;
    const std::scoped_lock lock(mutex);
    const DataFile file = locate(own, session);
    const Value part = own.has("part") ? own["part"] : Value();
    const ReadOptions options = read_options(own, session);
    const TableOptions told = table_options_in(own);
    std::string key = file.string();
    for (const Arguments::Given& argument : own.given) {
      const Value& value = argument.value;
      key += '\n' + (is_frame(value) ? fmt::format("{}", fmt::ptr(value.object())) : to_text(value));
    }
    Value& table = (*known)[key];
    if (!table.is(Kind::blank)) return table;
    auto read = table_of(read_table_file(file, options), part, told);
    note_read(file, session);
    if (auto* scale = std::get_if<actuarial::ImprovementScale>(&read))
      return table = std::make_shared<ScaleValue>(std::move(*scale));
    return table = make_table(std::get<actuarial::TableDefinition>(std::move(read)));
  });
}

}  // namespace

void add_table_files(const Topic& topic) {
  topic.add({.signature = "read_table(file; part?, sheet?, decimal?, unit?, holds?, layout?)",
             .meaning =
                 "Reads a table or improvement scale from a file: XTbML, the Society of Actuaries' CSV export, or a "
                 "sheet of ages and rates. If the file has several tables, `part` picks one, by its number or by "
                 "words from its description. A column's heading, such as `Rate (%)`, `px` or `lx`, tells Accrue what "
                 "the figures are. To overrule it, give `unit`, such as 1%, or `holds`, such as \"lives\". For a "
                 "select table, `layout` says whether each row is for a \"select age\" or an \"attained age\".",
             .example = R"(read_table("rates.csv", part: "female"))",
             .body = [](const Arguments& given) { return table_from(given, named_file); },
             .in_formulas = InFormulas::itself});
  topic.add(
      {.signature = "soa(number; part?, unit?, holds?, layout?)",
       .meaning = "A table by its Society of Actuaries number, from the folder that --tables or ACCRUE_TABLES names.",
       .example = "soa(3161)",
       .body = [](const Arguments& given) { return table_from(given, numbered_file); },
       .in_formulas = InFormulas::itself});
}

}  // namespace accrue
