// The lives of an experience study, and the time for which each was seen.
#pragma once

#include "runtime/collections.hpp"

namespace accrue {

/// Which lives are studied, when, and for what.
struct StudyScope {
  std::string cause;  ///< As `as_name` writes it, like every cause here.
  std::optional<Date> from, to;
  std::string status;  ///< Of the members of a census.
  Words causes;        ///< Every cause that the rows may give. Empty if the script has not listed them.
  Span rows_at, cause_at;
  /// Of retirement, if the cause is one. They do not compete with it, so their leavers are exposed as long as its own.
  Words other_kinds = {};
};

/// One entry for each row of a file of lives, or for each member and year of a list of censuses.
struct ObservedLives {
  enum class Ending : std::uint8_t { stayed, other_cause, other_kind, studied_cause };

  static Ending ending_by(const std::string& cause, const StudyScope& scope) {
    if (cause == scope.cause) return Ending::studied_cause;
    return contains(scope.other_kinds, cause) ? Ending::other_kind : Ending::other_cause;
  }

  [[nodiscard]] std::size_t size() const { return endings.size(); }
  [[nodiscard]] bool is_from_censuses() const { return !census_years.empty(); }
  [[nodiscard]] bool has(const std::string& name) const;
  /// A list with an item for each entry, or an error that names the columns there are.
  [[nodiscard]] Value column(const std::string& name, const Span& at) const;
  /// A column of numbers or dates, with NaN for a blank.
  [[nodiscard]] std::shared_ptr<const PlainList> plain(const std::string& name, Kind kind, const Span& at) const;
  /// For messages: "id E17", or "row 3 of the list".
  [[nodiscard]] std::string name(std::size_t life) const;

  std::vector<std::shared_ptr<const Rows>> parts;  ///< The file, or the entries from each census.
  std::vector<Ending> endings;
  Words exits;  ///< Each cause that the rows give.
  Date from, to;

  // From a file of lives. Days count from 1970, and an entry that was never seen has `first_days` after `last_days`.
  std::shared_ptr<const PlainList> births, hires;  ///< Null without the column.
  std::vector<int> first_days, last_days;

  // From censuses.
  std::vector<int> census_years;
  std::vector<double> year_shares;
};

/// What is wrong with the lives, gathered so that the user can mend them all at once.
class LifeFaults {
 public:
  template <class Describe>
  void add(const Describe& describe) {
    if (++count_ <= Error::most_listed) lines_.push_back(describe());
  }
  void throw_if_any(const Span& at, const std::string& hint = {}) const;

 private:
  std::size_t count_ = 0;
  Words lines_;
};

/// A column as its different values, and which of them each item is.
std::shared_ptr<const CodedList> coded_column(const Value& list);
/// A cell of the column `exit` as a cause. It is empty for one who has not left.
std::string exit_named(const Value& cell);

ObservedLives lives_in_rows(const Value& rows, const StudyScope& scope);
ObservedLives lives_in_censuses(const List& censuses, const StudyScope& scope);

}  // namespace accrue
