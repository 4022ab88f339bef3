// Builds conditions on a program's formulas, to ask questions about them.
#pragma once

#include "runtime/formula/program.hpp"

namespace accrue::formula {

/// Each takes and gives a truth, unless it says otherwise. What is plainly true or false comes out as a constant.
class Conditions {
 public:
  explicit Conditions(Program& program)
      : always(program.constant(Value::of_truth(true))),
        never(program.constant(Value::of_truth(false))),
        program_(program) {}

  /// The second is read only where the first leaves the answer open.
  Node both(Node first, Node second) { return are_opposite(first, second) ? never : choice(first, second, never); }
  Node either(Node first, Node second) { return are_opposite(first, second) ? always : choice(first, always, second); }
  Node negation(Node test) { return choice(test, never, always); }
  /// These take numbers. A truth counts as 1 or 0.
  Node compare(Op op, Node left, Node right) { return program_.add(op, Kind::truth, {left, right}); }
  Node is_positive(Node number);

  /// Any formula, read so many years after the moment of reading.
  Node later(Node node, double years);
  /// Whether it held at the start of any year of service, or of the `last` so many.
  Node held_before(Node test, Node last = no_node);
  /// Whether it holds now, or a whole number of years on, before `end` does.
  Node holds_before(Node test, Node end);
  /// Whether it can hold, if each test in it that `is_open` may go either way.
  Node can_hold(Node test, const std::function<bool(Node)>& is_open);

  const Node always, never;

 private:
  [[nodiscard]] bool are_opposite(Node one, Node other) const;
  Node choice(Node test, Node then, Node otherwise);
  /// False where it has no value.
  Node surely(Node test);

  Program& program_;
};

}  // namespace accrue::formula
