// Evaluates a script without its data, to find mistakes early.
#pragma once

#include "runtime/interpreter.hpp"

namespace accrue {

/// A dry run cannot go on here: the value comes from a file, from long work, or from a mistake already reported.
struct NeedsData : std::exception {
  [[nodiscard]] const char* what() const noexcept override { return "this needs data"; }
};

/// What the script's own `fail` throws in a dry run. In a branch that is no mistake.
struct Refusal : Error {
  explicit Refusal(const Error& error) : Error(error) {}
};

/// While one lives, its thread's interpreter works out what it can without data, and gathers mistakes.
class DryRun {
 public:
  explicit DryRun(Interpreter& interpreter);
  DryRun(const DryRun&) = delete;
  DryRun& operator=(const DryRun&) = delete;
  ~DryRun() { current = nullptr; }

  static inline thread_local DryRun* current = nullptr;
  /// Stands for a value that a dry run lacks.
  static Value unknown();
  static bool is_unknown(const Value& value);

  /// Keeps the first mistake at each place.
  void report(const Error& error);
  /// A top-level expression's value, which is unknown if it fails or needs data.
  Value attempt(const ast::Expr& expr);
  /// Tries the parts of `expr` that need no parameter and no member, whether or not a run would reach them.
  void explore(const ast::Expr& expr, bool in_branch = false);

  /// What stands for a value that is not to be had: a formula, or else a fixed number.
  struct Guess {
    bool is_fixed = false;
    bool was_made = false;
  };
  /// If `check` has to guess, it is done with each sort of guess. A mistake that comes of the guess is left out.
  void whatever_is_guessed(const std::function<void(Guess&)>& check);

  // For the interpreter.
  /// Counts a step, and gives up on long work.
  void step();
  /// Gives up if the name's value is not to be had.
  void look_at(const ast::Name& name, bool has_member) const;
  /// An argument's or a local name's value, or unknown.
  Value part(const ast::Expr& expr, const Locals& locals);
  /// Checks the fixed arguments of a call that has others, and gives up if one of those is unknown.
  void probe(const Builtin& builtin, std::span<const ArgumentLabel> labels, const std::vector<Value>& values,
             const Span& at);
  void failed_in_branch(const Error& error);
  void renew_steps();

  std::vector<Error> errors;
  std::vector<Error> warnings;
  std::vector<Error> advice;
  std::vector<Span> trail;  ///< The expressions that the last exception left, innermost first.

 private:
  Value attempt(const ast::Expr& expr, const Locals& locals);

  Interpreter& interpreter_;
  std::shared_ptr<Binding> unknown_locals_;
  std::size_t steps_left_ = 0;
  std::string of_open_kind_;  ///< How messages name a value whose `kind` was asked for, but needs the census.
  bool exploring_ = false;
  bool in_branch_ = false;
};

}  // namespace accrue
