#include "stdlib/builtins/rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "runtime/arranging.hpp"
#include "runtime/interrupt.hpp"
#include "stdlib/actuarial/compensated_sum.hpp"
#include "stdlib/builtins/library.hpp"
#include "stdlib/io/column_names.hpp"
#include "stdlib/io/printing/number_format.hpp"

namespace accrue {
namespace {

std::shared_ptr<const Rows> rows_in(const Arguments& given) {
  std::shared_ptr<const Rows> rows = as_rows(given["rows"]);
  if (!rows) throw given.not_a("rows", "a list of records");
  return rows;
}

/// `names` is one name or a list of them.
void add_named(Fields& columns, const Rows& rows, const Value& names, const Span& at) {
  const Value list = names.is(Kind::list) ? names : make_list({names});
  for (std::size_t i = 0; i < list.list().size(); ++i) {
    const Value name = list.list().at(i);
    if (!name.is(Kind::text)) throw wrong_kind(at, "a column's name", "text in quotes", name);
    if (std::ranges::any_of(columns, [&](const auto& column) { return column.first == name.text(); }))
      throw Error(at, fmt::format("the column `{}` is named twice", name.text()));
    columns.emplace_back(name.text(), column_named(rows, name.text(), at));
  }
}

/// The function's answer for each row.
Value answers_of(const Arguments& given, std::string_view function) {
  const List& list = given.list("rows");
  const Value& callee = given[function];
  const ArgumentLabel label{"", given.span(function)};
  std::vector<Value> answers;
  answers.reserve(list.size());
  for (std::size_t i = 0; i < list.size(); ++i) {
    stop_if_interrupted();
    try {
      answers.push_back(given.interpreter().call(callee, {&label, 1}, {list.at(i)}, label.span));
    } catch (Error& error) {
      error.notes.push_back("for " + row_name(list.at(i), i));
      throw;
    }
  }
  return make_list(std::move(answers));
}

Fields keys_of(const Arguments& given, const char* name_of_answer) {
  Fields keys;
  if (!given["by"].is(Kind::function)) {
    add_named(keys, *rows_in(given), given["by"], given.span("by"));
    if (keys.empty()) throw Error(given.span("by"), "`by` names no column");
    return keys;
  }
  const Value answers = answers_of(given, "by");
  const std::shared_ptr<const Rows> parts = as_rows(answers);
  if (!parts || parts->shown() == 0) return {{name_of_answer, answers}};
  for (std::size_t i = 0; i < parts->shown(); ++i) keys.emplace_back(parts->names()[i], parts->column(i));
  return keys;
}

Value where(const Arguments& given) {
  const std::size_t count = given.list("rows").size();
  const Span at = given.span("condition");
  const Value answers = given["condition"].is(Kind::function) ? answers_of(given, "condition") : given["condition"];
  if (!answers.is(Kind::list)) throw given.not_a("condition", "a function, such as r => r.age > 60");
  if (answers.list().size() != count) {
    throw Error(at,
                fmt::format("this list has {}, for {}", counted(answers.list().size(), "item"), counted(count, "row")));
  }
  Positions kept;
  for (std::uint32_t i = 0; i < count; ++i) {
    const Value answer = answers.list().at(i);
    if (!answer.is(Kind::truth))
      throw wrong_kind(at, "the condition for " + row_name(given.list("rows").at(i), i), "true or false", answer);
    if (answer.truth()) kept.push_back(i);
  }
  return picked(given["rows"], std::move(kept));
}

Value sorted(const Arguments& given) {
  const List& list = given.list("rows");
  if (!given.has("by") && list.size() > 0 && list.at(0).is(Kind::record))
    throw Error(given.call, "`sorted` needs a column to sort these rows by", R"(Write sorted(rows, "age").)");
  const Fields keys = given.has("by") ? keys_of(given, "by") : Fields{{"item", given["rows"]}};
  return picked(given["rows"], Ordering(keys, given.truth("descending"), given.span("by")).positions());
}

Value columns(const Arguments& given) {
  const std::shared_ptr<const Rows> rows = rows_in(given);
  Fields shown;
  for (const Arguments::Given& names : given.given) {
    if (names.name != "rows") add_named(shown, *rows, names.value, names.span);
  }
  if (shown.empty()) throw Error(given.call, "`columns` needs the name of at least one column");
  Fields unshown;
  for (std::size_t i = rows->shown(); i < rows->names().size(); ++i) {
    const std::string& name = rows->names()[i];
    if (std::ranges::none_of(shown, [&](const auto& column) { return column.first == name; }))
      unshown.emplace_back(name, rows->column(i));
  }
  return std::make_shared<Rows>(rows->size(), std::move(shown), std::move(unshown));
}

Value find_row(const Arguments& given) {
  const Value& id = given["id"];
  if (!id.is(Kind::text) && !id.is(Kind::number)) throw given.not_a("id", "text or a number");
  const Value column = column_named(*rows_in(given), "id", given.span("rows"));
  const List& ids = column.list();
  const std::string wanted = id_text(id);
  Positions found;
  for (std::uint32_t i = 0; i < ids.size(); ++i) {
    stop_if_interrupted();
    const Value own = ids.at(i);
    if (own.is(Kind::blank)) continue;
    const std::string text = id_text(own);
    if ((id.is(Kind::number) ? without_leading_zeros(text) : std::string_view(text)) == wanted) found.push_back(i);
  }
  if (found.size() == 1) return given.list("rows").at(found.front());
  if (!found.empty()) {
    throw Error(given.span("id"), fmt::format("{} rows have the id {}", found.size(), wanted),
                "`where` gives them all.");
  }
  Words all;
  for (std::size_t i = 0; i < ids.size(); ++i) all.push_back(id_text(ids.at(i)));
  const std::string near = nearest(wanted, all);
  throw Error(given.span("id"), fmt::format("no row has the id {}", wanted),
              near.empty() ? "" : fmt::format("Did you mean \"{}\"?", near));
}

bool holds_numbers(const Value& column) {
  if (const auto* plain = column.as<PlainList>()) return plain->item_kind == Kind::number;
  bool any = false;
  for (std::size_t i = 0; i < column.list().size(); ++i) {
    const Value item = column.list().at(i);
    if (!item.is(Kind::number) && !item.is(Kind::blank)) return false;
    any = any || item.is(Kind::number);
  }
  return any;
}

bool is_amount_name(const std::string& name) {
  return !is_label_name(name) && !is_rate_name(name) && !name.starts_with("average_") &&
         !ends_in(name, {"age", "service", "time", "duration", "factor", "ratio", "percent", "sd", "skewness"});
}

/// Whether a row is several like members. Its pay and pension are then each one's, and only what a valuation added
/// is for them all.
bool has_grouped_members(const Rows& rows) {
  const auto has = [&](const char* name) { return contains(rows.names(), name); };
  if (!has("count") || !has("age") || !has("status") || !(has("id") || has("service"))) return false;
  const List& counts = column_named(rows, "count", {}).list();
  for (std::size_t i = 0; i < counts.size(); ++i) {
    if (counts.at(i).number() != 1) return true;
  }
  return false;
}

Fields amounts_of(const Rows& rows) {
  const bool figures_only = has_grouped_members(rows);
  Fields amounts;
  for (std::size_t i = 0; i < rows.shown(); ++i) {
    const std::string& name = rows.names()[i];
    const bool is_figure = name.starts_with("pv_") || contains({"liability", "normal_cost", "mean", "variance"}, name);
    if ((figures_only ? is_figure : is_amount_name(name)) && holds_numbers(rows.column(i)))
      amounts.emplace_back(name, rows.column(i));
  }
  return amounts;
}

/// A column of each group's count, then one of its totals for each amount. Blanks add nothing.
Fields totals_of(const Rows& rows, Fields amounts, const Positions& group_of_row, std::size_t groups, const Span& at) {
  std::erase_if(amounts, [](const auto& amount) { return amount.first == "count"; });
  amounts.emplace(amounts.begin(), "count", rows.field("count").value_or(make_repeated(1.0, rows.size())));
  for (auto& [name, column] : amounts) {
    stop_if_interrupted();
    std::vector<CompensatedSum> sums(groups);
    const List& list = column.list();
    for (std::size_t row = 0; row < rows.size(); ++row) {
      const Value item = list.at(row);
      if (item.is(Kind::blank)) continue;
      if (!item.is(Kind::number))
        throw wrong_kind(at, fmt::format("the `{}` of {}", name, row_name(rows.at(row), row)), "a number", item);
      sums[group_of_row[row]].add(item.number());
    }
    std::vector<double> totals(groups);
    std::ranges::transform(sums, totals.begin(), &CompensatedSum::value);
    if (!std::ranges::all_of(totals, [](double total) { return std::isfinite(total); }))
      throw Error(at, fmt::format("the total of `{}` is too large to hold", name));
    column = make_numbers(std::move(totals));
  }
  return amounts;
}

Value grouped(const Arguments& given) {
  const std::shared_ptr<const Rows> rows = rows_in(given);
  Fields result = keys_of(given, "group");
  const Ordering ordering(result, false, given.span("by"));
  Positions firsts;
  Positions group_of_row(rows->size());
  for (const std::uint32_t row : ordering.positions()) {
    if (firsts.empty() || !ordering.ties(firsts.back(), row)) firsts.push_back(row);
    group_of_row[row] = static_cast<std::uint32_t>(firsts.size() - 1);
  }
  Fields amounts = given.has("summing") ? Fields() : amounts_of(*rows);
  if (given.has("summing")) add_named(amounts, *rows, given["summing"], given.span("summing"));
  for (auto& key : result) {
    if (key.first == "count") {
      throw Error(given.span("by"), "`count` is the name of each group's size",
                  "Give the groups another: r => {size: r.count}.");
    }
    std::erase_if(amounts, [&](const auto& amount) { return amount.first == key.first; });
    key.second = picked(key.second, firsts);
  }
  const Fields totals = totals_of(*rows, std::move(amounts), group_of_row, firsts.size(), given.span("summing"));
  result.insert(result.end(), totals.begin(), totals.end());
  return make_rows(std::move(result));
}

}  // namespace

Value column_named(const Rows& rows, const std::string& name, const Span& at) {
  if (std::optional<Value> column = rows.field(name)) return *column;
  // A list that has been filtered down to nothing no longer knows its columns.
  if (rows.size() == 0 && rows.names().empty()) return make_numbers({});
  throw Error(at, fmt::format("these rows have no column `{}`", name), suggestion(name, rows.names(), "They have"));
}

std::string row_name(const Value& item, std::size_t index) {
  const std::optional<Value> id = item.is(Kind::record) ? item.record().field("id") : std::nullopt;
  return id ? "the row with id " + to_text(*id) : fmt::format("item {} of the list", index);
}

std::string id_text(const Value& id) {
  if (!id.is(Kind::number)) return to_text(id);
  std::string text;
  append_exact(text, id.number());
  return text;
}

std::string_view without_leading_zeros(std::string_view text) {
  while (text.size() > 1 && text.front() == '0') text.remove_prefix(1);
  return text;
}

Value sum_of_rows(const Rows& rows, const Span& at) {
  return make_rows(totals_of(rows, amounts_of(rows), Positions(rows.size()), 1, at)).list().at(0);
}

void add_rows(const Topic& topic) {
  topic.add(
      {.signature = "where(rows[], condition[])",
       .meaning =
           "The rows, or the items of a list, that meet a condition. Write the condition as a function of one row, "
           "such as `r => r.age > 60`, or as a list with true or false for each row, such as `rows.age > 60`.",
       .example = "[{age: 45}, {age: 62}] |> where(r => r.age > 60)",
       .body = where,
       .in_formulas = InFormulas::never});
  topic.add({.signature = "sorted(rows[], by[]?; descending = false)",
             .meaning =
                 "Rows in the order of a column, a list of columns, or a function of one row. A plain list needs "
                 "no `by`. Blanks come last, and ties stay as they were.",
             .example = R"([{age: 45}, {age: 62}] |> sorted("age", descending: true))",
             .body = sorted,
             .in_formulas = InFormulas::never});
  topic.add({.signature = "columns(rows[], ...)",
             .meaning = "The rows with only the columns named, in that order.",
             .example = R"([{id: "A1", age: 45, salary: 60_000}] |> columns("id", "salary"))",
             .body = columns,
             .in_formulas = InFormulas::never});
  topic.add({.signature = "grouped(rows[], by[]; summing[]?)",
             .meaning = "Subtotals: a row for each group, with its count and the totals of its columns. `by` sets the "
                        "groups, and is a column, a list of columns, or a function of one row. Columns of amounts are "
                        "added up, but not those of ages, years or rates. To choose the columns yourself, name them in "
                        "`summing`. Figures are added as they stand, and are not multiplied by a row's `count`.",
             .example = R"([{sex: "F", pay: 50}, {sex: "M", pay: 40}, {sex: "F", pay: 60}] |> grouped("sex"))",
             .body = grouped,
             .in_formulas = InFormulas::never});
  topic.add({.signature = "find(rows[], id)",
             .meaning = "The one row with this `id`. A number also matches an id that is text, ignoring leading zeros, "
                        "so 12 finds \"012\".",
             .example = R"(find([{id: "007", age: 45}, {id: "012", age: 62}], 12))",
             .body = find_row});
}

}  // namespace accrue
