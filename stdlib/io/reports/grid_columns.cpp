#include "stdlib/io/reports/grid_columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "runtime/schedule.hpp"

namespace accrue {
namespace {

/// The share of a member that has one value of the new column.
struct MemberPart {
  Value value;
  double share = 1;
};
using MemberParts = std::vector<MemberPart>;

std::string column_title(const GridColumn& column, const Value& member) {
  if (!column.varies) return fmt::format("`{}`", column.name);
  const auto text = [&](const char* name) { return to_text(member.record().field(name).value_or(Value())); };
  return fmt::format("`{}` for member {} ({})", column.name, text("id"), text("source"));
}

MemberParts split_parts(const GridColumn& column, const Value& member) {
  const auto fault = [&](const std::string& what, const char* hint) {
    return Error(column.at, fmt::format("the shares of {} {}", column_title(column, member), what), hint);
  };
  const char* form = R"(Give each value its share, as in {"Teacher": 35%, "Other": 65%} or {1: 40%, 2: 60%}.)";
  MemberParts parts;
  double total = 0;
  const auto add = [&](const Value& value, const Value& share) {
    if (!share.is(Kind::number) || !(share.number() >= 0))
      throw fault(fmt::format("must be from 0 to 100%, but {} has {}", describe(value), describe(share)), form);
    total += share.number();
    if (share.number() > 0) parts.push_back({value, share.number()});
  };
  const Value shares = column.value_for(member);
  if (shares.is(Kind::record)) {
    const Record& record = shares.record();
    for (std::size_t i = 0; i < record.shown(); ++i) add(Value::of_text(record.names()[i]), record.at(i));
  } else if (const auto* schedule = shares.as<Schedule>()) {
    for (const Schedule::Band& band : schedule->bands()) {
      if (band.low != band.high)
        throw fault("must each be for one value, and not for " + Schedule::keys_text(band.low, band.high), form);
      add(band.low, band.value);
    }
  } else {
    throw fault("must be listed by value, but they are " + describe(shares), form);
  }
  constexpr double rounding = 1e-9;
  if (std::abs(total - 1) <= rounding) return parts;
  throw fault(fmt::format("add up to {:.10g}%, and not to 100%", 100 * total),
              "List every value. If the shares are rounded, divide each by their sum.");
}

MemberParts whole_part(const GridColumn& column, const Value& member) {
  const Value value = column.value_for(member);
  if (value.is(Kind::number) || value.is(Kind::text) || value.is(Kind::truth) || value.is(Kind::date)) return {{value}};
  Error error = wrong_kind(column.at, column_title(column, member), "a number, text, a date, true or false", value);
  error.hint = "Give one value, or a function such as m => if m.service > 10 then 1 else 2. Shares go in `split:`.";
  throw Error(std::move(error));
}

void require_new_column(const Rows& rows, const GridColumn& column) {
  if (column.name == "on" || column.name == "status")
    throw Error(column.at, fmt::format("`{}` is an option of its own", column.name), "Give it to `census_grid`.");
  if (!contains(rows.names(), column.name)) return;
  throw Error(column.at, fmt::format("these members already have `{}`", column.name),
              "`split` and `set` add new columns. To change one, write [m with {NAME: VALUE} for m in members].");
}

Value with_grid_column(const Rows& rows, const GridColumn& column, bool is_split) {
  require_new_column(rows, column);
  std::vector<std::vector<Value>> cells(rows.names().size());
  std::vector<Value> added;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    const Value member = rows.at(row);
    for (const MemberPart& part : is_split ? split_parts(column, member) : whole_part(column, member)) {
      check_list_length(static_cast<double>(added.size() + 1));
      added.push_back(part.value);
      for (std::size_t i = 0; i < cells.size(); ++i) {
        Value cell = rows.column(i).list().at(row);
        if (rows.names()[i] == "count") cell = cell.number() * part.share;
        if (rows.names()[i] == "id" && (is_split || !column.varies))
          cell = Value::of_text(fmt::format("{}-{}", cell.text(), to_text(part.value)));
        cells[i].push_back(std::move(cell));
      }
    }
  }
  Fields shown;
  Fields unshown;
  for (std::size_t i = 0; i < cells.size(); ++i)
    (i < rows.shown() ? shown : unshown).emplace_back(rows.names()[i], make_list(std::move(cells[i])));
  const std::size_t size = added.size();
  shown.emplace_back(column.name, make_list(std::move(added)));
  return std::make_shared<Rows>(size, std::move(shown), std::move(unshown));
}

}  // namespace

Value with_grid_columns(Value members, const std::vector<GridColumn>& splits, const std::vector<GridColumn>& set) {
  const auto set_columns = [&](bool varying) {
    for (const GridColumn& column : set) {
      if (column.varies == varying) members = with_grid_column(*members.as<Rows>(), column, false);
    }
  };
  set_columns(false);
  for (const GridColumn& column : splits) members = with_grid_column(*members.as<Rows>(), column, true);
  set_columns(true);
  return members;
}

}  // namespace accrue
