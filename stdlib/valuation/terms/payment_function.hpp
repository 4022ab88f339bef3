// Traces a function of one payment, such as `p => 1000 * 1.02 ^ p.years`, into a formula.
#pragma once

#include "runtime/formula/program.hpp"
#include "runtime/interpreter.hpp"

namespace accrue {

/// What such a function is given, as parameters of a program.
class PaymentVariables {
 public:
  enum Field : std::uint8_t { age, spouse_age, year, years, amount, rise_number };

  explicit PaymentVariables(formula::Program& program);

  /// The function's result, or for a choice among functions the choice among their results. Any other value is
  /// unchanged. Only `growth:` is given `p.amount`. `advice` gains each place where a function reads the exit's clock.
  [[nodiscard]] Value traced(const Arguments::Given& option, const Arguments& pension, Interpreter& interpreter,
                             std::vector<Error>& advice) const;
  /// Whether a formula, or a choice's condition, reads any of them.
  [[nodiscard]] bool are_read_by(const Value& value) const;
  [[nodiscard]] bool is_read_by(Field field, const Value& value) const;

  std::shared_ptr<formula::Program> program;
  std::array<formula::Node, 6> nodes{};
};

/// The `number` of an `Op::identity` whose operand should read the payment, if it reads any age or year.
constexpr double follows_payment = 1;
inline bool is_at_exit(const formula::Operation& operation) {
  return operation.op == formula::Op::identity && operation.number == 0;
}

/// Whether it is a function, or may be one for some members.
bool holds_function(const Value& value);

}  // namespace accrue
