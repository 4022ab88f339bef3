// `join`: rows with the columns of other rows that have the same key.

#include <fmt/format.h>

#include <algorithm>

#include "runtime/interrupt.hpp"
#include "stdlib/builtins/join_keys.hpp"
#include "stdlib/builtins/library.hpp"
#include "stdlib/builtins/rows.hpp"

namespace accrue {
namespace {

constexpr std::uint32_t no_row = KeyMatch::none;

enum class Leftover : std::uint8_t { keep, drop, refuse };
enum class Repeats : std::uint8_t { all, first, last, refuse };

std::shared_ptr<const Rows> side_of_join(const Arguments& given, std::string_view name) {
  if (std::shared_ptr<const Rows> rows = as_rows(given[name])) return rows;
  Error error = given.not_a(name, "a list of records");
  error.hint = R"(`join` matches rows by a key. For lists end to end use `joined`, and for text write "{a} and {b}".)";
  throw error;
}

/// The cells at these rows, with `filler` for `no_row`.
Value gathered(const Value& column, const std::shared_ptr<const Positions>& rows, const Value& filler = {}) {
  if (std::ranges::find(*rows, no_row) == rows->end()) return picked(column, *rows);
  const auto cell = [column, rows, filler](std::size_t i) {
    return (*rows)[i] == no_row ? filler : column.list().at((*rows)[i]);
  };
  // Such a column may be costly, so it is still left until it is read.
  if (column.as<ComputedList>() != nullptr) return std::make_shared<ComputedList>(rows->size(), cell);
  stop_if_interrupted();
  std::vector<Value> cells(rows->size());
  for (std::size_t i = 0; i < cells.size(); ++i) cells[i] = cell(i);
  return make_list(std::move(cells));
}

class Join {
 public:
  explicit Join(const Arguments& given)
      : given_(given), rows_(side_of_join(given, "rows")), other_(side_of_join(given, "other")) {
    read_keys();
    read_options();
    name_added_columns();
    read_fillers();
  }

  Value result() {
    const KeyMatch match(keys_, given_.span("by"));
    check_leftovers(match);
    pair_rows(match);
    Fields shown;
    Fields unshown;
    for (std::size_t i = 0; i < rows_->names().size(); ++i) {
      if (std::ranges::count(added_, rows_->names()[i], &Added::name) > 0) continue;
      (i < rows_->shown() ? shown : unshown).emplace_back(rows_->names()[i], own_column(i));
    }
    // An empty list has no columns, but the rows that are kept from `other` need their keys.
    for (const KeyPair& key : keys_) {
      if (!contains(rows_->names(), key.name)) shown.emplace_back(key.name, gathered(key.other_column, other_rows_));
    }
    for (const Added& added : added_)
      (added.shown ? shown : unshown).emplace_back(added.name, gathered(added.column, other_rows_, added.filler));
    return std::make_shared<Rows>(own_rows_->size(), std::move(shown), std::move(unshown));
  }

 private:
  struct Added {
    std::string name;
    Value column;
    bool shown = true;
    Value filler = {};
  };

  void add_key(const Value& name, const Value& other_name) {
    const Span at = given_.span("by");
    const auto column = [&](const Rows& rows, std::string_view side, const Value& wanted) {
      if (!wanted.is(Kind::text)) throw wrong_kind(at, "a column's name", "text in quotes", wanted);
      try {
        return column_named(rows, wanted.text(), given_.span(side));
      } catch (Error& error) {
        error.notes.emplace_back(R"(`by:` names the key. If the two sides differ, write by: {id: "staff_no"}.)");
        throw;
      }
    };
    Value own = column(*rows_, "rows", name);
    Value other = column(*other_, "other", other_name);
    if (std::ranges::find(keys_, name.text(), &KeyPair::name) != keys_.end())
      throw Error(at, fmt::format("the column `{}` is named twice", name.text()));
    keys_.push_back({name.text(), other_name.text(), std::move(own), std::move(other)});
  }

  void read_keys() {
    const Value& by = given_["by"];
    if (by.is(Kind::record)) {
      for (std::size_t i = 0; i < by.record().shown(); ++i)
        add_key(Value::of_text(by.record().names()[i]), by.record().at(i));
    } else if (by.is(Kind::list)) {
      for (std::size_t i = 0; i < by.list().size(); ++i) add_key(by.list().at(i), by.list().at(i));
    } else {
      add_key(by, by);
    }
    if (keys_.empty()) throw Error(given_.span("by"), "`by` names no column");
  }

  [[nodiscard]] bool has_fillers() const { return given_.has("unmatched") && given_["unmatched"].is(Kind::record); }

