// The evaluator of expressions.
#pragma once

#include <cstdint>

#include "lang/scope.hpp"
#include "runtime/function.hpp"

namespace accrue {

class BlockReader;
class Reach;
class Session;

/// Walks the AST. When a block is read, the member's variables are formulas, and the same walk then
/// leaves a compiled program behind it: that is why both speeds have one meaning.
class Interpreter {
 public:
  explicit Interpreter(Session& session) : session(session) {}

  Value evaluate(const ast::Expr& expr, const Locals& locals);
  /// True, false, or a formula.
  Value condition(const ast::Expr& expr, const Locals& locals);
  /// A branch that only some members take. An error in it becomes a formula that fails when it is read.
  Value guarded(const Value& guard, const ast::Expr& expr, const Locals& locals);

  Value call(const Value& callee, std::span<const ArgumentLabel> labels, std::vector<Value> values, const Span& at);
  /// With plain values only.
  Value call(const Value& callee, std::vector<Value> values, const Span& at);

  void define(const Symbol& symbol, Value value);
  void forget(const Symbol& symbol) { globals_.at(symbol.slot).reset(); }
  [[nodiscard]] const Value* value_of(const Symbol& symbol) const;
  [[nodiscard]] bool has_member() const;
  /// `at`, or if that is in the prelude, the call in a script that led there.
  [[nodiscard]] Span place_in_script(const Span& at) const;
  /// The value of one of the member's variables, inside a block.
  Value member_variable(const std::string& name, const Span& at);
  BlockReader* swap_reader(BlockReader* reader) { return std::exchange(reader_, reader); }

  /// A value, and each parameter of a script's function that has been given it.
  struct Followed {
    const Object* value;
    std::vector<std::pair<const ast::Function*, std::size_t>> parameters = {};
  };

  Session& session;
  // These two are set by whoever wants to know.
  Reach* reach = nullptr;
  Followed* followed = nullptr;
  /// Calls and turns of a comprehension. When none is left, the run is `Interrupted`.
  std::uint64_t steps_left = UINT64_MAX;

 private:
  struct OpenCall {
    const ast::Function* code;
    int guards;
    Span at;
  };

  Value evaluate_node(const ast::Expr& expr, const Locals& locals);
  template <class Node>
  Value visit(const Node& node, const Span& span, const Locals& locals);
  Value call_closure(const Value& callee, std::span<const ArgumentLabel> labels, std::vector<Value> values,
                     const Span& at);
  void take_step();
  void check_recursion(const ast::Function& code, const Span& at) const;
  void comprehend(const ast::Comprehension& node, std::size_t step, const Locals& locals, std::vector<Value>& results);

  std::vector<std::optional<Value>> globals_;
  std::vector<OpenCall> calls_;
  BlockReader* reader_ = nullptr;
  int guards_ = 0;
  std::size_t depth_ = 0;
};

}  // namespace accrue
