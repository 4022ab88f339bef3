#include "runtime/operators.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "runtime/collections.hpp"
#include "runtime/formula/tracing.hpp"
#include "runtime/interrupt.hpp"

namespace accrue {
namespace {

template <class Combine>
Value item_by_item(const Value& left, const Value& right, const Span& at, const Combine& combine) {
  const std::size_t length = (left.is(Kind::list) ? left : right).list().size();
  if (left.is(Kind::list) && right.is(Kind::list) && right.list().size() != length) {
    throw Error(at, fmt::format("these lists differ in length: {} and {}", length, right.list().size()));
  }
  const auto item = [](const Value& side, std::size_t i) { return side.is(Kind::list) ? side.list().at(i) : side; };
  std::vector<Value> results;
  results.reserve(length);
  for (std::size_t i = 0; i < length; ++i) {
    stop_if_interrupted();
    results.push_back(combine(item(left, i), item(right, i)));
  }
  return make_list(std::move(results));
}

/// Whether it is a record that could be of rates or amounts, and no result or fit.
bool can_be_scaled(const Value& value) {
  if (!value.is(Kind::record) || value.record().shown() < value.record().names().size()) return false;
  for (std::size_t i = 0; i < value.record().shown(); ++i) {
    const Value part = value.record().at(i);
    if (!part.is(Kind::number) && !part.is(Kind::formula) && !part.is(Kind::object)) return false;
  }
  return true;
}

Value field_by_field(Operator op, const Record& record, const Value& factor, const Span& at) {
  Fields fields;
  for (std::size_t i = 0; i < record.shown(); ++i)
    fields.emplace_back(record.names()[i], operate(op, record.at(i), factor, at));
  return make_record(std::move(fields));
}

double calculate(Operator op, double a, double b, const Span& at) {
  double result = 0;
  switch (op) {
    case Operator::add: result = a + b; break;
    case Operator::subtract: result = a - b; break;
    case Operator::multiply: result = a * b; break;
    case Operator::divide: result = a / b; break;
    default: result = std::pow(a, b);
  }
  if (std::isfinite(result)) return result;
  if ((op == Operator::divide && b == 0) || (op == Operator::power && a == 0)) throw Error(at, "division by zero");
  if (std::isnan(result)) throw Error(at, fmt::format("{} has no power {}", number_text(a), number_text(b)));
  throw Error(at, "the result is too large to hold");
}

Error not_numbers(const Value& left, const Value& right, const Span& at) {
  const Value& odd = left.is(Kind::number) || left.is(Kind::formula) ? right : left;
  Error error = wrong_kind(at, "each side of this operator", "a number", odd);
  if (odd.is(Kind::text)) error.hint = "To join texts, write \"{a} and {b}\".";
  if (odd.is(Kind::truth)) error.hint = "Write `if condition then 1 else 0`.";
  if (odd.is(Kind::date)) error.hint = "Use years_between(from, to).";
  if (odd.is(Kind::function))
    error.hint = describe(odd).starts_with("the ") ? "Call it, and do the sum on its result."
                                                   : fmt::format("It is the {}.", describe(odd));
  if (noun(odd) == "a table") error.hint = "Use scaled(table, 75%), or rate(table, age).";
  if (noun(odd) == "a schedule") error.hint = "Look it up with a key, as in {...}[age].";
  if (addable_in(odd) != nullptr) error.hint = "Payments can only be added. Do other sums on the amount inside.";
  return error;
}

Error cannot_compare(const Value& left, const Value& right, const Span& at) {
  return {at, fmt::format("cannot compare {} with {}", noun(left), noun(right))};
}

bool less(const Value& left, const Value& right, const Span& at) {
  if (left.kind() == right.kind()) {
    if (left.is(Kind::number) || left.is(Kind::date)) return left.number() < right.number();
    if (left.is(Kind::text)) return left.text() < right.text();
  }
  throw cannot_compare(left, right, at);
}

bool compare(Operator op, const Value& left, const Value& right, const Span& at) {
  switch (op) {
    case Operator::equal: return equal(left, right, at);
    case Operator::not_equal: return !equal(left, right, at);
    case Operator::less: return less(left, right, at);
    case Operator::greater: return less(right, left, at);
    case Operator::less_equal: return !less(right, left, at);
    default: return !less(left, right, at);
  }
}

}  // namespace

const Addable* addable_in(const Value& value) {
  const auto* choice = value.as<Choice>();
  if (choice == nullptr) return value.as<Addable>();
  const Addable* first = addable_in(choice->then);
  return first != nullptr ? first : addable_in(choice->otherwise);
}

Value operate(Operator op, const Value& left, const Value& right, const Span& at) {
  if (is_arithmetic(op) && left.is(Kind::number) && right.is(Kind::number)) {
    return calculate(op, left.number(), right.number(), at);
  }
  const bool whole_values = op == Operator::equal || op == Operator::not_equal;
  if (!whole_values && (left.is(Kind::list) || right.is(Kind::list))) {
    return item_by_item(left, right, at, [&](const Value& a, const Value& b) { return operate(op, a, b, at); });
  }
  if (is_arithmetic(op)) {
    const auto numeric = [](const Value& side) { return side.is(Kind::number) || side.is(Kind::formula); };
    if (!numeric(left) || !numeric(right)) {
      if ((op == Operator::multiply || op == Operator::divide) && numeric(right) && can_be_scaled(left))
        return field_by_field(op, left.record(), right, at);
      if (op == Operator::multiply && numeric(left) && can_be_scaled(right))
        return field_by_field(op, right.record(), left, at);
      const Addable* addable = addable_in(left) != nullptr ? addable_in(left) : addable_in(right);
      if (op != Operator::add || addable == nullptr) throw not_numbers(left, right, at);
      return addable->sum(left, right, at);
    }
  }
  if (program_of(left) != nullptr || program_of(right) != nullptr) return trace_operator(op, left, right, at);
  return Value::of_truth(compare(op, left, right, at));
}

Value negate(const Value& operand, const Span& at) { return operate(Operator::subtract, 0.0, operand, at); }

Value invert(const Value& operand, const Span& at) {
  if (operand.is(Kind::truth)) return Value::of_truth(!operand.truth());
  if (operand.is(Kind::formula)) return choose(operand, Value::of_truth(false), Value::of_truth(true), at);
  throw wrong_kind(at, "what follows `not`", "true or false", operand);
}

Value extreme(bool greatest, const Value& left, const Value& right, const Span& at) {
  if (left.is(Kind::list) || right.is(Kind::list)) {
    return item_by_item(left, right, at, [&](const Value& a, const Value& b) { return extreme(greatest, a, b, at); });
  }
  if (left.is(Kind::formula) || right.is(Kind::formula)) return trace_extreme(greatest, left, right, at);
  return less(left, right, at) == greatest ? right : left;
}

bool equal(const Value& left, const Value& right, const Span& at) {
  if (left.is(Kind::blank) || right.is(Kind::blank)) return left.kind() == right.kind();
  if (left.kind() != right.kind()) throw cannot_compare(left, right, at);
  if (left.is_plain()) return left.number() == right.number();
  if (left.object() == right.object()) return true;
  if (left.is(Kind::text)) return left.text() == right.text();
  if (left.is(Kind::list)) {
    bool same = left.list().size() == right.list().size();
    for (std::size_t i = 0; same && i < left.list().size(); ++i) {
      stop_if_interrupted();
      same = equal(left.list().at(i), right.list().at(i), at);
    }
    return same;
  }
  if (!left.is(Kind::record)) throw cannot_compare(left, right, at);
  bool same = left.record().shown() == right.record().shown();
  for (std::size_t i = 0; same && i < left.record().shown(); ++i) {
    const std::optional<Value> other = right.record().field(left.record().names()[i]);
    same = other && equal(left.record().at(i), *other, at);
  }
  return same;
}

}  // namespace accrue