  void read_options() {
    const auto leftover = [&](const char* name) {
      return given_.has(name) ? static_cast<Leftover>(given_.choice(name, {"keep", "drop"})) : Leftover::refuse;
    };
    try {
      unmatched_ = has_fillers() ? Leftover::keep : leftover("unmatched");
    } catch (Error& error) {
      if (error.hint.empty())
        error.hint = "It may also be a record of values for the added columns, such as {bonus: 0}.";
      throw;
    }
    unused_ = leftover("unused");
    if (given_.has("repeated")) repeats_ = static_cast<Repeats>(given_.choice("repeated", {"all", "first", "last"}));
  }

  void name_added_columns() {
    const std::string prefix = given_.has("prefix") ? given_.text("prefix") : "";
    Words clashes;
    for (std::size_t i = 0; i < other_->names().size(); ++i) {
      if (std::ranges::find(keys_, other_->names()[i], &KeyPair::other_name) != keys_.end()) continue;
      const std::string name = prefix + other_->names()[i];
      const bool shown = i < other_->shown();
      const auto own = static_cast<std::size_t>(std::ranges::find(rows_->names(), name) - rows_->names().begin());
      const bool is_free = own == rows_->names().size() || (shown && gives_way(rows_->names(), rows_->shown(), own));
      if (is_free && std::ranges::find(keys_, name, &KeyPair::name) == keys_.end()) {
        added_.push_back({name, other_->column(i), shown});
      } else if (shown) {
        clashes.push_back(fmt::format("`{}`", name));
      }
    }
    if (clashes.empty()) return;
    throw Error(given_.span(given_.has("prefix") ? "prefix" : "other"),
                fmt::format("`rows` already has the column{} {}", clashes.size() > 1 ? "s" : "", listed(clashes)),
                given_.has("prefix")
                    ? "Choose another prefix."
                    : R"(Give prefix: "other_" to rename the added columns, or leave some out with `columns`.)");
  }

  void read_fillers() {
    if (!has_fillers()) return;
    const Record& fillers = given_["unmatched"].record();
    for (std::size_t i = 0; i < fillers.shown(); ++i) {
      const std::string& name = fillers.names()[i];
      // A list that has been filtered down to nothing no longer knows its columns.
      if (other_->names().empty() && !contains(rows_->names(), name)) added_.push_back({name, make_numbers({})});
      const auto added = std::ranges::find(added_, name, &Added::name);
      if (added == added_.end()) {
        Words names;
        for (const Added& each : added_) names.push_back(each.name);
        throw Error(given_.span("unmatched"), fmt::format("the join adds no column `{}`", name),
                    suggestion(name, names, "It adds"));
      }
      added->filler = fillers.at(i);
    }
  }

  /// An error about some rows of one side, with the key and the place of each.
  [[nodiscard]] Error listing(const KeyMatch& match, bool of_other, const Positions& has_failures, std::string message,
                              std::string hint) const {
    Error error(given_.span(of_other ? "other" : "rows"), std::move(message), std::move(hint));
    const Rows& rows = of_other ? *other_ : *rows_;
    const auto unshown = std::span(rows.names()).subspan(rows.shown());
    const std::optional<Value> sources =
        std::ranges::find(unshown, "source") != unshown.end() ? rows.field("source") : std::nullopt;
    for (const std::uint32_t row : std::span(has_failures).first(std::min(has_failures.size(), Error::most_listed))) {
      const Value source = sources ? sources->list().at(row) : Value();
      error.notes.push_back(fmt::format("{}: {}", source.is(Kind::text) ? source.text() : fmt::format("item {}", row),
                                        of_other ? match.other_key_text(row) : match.key_text(row)));
    }
    error.count_the_rest(has_failures.size(), "row");
    return error;
  }

  void check_leftovers(const KeyMatch& match) const {
    const std::string near = match.near_miss();
    const auto refusal = [&](bool of_other, const Positions& rows, const char* hint) {
      Error error =
          listing(match, of_other, rows,
                  fmt::format("{} {} no match in `{}`", counted(rows.size(), "row") + (of_other ? " of `other`" : ""),
                              rows.size() == 1 ? "has" : "have", of_other ? "rows" : "other"),
                  hint);
      if (!near.empty()) error.notes.push_back(near);
      return error;
    };
    if (unmatched_ == Leftover::refuse && !match.unmatched.empty()) {
      throw refusal(
          false, match.unmatched,
          R"(Give unmatched: "keep" for blanks, a record such as unmatched: {bonus: 0} for values, or unmatched: "drop".)");
    }
    if (unused_ == Leftover::refuse && !match.unused.empty()) {
      throw refusal(true, match.unused,
                    R"(Give unused: "drop" to leave such rows out, or unused: "keep" to add them at the end.)");
    }
    if (!near.empty())
      given_.interpreter().session.advise(Error(given_.call, near, "Write the keys alike on both sides."));
  }

