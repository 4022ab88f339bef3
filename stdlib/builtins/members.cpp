#include <fmt/format.h>

#include <algorithm>

#include "lang/member_words.hpp"
#include "stdlib/builtins/library.hpp"
#include "stdlib/builtins/questions.hpp"
#include "stdlib/builtins/read_options.hpp"
#include "stdlib/io/frames/frame.hpp"
#include "stdlib/io/rows/census.hpp"
#include "stdlib/io/rows/rows_file.hpp"

namespace accrue {
namespace {

AgeRule age_rule_in(const Arguments& arguments) {
  return arguments.choice("ages", {"nearest", "last"}) == 0 ? AgeRule::nearest : AgeRule::last;
}

bool wants_exact_ages(const Arguments& arguments) { return arguments.choice("inactive_ages", {"whole", "exact"}) == 1; }

/// `age` and `service`, by the rules of a census.
Fields years_from_dates(const Arguments& arguments) {
  if (!arguments.has("birth_date")) {
    throw Error(arguments.call, "`person` needs `age` or `birth_date`",
                "Write person(age: 45), or person(birth_date: 1980-07-01, on: 2026-01-01).");
  }
  const auto date = [&](const char* name) { return arguments.of_kind(name, Kind::date).date(); };
  const Date born = date("birth_date");
  if (!arguments.has("on")) {
    throw Error(arguments.span("birth_date"), "the age that `birth_date` gives depends on the valuation date",
                "Give the date, as in on: 2026-01-01.");
  }
  const Date on = date("on");
  for (const char* name : {"birth_date", "hire_date"}) {
    if (!arguments.has(name) || date(name) <= on) continue;
    throw Error(arguments.span(name),
                fmt::format("`{}` is {}, which is after the valuation date, {}", name, date(name).iso(), on.iso()));
  }
  if (arguments.has("hire_date") && date("hire_date") < born) {
    throw Error(arguments.span("hire_date"), fmt::format("`hire_date` is {}, which is before `birth_date`, {}",
                                                         date("hire_date").iso(), born.iso()));
  }
  const bool since_hire = arguments.has("hire_date") && !arguments.has("service");
  const double whole_age = age_on(on, born, age_rule_in(arguments));
  const bool is_exact = wants_exact_ages(arguments) && status_name(arguments.text("status")) != "active";
  return {{"age", is_exact ? years_between(born, on) : whole_age},
          {"service", since_hire ? years_between(date("hire_date"), on) : arguments.number("service")}};
}

/// Beside `age` the dates are only fields, as they were in version 0.1.0, though a census would read them.
void advise_on_dates(const Arguments& arguments) {
  const auto is = [&](const char* name, Kind kind) { return arguments.has(name) && arguments[name].is(kind); };
  if (!is("age", Kind::number)) return;
  Session& session = arguments.interpreter().session;
  if (is("hire_date", Kind::date) && !arguments.has("service")) {
    session.advise(Error(arguments.span("hire_date"),
                         "`service` is 0, because beside `age` a `hire_date` is only a field",
                         "Give `birth_date` and `on` in place of `age`, or give `service`."));
  }
  if (!is("birth_date", Kind::date) || !is("on", Kind::date)) return;
  const auto agrees = [&](AgeRule rule, const char* word) {
    const bool allowed = !is("ages", Kind::text) || arguments.text("ages") == word;
    return allowed && age_on(arguments["on"].date(), arguments["birth_date"].date(), rule) == arguments.number("age");
  };
  if (agrees(AgeRule::nearest, "nearest") || agrees(AgeRule::last, "last")) return;
  const double age = arguments.number("age");
  if (age != std::floor(age) && is_exact_age(age, arguments["on"].date(), arguments["birth_date"].date())) return;
  session.advise(Error(arguments.span("age"),
                       "`age` is used, but it is not the age that `birth_date` gives on the valuation date",
                       "Leave out `age` to have it worked out."));
}

Value person(const Arguments& arguments) {
  const bool has_age = arguments.has("age");
  Fields fields = has_age ? Fields{{"age", arguments.number("age")}} : years_from_dates(arguments);
  if (has_age) fields.emplace_back("service", arguments.number("service"));
  fields.emplace_back("salary", arguments.number("salary"));
  if (arguments.has("sex")) fields.emplace_back("sex", sex_in(arguments));
  fields.emplace_back("status", Value::of_text(status_name(arguments.text("status"))));
  fields.emplace_back("count", arguments.number("count"));
  if (arguments.has("on")) fields.emplace_back("on", arguments.of_kind("on", Kind::date));

  for (const Arguments::Given& option : arguments.given) {
    if (option.name == "ages" && !has_age) continue;
    if (option.name == "inactive_ages" && (wants_exact_ages(arguments) || !has_age)) continue;
    const auto same = [&](const auto& field) { return field.first == option.name; };
    if (std::none_of(fields.begin(), fields.end(), same)) fields.emplace_back(option.name, option.value);
  }
  return make_record(std::move(fields));
}

Scales scales_in(const Arguments& arguments) {
  if (!arguments.has("scale")) return {};
  const Record& given = arguments.of_kind("scale", Kind::record).record();
  Scales scales;
  for (std::size_t i = 0; i < given.shown(); ++i) {
    const Value factor = given.at(i);
    if (factor.is(Kind::text) && !factor.text().empty()) {
      scales.push_back({given.names()[i], 1, factor.text()});
    } else if (factor.is(Kind::number) && factor.number() > 0) {
      scales.push_back({given.names()[i], factor.number(), ""});
    } else {
      throw Error(arguments.span("scale"), "`scale` must give each column a number above 0, or another column's name",
                  R"(Write scale: {salary: 12}, or scale: {salary: "hours"}.)");
    }
  }
  return scales;
}

Value scaled_rows(const Rows& rows, const Scales& scales, const std::string& table) {
  Fields columns;
  for (std::size_t i = 0; i < rows.names().size(); ++i) columns.emplace_back(rows.names()[i], rows.column(i));
  apply_scales(columns, scales, table);
  return std::make_shared<Rows>(rows.size(), std::move(columns));
}

Value rows_of_file(const Arguments& arguments) {
  const DataFile file = data_file(arguments, "file", arguments.interpreter().session);
  ReadOptions options = read_options(arguments, arguments.interpreter().session);
  options.keeps_bad_cells = true;
  const Scales scales = scales_in(arguments);
  Value rows = read_rows(file, options);
  if (!scales.empty()) rows = scaled_rows(*rows.as<Rows>(), scales, file.string());
  note_read(file, arguments.interpreter().session);
  return rows;
}

Value census_of_list(const Arguments& arguments, const CensusOptions& options) {
  if (arguments.list("file").size() == 0) throw Error(arguments.span("file"), "there are no members");
  const std::shared_ptr<const Rows> rows = as_rows(arguments["file"]);
  if (!rows) throw arguments.not_a("file", "a file's name, or rows");
  for (const char* option : {"sheet", "skip_rows", "swapped"}) {
    if (!arguments.has(option)) continue;
    throw Error(arguments.span(option), fmt::format("`{}` is for a file, but these are rows", option),
                "Give it to `read_rows`.");
  }
  return census_of_rows(*rows, options);
}

Value one_census(const Arguments& arguments) {
  CensusOptions options;
  options.reading = read_options(arguments, arguments.interpreter().session);
  if (arguments.has("on")) options.on = arguments.of_kind("on", Kind::date).date();
  options.ages = age_rule_in(arguments);
  options.has_chosen_ages = arguments.has("ages");
  options.exact_inactive_ages = wants_exact_ages(arguments);
  options.scales = scales_in(arguments);
  if (arguments.has("past_pay"))
    options.past_pay = arguments.choice("past_pay", {"rate", "earned"}) == 0 ? "rate" : "earned";
  options.reading.keeps_bad_cells = true;
  if (arguments["file"].is(Kind::list) && !is_frame(arguments["file"])) return census_of_list(arguments, options);
  const DataFile file = data_file(arguments, "file", arguments.interpreter().session);
  Value members = read_census(file, options);
  note_read(file, arguments.interpreter().session);
  return members;
}

/// Rows are one census. Any other list, as of files or dates, gives a census for each item.
Value census(const Arguments& arguments) {
  std::vector<std::size_t> lists;
  for (std::size_t i = 0; i < arguments.given.size(); ++i) {
    const Arguments::Given& given = arguments.given[i];
    if (!given.value.is(Kind::list) || contains({"skip", "text", "skip_rows"}, given.name)) continue;
    const List& list = given.value.list();
    if (given.name == "file" && (list.size() == 0 || !(list.at(0).is(Kind::text) || list.at(0).is(Kind::list))))
      continue;
    if (!lists.empty() && list.size() != arguments.given[lists.front()].value.list().size()) {
      throw Error(given.span, "the lists that `census` is given differ in length");
    }
    lists.push_back(i);
  }
  if (lists.empty()) return one_census(arguments);
  std::vector<Value> censuses;
  for (std::size_t item = 0; item < arguments.given[lists.front()].value.list().size(); ++item) {
    Arguments own = arguments;
    for (const std::size_t i : lists) own.given[i].value = arguments.given[i].value.list().at(item);
    censuses.push_back(census(own));
  }
  return make_list(std::move(censuses));
}

}  // namespace

void add_members(const Topic& topic) {
  topic.add({.signature = R"(person(age?, service = 0, salary = 1, sex?, status = "active", count = 1, on?; )"
                          R"(birth_date?, hire_date?, ages = "nearest", inactive_ages = "whole", ...))",
             .meaning =
                 "One member, or `count` identical members, on the valuation date `on`. You may give "
                 "`birth_date` and `hire_date` in place of `age` and `service`, as in a `census`. `ages` then "
                 "says whether age is at the \"nearest\" or the \"last\" birthday. With inactive_ages: \"exact\", a "
                 "member who is not active keeps the fraction of the age. Any other option, such as "
                 "`grade: 3`, is a field that the plan's formulas can read, as `member.grade`.",
             .example = R"(person(age: 45, service: 10, salary: 60000, sex: "F"))",
             .body = person,
             .in_formulas = InFormulas::never,
             .advise = advise_on_dates});
  topic.add({.signature = R"(census(file[], on[]?, ages[] = "nearest", sheet[]?, columns[]?, dates[]?, decimal[]?; )"
                          "skip[]?, text[]?, codes?, skip_rows[]?, date_digits?, swapped?, scale?, "
                          R"(inactive_ages = "whole", past_pay = "rate"))",
             .meaning = "Reads and checks the members in a text file or workbook, or in rows that a script has made. "
                        "Age and service are worked out from birth and hire dates, as at the valuation date `on`. "
                        "`ages` says whether age is at the \"nearest\" or the \"last\" birthday, and an age with a "
                        "fraction is rounded by the same rule. With inactive_ages: \"exact\", members who are not "
                        "active keep the fraction, so their instalments run from today or from their exact `from:` "
                        "age. `past_pay` says whether a column such as `salary_2024` is a yearly \"rate\", or what was "
                        "\"earned\" in the year. The other options are those of `read_rows`.",
             .example = R"(census("county.csv", on: 2026-01-01))",
             .body = census,
             .in_formulas = InFormulas::never});
  topic.add({.signature = "read_rows(file, sheet?, columns?, dates?, decimal?; skip[]?, text[]?, codes?, skip_rows[]?, "
                          "date_digits?, swapped?, scale?)",
             .meaning =
                 "Reads the table in a text file or workbook, as rows. `sheet` picks a workbook's sheet. `columns` "
                 "renames columns: {pay: \"salary\"} gives the name `pay` to the column headed salary. `skip` lists "
                 "columns to leave out and `text` those to read as text, by heading or number. `skip_rows` lists rows "
                 "to leave out. `codes` says what a column's cells stand for, as in {sex: {1: \"M\", 2: \"F\"}}. "
                 "`scale` multiplies a column by a number or by another column, as in {salary: 12}. Where the file "
                 "could be read two ways, `dates` is \"day first\" or \"month first\", and `decimal` is \"point\" or "
                 "\"comma\". For dates that are only digits, `date_digits` is \"mmddyy\", \"ddmmyy\", \"yymmdd\" or "
                 "\"serial\". `swapped: true` puts back days and months that a spreadsheet has swapped.",
             .example = R"(read_rows("county.csv", columns: {pay: "salary"}))",
             .body = rows_of_file,
             .in_formulas = InFormulas::never});
}

}  // namespace accrue
