// The members of a valuation as checked columns, and the faults found in them.
#pragma once

#include <map>

#include "runtime/collections.hpp"

namespace accrue {

/// The people of a valuation, by column, however the script gave them.
class Members {
 public:
  /// A person, a list of them, or a census. It checks the columns that mean the same in every plan.
  Members(const Value& members, const Span& at);

  [[nodiscard]] std::size_t size() const { return rows->size(); }
  /// A `PlainList` or a `CodedList`, or null when there is no such column. Not for several threads.
  const List* column(const std::string& name) const;
  /// Null when there is no such column.
  const PlainList* numbers(const std::string& name) const;
  /// Sets the valuation date to so many years after that of `earlier`, if they have one.
  void date_after(const Members& earlier, int years);
  /// How many lives the row stands for.
  [[nodiscard]] double count(std::size_t member) const { return counts != nullptr ? counts->numbers[member] : 1; }
  /// For messages: "member E17 (county.csv, row 18)".
  [[nodiscard]] std::string name(std::size_t member) const;

  std::shared_ptr<const Rows> rows;
  Span span;
  std::optional<int> valuation_year;
  std::optional<Date> valuation_date;
  const PlainList* ages = nullptr;
  const PlainList* services = nullptr;  ///< Null when there is no such column.
  const PlainList* counts = nullptr;    ///< Null when each row is one life.
  const CodedList* statuses = nullptr;
  bool has_exact_ages = false;  ///< Only a member who is not active may have a fraction of a year.

 private:
  void read_statuses();
  void read_date();
  void check();

  mutable std::map<std::string, Value> columns_;
  mutable std::vector<Value> replaced_;  ///< A model may still point to these.
};

/// Places among the members, in order.
using MemberList = std::vector<std::uint32_t>;
/// Gives a warning a note for each of the first few, with what `detail` says of it, and counts the rest.
void list_members(Error& warning, const Members& members, const MemberList& some,
                  const std::function<std::string(std::size_t)>& detail);

/// A census may say "Deferred Vested" where a plan must say deferred_vested.
std::string as_name(std::string_view words);

/// What is wrong with members, gathered so that the user can mend them all at once.
class MemberFaults {
 public:
  void add(std::size_t member, const std::string& cause);
  void merge(const MemberFaults& other);
  /// One error that lists the first and counts the rest.
  void throw_if_any(const Members& members) const;

 private:
  std::vector<std::string> causes_;
  std::vector<std::pair<std::size_t, std::size_t>> found_;  ///< A member, and a place among the causes.
};

/// Throws for a frame that has not been through `census`.
void refuse_unchecked(const Value& members, const Span& at);

}  // namespace accrue
