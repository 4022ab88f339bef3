#include "stdlib/valuation/terms/payment_function.hpp"

#include "lang/finally.hpp"
#include "runtime/dry_run.hpp"
#include "runtime/formula/tracing.hpp"
#include "stdlib/valuation/terms/exit_readings.hpp"

namespace accrue {
namespace {

using formula::Op;

/// A choice's condition and its two branches, whether it is kept whole or has become a formula.
std::optional<std::array<Value, 3>> branches_of(const Value& value) {
  if (const auto* choice = value.as<Choice>()) return {{choice->condition, choice->then, choice->otherwise}};
  if (!value.is(Kind::formula) || type_of(value) != Kind::object) return std::nullopt;
  formula::Program& program = *program_of(value);
  const formula::Operation& operation = program[node_of(program, value, {})];
  if (operation.op != Op::select) return std::nullopt;
  const auto part = [&](std::size_t i) {
    const formula::Operation& operand = program[operation.operands[i]];
    const bool is_fixed_object = operand.op == Op::constant && operand.type == Kind::object;
    return is_fixed_object ? program.objects[static_cast<std::size_t>(operand.number)]
                           : program.value(operation.operands[i]);
  };
  return {{part(0), part(1), part(2)}};
}

Value result_for(const Value& function, const Value& payment, Interpreter& interpreter, const Span& at) {
  if (function.is(Kind::function)) return interpreter.call(function, {payment}, at);
  const std::optional<std::array<Value, 3>> branches = branches_of(function);
  if (!branches || !holds_function(function)) return function;
  const Value& condition = (*branches)[0];
  const auto guarded = [&](const Value& branch) {
    try {
      return result_for(branch, payment, interpreter, at);
    } catch (const CertainError&) {
      throw;
    } catch (const Error& error) {
      if (DryRun::current != nullptr) DryRun::current->failed_in_branch(error);
      return failure(condition, error);
    }
  };
  const Value first = guarded((*branches)[1]);
  return choose(condition, first, guarded((*branches)[2]), at);
}

}  // namespace

bool holds_function(const Value& value) {
  if (value.is(Kind::function)) return true;
  const std::optional<std::array<Value, 3>> branches = branches_of(value);
  return branches && (holds_function((*branches)[1]) || holds_function((*branches)[2]));
}

PaymentVariables::PaymentVariables(formula::Program& program) : program(program.shared_from_this()) {
  for (formula::Node& node : nodes) node = program.parameter();
}

Value PaymentVariables::traced(const Arguments::Given& option, const Arguments& pension, Interpreter& interpreter,
                               std::vector<Error>& advice) const {
  const auto of = [&](Field field) { return program->value(nodes.at(field)); };
  Fields fields{{"age", of(age)}, {"spouse_age", of(spouse_age)}, {"year", of(year)}, {"years", of(years)}};
  if (option.name == "growth") {
    fields.emplace_back("amount", of(amount));
    // For the prelude's increases. Rises on the valuation date are not counted by `p.years`.
    if (pension.has("increase_on")) fields.emplace_back("_rise", of(rise_number));
    if (pension.has("started")) fields.emplace_back("_has_started", Value::of_truth(true));
  }
  const bool rises = option.name == "amount" && pension.has("growth");
  const Value payment = make_record(std::move(fields));
  Interpreter::Followed followed{payment.object()};
  const Finally restore{
      [&interpreter, outer = std::exchange(interpreter.followed, &followed)] { interpreter.followed = outer; }};
  Value result = result_for(option.value, payment, interpreter, option.span);
  for (const auto& [function, parameter] : followed.parameters) find_exit_readings(*function, parameter, rises, advice);
  return result;
}

bool PaymentVariables::are_read_by(const Value& value) const {
  return value.is(Kind::formula) && program->reads_any(node_of(*program, value, {}), nodes);
}

bool PaymentVariables::is_read_by(Field field, const Value& value) const {
  return value.is(Kind::formula) && program->reads_any(node_of(*program, value, {}), {&nodes.at(field), 1});
}

}  // namespace accrue
