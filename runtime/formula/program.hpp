// The compiled form of a block's formulas.
#pragma once

#include <array>
#include <functional>
#include <map>
#include <set>
#include <span>
#include <tuple>
#include <vector>

#include "lang/ast.hpp"
#include "runtime/value.hpp"

namespace accrue::formula {

/// An operation's place in its program.
using Node = int;
constexpr Node no_node = -1;

enum class Op : std::uint8_t {
  add,
  subtract,
  multiply,
  divide,
  minimum,
  maximum,
  less,
  less_equal,
  equal,
  not_equal,
  constant,
  time,
  input,
  fail,
  power,
  floor,  ///< Its `number` is the slack of `rounded_down`.
  map,
  select,
  lookup,
  require,
  call,
  index,  ///< A `call` of `target[key]`, whose keys in one band of a schedule share a result.
  apply,  ///< A `call` that may not need its operands after the first, and may have a `BatchCallback`.
  is_blank,
  parameter,  ///< Of a function that has been traced. `Subprogram` gives it a meaning.
  identity,   ///< Its operand, which the script has marked so that it draws no advice.
  total,
  account,
  highest,
  average_without_zeros,  ///< Its `number` is 1 if the best years must be in a row.
  years_until,
  years_running,    ///< For how many whole years back its operand has held, with now as the first.
  today,            ///< Its operand at time 0, and so the same at every time.
  later,            ///< Its operand `number` years after the moment of reading.
  at_current_time,  ///< Its operand at the evaluator's own moment, whichever moment is being read.
  pay,
  last_pay,
  smooth_pay,
  count  ///< Of the operations, and not one itself.
};
constexpr auto op_count = static_cast<std::size_t>(Op::count);

constexpr bool is_sum(Op op) { return op == Op::add || op == Op::subtract; }
/// Whether its result can overflow.
constexpr bool is_arithmetic(Op op) { return is_sum(op) || op == Op::multiply || op == Op::divide; }
constexpr bool is_extreme(Op op) { return op == Op::minimum || op == Op::maximum; }
constexpr bool is_comparison(Op op) {
  return op == Op::less || op == Op::less_equal || op == Op::equal || op == Op::not_equal;
}
constexpr bool is_pay(Op op) { return op == Op::pay || op == Op::last_pay || op == Op::smooth_pay; }
/// Whether it looks back over the member's service.
constexpr bool is_history(Op op) {
  return is_pay(op) || op == Op::total || op == Op::account || op == Op::highest || op == Op::average_without_zeros ||
         op == Op::today;
}
constexpr bool reads_other_times(Op op) {
  return is_history(op) || op == Op::years_until || op == Op::years_running || op == Op::later ||
         op == Op::at_current_time;
}

/// What a result can differ by. One that no member's own figures affect is worked out once for a cohort.
enum Varies : std::uint8_t { by_time = 1, by_cohort = 2, by_member = 4 };

/// The plain evaluator's version of an operation. It explains a failure, and is the whole of a `call`.
using Callback = std::function<Value(std::span<const Value>)>;

struct Operation {
  Op op;
  /// A number, truth or date is held in its lane. For `object`, the lane holds a handle to a value of any kind.
  Kind type;
  std::uint8_t varies = 0;
  std::vector<Node> operands;
  double number = 0;  ///< A constant, an input's index, or the least that `require` allows.
  double most = 0;
  Span span;
  std::shared_ptr<const Callback> callback;
  Value object;  ///< The schedule of a `lookup`, or the `BatchCallback` of an `apply`.
  double (*function)(double) = nullptr;
  std::size_t depth = 0;
};

/// A column of the census that formulas read.
struct Input {
  std::string name;
  Kind type;
  Node node;
};

/// An operator as a script wrote it. Operations are shared, and so have no place of their own for advice to point at.
struct Written {
  const ast::Binary* code;
  Node left, right, result;
  auto operator<=>(const Written&) const = default;
  [[nodiscard]] Span span() const { return code->left->span.through(code->right->span); }
};

/// An argument that the library can judge only once it knows what reads it.
struct Argument {
  std::string_view name;
  Node node;
  Span span;
};

/// All the formulas of one question as a flat list of typed operations, operands first, none twice.
class Program final : public Object, public std::enable_shared_from_this<Program> {
 public:
  [[nodiscard]] std::string noun() const override { return "a formula"; }
  [[nodiscard]] const Operation& operator[](Node node) const { return operations_[static_cast<std::size_t>(node)]; }
  [[nodiscard]] std::size_t size() const { return operations_.size(); }

  Node add(Operation operation);
  Node add(Op op, Kind type, std::vector<Node> operands);
  Node constant(const Value& value);
  Node time();
  /// Members of one cohort have the same value of a `shared` input.
  Node input(const std::string& name, Kind type, bool shared, Callback when_blank);
  /// Makes a `shared` input one that is not.
  void vary_by_member(Node input);
  /// Drops every operation and object. A function among them may hold a formula, and so keep the program alive.
  void release();
  Node fail(const Error& error, Kind type);
  /// A new one, which is a number.
  Node parameter();
  /// `node` as another type. A mismatch that is certain throws; one that only some members meet fails for them.
  Node convert(Node node, Kind type, const std::string& what, const Span& at);

  /// Whether `node` reads an operation that passes `test`, directly or not.
  [[nodiscard]] bool reads(Node node, const std::function<bool(const Operation&)>& test) const;
  [[nodiscard]] bool reads_any(Node node, std::span<const Node> parts) const;
  [[nodiscard]] bool reads_pay(Node node) const;
  [[nodiscard]] bool varies_by_member(Node node) const { return ((*this)[node].varies & by_member) != 0; }
  [[nodiscard]] bool changes_with_time(Node node) const { return ((*this)[node].varies & by_time) != 0; }
  [[nodiscard]] Value value(Node node) const { return Value::of_formula(shared_from_this(), node); }

  std::vector<Input> inputs;
  std::vector<Value> objects;  ///< What the handles of constants stand for.

  // The member's history. Pay starts from `salary` in year 0, and known pay replaces its projection.
  Node service = no_node;
  Node salary = no_node;
  Node salary_growth = no_node;
  std::map<int, Node> known_pay;
  /// Formulas such as an average, whose use of `service` must agree with the history that they sum.
  std::set<Node> histories;
  /// The accounts and counts of service that have an opening balance, in the order of the script.
  std::vector<Node> accounts;
  /// If there are any, these replace the accounts' own opening balances.
  std::vector<Node> carried_openings;

  /// Averages and `final_salary`: figures of pay, which a projection reads whole at the exit.
  std::set<Node> pay_figures;
  /// Whether the method reads payments as far as they are earned. Otherwise the words for that leave no mark.
  bool marks_earning = false;
  bool passes_unpaid_years = false;  ///< Whether past pay is worked back across a year of 0, and not from it.

  std::vector<Written> written;
  std::vector<Argument> to_review;

 private:
  Node convert_branch(Node node, Kind type, const std::string& what, const Span& at);

  using Key = std::tuple<Op, Kind, std::vector<Node>, double, const void*>;
  std::vector<Operation> operations_;
  std::map<Key, Node> known_;
  std::map<std::pair<Node, Kind>, Node> converted_;
};

}  // namespace accrue::formula
