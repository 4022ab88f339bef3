// What a script shows to make a report for a client.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "stdlib/builtins/library.hpp"
#include "stdlib/io/document/exhibit.hpp"
#include "stdlib/io/printing/printing.hpp"

namespace accrue {
namespace {

constexpr int most_exhibit_decimals = 10;

std::string wording(const Arguments& given, std::string_view name) {
  std::string text(trimmed(given.text(name)));
  if (text.empty()) throw Error(given.span(name), fmt::format("`{}` is empty", name));
  return text;
}

std::string wording_if_any(const Arguments& given, std::string_view name) {
  return given.has(name) ? std::string(trimmed(given.text(name))) : "";
}

/// A record is a row for each field.
std::shared_ptr<const Rows> exhibit_rows(const Arguments& given) {
  Value value = given["rows"];
  if (has_fields(value)) {
    std::vector<Value> labels;
    std::vector<Value> amounts;
    for (std::size_t i = 0; i < value.record().shown(); ++i) {
      labels.push_back(Value::of_text(name_as_label(value.record().names()[i])));
      amounts.push_back(value.record().at(i));
    }
    value = make_rows({{"item", make_list(std::move(labels))}, {"amount", make_list(std::move(amounts))}});
  }
  std::shared_ptr<const Rows> rows = as_table(value);
  if (!rows) throw given.not_a("rows", "rows or a record");
  for (std::size_t i = 0; i < rows->shown(); ++i) {
    const Value column = rows->field(rows->names()[i], given.span("rows")).value_or(Value());
    for (std::size_t row = 0; row < rows->size(); ++row) {
      const Value cell = column.list().at(row);
      if (cell.is_plain() || cell.is(Kind::text) || cell.is(Kind::blank)) continue;
      throw Error(given.span("rows"),
                  fmt::format("an exhibit holds figures and text, but `{}` in row {} is {}", rows->names()[i], row + 1,
                              noun(cell)),
                  "Pick the columns to show with `columns`, or write out the fields that you want.");
    }
  }
  return rows;
}

/// Reads the options that name an exhibit's columns and rows.
class ExhibitNames {
 public:
  ExhibitNames(const Arguments& given, const Rows& rows) : given_(given) {
    columns.assign(rows.names().begin(), rows.names().begin() + static_cast<std::ptrdiff_t>(rows.shown()));
    for (std::size_t row = 0; row < rows.size(); ++row) labels.push_back(row_label(rows.column(0).list().at(row)));
    both = columns;
    both.insert(both.end(), labels.begin(), labels.end());
  }

  /// A row may also be named as a field would be: `service_cost` for "Service cost".
  [[nodiscard]] std::string find(std::string_view option, const std::string& name, const Words& among) const {
    if (contains(among, name)) return name;
    const auto found = std::ranges::find(among, name_as_label(name));
    if (found != among.end()) return *found;
    const char* what = &among == &columns ? "column" : &among == &labels ? "row" : "column or row";
    constexpr std::size_t most_listed = 30;
    throw Error(given_.span(option),
                fmt::format("`{}` names \"{}\", but the exhibit has no such {}", option, name, what),
                suggestion(name, among, among.size() <= most_listed ? "It has" : ""));
  }

  [[nodiscard]] Words listed_in(std::string_view option, const Words& among) const {
    if (!given_.has(option)) return {};
    const Value items = given_[option].is(Kind::list) ? given_[option] : make_list({given_[option]});
    Words names;
    for (std::size_t i = 0; i < items.list().size(); ++i) {
      const Value item = items.list().at(i);
      if (!item.is(Kind::text) && !item.is_plain())
        throw wrong_kind(given_.span(option), fmt::format("each of `{}`", option), "a name in quotes", item);
      names.push_back(find(option, row_label(item), among));
    }
    return names;
  }

  Words columns, labels, both;

