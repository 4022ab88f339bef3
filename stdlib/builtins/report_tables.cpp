#include <fmt/format.h>

#include "lang/limits.hpp"
#include "lang/member_words.hpp"
#include "runtime/operators.hpp"
#include "runtime/schedule.hpp"
#include "stdlib/builtins/library.hpp"
#include "stdlib/builtins/read_options.hpp"
#include "stdlib/io/reports/census_grid.hpp"
#include "stdlib/io/reports/grid_columns.hpp"
#include "stdlib/io/reports/schedule_file.hpp"

namespace accrue {
namespace {

DataFile report_file(const Arguments& given, std::string_view name) {
  return data_file(given, name, given.interpreter().session);
}

std::optional<std::string> column_in(const Arguments& given) {
  if (!given.has("column")) return std::nullopt;
  return given["column"].is(Kind::number) ? to_text(given["column"]) : given.text("column");
}

std::optional<double> unit_in(const Arguments& given) {
  if (!given.has("unit")) return std::nullopt;
  if (!(given.number("unit") > 0)) throw given.not_a("unit", "above 0, such as 1% or 1000");
  return given.number("unit");
}

Overlap overlap_in(const Arguments& given) {
  return given.has("overlap") ? static_cast<Overlap>(1 + given.choice("overlap", {"earlier", "later"}))
                              : Overlap::refuse;
}

Value schedule_from_file(const Arguments& given) {
  Session& session = given.interpreter().session;
  ScheduleOptions options{.reading = read_options(given, session), .column = column_in(given), .unit = unit_in(given)};
  if (given.has("between")) {
    options.keys.between = static_cast<Interpolation>(1 + given.choice("between", {"linear", "log", "step"}));
  }
  options.keys.holds_ends = given.has("beyond") && given.choice("beyond", {"nearest"}) == 0;
  options.keys.overlap = overlap_in(given);
  if (given.has("blank")) options.blank = given.number("blank");
  const DataFile file = report_file(given, "file");
  Value schedule = read_schedule(file, options);
  note_read(file, session);
  return schedule;
}

/// A rate, a schedule by service, or a function of the member.
double raise_for(const Arguments& given, const Value& member) {
  const Span at = given.span("raise");
  Value rate = given["raise"];
  if (rate.is(Kind::function)) rate = given.interpreter().call(given["raise"], {member}, at);
  if (given["raise"].as<Schedule>() != nullptr) rate = index(rate, field(member, "service", at), at);
  if (!rate.is(Kind::number)) throw wrong_kind(at, "a member's raise", "a rate", rate);
  if (std::abs(rate.number()) < 1) return rate.number();
  throw Error(at, fmt::format("a raise of {} is {}%", describe(rate), number_text(100 * rate.number())),
              "Give the rise alone, as in raise: 3%.");
}

void read_amount_options(const Arguments& given, GridOptions& options) {
  for (const auto& [name, column] : options.reading.columns) {
    if (column.number != 0) throw given.not_a("columns", R"(a record of headings, such as {salary: "Pay"})");
    if (!contains({"count", "salary", "benefit", "service"}, name)) {
      throw given.not_a("columns", "a record of headings for `count`, `salary`, `benefit` or `service`");
    }
    if (name == "salary" || name == "benefit") options.amount_name = name;
  }
  if (given.has("salary") && given.has("benefit")) throw Error("`census_grid` takes `salary:` or `benefit:`, not both");
  for (const char* name : {"salary", "benefit"}) {
    if (!given.has(name)) continue;
    options.amount_name = name;
    options.amount_file = report_file(given, name);
  }
  if (given.has("amount_sheet")) {
    options.amount_sheet = given.text("amount_sheet");
    if (!options.amount_file) options.amount_file = report_file(given, "file");
  }
  if (given.has("amounts")) options.amounts = static_cast<Amounts>(given.choice("amounts", {"averages", "totals"}));
  if (given.has("per_year")) options.per_year = given.whole("per_year", 1, 366);
  if (given.has("blank")) options.blank = given.not_negative("blank");
  if (given.has("raise")) options.raise = [&given](const Value& member) { return raise_for(given, member); };
  options.unit = unit_in(given);
}

std::vector<GridColumn> columns_in(const Arguments& given, std::string_view option) {
  if (!given.has(option)) return {};
  if (!given[option].is(Kind::record)) {
    throw given.not_a(option, option == "set" ? R"(a record of columns, such as {class: "Police"})"
                                              : "a record of columns, such as {tier: {1: 40%, 2: 60%}}");
  }
  const Record& record = given[option].record();
  const Span at = given.span(option);
  std::vector<GridColumn> columns;
  for (std::size_t i = 0; i < record.shown(); ++i) {
    const Value rule = record.at(i);
    const bool varies = rule.is(Kind::function);
    const auto value_for = [&given, rule, varies, at](const Value& member) {
      return varies ? given.interpreter().call(rule, {member}, at) : rule;
    };
    columns.push_back({record.names()[i], value_for, varies, at});
  }
  return columns;
}

Value members_from_grid(const Arguments& given) {
  Session& session = given.interpreter().session;
  GridOptions options{.reading = read_options(given, session), .column = column_in(given)};
  read_amount_options(given, options);
  const auto years = [&](const char* name) {
    return given.has(name) ? std::optional(given.whole(name, 0, limits::oldest_member)) : std::nullopt;
  };
  options.youngest = years("youngest");
  options.oldest = years("oldest");
  options.longest_service = years("longest_service");
  options.youngest_hire = years("youngest_hire").value_or(0);
  options.keeps_early_hires = given.has("early_hires") && given.choice("early_hires", {"keep"}) == 0;
  if (given.has("part_year")) options.part_year = given.not_negative("part_year");
  if (options.part_year >= 1) throw given.not_a("part_year", "less than 1");
  if (given.has("male_share")) options.male_share = given.number("male_share", 0, 1);
  if (given.has("status")) options.status = status_name(given.text("status"));
  if (given.has("on")) options.on = given.of_kind("on", Kind::date).date();
  options.overlap = overlap_in(given);
  options.allows_gaps = given.has("gaps") && given.choice("gaps", {"empty"}) == 0;
  options.aligns_by_key = given.has("align") && given.choice("align", {"keys"}) == 0;
  options.checks_totals = !given.has("totals") || given.choice("totals", {"check", "ignore"}) == 0;

  const DataFile file = report_file(given, "file");
  Value members = read_census_grid(file, options);
  note_read(file, session);
  if (options.amount_file && options.amount_file->path != file.path) note_read(*options.amount_file, session);
  return with_grid_columns(members, columns_in(given, "split"), columns_in(given, "set"));
}

}  // namespace

void add_report_tables(const Topic& topic) {
  topic.add(
      {.signature = "read_schedule(file; sheet?, column?, between?, beyond?, unit?, blank?, overlap?, decimal?)",
       .meaning =
           "Reads a table of rates or factors, laid out as a valuation prints it, into a schedule. Look a rate up as "
           "`rates[age]`, or with the row first as `rates[age, service]`. Rows and columns are labelled with numbers "
           "or bands, and are read in completed years. A column may also be looked up by its heading or by a sex. "
           "`column` keeps only the columns with that heading. `between` fills the gaps between sample ages: "
           "\"linear\", \"log\" or \"step\". `beyond: \"nearest\"` uses the first or last rate past either end. `unit: "
           "1%` reads figures with no % sign as percentages, and `blank: 0` reads empty cells and dashes as 0. Where "
           "two bands overlap, `overlap` says which one applies: the \"earlier\" or the \"later\".",
       .example = R"(read_schedule("quits.csv", between: "linear", beyond: "nearest")[35, 3])",
       .body = schedule_from_file,
       .in_formulas = InFormulas::never});
  topic.add(
      {.signature =
           "census_grid(file; salary?, benefit?, on?, status?, male_share?, youngest?, oldest?, longest_service?, "
           "youngest_hire?, part_year?, raise?, amounts?, per_year?, unit?, blank?, overlap?, gaps?, align?, "
           "totals?, column?, columns?, sheet?, amount_sheet?, decimal?, split?, set?, early_hires?)",
       .meaning = "Makes a census from a printed grid of counts by age and service, or from a list of pensioners by "
                  "age. Each cell's members are spread evenly over its whole years of age and service, so the cell "
                  "keeps its count and its total pay. Pay may be on alternate rows of the grid, or in a second file "
                  "given as `salary`. `youngest`, `oldest` and `longest_service` say where open bands such as \"65 & "
                  "over\" end. Without them, an open band is as wide as the one next to it. If the grid shows last "
                  "year's pay, `raise` brings it up to date, by a rate, a schedule by service or a function of the "
                  "member. `split` divides every member by shares that add up to 100%, as in {tier: {1: 40%, 2: 60%}}. "
                  "`set` adds columns, as in {class: \"Police\"}. In both, a column may be a function of the "
                  "member. `youngest_hire` keeps members away from ages and services that mean an earlier hire, and "
                  "`early_hires: \"keep\"` allows a cell that has no others. The counts must add up to the printed "
                  "totals. Use `joined` to put censuses together.",
       .formula = "count = the cell's count * the sex's share / the cell's pairs of age and service",
       .example = R"(sum(census_grid("grid.csv", on: 2026-01-01, male_share: 40%, youngest_hire: 18).count))",
       .body = members_from_grid,
       .in_formulas = InFormulas::never});
}

}  // namespace accrue
