#include "stdlib/io/rows/census.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <mutex>
#include <set>

#include "lang/member_words.hpp"
#include "runtime/interrupt.hpp"
#include "runtime/large_pages.hpp"
#include "runtime/text_list.hpp"
#include "stdlib/io/rows/census_kind.hpp"
#include "stdlib/io/rows/column_choices.hpp"
#include "stdlib/io/rows/columns.hpp"
#include "stdlib/io/rows/made_rows.hpp"
#include "stdlib/io/rows/passed_over.hpp"
#include "stdlib/io/rows/rows_file.hpp"
#include "stdlib/io/rows/summary_rows.hpp"

namespace accrue {
namespace {

void check_header(const Words& names, const std::string& file, const CensusOptions& options) {
  if (!contains(names, "age") && !contains(names, "birth_date")) {
    Words found;
    for (const std::string& name : names) {
      if (!name.empty()) found.push_back(fmt::format("`{}`", name));
    }
    Error error(fmt::format("{} has no column `age` or `birth_date`", file),
                R"(If it has another heading, give that, as in columns: {birth_date: "Born on"}.)");
    if (!found.empty()) error.notes.push_back(fmt::format("Its header gives {}.", listed(found)));
    throw Error(std::move(error));
  }
  for (const char* name : {"on", "source"}) {
    if (!contains(names, name)) continue;
    throw Error(fmt::format("{} has a column `{}`, a name that `census` keeps for itself", file, name),
                fmt::format(R"(Give it another, as in columns: {{other_{0}: "{0}"}}.)", name));
  }
  for (const auto& [date, years] : {std::pair("birth_date", "age"), std::pair("hire_date", "service")}) {
    if (options.on || !contains(names, date) || contains(names, years)) continue;
    throw Error(fmt::format("{} has `{}`, so `{}` depends on the valuation date", file, date, years),
                "Give the date, as in census(FILE, on: 2026-01-01).");
  }
}

/// Empty when there is no such column.
const std::vector<double>& numbers(Sheet& sheet, std::string_view name) {
  static const std::vector<double> none;
  const Value* column = sheet.find(name);
  return column != nullptr ? column->as<PlainList>()->numbers : none;
}

/// Whether the last row has nothing but numbers, no age, and the sum of a column above it.
bool ends_in_bare_totals(const Sheet& sheet) {
  const std::size_t rows = sheet.row_numbers.size();
  if (rows < 3) return false;
  for (const auto& [name, column] : sheet.columns) {
    const Value last = column.list().at(rows - 1);
    if (!last.is(Kind::blank) && (name == "age" || !last.is(Kind::number))) return false;
  }
  return std::any_of(sheet.columns.begin(), sheet.columns.end(), [&](const auto& column) {
    const auto* plain = column.second.template as<PlainList>();
    if (plain == nullptr) return false;
    double sum = 0;
    std::size_t terms = 0;
    for (const double number : std::span(plain->numbers).first(rows - 1)) {
      if (!(number > 0)) continue;
      sum += number;
      ++terms;
    }
    return terms > 1 && std::abs(sum - plain->numbers.back()) <= 1e-6 * sum;
  });
}

/// Unshown columns: what `past_pay:` says, and each that took a standard name, as it was read and under its own.
Fields extra_columns(Sheet& sheet, const Header& header, const std::string& table, const CensusOptions& options) {
  Fields extras;
  if (!options.past_pay.empty()) {
    if (sheet.find("past_pay") != nullptr) {
      throw Error(fmt::format("{} has a column `past_pay`, a name that the option `past_pay` needs", table),
                  R"(Give it another, as in columns: {other_past_pay: "past_pay"}.)");
    }
    extras.emplace_back("past_pay", std::make_shared<CodedList>(std::vector{Value::of_text(options.past_pay)},
                                                                std::vector<std::uint32_t>(sheet.row_numbers.size())));
  }
  const CensusKind kind(options.on);
  const auto is_standard = [&](const std::string& name) { return kind.form_of(name).type != ColumnType::any; };
  for (std::size_t i = 0; i < header.names.size(); ++i) {
    const std::string own = column_name(header.headings[i]);
    // Under a name that means something to a valuation, the column would be used twice.
    if (!is_standard(header.names[i]) || is_standard(own) || contains({"", "on", "source", "past_pay", "benefit"}, own))
      continue;
    if (sheet.find(own) == nullptr && std::ranges::count(extras, own, &Fields::value_type::first) == 0)
      extras.emplace_back(own, *sheet.find(header.names[i]));
  }
  return extras;
}

Sheet read_file(const DataFile& file, const CensusOptions& options, Fields& unshown) {
  const std::string table = file.string();
  const CensusKind kind(options.on);
  const std::unique_ptr<CellSource> cells = open_cells(file, options.reading);
  Header header = read_header(*cells, table, kind, options.reading);
  check_header(header.names, table, options);
  copy_plain_headings(header);
  Sheet sheet = read_sheet(*cells, header, table, kind, options.reading);
  if (ends_in_bare_totals(sheet)) {
    // Bad rows below it would go unread, so they are reported now.
    sheet.faults.throw_if_any(table);
    header.end_row = sheet.row_numbers.back();
    sheet = read_sheet(*cells, header, table, kind, options.reading);
    sheet.totals.add(header.end_row, "");
  }
  look_for_control_totals(sheet, table);
  review_defaults(sheet, header, table, options.on);
  review_units(sheet, header, remarks_around(*cells, header, sheet, options.reading), options.scales, table);
  sheet.report_skipped(table, options.reading);
  unshown = extra_columns(sheet, header, table, options);
  return sheet;
}

Date date_of(double days) { return {static_cast<int>(days)}; }

/// Calls `work(first, end)` for runs of rows, on every core.
template <class Work>
void each_run(std::size_t rows, const Work& work) {
  constexpr std::size_t run = 1U << 15U;
  tbb::parallel_for(std::size_t{0}, rows, run, [&](std::size_t first) {
    stop_if_interrupted();
    work(first, std::min(first + run, rows));
  });
}

/// The rows that pass `test`, in order.
template <class Test>
std::vector<std::size_t> rows_where(std::size_t rows, const Test& test) {
  std::vector<std::size_t> found;
  std::mutex mutex;
  each_run(rows, [&](std::size_t first, std::size_t end) {
    for (std::size_t i = first; i < end; ++i) {
      if (!test(i)) [[likely]]
        continue;
      const std::lock_guard lock(mutex);
      found.push_back(i);
    }
  });
  std::sort(found.begin(), found.end());
  return found;
}

/// Such a row was not skipped, because it has what a member has.
void refuse_totals(Sheet& sheet) {
  if (sheet.row_numbers.empty()) return;
  const std::size_t last = sheet.row_numbers.size() - 1;
  const auto says_total = [&](const auto& column) {
    const Value cell = column.second.list().at(last);
    if (!cell.is(Kind::text)) return false;
    const std::string label = column_name(cell.text());
    return contains({"total", "totals", "grand_total"}, label) || (column.first == "id" && label.starts_with("total_"));
  };
  const auto named = [](const auto& column) { return column.first == "id" || column.first == "name"; };
  for (const auto& column : sheet.columns) {
    if ((named(column) || &column == sheet.columns.data()) && says_total(column)) {
      sheet.faults.add(sheet.row_numbers[last], "",
                       "it is a row of totals, or a member named like one: remove or rename it");
    }
  }
}

void check_ids(Sheet& sheet) {
  const Value* column = sheet.find("id");
  if (column == nullptr || column->as<RowNumbers>() != nullptr) return;
  const TextList& ids = *column->as<TextList>();
  for (const std::size_t i : rows_where(ids.size(), [&](std::size_t row) { return ids.text(row).empty(); })) {
    sheet.faults.add(sheet.row_numbers[i], "id", "it is blank");
  }
  for (const TextList::Repeat& repeat : ids.repeats()) {
    sheet.faults.add(sheet.row_numbers[repeat.index], "id",
                     fmt::format("{} is also the id in row {}", quoted_cell(ids.text(repeat.index)),
                                 sheet.row_numbers[repeat.first]));
  }
}

template <class Test>
void refuse(Sheet& sheet, std::string_view name, const Test& is_wrong, std::string_view cause) {
  const std::vector<double>& column = numbers(sheet, name);
  const auto wrong = [&](std::size_t i) { return !std::isnan(column[i]) && is_wrong(column[i], i); };
  for (const std::size_t i : rows_where(column.size(), wrong)) {
    stop_if_interrupted();
    const std::string cell = describe(sheet.find(name)->list().at(i));
    sheet.faults.add(sheet.row_numbers[i], name, fmt::format("{} {}", cell, cause));
  }
}

void check_numbers(Sheet& sheet) {
  const auto negative = [](double number, std::size_t /*row*/) { return number < 0; };
  for (const auto& [name, column] : sheet.columns) {
    if (contains({"age", "service", "count"}, name) || is_pay(name)) refuse(sheet, name, negative, "is negative");
  }
}

/// A test of a row, for whether it keeps the fraction of its age.
auto exact_age_test(Sheet& sheet, const CensusOptions& options) {
  const Value* column = options.exact_inactive_ages ? sheet.find("status") : nullptr;
  return [statuses = column != nullptr ? column->as<CodedList>() : nullptr](std::size_t row) {
    if (statuses == nullptr || statuses->codes[row] >= statuses->dictionary.size()) return false;
    const Value& status = statuses->dictionary[statuses->codes[row]];
    return status.is(Kind::text) && status.text() != "active";
  };
}

/// Gives the note that says so, if any age had a fraction.
std::optional<Error> round_ages(Sheet& sheet, std::string_view table, const CensusOptions& options) {
  const std::vector<double>& given = numbers(sheet, "age");
  const auto is_exact = exact_age_test(sheet, options);
  const std::vector<std::size_t> rows =
      rows_where(given.size(), [&](std::size_t i) { return given[i] > std::floor(given[i]) && !is_exact(i); });
  if (rows.empty()) return std::nullopt;
  const bool is_nearest = options.ages == AgeRule::nearest;
  const std::vector<double>& births = numbers(sheet, "birth_date");
  std::vector<double> ages = given;
  for (const std::size_t i : rows) {
    constexpr double binary_error = 1e-9;
    ages[i] = std::floor(given[i] + (is_nearest ? 0.5 : 0) + binary_error);
    // 45.48 may be written as 45.5, so a birth date that agrees has the last word.
    if (!options.on || births.empty() || std::isnan(births[i])) continue;
    const Date born = date_of(births[i]);
    if (is_exact_age(given[i], *options.on, born)) ages[i] = age_on(*options.on, born, options.ages);
  }
  Error note(fmt::format("{}: rounded {} to the {} birthday", table, counted(rows.size(), "age"),
                         is_nearest ? "nearest" : "last"),
             is_nearest ? R"(To round down, add ages: "last". To end this warning, add ages: "nearest".)" : "");
  const std::size_t first = rows.front();
  note.notes.push_back(
      fmt::format("row {}: {} is {}", sheet.row_numbers[first], number_text(given[first]), ages[first]));
  *sheet.find("age") = make_numbers(std::move(ages));
  return note;
}

void check_dates(Sheet& sheet, const std::optional<Date>& on) {
  const std::vector<double>& births = numbers(sheet, "birth_date");
  const auto unborn = [&](double days, std::size_t row) { return !births.empty() && days < births[row]; };
  refuse(sheet, "hire_date", unborn, "is before `birth_date`");
  if (!on) return;
  const auto to_come = [&](double days, std::size_t /*row*/) { return days > on->days; };
  for (const char* name : {"birth_date", "hire_date"}) {
    refuse(sheet, name, to_come, "is after the valuation date, " + on->iso());
  }
}

/// Works out column `name` from `dates`, wherever the file does not give it.
template <class Rule>
void fill_from_dates(Sheet& sheet, const char* name, const std::vector<double>& dates, const Rule& rule) {
  if (dates.empty()) return;
  std::vector<double> years;
  reserve_large(years, dates.size());
  years = numbers(sheet, name);
  years.resize(dates.size(), std::nan(""));
  each_run(dates.size(), [&](std::size_t first, std::size_t end) {
    for (std::size_t i = first; i < end; ++i) {
      if (std::isnan(years[i]) && !std::isnan(dates[i])) years[i] = rule(date_of(dates[i]));
    }
  });
  if (sheet.find(name) == nullptr) sheet.columns.emplace_back(name, Value());
  *sheet.find(name) = make_numbers(std::move(years));
}

/// A birth date has the last word, since the age beside it is rounded.
void make_ages_exact(Sheet& sheet, const CensusOptions& options) {
  const std::vector<double>& births = numbers(sheet, "birth_date");
  const auto is_exact = exact_age_test(sheet, options);
  std::vector<double> ages = numbers(sheet, "age");
  each_run(births.size(), [&](std::size_t first, std::size_t end) {
    for (std::size_t i = first; i < end; ++i) {
      if (is_exact(i) && !std::isnan(births[i])) ages[i] = years_between(date_of(births[i]), *options.on);
    }
  });
  *sheet.find("age") = make_numbers(std::move(ages));
}

void add_age_and_service(Sheet& sheet, const CensusOptions& options) {
  const Date on = *options.on;
  const AgeRule ages = options.ages;
  const auto is_exact = exact_age_test(sheet, options);
  const auto service = [&](Date hired) { return years_between(hired, on); };
  const auto age = [&](Date born) { return age_on(on, born, ages); };

  // Credited service may differ from the time since hire, but an age that differs is for another date or rule.
  const std::vector<double>& births = numbers(sheet, "birth_date");
  const auto stale = [&](double given, std::size_t row) {
    if (births.empty() || std::isnan(births[row])) return false;
    return given != age(date_of(births[row])) && !(is_exact(row) && is_exact_age(given, on, date_of(births[row])));
  };
  refuse(sheet, "age", stale,
         fmt::format("is not the age that `birth_date` gives on {} by the {} birthday", on.iso(),
                     ages == AgeRule::nearest ? "nearest" : "last"));

  fill_from_dates(sheet, "age", births, age);
  if (options.exact_inactive_ages) make_ages_exact(sheet, options);
  fill_from_dates(sheet, "service", numbers(sheet, "hire_date"), service);
}

/// Puts each word of a text column in its standard form, which `standard` gives unless the word is wrong.
template <class Rule>
void standardise(Sheet& sheet, std::string_view name, const Rule& standard, std::string_view cause) {
  Value* column = sheet.find(name);
  if (column == nullptr) return;
  const CodedList& given = *column->as<CodedList>();
  const auto is_standard = [&](const Value& word) {
    return word.is(Kind::blank) || std::optional<std::string>(standard(word.text())) == word.text();
  };
  if (std::all_of(given.dictionary.begin(), given.dictionary.end(), is_standard)) return;
  std::vector<Value> dictionary;
  std::map<std::string, std::uint32_t> known;
  std::vector<std::optional<std::uint32_t>> recoded;
  for (const Value& word : given.dictionary) {
    const std::optional<std::string> form = word.is(Kind::blank) ? std::string() : standard(word.text());
    if (form && known.try_emplace(*form, dictionary.size()).second) {
      dictionary.push_back(form->empty() ? Value() : Value::of_text(*form));
    }
    recoded.push_back(form ? std::optional(known[*form]) : std::nullopt);
  }
  std::vector<std::uint32_t> codes;
  reserve_large(codes, given.size());
  codes.resize(given.size());
  for (std::size_t i = 0; i < codes.size(); ++i) {
    if (const std::optional<std::uint32_t>& code = recoded[given.codes[i]]) {
      codes[i] = *code;
    } else {
      sheet.faults.add(sheet.row_numbers[i], name, fmt::format("{} {}", quoted_cell(given.at(i).text()), cause));
    }
  }
  *column = std::make_shared<CodedList>(std::move(dictionary), std::move(codes));
}

/// A column that has both M and F has a slip, but one that lacks them has codes of its own.
void suggest_sex_codes(Sheet& sheet) {
  const Value* column = sheet.find("sex");
  if (column == nullptr) return;
  std::set<std::string> known;
  std::set<std::string> unknown;
  for (const Value& word : column->as<CodedList>()->dictionary) {
    if (word.is(Kind::blank)) continue;
    const std::optional<std::string> code = sex_code(word.text());
    code ? known.insert(*code) : unknown.insert(word.text());
  }
  constexpr std::size_t most_codes = 6;
  if (unknown.empty() || known.size() == 2 || unknown.size() > most_codes) return;
  Words codes;
  for (const std::string& word : unknown) {
    const char first = lower_case(word).front();
    const auto starts = [&](std::string_view letters) { return letters.find(first) != std::string_view::npos; };
    codes.push_back(fmt::format(R"({}: "{}")", text_literal(word), starts("1mh") ? "M" : starts("02fwv") ? "F" : ""));
  }
  sheet.faults.add_hint(fmt::format("Say what each code means, as in codes: {{sex: {{{}}}}}.", fmt::join(codes, ", ")));
}

void check_members(Sheet& sheet, const std::string& table, const CensusOptions& options) {
  apply_scales(sheet.columns, options.scales, table);
  check_ids(sheet);
  standardise(sheet, "status", status_name, "");
  suggest_sex_codes(sheet);
  standardise(sheet, "sex", sex_code, "is not M, F, male or female");
  check_numbers(sheet);
  check_dates(sheet, options.on);
  const std::optional<Error> note = round_ages(sheet, table, options);
  if (options.on) add_age_and_service(sheet, options);
  sheet.faults.throw_if_any(table);
  if (note && !options.has_chosen_ages) options.reading.advise(*note);
}

/// `unshown` has the extra columns, and the `on` and `source` that the rows came with, if any.
Value as_members(Sheet sheet, const std::string& file_name, const std::optional<Date>& on, Fields unshown = {}) {
  const auto rows = std::make_shared<const std::vector<std::uint32_t>>(std::move(sheet.row_numbers));
  const std::size_t count = rows->size();
  if (sheet.find("id") == nullptr) {
    const auto id = [rows](std::size_t i) { return Value::of_text(std::to_string((*rows)[i])); };
    sheet.columns.emplace_back("id", std::make_shared<RowNumbers>(count, id));
  }
  if (sheet.find("status") == nullptr) {
    sheet.columns.emplace_back("status", std::make_shared<CodedList>(std::vector{Value::of_text("active")},
                                                                     std::vector<std::uint32_t>(count)));
  }
  std::stable_partition(sheet.columns.begin(), sheet.columns.end(),
                        [](const auto& column) { return column.first == "id"; });

  const auto lacks = [&](std::string_view name) {
    return std::ranges::none_of(unshown, [&](const auto& field) { return field.first == name; });
  };
  if (on) unshown.emplace_back("on", make_repeated(*on, count));
  const auto source = [rows, file_name](std::size_t i) {
    return Value::of_text(fmt::format("{}, row {}", file_name, (*rows)[i]));
  };
  if (lacks("source")) unshown.emplace_back("source", std::make_shared<ComputedList>(count, source));
  return std::make_shared<Rows>(count, std::move(sheet.columns), std::move(unshown));
}

}  // namespace

double age_on(Date on, Date born, AgeRule rule) {
  return std::floor(years_between(born, on) + (rule == AgeRule::nearest ? 0.5 : 0));
}

bool is_exact_age(double age, Date on, Date born) { return std::abs(years_between(born, on) - age) < 0.1; }

Value read_census(const DataFile& file, const CensusOptions& options) {
  Fields unshown;
  Sheet sheet = read_file(file, options, unshown);
  refuse_totals(sheet);
  check_members(sheet, file.string(), options);
  if (sheet.row_numbers.empty()) throw Error(fmt::format("{} has a header but no members", file.string()));
  return as_members(std::move(sheet), file.path.filename().string(), options.on, std::move(unshown));
}

Value census_of_rows(const Rows& rows, const CensusOptions& options) {
  const std::string table = "the list";
  const CensusKind kind(options.on);
  Header header = header_of_rows(rows, table, kind, options.reading);
  check_header(header.names, table, options);
  copy_plain_headings(header);
  Sheet sheet = sheet_of_rows(rows, header, table, kind, options.reading);
  review_defaults(sheet, header, table, options.on);
  review_units(sheet, header, {}, options.scales, table);
  sheet.report_skipped(table, options.reading);
  Fields unshown = extra_columns(sheet, header, table, options);
  check_members(sheet, table, options);
  for (std::size_t i = 0; i < rows.names().size(); ++i) {
    const std::string& name = rows.names()[i];
    if (sheet.find(name) != nullptr || std::ranges::count(unshown, name, &Fields::value_type::first) > 0) continue;
    if (name == "on" ? !options.on : name == "source" || i >= rows.shown()) unshown.emplace_back(name, rows.column(i));
  }
  return as_members(std::move(sheet), table, options.on, std::move(unshown));
}

}  // namespace accrue