 private:
  const Arguments& given_;
};

void read_figure_kinds(const Arguments& given, const ExhibitNames& names, ExhibitOptions& options) {
  for (const auto& [option, kind] : {std::pair("percent", FigureKind::percent),
                                     {"counts", FigureKind::count},
                                     {"years", FigureKind::year},
                                     {"plain", FigureKind::plain},
                                     {"amounts", FigureKind::amount}}) {
    for (const std::string& name : names.listed_in(option, names.both)) {
      if (options.kinds.emplace(name, kind).first->second == kind) continue;
      throw Error(given.span(option), fmt::format("\"{}\" is named as two kinds of figure", name));
    }
  }
}

void read_exhibit_decimals(const Arguments& given, const ExhibitNames& names, ExhibitOptions& options) {
  if (!given.has("decimals")) return;
  if (!given["decimals"].is(Kind::record)) {
    options.amount_decimals = given.whole("decimals", 0, most_exhibit_decimals);
    return;
  }
  const Record& record = given["decimals"].record();
  for (std::size_t i = 0; i < record.shown(); ++i) {
    const Value places = record.at(i);
    if (!places.is(Kind::number) || places.number() != std::floor(places.number()) || places.number() < 0 ||
        places.number() > most_exhibit_decimals) {
      throw wrong_kind(given.span("decimals"), "each of `decimals`", "a whole number from 0 to 10", places);
    }
    options.decimals[names.find("decimals", record.names()[i], names.both)] = static_cast<int>(places.number());
  }
}

void read_exhibit_headings(const Arguments& given, const ExhibitNames& names, ExhibitOptions& options) {
  if (!given.has("headings")) return;
  const Record& record = given.of_kind("headings", Kind::record).record();
  for (std::size_t i = 0; i < record.shown(); ++i) {
    const Value words = record.at(i);
    if (!words.is(Kind::text) && !words.is_plain())
      throw wrong_kind(given.span("headings"), "each heading", "text in quotes", words);
    options.headings[names.find("headings", record.names()[i], names.columns)] = to_text(words);
  }
}

Value make_exhibit(const Arguments& given) {
  ExhibitOptions options{.unit = given.number("unit", 1, 1e15),
                         .currency = wording_if_any(given, "currency"),
                         .note = wording_if_any(given, "note")};
  if (given["rows"].is(Kind::list) && given.list("rows").size() == 0 && !as_table(given["rows"])) {
    // A plan may have no layers or bases this year, and then there are no columns to check the options against.
    return std::make_shared<Exhibit>(Rows(0, {{"item", given["rows"]}}), options);
  }
  const std::shared_ptr<const Rows> rows = exhibit_rows(given);
  const ExhibitNames names(given, *rows);
  options.totals = names.listed_in("totals", names.labels);
  if (given.has("total")) {
    options.total = wording(given, "total");
    if (contains(names.labels, *options.total)) {
      throw Error(given.span("total"),
                  fmt::format("there is already a row \"{}\", which the sum would count again", *options.total),
                  fmt::format("To rule off that row, write totals: [\"{}\"].", *options.total));
    }
  }
  read_figure_kinds(given, names, options);
  read_exhibit_decimals(given, names, options);
  read_exhibit_headings(given, names, options);
  const auto exhibit = std::make_shared<Exhibit>(*rows, options);
  if (!exhibit->doubts.empty() && !given.runs_per_member()) {
    given.interpreter().session.advise(
        Error(given.call, fmt::format("\"{}\" is shown as an amount, but may not be one", exhibit->doubts.front()),
              "Name it in `percent:`, `counts:`, `years:` or `plain:`; or in `amounts:` if it is one."));
  }
  return exhibit;
}

}  // namespace

void add_report_parts(const Topic& topic) {
  topic.add({.signature = "report_title(text; subtitle?)",
             .meaning = "A title for the report. Put `show` before it to make it appear.",
             .example = R"(report_title("County Pension Plan", subtitle: "Valuation at 30 June 2025"))",
             .body = [](const Arguments& given) -> Value {
               return std::make_shared<ReportTitle>(on_one_line(wording(given, "text")),
                                                    wording_if_any(given, "subtitle"));
             },
             .in_formulas = InFormulas::never});
  topic.add({.signature = "heading(text; level = 1)",
             .meaning = "A heading to show in a report. `level` is 1, 2 or 3.",
             .example = R"(heading("Pension expense"))",
             .body = [](const Arguments& given) -> Value {
               return std::make_shared<SectionHeading>(on_one_line(wording(given, "text")),
                                                       given.whole("level", 1, SectionHeading::deepest));
             },
             .in_formulas = InFormulas::never});
  topic.add(
      {.signature = "paragraph(text)",
       .meaning = "A paragraph to show in a report. It is printed as written, so HTML or Markdown in it has no effect.",
       .example = R"(paragraph("The liability is measured at 30 June {2024 + 1}."))",
       .body = [](const Arguments& given) -> Value { return std::make_shared<Paragraph>(wording(given, "text")); },
       .in_formulas = InFormulas::never});
  topic.add(
      {.signature = "exhibit(rows[]; unit = 1, currency?, total?, totals[]?, percent[]?, counts[]?, years[]?, "
                    "plain[]?, amounts[]?, decimals?, headings?, note?)",
       .meaning = "Sets out rows, or a record, as a table for a client, with negatives in brackets and a dash for "
                  "zero. `unit: 1_000` shows amounts in thousands. `total` adds a row of sums with that label, and "
                  "`totals` names existing rows to rule off. For figures that are not money, name their column, or "
                  "their row by its first cell, in `percent`, `counts`, `years` or `plain`. They are then not divided "
                  "by the unit. Accrue also guesses the kind of figure from its name, and `amounts` names any that are "
                  "money after all. `decimals` is the number of decimal places for amounts, or a record that gives it "
                  "by column or row. `headings` is a record of the columns' headings. Only the printing is rounded: "
                  "the field `rows`, JSON and CSV keep every digit.",
       .example =
           R"(exhibit([{item: "Cost", amount: 1_250_400}, {item: "Paid", amount: -310_000}], unit: 1_000, total: "Net"))",
       .body = make_exhibit,
       .in_formulas = InFormulas::never});
}

}  // namespace accrue
