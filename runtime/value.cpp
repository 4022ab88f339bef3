#include "runtime/value.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "lang/limits.hpp"
#include "runtime/collections.hpp"
#include "runtime/function.hpp"

namespace accrue {
namespace {

constexpr std::size_t most_described = 8;

std::string describe_within(const Value& value, int levels);

template <class Item>
std::string several(std::size_t count, int levels, const Item& item) {
  Words parts;
  for (std::size_t i = 0; i < std::min(count, levels > 0 ? most_described : 0); ++i) parts.push_back(item(i));
  if (parts.size() < count) parts.emplace_back("...");
  return fmt::format("{}", fmt::join(parts, ", "));
}

std::string describe_within(const Value& value, int levels) {
  switch (value.kind()) {
    case Kind::blank: return "blank";
    case Kind::number: return number_text(value.number());
    case Kind::truth: return value.truth() ? "true" : "false";
    case Kind::date: return value.date().iso();
    case Kind::text: return fmt::format("\"{}\"", value.text());
    case Kind::formula: return "a formula";
    case Kind::list:
      return fmt::format("[{}]", several(value.list().size(), levels, [&](std::size_t i) {
                           return describe_within(value.list().at(i), levels - 1);
                         }));
    case Kind::record:
      return fmt::format("{{{}}}", several(value.record().shown(), levels, [&](std::size_t i) {
                           return value.record().names()[i] + ": " + describe_within(value.record().at(i), levels - 1);
                         }));
    default: return value.object()->summary();
  }
}

}  // namespace

std::optional<Value> Object::field(std::string_view /*name*/, const Span& /*at*/) const { return std::nullopt; }

void Object::holds(const Value& part) {
  has_formulas_ = has_formulas_ || part.has_formulas();
  has_blocks_ = has_blocks_ || part.has_blocks();
  if (part.object() == nullptr || part.object()->depth_ < depth_) return;
  depth_ = part.object()->depth_ + 1;
  if (depth_ > limits::nesting)
    throw CertainError(fmt::format("this value is nested more than {} deep", limits::nesting));
}

Value Value::of_text(std::string text, const Source* origin) {
  if (text.size() > limits::text_bytes)
    throw CertainError(fmt::format("this text is longer than {} bytes", limits::text_bytes));
  return std::make_shared<Text>(std::move(text), origin);
}

Value Value::of_plain(Kind kind, double number) {
  Value value(number);
  value.kind_ = kind;
  return value;
}

Value Value::of_formula(std::shared_ptr<const Object> program, int node) {
  Value value = of_plain(Kind::formula, node);
  value.object_ = std::move(program);
  return value;
}

const List& Value::list() const { return static_cast<const List&>(*object_); }
const Record& Value::record() const { return static_cast<const Record&>(*object_); }
const Function& Value::function() const { return static_cast<const Function&>(*object_); }

std::string_view noun(Kind kind) {
  static constexpr std::array<std::string_view, 10> nouns{
      "blank",  "a number", "true or false", "a date",  "text",
      "a list", "a record", "a function",    "a value", "a formula of the member's variables"};
  return nouns.at(static_cast<std::size_t>(kind));
}

std::string noun(const Value& value) {
  return value.is(Kind::object) ? value.object()->noun() : std::string(noun(value.kind()));
}

std::string describe(const Value& value) { return describe_within(value, 3); }

std::string to_text(const Value& value) { return value.is(Kind::text) ? value.text() : describe(value); }

std::string number_text(double number) { return fmt::format("{:.12g}", number == 0 ? 0.0 : number); }

Error wrong_kind(const Span& at, std::string_view what, std::string_view wanted, const Value& found) {
  std::string is = noun(found);
  if (found.is(Kind::truth)) is = describe(found);
  if (found.is(Kind::number)) is = "the number " + describe(found);
  if (found.is(Kind::text)) is = "the text " + describe(found);
  return {at, fmt::format("{} must be {}, but it is {}", what, wanted, is)};
}

}  // namespace accrue
