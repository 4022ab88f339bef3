#include "cli/report/html.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "stdlib/embedded.hpp"
#include "stdlib/io/markup.hpp"
#include "stdlib/io/printing/number_format.hpp"
#include "stdlib/io/printing/printing.hpp"

namespace accrue::html {
namespace {

std::string cell(std::string_view tag, const Column& column, std::string_view content) {
  return fmt::format("<{0}{1}>{2}</{0}>", tag, column.style.empty() ? "" : fmt::format(" class=\"{}\"", column.style),
                     escaped(content));
}

std::string rows_table(const Rows& rows) {
  std::vector<Column> columns;
  std::vector<Words> lines(std::min(rows.size(), most_rows));
  for (std::size_t i = 0; i < rows.shown(); ++i) {
    const std::string& name = rows.names()[i];
    const List& column = rows.column(i).list();
    std::vector<double> numbers;
    for (std::size_t row = 0; row < lines.size(); ++row) {
      if (const Value item = column.at(row); item.is(Kind::number)) numbers.push_back(item.number());
    }
    const NumberStyle style = NumberStyle::for_column(name, numbers);
    columns.push_back({in_words(name), numbers.empty() ? "" : "number"});
    for (std::size_t row = 0; row < lines.size(); ++row) {
      const Value item = column.at(row);
      lines[row].push_back(item.is(Kind::number) ? style.text(item.number()) : printed_field(name, item));
    }
  }
  return table(columns, lines, rows.size());
}

bool is_long_list(const Value& shown) { return shown.is(Kind::list) && shown.list().size() > 4; }

std::string record_table(const Record& record) {
  std::vector<Words> lines;
  std::string beneath;
  for (std::size_t i = 0; i < record.shown(); ++i) {
    const std::string& name = record.names()[i];
    const Value field = record.at(i);
    if (as_table(field) || has_fields(field) || is_long_list(field)) {
      beneath += text("h4", in_words(name)) + value(field);
    } else {
      lines.push_back({in_words(name), printed_field(name, field, largest_number(record))});
    }
  }
  return (lines.empty() ? "" : table({{""}, {"", "number"}}, lines)) + beneath;
}

std::string plain_list(const List& list) {
  std::vector<Value> first;
  for (std::size_t i = 0; i < std::min(list.size(), most_rows); ++i) first.push_back(list.at(i));
  return text("p", trimmed(printed(make_list(std::move(first))))) + cut_note(list.size(), "items");
}

}  // namespace

std::string element(std::string_view tag, std::string_view html) {
  return fmt::format("<{}>{}</{}>\n", tag, html, tag.substr(0, tag.find(' ')));
}

std::string text(std::string_view tag, std::string_view content) { return element(tag, escaped(content)); }

std::string cut_note(std::size_t count, std::string_view noun, std::size_t shown) {
  if (count <= shown) return "";
  return text(R"(p class="note")",
              fmt::format("The first {} of {} {} are shown.", shown, fixed_text(static_cast<double>(count), 0), noun));
}

std::string table(const std::vector<Column>& columns, const std::vector<Words>& rows, std::size_t count) {
  std::string header;
  if (!columns.back().heading.empty()) {
    for (const Column& column : columns) header += cell("th", column, column.heading);
    header = element("thead", element("tr", header));
  }
  std::string body;
  for (std::size_t row = 0; row < std::min(rows.size(), most_rows); ++row) {
    std::string line;
    for (std::size_t i = 0; i < columns.size(); ++i) line += cell("td", columns[i], rows[row][i]);
    body += element("tr", line);
  }
  // On paper a table cannot scroll, so one of many columns is set smaller.
  const char* tag = columns.size() > 12  ? R"(table class="wide widest")"
                    : columns.size() > 7 ? R"(table class="wide")"
                                         : "table";
  return element(R"(div class="table")", element(tag, header + element("tbody", body))) +
         cut_note(std::max(count, rows.size()), "rows");
}

std::string value(const Value& shown) {
  if (const std::shared_ptr<const Rows> rows = as_table(shown)) return rows_table(*rows);
  if (has_fields(shown)) return record_table(shown.record());
  if (shown.is(Kind::list)) return plain_list(shown.list());
  return text(shown.is_plain() ? R"(p class="figure")" : "p", trimmed(printed(shown)));
}

std::string page(std::string_view title, std::string_view html) {
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
{}{}</head>
{}</html>
)",
                     text("title", title), element("style", report_styles().front().text), element("body", html));
}

}  // namespace accrue::html
