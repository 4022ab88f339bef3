// The syntax tree of a script.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "lang/date.hpp"
#include "lang/signature.hpp"
#include "lang/source.hpp"

namespace accrue {
struct Symbol;
}

namespace accrue::ast {

struct Expr;
using ExprPtr = std::unique_ptr<Expr>;

struct Identifier {
  std::string text;
  Span span;
};

struct Number {
  double value;
};
struct Truth {
  bool value;
};
struct Text {
  std::string value;
};
struct Interpolation {
  std::vector<ExprPtr> parts;
};

/// The checker fills in everything but the text.
struct Name {
  enum class Home { unknown, local, global, member };
  std::string text;
  Home home = Home::unknown;
  std::size_t hops = 0;  ///< How many local names were bound after this one.
  const Symbol* symbol = nullptr;
  bool block_first = false;  ///< A `let` of the enclosing block, if it has one, comes before `home`.
};

enum class Operator {
  add,
  subtract,
  multiply,
  divide,
  power,
  equal,
  not_equal,
  less,
  less_equal,
  greater,
  greater_equal,
  both,
  either
};

constexpr bool is_arithmetic(Operator op) {
  using enum Operator;
  return op == add || op == subtract || op == multiply || op == divide || op == power;
}
constexpr bool is_logical(Operator op) { return op == Operator::both || op == Operator::either; }
constexpr bool is_comparison(Operator op) { return !is_arithmetic(op) && !is_logical(op); }

struct Negation {
  bool logical;
  ExprPtr operand;
};
struct Binary {
  Operator op;
  Span op_span;
  ExprPtr left, right;
};
struct Range {
  ExprPtr first, last, step;
};
struct If {
  ExprPtr condition, then, otherwise;
};

struct Function {
  Signature signature;
  std::vector<Span> parameter_spans;
  std::vector<ExprPtr> defaults;  ///< One for each parameter; null when it is required.
  ExprPtr body;
  bool sees_itself = false;  ///< A local function is bound again in each call, so that it can recurse.
};

struct Call {
  ExprPtr callee;
  std::vector<ArgumentLabel> labels;
  std::vector<ExprPtr> arguments;
};
struct Index {
  ExprPtr target, key;
};
struct Field {
  ExprPtr target;
  Identifier name;
};

struct List {
  std::vector<ExprPtr> items;
};
struct Comprehension {
  /// `for name in source`, or without a name `if source`.
  struct Step {
    Identifier name;
    ExprPtr source;
  };
  ExprPtr item;
  std::vector<Step> steps;
};

struct Definition {
  Identifier name;
  ExprPtr value;
};
struct Record {
  ExprPtr base;  ///< The left side of `with`, if any.
  std::vector<Definition> fields;
};
struct Schedule {
  struct Band {
    Span span;
    bool is_range;
    ExprPtr low, high, value;
  };
  std::vector<Band> bands;
};
struct Local {
  std::vector<Definition> definitions;
  ExprPtr body;
};

enum class BlockKind { basis, plan, method };

struct Entry {
  enum class Kind { setting, let, decrement, contribute, on, status };
  /// What a variant's clause does to its base's clauses for the same cause: ends them all, ends one, or ends none.
  enum class Effect { take_over, replace, also };
  Kind kind;
  Span span;
  std::vector<Identifier> names;  ///< One, except for a clause's causes or statuses.
  ExprPtr condition;
  ExprPtr formula;
  Effect effect = Effect::take_over;

  [[nodiscard]] bool is_clause() const { return kind == Kind::on || kind == Kind::status; }
};
struct Block {
  std::optional<BlockKind> kind;  ///< Not known from the text alone after `with`.
  std::string name;
  ExprPtr base;
  std::vector<Entry> entries;
};

struct Expr {
  Span span;
  std::variant<Number, Truth, Date, Text, Interpolation, Name, Negation, Binary, Range, If, Function, Call, Index,
               Field, List, Comprehension, Record, Schedule, Local, Block>
      node;

  template <class Node>
  [[nodiscard]] const Node* as() const {
    return std::get_if<Node>(&node);
  }
};

struct Statement {
  enum class Kind { let, input, use, show, plot, save, expect, expression };
  Kind kind;
  Span span;
  Identifier name;  ///< What is defined, or the path after `use`.
  ExprPtr value;
  ExprPtr detail;  ///< What follows `as`, `to` or `within`.
  const Symbol* symbol = nullptr;
};

}  // namespace accrue::ast
