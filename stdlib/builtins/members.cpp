#include <algorithm>

#include "lang/member_words.hpp"
#include "stdlib/builtins/library.hpp"
#include "stdlib/builtins/questions.hpp"
#include "stdlib/builtins/read_options.hpp"
#include "stdlib/io/rows/census.hpp"
#include "stdlib/io/rows/rows_file.hpp"

namespace accrue {
namespace {

Value person(const Arguments& arguments) {
  Fields fields;
  for (const char* name : {"age", "service", "salary"}) fields.emplace_back(name, arguments.number(name));
  if (arguments.has("sex")) fields.emplace_back("sex", sex_in(arguments));
  fields.emplace_back("status", Value::of_text(status_name(arguments.text("status"))));
  fields.emplace_back("count", arguments.number("count"));
  if (arguments.has("on")) fields.emplace_back("on", arguments.of_kind("on", Kind::date));

  for (const Arguments::Given& option : arguments.given) {
    const auto same = [&](const auto& field) { return field.first == option.name; };
    if (std::none_of(fields.begin(), fields.end(), same)) fields.emplace_back(option.name, option.value);
  }
  return make_record(std::move(fields));
}

Value rows_of_file(const Arguments& arguments) {
  const std::filesystem::path file = Session::path_of(arguments["file"], arguments.span("file"));
  Value rows = read_rows(file, read_options(arguments, arguments.interpreter().session));
  arguments.interpreter().session.files_read.push_back(file);
  return rows;
}

Value census(const Arguments& arguments) {
  CensusOptions options;
  options.reading = read_options(arguments, arguments.interpreter().session);
  if (arguments.has("on")) options.on = arguments.of_kind("on", Kind::date).date();
  options.ages = arguments.choice("ages", {"nearest", "last"}) == 0 ? AgeRule::nearest : AgeRule::last;
  const std::filesystem::path file = Session::path_of(arguments["file"], arguments.span("file"));
  Value members = read_census(file, options);
  arguments.interpreter().session.files_read.push_back(file);
  return members;
}

}  // namespace

void add_members(const Topic& topic) {
  topic.add({.signature = R"(person(age, service = 0, salary = 1, sex?, status = "active", count = 1, on?; ...))",
             .meaning = "One member, or `count` like members, on the valuation date `on`. Any other option is a "
                        "field that the plan's formulas can read.",
             .example = R"(person(age: 45, service: 10, salary: 60000, sex: "F"))",
             .body = person,
             .in_formulas = InFormulas::never});
  topic.add({.signature = R"(census(file, on?, ages = "nearest", sheet?, columns?, dates?, decimal?))",
             .meaning =
                 "The members in a CSV, TSV or .xlsx file, as rows. Birth and hire dates give age and service on the "
                 "valuation date `on`; `ages` is the \"nearest\" or the \"last\" birthday. The other options are those "
                 "of `read_rows`.",
             .example = R"(census("county.csv", on: 2026-01-01))",
             .body = census,
             .in_formulas = InFormulas::never});
  topic.add({.signature = "read_rows(file, sheet?, columns?, dates?, decimal?)",
             .meaning = "The table in a CSV, TSV or .xlsx file, as rows. `sheet` names a workbook's sheet, and "
                        "`columns` gives names to headings. Where the file leaves it open, `dates` is \"day first\" "
                        "or \"month first\", and `decimal` is \"point\" or \"comma\".",
             .example = R"(read_rows("county.csv", columns: {pay: "salary"}))",
             .body = rows_of_file,
             .in_formulas = InFormulas::never});
}

}  // namespace accrue
