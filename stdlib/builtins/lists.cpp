#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "runtime/formula/tracing.hpp"
#include "runtime/interrupt.hpp"
#include "runtime/operators.hpp"
#include "runtime/schedule.hpp"
#include "stdlib/actuarial/compensated_sum.hpp"
#include "stdlib/builtins/library.hpp"
#include "stdlib/builtins/rows.hpp"

namespace accrue {
namespace {

using Body = Value (*)(const Arguments&);

/// A list of formulas compiles to column operations. A list whose very length depends on the member cannot.
auto over_lists(Body body) {
  return [body](const Arguments& given) {
    for (const Arguments::Given& argument : given.given) {
      if (!argument.value.is(Kind::formula)) continue;
      return given.per_member({}, [body](const Arguments& own, std::span<const Value> /*more*/) { return body(own); });
    }
    return body(given);
  };
}

/// A number or a formula, or a list of them, which arithmetic takes item by item.
Value term(const Arguments& given, const List& list, std::size_t index) {
  stop_if_interrupted();
  Value item = list.at(index);
  if (item.is(Kind::number) || item.is(Kind::formula) || item.is(Kind::list) || addable_in(item) != nullptr)
    return item;
  throw wrong_kind(given.span("values"), fmt::format("item {} of this list", index), "a number", item);
}

/// Fixed numbers are added exactly, and apart from formulas and lists.
class Total {
 public:
  explicit Total(const Span& at) : at_(at) {}
  void add(const Value& item) {
    if (item.is(Kind::number)) return numbers_.add(item.number());
    others_ = others_ ? operate(Operator::add, *others_, item, at_) : item;
  }
  [[nodiscard]] Value value() const { return operate(Operator::add, others_.value_or(0.0), numbers_.value(), at_); }

