// Lists, records and rows.
#pragma once

#include <functional>
#include <mutex>
#include <span>
#include <utility>
#include <vector>

#include "runtime/value.hpp"

namespace accrue {

/// To a script there is one kind of list. The others let a million rows be stored by column.
class List : public Object {
 public:
  [[nodiscard]] Kind kind() const final { return Kind::list; }
  [[nodiscard]] std::string noun() const final { return "a list"; }
  [[nodiscard]] virtual std::size_t size() const = 0;
  [[nodiscard]] virtual Value at(std::size_t index) const = 0;
};

/// Numbers, truths or dates. NaN marks a blank.
struct PlainList final : List {
  explicit PlainList(std::vector<double> numbers, Kind item_kind = Kind::number)
      : numbers(std::move(numbers)), item_kind(item_kind) {}
  [[nodiscard]] std::size_t size() const override { return numbers.size(); }
  [[nodiscard]] Value at(std::size_t index) const override;

  std::vector<double> numbers;
  Kind item_kind;
};

/// A few values, each many times.
struct CodedList final : List {
  CodedList(std::vector<Value> dictionary, std::vector<std::uint32_t> codes)
      : dictionary(std::move(dictionary)), codes(std::move(codes)) {}
  [[nodiscard]] std::size_t size() const override { return codes.size(); }
  [[nodiscard]] Value at(std::size_t index) const override { return dictionary[codes[index]]; }

  std::vector<Value> dictionary;
  std::vector<std::uint32_t> codes;
};

struct RepeatedList final : List {
  RepeatedList(Value item, std::size_t count) : item(std::move(item)), count(count) {}
  [[nodiscard]] std::size_t size() const override { return count; }
  [[nodiscard]] Value at(std::size_t /*index*/) const override { return item; }

  Value item;
  std::size_t count;
};

/// Items that are worked out each time they are read.
struct ComputedList : List {
  ComputedList(std::size_t count, std::function<Value(std::size_t)> item) : count(count), item(std::move(item)) {}
  [[nodiscard]] std::size_t size() const override { return count; }
  [[nodiscard]] Value at(std::size_t index) const override { return item(index); }

  std::size_t count;
  std::function<Value(std::size_t)> item;
};

/// Ids that are only the numbers of a file's rows.
struct RowNumbers final : ComputedList {
  using ComputedList::ComputedList;
};

using Fields = std::vector<std::pair<std::string, Value>>;

/// Fields after the first `shown()` can be read by name, but are not printed.
class Record final : public Object {
 public:
  Record(std::shared_ptr<const Words> names, std::vector<Value> values, std::size_t shown);
  [[nodiscard]] Kind kind() const override { return Kind::record; }
  [[nodiscard]] std::string noun() const override { return "a record"; }
  [[nodiscard]] std::optional<Value> field(std::string_view name, const Span& at = {}) const override;
  [[nodiscard]] Words field_names() const override { return *names_; }

  [[nodiscard]] const Words& names() const { return *names_; }
  [[nodiscard]] std::size_t shown() const { return shown_; }
  [[nodiscard]] Value at(std::size_t index) const;
  /// The field, if reading it can neither fail nor start any work.
  [[nodiscard]] const Value* ready_field(std::string_view name) const;
  /// With these fields replaced or added.
  [[nodiscard]] Value with(const Fields& changes) const;

  /// What gave a result, for functions that look behind its figures. Its fields can be read as the record's own,
  /// but are not listed, saved or compared with them, so a result can gain one and stay the same to an older script.
  std::shared_ptr<const Object> origin;

 private:
  std::shared_ptr<const Words> names_;
  std::vector<Value> values_;
  std::size_t shown_;
};

/// A list of like records, stored as columns.
class Rows : public List {
 public:
  Rows(std::size_t count, Fields columns, Fields unshown = {});
  [[nodiscard]] std::size_t size() const override { return count_; }
  [[nodiscard]] Value at(std::size_t index) const override;
  [[nodiscard]] std::optional<Value> field(std::string_view name, const Span& at = {}) const override;
  [[nodiscard]] Words field_names() const override { return *names_; }

  [[nodiscard]] const Words& names() const { return *names_; }
  [[nodiscard]] std::size_t shown() const { return shown_; }
  [[nodiscard]] const Value& column(std::size_t index) const { return columns_[index]; }

 private:
  std::size_t count_;
  std::shared_ptr<const Words> names_;
  std::vector<Value> columns_;
  std::size_t shown_;
};

/// Rows as another program gave them, which must go through `census` to be members.
struct UncheckedRows : Rows {
  UncheckedRows(std::string name, std::size_t count, Fields columns)
      : Rows(count, std::move(columns)), name(std::move(name)) {}

  std::string name;
};

Value make_list(std::vector<Value> items);
Value make_numbers(std::vector<double> numbers);
Value make_numbers(std::size_t count, const std::function<double(std::size_t)>& number);
Value make_repeated(const Value& item, std::size_t count);
Value make_record(Fields fields, Fields unshown = {});
/// Rows from columns of the same length.
Value make_rows(Fields columns);
/// Whether a field is one that a census keeps unshown beside its `on` and `source`, such as a column's own heading.
/// A script may add a field of that name as if there were none.
bool gives_way(const Words& names, std::size_t shown, std::size_t index);
/// With these columns replaced or added.
Value with_columns(const Rows& rows, const Fields& changes);
/// A record's field that is worked out the first time it is read.
Value deferred(std::function<Value()> compute);

/// A list of records as columns, with blanks where a record lacks a field. Null for any other value.
std::shared_ptr<const Rows> as_rows(const Value& value);
void check_list_length(double length);
/// The items of the lists among `values`, at any depth. Throws if they are more than one list may have.
/// Rows are not counted, since a census may be longer than a list.
std::size_t count_nested_items(std::span<const Value> values);

}  // namespace accrue
