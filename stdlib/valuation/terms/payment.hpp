// Payments as a script's values, and the legs that they come to.
#pragma once

#include "runtime/operators.hpp"
#include "stdlib/valuation/terms/payment_function.hpp"
#include "stdlib/valuation/terms/pension_options.hpp"

namespace accrue {

/// A payment, with its arguments as they were given.
struct Payment final : Addable {
  /// `both` comes of `+`, and `deliberate` of `at_exit`.
  enum class Form : std::uint8_t { lump_sum, pension, either, greater, both, deliberate };
  Payment(Form form, Value number, Arguments given);
  [[nodiscard]] std::string noun() const override { return "a payment"; }
  [[nodiscard]] bool is_fixed() const override;
  [[nodiscard]] Value sum(const Value& left, const Value& right, const Span& at) const override;

  Form form;
  Value number;  ///< The amount, or the chance of `either`.
  Arguments given;
  /// What a pension's functions were given, once they have been replaced by their results.
  std::optional<PaymentVariables> instalment, death;
  std::vector<Error> exit_readings;  ///< Where those functions read the exit's age or year.
};

struct StreamValue final : Object {
  explicit StreamValue(actuarial::Stream stream) : stream(std::move(stream)) {}
  [[nodiscard]] std::string noun() const override { return "a stream of payments"; }

  actuarial::Stream stream;
};

inline const actuarial::Stream& stream_of(const Value& value) {
  return static_cast<const StreamValue*>(value.object())->stream;
}

/// So many units of a stream. With no stream, it is a sum paid at the exit.
struct PaymentLeg {
  Value amount;
  Value stream;
  Value factor;  ///< The value of one unit, at the valuation date.
  Value attribute = {};
  std::string_view part = {};                   ///< "refund" or "early death", for a leg that comes with a pension.
  int per_year = 1;                             ///< Taken to be 12 when it depends on the member.
  Value spouse_age = {};                        ///< If its amounts change on the spouse's birthdays.
  std::shared_ptr<const Payment> payment = {};  ///< The pension or lump sum that it is, or is a part of.
  std::string label = {};
  bool is_settled = false;  ///< Its reading at the exit has been called meant, or has had a warning.
  Value written = {};       ///< The whole amount, if a function of the payment was taken apart into legs.
};

/// One of the ways in which a payment can turn out. They exclude each other.
struct Outcome {
  Value chance;
  std::vector<PaymentLeg> legs;
};

/// Inside a block, its functions are traced at once. Otherwise they wait for `with_functions_traced`.
Value make_pension(const Arguments& given);
std::shared_ptr<const Payment> with_functions_traced(const Payment& pension, formula::Program& program,
                                                     Interpreter& interpreter);
/// A pension's options without those that members may differ in and still share a stream.
Arguments shaping_options(const Payment& pension);

}  // namespace accrue