 private:
  Span at_;
  CompensatedSum numbers_;
  std::optional<Value> others_;
};

Value sum_of(const Arguments& given) {
  const List& list = given.list("values");
  if (const auto* plain = given["values"].as<PlainList>(); plain != nullptr && plain->item_kind == Kind::number) {
    CompensatedSum sum;
    for (const double number : plain->numbers) sum.add(number);
    // Otherwise there is a blank or an overflow, which the slow path names.
    if (std::isfinite(sum.value())) return sum.value();
  }
  Total total(given.call);
  for (std::size_t i = 0; i < list.size(); ++i) total.add(term(given, list, i));
  return total.value();
}

Value sum_of_items_or_rows(const Arguments& given) {
  const std::shared_ptr<const Rows> rows = as_rows(given["values"]);
  return rows && rows->shown() > 0 ? sum_of_rows(*rows, given.span("values")) : sum_of(given);
}

Value running_sum_of(const Arguments& given) {
  const List& list = given.list("values");
  Total total(given.call);
  std::vector<Value> sums;
  sums.reserve(list.size());
  for (std::size_t i = 0; i < list.size(); ++i) {
    total.add(term(given, list, i));
    sums.push_back(total.value());
  }
  return make_list(std::move(sums));
}

Value product_of(const Arguments& given) {
  const List& list = given.list("values");
  Value product = 1.0;
  for (std::size_t i = 0; i < list.size(); ++i) {
    product = operate(Operator::multiply, product, term(given, list, i), given.call);
  }
  return product;
}

const List& not_empty(const Arguments& given, std::string_view wanted) {
  const List& list = given.list("values");
  if (list.size() == 0) throw Error(given.span("values"), fmt::format("an empty list has no {}", wanted));
  return list;
}

Value mean_of(const Arguments& given) {
  const Value count = Value::of_count(not_empty(given, "mean").size());
  return operate(Operator::divide, sum_of(given), count, given.call);
}

/// `decisive` if any item is. Built from the end, so that in a formula each item guards those after it.
Value decided_by(bool decisive, const Arguments& given) {
  const List& list = given.list("conditions");
  const Value decided = Value::of_truth(decisive);
  Value result = Value::of_truth(!decisive);
  for (std::size_t i = list.size(); i-- > 0;) {
    Value item = list.at(i);
    if (!item.is(Kind::truth)) {
      item = as_kind(item, Kind::truth, fmt::format("item {} of this list", i), given.span("conditions"));
    }
    result = decisive ? choose(item, decided, result, given.call) : choose(item, result, decided, given.call);
  }
  return result;
}

Value last_of(const Arguments& given) {
  const List& list = not_empty(given, "last item");
  return list.at(list.size() - 1);
}

Value reversed_of(const Arguments& given) {
  const List& list = given.list("values");
  std::vector<Value> items;
  items.reserve(list.size());
  for (std::size_t i = list.size(); i-- > 0;) items.push_back(list.at(i));
  return make_list(std::move(items));
}

Value joined_of(const Arguments& given) {
  std::vector<Value> items;
  for (const Arguments::Given& part : given.given) {
    if (!part.value.is(Kind::list)) throw wrong_kind(part.span, "each value in `joined`", "a list", part.value);
    const List& list = part.value.list();
    check_list_length(static_cast<double>(items.size() + list.size()));
    for (std::size_t i = 0; i < list.size(); ++i) items.push_back(list.at(i));
  }
  return make_list(std::move(items));
}

Value contains_item(const Arguments& given) {
  const List& list = given.list("values");
  const Value& item = given["item"];
  for (std::size_t i = 0; i < list.size(); ++i) {
    if (equal(list.at(i), item, given.call)) return Value::of_truth(true);
  }
  return Value::of_truth(false);
}

Value indices_of(const Arguments& given) {
  std::vector<double> numbers(given.list("values").size());
  std::iota(numbers.begin(), numbers.end(), 0.0);
  return make_numbers(std::move(numbers));
}

Value schedule_of(const Arguments& given) {
  constexpr int farthest_key = 1'000'000;
  const List& list = not_empty(given, "values for a schedule");
  const int from = given.whole("from", -farthest_key, farthest_key);
  std::vector<Schedule::Band> bands;
  for (std::size_t i = 0; i < list.size(); ++i) {
    const double key = from + static_cast<double>(i);
    bands.push_back({key, key, list.at(i), given.call});
  }
  return std::make_shared<Schedule>(std::move(bands));
}

/// Carries `start` through the items, and tells `keep` the result after each.
Value carried(const Arguments& given, const std::function<void(const Value&)>& keep) {
  const Value& step = given["step"];
  const Span at = given.span("step");
  if (!step.is(Kind::function))
    throw given.not_a("step", "a function of two values, such as (so_far, x) => so_far + x");
  const Signature& takes = step.function().signature();
  if (!takes.more_values &&
      (takes.parameters.size() < 2 || std::ranges::count_if(takes.parameters, &Parameter::required) > 2)) {
    throw Error(at, "`step` must take two values: the result so far, and an item", "Write (so_far, x) => ...");
  }
  if (given["values"].is(Kind::formula)) {
    throw Error(given.span("values"), "the length of this list cannot depend on the member",
                "Go through a fixed list, and write (so_far, x) => if condition then ... else so_far.");
  }
  const List& list = given.list("values");
  Value so_far = given["start"];
  for (std::size_t i = 0; i < list.size(); ++i) {
    try {
      so_far = given.interpreter().call(step, {so_far, list.at(i)}, at);
    } catch (Error& error) {
      error.notes.push_back("for " + row_name(list.at(i), i));
      throw;
    }
    keep(so_far);
  }
  return so_far;
}

Value fold_of(const Arguments& given) {
  return carried(given, [](const Value& /*so_far*/) {});
}

Value scan_of(const Arguments& given) {
  std::vector<Value> results;
  carried(given, [&](const Value& so_far) {
    results.push_back(so_far);
    // Lists of lists could fill the memory long before the last is made.
    if (std::has_single_bit(results.size())) count_nested_items(results);
  });
  return make_list(std::move(results));
}

void add_folds(const Topic& topic) {
  topic.add({.signature = "fold(values[], start[], step[])",
             .meaning = "Carries a running result, such as a fund's balance, through a list or rows from first to "
                        "last. The result begins as `start`. For each item, your function `step(so_far, item)` gives "
                        "the next result, and `fold` returns the last. An empty list gives `start`.",
             .formula = "step(... step(step(start, values[0]), values[1]) ..., last(values))",
             .example = "fold([5%, -2%, 8%], 1_000, (fund, earned) => fund * (1 + earned) + 100)",
             .body = fold_of,
             .in_formulas = InFormulas::itself});
  topic.add({.signature = "scan(values[], start[], step[])",
             .meaning = "Like `fold`, but gives a list of the running result after each item. The list does not "
                        "include `start`, so it is as long as `values`.",
             .formula = "[step(start, values[0]), step(step(start, values[0]), values[1]), ...]",
             .example = "scan([5%, -2%, 8%], 1_000, (fund, earned) => fund * (1 + earned) + 100)",
             .body = scan_of,
             .in_formulas = InFormulas::itself});
}

void add_totals(const Topic& topic) {
  topic.add({.signature = "sum(values[])",
             .meaning =
                 "The items added up; 0 for an empty list. Rounding errors do not build up. Given rows, it returns a "
                 "record of their count and the totals of their columns, as `grouped` does for each group.",
             .formula = "values[0] + values[1] + ...",
             .example = "sum(1..100)",
             .body = over_lists(sum_of_items_or_rows),
             .in_formulas = InFormulas::itself});
  topic.add({.signature = "product(values[])",
             .meaning = "The items multiplied together; 1 for an empty list.",
             .formula = "values[0] * values[1] * ...",
             .example = "product(1 + [3%, 4%, 5%])",
             .body = over_lists(product_of),
             .in_formulas = InFormulas::itself});
  topic.add({.signature = "mean(values[])",
             .meaning = "The arithmetic mean of the items.",
             .formula = "sum(values) / length(values)",
             .example = "mean([52_000, 54_000, 59_000])",
             .body = over_lists(mean_of),
             .in_formulas = InFormulas::itself});
  topic.add({.signature = "running_sum(values[])",
             .meaning = "For each item, the sum of the items up to and including it.",
             .formula = "[values[0], values[0] + values[1], ...]",
             .example = "running_sum([100, 200, 300])",
             .body = over_lists(running_sum_of),
             .in_formulas = InFormulas::itself});
  topic.add({.signature = "all(conditions[])",
             .meaning = "Whether every item is true; true for an empty list.",
             .example = "all([55, 60, 65] >= 55)",
             .body = over_lists([](const Arguments& given) { return decided_by(false, given); }),
             .in_formulas = InFormulas::itself});
  topic.add({.signature = "any(conditions[])",
             .meaning = "Whether at least one item is true; false for an empty list.",
             .example = "any([55, 60, 65] > 62)",
             .body = over_lists([](const Arguments& given) { return decided_by(true, given); }),
             .in_formulas = InFormulas::itself});
}

void add_arrangements(const Topic& topic) {
  topic.add({.signature = "length(values[])",
             .meaning = "The number of items in a list, or of rows.",
             .example = "length(20..64)",
             .body = over_lists([](const Arguments& given) { return Value::of_count(given.list("values").size()); }),
             .in_formulas = InFormulas::itself});
  topic.add({.signature = "first(values[])",
             .meaning = "The first item of a list.",
             .formula = "values[0]",
             .example = "first(20..64)",
             .body = over_lists([](const Arguments& given) { return not_empty(given, "first item").at(0); }),
             .in_formulas = InFormulas::itself});
  topic.add({.signature = "last(values[])",
             .meaning = "The last item of a list.",
             .formula = "values[length(values) - 1]",
             .example = "last(20..64)",
             .body = over_lists(last_of),
             .in_formulas = InFormulas::itself});
  topic.add({.signature = "reversed(values[])",
             .meaning = "The items from last to first.",
             .example = "reversed(1..5)",
             .body = over_lists(reversed_of),
             .in_formulas = InFormulas::itself});
  topic.add({.signature = "joined(values[], ...)",
             .meaning = "Several lists end to end.",
             .example = "joined(20..22, [30, 40])",
             .body = over_lists(joined_of),
             .in_formulas = InFormulas::itself});
  topic.add({.signature = "contains(values[], item)",
             .meaning = "Whether a list has an item equal to this one.",
             .example = R"(contains(["police", "fire"], "fire"))",
             .body = contains_item});
  topic.add({.signature = "indices(values[])",
             .meaning = "The positions of a list's items, counted from 0.",
             .formula = "0..length(values) - 1",
             .example = "indices([5%, 6%, 7%])",
             .body = indices_of});
  topic.add({.signature = "schedule(values[]; from)",
             .meaning = "A schedule made from a list. The first value is for the age or other key `from`, the second "
                        "for `from` + 1, and so on.",
             .example = "schedule([5%, 10%, 20%], from: 60)[61]",
             .body = over_lists(schedule_of),
             .in_formulas = InFormulas::itself});
}

}  // namespace

void add_lists(const Topic& topic) {
  add_totals(topic);
  add_folds(topic);
  add_arrangements(topic);
}

}  // namespace accrue
