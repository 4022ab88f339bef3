// Frees the values of top-level names that nothing can read any more.
#pragma once

#include <set>

#include "runtime/interpreter.hpp"

namespace accrue {

/// A name that is defined again, or was given for one call, is gone from the scope. But a function or a block that
/// mentions it may still be held, by another name or by the program that embeds Accrue, and reads it when it is used.
class LiveValues {
 public:
  /// The outermost locals for a statement. Each function and block that it makes holds them, which shows whether any
  /// is left.
  Locals locals_for(const ast::Statement& statement);
  /// Only the values of these symbols are ever freed.
  void track(const Symbol& symbol) { defined_.push_back(&symbol); }
  /// For use between runs, when `scope` has every name that later text can mention.
  void free_the_rest(Interpreter& interpreter, const Scope& scope);

 private:
  struct Code {
    const Symbol* defines;
    std::vector<const Symbol*> reads;  ///< In its functions and blocks. All else was read when it ran.
    std::weak_ptr<const Binding> locals;

    [[nodiscard]] bool is_held_only_by_its_name(const Interpreter& interpreter) const;
  };

  [[nodiscard]] std::set<const Symbol*> readable(const Interpreter& interpreter, const Scope& scope) const;

  std::vector<Code> code_;
  std::vector<const Symbol*> defined_;
};

}  // namespace accrue