  void refuse_repeats(const KeyMatch& match) const {
    Positions repeated;
    std::vector<bool> seen(other_->size());
    for (const std::uint32_t first : match.first) {
      if (first == no_row || match.next[first] == no_row || seen[first]) continue;
      seen[first] = true;
      for (std::uint32_t row = first; row != no_row; row = match.next[row]) repeated.push_back(row);
    }
    if (repeated.empty()) return;
    throw listing(
        match, true, repeated, fmt::format("{} of `other` share a key with another", counted(repeated.size(), "row")),
        R"(Give repeated: "first" or "last" to use one, or repeated: "all" for a row each. `grouped` adds them up.)");
  }

  void pair_rows(const KeyMatch& match) {
    if (repeats_ == Repeats::refuse) refuse_repeats(match);
    // How many rows have each key from here on, and the last of them.
    Positions count(other_->size(), 1);
    Positions last(other_->size());
    for (auto row = static_cast<std::uint32_t>(last.size()); row-- > 0;) {
      last[row] = match.next[row] == no_row ? row : last[match.next[row]];
      if (match.next[row] != no_row) count[row] += count[match.next[row]];
    }
    if (repeats_ == Repeats::all) {
      double pairs = 0;
      for (const std::uint32_t first : match.first) pairs += first == no_row ? 0 : count[first];
      if (pairs > static_cast<double>(rows_->size() + other_->size())) check_list_length(pairs);
    }
    const auto add = [&](std::uint32_t own, std::uint32_t other) {
      own_rows_->push_back(own);
      other_rows_->push_back(other);
    };
    for (std::uint32_t row = 0; row < match.first.size(); ++row) {
      stop_if_interrupted();
      const std::uint32_t first = match.first[row];
      if (first == no_row) {
        if (unmatched_ == Leftover::keep) add(row, no_row);
      } else if (repeats_ == Repeats::all) {
        for (std::uint32_t other = first; other != no_row; other = match.next[other]) add(row, other);
      } else {
        add(row, repeats_ == Repeats::last ? last[first] : first);
      }
    }
    if (unused_ != Leftover::keep) return;
    for (const std::uint32_t other : match.unused) add(no_row, other);
  }

  /// A row that is kept from `other` has its key, and the valuation date that all the rest have.
  [[nodiscard]] Value own_column(std::size_t index) const {
    const Value& column = rows_->column(index);
    const std::string& name = rows_->names()[index];
    const auto* same = column.as<RepeatedList>();
    if (same != nullptr && name == "on") return make_repeated(same->item, own_rows_->size());
    const auto key = std::ranges::find(keys_, name, &KeyPair::name);
    if (key == keys_.end() || own_rows_->empty() || own_rows_->back() != no_row) return gathered(column, own_rows_);
    std::vector<Value> cells;
    bool has_text = false;
    for (std::size_t i = 0; i < own_rows_->size(); ++i) {
      const std::uint32_t own = (*own_rows_)[i];
      cells.push_back(own != no_row ? column.list().at(own) : key->other_column.list().at((*other_rows_)[i]));
      has_text = has_text || cells.back().is(Kind::text);
    }
    // A column of both kinds could not be sorted.
    for (Value& cell : cells) {
      if (has_text && cell.is(Kind::number)) cell = Value::of_text(id_text(cell));
    }
    return make_list(std::move(cells));
  }

  const Arguments& given_;
  std::shared_ptr<const Rows> rows_, other_;
  std::vector<KeyPair> keys_;
  std::vector<Added> added_;
  Leftover unmatched_ = Leftover::refuse;
  Leftover unused_ = Leftover::refuse;
  Repeats repeats_ = Repeats::refuse;
  /// For each row of the result, where it comes from on each side.
  std::shared_ptr<Positions> own_rows_ = std::make_shared<Positions>();
  std::shared_ptr<Positions> other_rows_ = std::make_shared<Positions>();
};

}  // namespace

void add_join(const Topic& topic) {
  topic.add(
      {.signature = R"(join(rows[], other[], by[] = "id"; unmatched?, unused?, repeated?, prefix?))",
       .meaning =
           "Adds to each row the columns of the matching row of `other`, like a lookup in a spreadsheet. `by` says "
           "what to match on: a column, a list of columns, or a record such as {id: \"staff_no\"} where the two names "
           "differ. Four cases are errors unless you say what to do. For a row with no match, give `unmatched`: "
           "\"keep\", \"drop\" or a record of values to fill in. For a row of `other` with no match, give `unused`: "
           "\"keep\" or \"drop\". For a row with several matches, give `repeated`: \"first\", \"last\" or \"all\". For "
           "a column that both sides have, give a `prefix` to go before the name of each added column.",
       .example =
           R"(join([{id: "007", age: 45}, {id: "012", age: 62}], [{id: 12, bonus: 500}], unmatched: {bonus: 0}))",
       .body = [](const Arguments& given) { return Join(given).result(); },
       .in_formulas = InFormulas::never});
}

}  // namespace accrue
