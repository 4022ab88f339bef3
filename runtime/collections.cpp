#include "runtime/collections.hpp"

#include <fmt/format.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <cmath>

#include "lang/limits.hpp"
#include "runtime/bad_cell.hpp"

namespace accrue {
namespace {

class ValueList final : public List {
 public:
  explicit ValueList(std::vector<Value> items) : items_(std::move(items)), nested_(count_nested_items(items_)) {
    for (const Value& item : items_) holds(item);
  }
  [[nodiscard]] std::size_t size() const override { return items_.size(); }
  [[nodiscard]] Value at(std::size_t index) const override { return items_[index]; }
  [[nodiscard]] std::size_t nested() const { return nested_; }

 private:
  std::vector<Value> items_;
  std::size_t nested_;
};

class Deferred final : public Object {
 public:
  explicit Deferred(std::function<Value()> compute) : compute_(std::move(compute)) {}
  [[nodiscard]] std::string noun() const override { return "a result"; }
  [[nodiscard]] Value get() const {
    const std::lock_guard lock(mutex_);
    // Isolated, or while it waits this thread could take up a task that needs the same lock.
    if (!value_) value_ = tbb::this_task_arena::isolate(compute_);
    return *value_;
  }

 private:
  std::function<Value()> compute_;
  mutable std::mutex mutex_;
  mutable std::optional<Value> value_;
};

std::size_t position(const Words& names, std::string_view name) {
  return static_cast<std::size_t>(std::find(names.begin(), names.end(), name) - names.begin());
}

const BadCell* as_bad_cell(const Value& value) { return value.is(Kind::object) ? value.as<BadCell>() : nullptr; }

void refuse_bad_cell(const Value& value, const Span& at) {
  if (const BadCell* bad = as_bad_cell(value)) throw Error(at, bad->fault, bad->hint);
}

std::shared_ptr<const Words> unzip(Fields& first, Fields& second, std::vector<Value>& values) {
  auto names = std::make_shared<Words>();
  for (Fields* fields : {&first, &second}) {
    for (auto& [name, value] : *fields) {
      names->push_back(std::move(name));
      values.push_back(std::move(value));
    }
  }
  return names;
}

}  // namespace

Value PlainList::at(std::size_t index) const {
  return std::isnan(numbers[index]) ? Value() : Value::of_plain(item_kind, numbers[index]);
}

Record::Record(std::shared_ptr<const Words> names, std::vector<Value> values, std::size_t shown)
    : names_(std::move(names)), values_(std::move(values)), shown_(shown) {
  for (const Value& value : values_) holds(value);
}

Value Record::at(std::size_t index) const {
  const Value& value = values_[index];
  const auto* later = value.is(Kind::object) ? value.as<Deferred>() : nullptr;
  return later != nullptr ? later->get() : value;
}

std::optional<Value> Record::field(std::string_view name, const Span& at) const {
  const std::size_t index = position(*names_, name);
  if (index == values_.size()) return origin ? origin->field(name, at) : std::nullopt;
  refuse_bad_cell(values_[index], at);
  return this->at(index);
}

const Value* Record::ready_field(std::string_view name) const {
  const std::size_t index = position(*names_, name);
  return index < values_.size() && !values_[index].is(Kind::object) ? &values_[index] : nullptr;
}

bool gives_way(const Words& names, std::size_t shown, std::size_t index) {
  const std::size_t source = position(names, "source");
  return index >= shown && source >= shown && source < names.size() && index != source && names[index] != "on";
}

Value Record::with(const Fields& changes) const {
  auto names = std::make_shared<Words>(*names_);
  std::vector<Value> values = values_;
  std::size_t shown = shown_;
  for (const auto& [name, value] : changes) {
    std::size_t index = position(*names, name);
    if (index < values.size() && gives_way(*names, shown, index)) {
      names->erase(names->begin() + static_cast<std::ptrdiff_t>(index));
      values.erase(values.begin() + static_cast<std::ptrdiff_t>(index));
      index = values.size();
    }
    if (index < values.size()) {
      values[index] = value;
    } else {
      const auto place = static_cast<std::ptrdiff_t>(shown++);
      names->insert(names->begin() + place, name);
      values.insert(values.begin() + place, value);
    }
  }
  const auto changed = std::make_shared<Record>(std::move(names), std::move(values), shown);
  changed->origin = origin;
  return changed;
}

Rows::Rows(std::size_t count, Fields columns, Fields unshown) : count_(count), shown_(columns.size()) {
  names_ = unzip(columns, unshown, columns_);
  for (const Value& column : columns_) holds(column);
}

Value Rows::at(std::size_t index) const {
  std::vector<Value> values;
  values.reserve(columns_.size());
  for (const Value& column : columns_) values.push_back(column.list().at(index));
  return std::make_shared<Record>(names_, std::move(values), shown_);
}

std::optional<Value> Rows::field(std::string_view name, const Span& at) const {
  const std::size_t index = position(*names_, name);
  if (index == columns_.size()) return std::nullopt;
  if (const auto* flawed = columns_[index].as<FlawedList>()) refuse_bad_cell(flawed->items[flawed->first_bad], at);
  return columns_[index];
}

Value make_list(std::vector<Value> items) {
  const bool plain =
      !items.empty() && items.front().is_plain() &&
      std::all_of(items.begin(), items.end(), [&](const Value& item) { return item.is(items.front().kind()); });
  if (!plain) {
    const auto first_bad = static_cast<std::size_t>(std::ranges::find_if(items, as_bad_cell) - items.begin());
    if (first_bad < items.size()) return std::make_shared<FlawedList>(std::move(items), first_bad);
    return std::make_shared<ValueList>(std::move(items));
  }
  std::vector<double> numbers;
  numbers.reserve(items.size());
  for (const Value& item : items) numbers.push_back(item.number());
  return std::make_shared<PlainList>(std::move(numbers), items.front().kind());
}

Value make_numbers(std::vector<double> numbers) { return std::make_shared<PlainList>(std::move(numbers)); }

Value make_numbers(std::size_t count, const std::function<double(std::size_t)>& number) {
  std::vector<double> numbers(count);
  for (std::size_t i = 0; i < count; ++i) numbers[i] = number(i);
  return make_numbers(std::move(numbers));
}

Value with_columns(const Rows& rows, const Fields& changes) {
  Fields shown = changes;
  Fields unshown;
  for (std::size_t i = 0; i < rows.names().size(); ++i) {
    const auto replaces = [&](const auto& change) { return change.first == rows.names()[i]; };
    if (std::any_of(changes.begin(), changes.end(), replaces)) continue;
    (i < rows.shown() ? shown : unshown).emplace_back(rows.names()[i], rows.column(i));
  }
  return std::make_shared<Rows>(rows.size(), std::move(shown), std::move(unshown));
}

Value make_repeated(const Value& item, std::size_t count) { return std::make_shared<RepeatedList>(item, count); }

Value make_record(Fields fields, Fields unshown) {
  std::vector<Value> values;
  auto names = unzip(fields, unshown, values);
  return std::make_shared<Record>(std::move(names), std::move(values), fields.size());
}

Value make_rows(Fields columns) {
  const std::size_t count = columns.front().second.list().size();
  return std::make_shared<Rows>(count, std::move(columns));
}

Value deferred(std::function<Value()> compute) { return std::make_shared<Deferred>(std::move(compute)); }

std::shared_ptr<const Rows> as_rows(const Value& value) {
  if (!value.is(Kind::list)) return nullptr;
  if (auto rows = value.share<Rows>()) return rows;
  const List& list = value.list();
  Words names;
  std::vector<bool> shown;
  std::vector<std::vector<Value>> cells;
  for (std::size_t row = 0; row < list.size(); ++row) {
    const Value item = list.at(row);
    if (!item.is(Kind::record)) return nullptr;
    const Record& record = item.record();
    for (std::size_t i = 0; i < record.names().size(); ++i) {
      const std::size_t column = position(names, record.names()[i]);
      if (column == names.size()) {
        names.push_back(record.names()[i]);
        shown.push_back(i < record.shown());
        cells.emplace_back(shown.back() ? list.size() : 0);
      }
      if (shown[column]) cells[column][row] = record.at(i);
    }
  }
  Fields columns;
  Fields unshown;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (shown[i]) {
      columns.emplace_back(names[i], make_list(std::move(cells[i])));
      continue;
    }
    // An unshown field may be costly, so it is left until it is read.
    const auto cell = [value, name = names[i]](std::size_t row) {
      return value.list().at(row).record().field(name).value_or(Value());
    };
    unshown.emplace_back(names[i], std::make_shared<ComputedList>(list.size(), cell));
  }
  return std::make_shared<Rows>(list.size(), std::move(columns), std::move(unshown));
}

std::size_t count_nested_items(std::span<const Value> values) {
  std::size_t count = 0;
  for (const Value& value : values) {
    if (!value.is(Kind::list) || value.as<Rows>() != nullptr) continue;
    const auto* holder = value.as<ValueList>();
    count += holder != nullptr ? std::max(holder->size(), holder->nested()) : value.list().size();
  }
  if (count <= limits::list_length) return count;
  throw CertainError(fmt::format("the lists in this list would have more than {} items in all", limits::list_length));
}

void check_list_length(double length) {
  if (length <= static_cast<double>(limits::list_length)) return;
  throw CertainError(fmt::format("this list would have more than {} items", limits::list_length));
}

}  // namespace accrue
