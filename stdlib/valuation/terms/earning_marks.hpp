// Marks in a program of what service earns, for the methods that follow a plan's formula.
#pragma once

#include "runtime/formula/program.hpp"

namespace accrue {

/// The `number` of an `Op::identity`. Read at the exit, a mark is just its first operand.
enum class EarningMark : std::uint8_t {
  earned = 2,
  prorated,    ///< On 1.
  attributed,  ///< On 1, with a payment's own `attribute` as a second operand.
  choice       ///< On a test that the library makes of amounts, which unlike a script's must follow them as earned.
};

[[nodiscard]] bool is_earning_mark(const formula::Operation& operation);
[[nodiscard]] bool is_marked(const formula::Operation& operation, EarningMark mark);

/// These give `amount` itself unless the program `marks_earning`.
Value as_earned(formula::Program& program, const Value& amount, const Span& at);
Value as_prorated(formula::Program& program, const Value& amount, const Span& at);
Value as_attributed(formula::Program& program, const Value& amount, const Value& attribute, const Span& at);

/// These three leave anything but a formula with marks as it is.
Value following_amounts(const Value& test);
/// With its marks taken out, and so read whole at the exit.
Value read_whole(const Value& value);
/// For a function of the payment, whose tests go into a program of their own. Those inside `earned` keep their marks.
Value with_tests_read_whole(const Value& amount);

}  // namespace accrue
