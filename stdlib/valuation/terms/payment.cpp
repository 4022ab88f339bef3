#include "stdlib/valuation/terms/payment.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "runtime/formula/tracing.hpp"
#include "stdlib/valuation/terms/assumption_checks.hpp"
#include "stdlib/valuation/terms/earning_marks.hpp"

namespace accrue {
namespace {

bool may_be_function(std::string_view option) {
  return option == "amount" || option == "growth" || option == "early_death";
}

Value amount_in(const Arguments& given) {
  if (!given.has("amount") || holds_function(given["amount"])) return 1.0;
  return as_kind(given["amount"], Kind::number, "`amount`", given.span("amount"));
}

bool follows_spouse_age(const PaymentVariables& death, const Value& paid) {
  const auto follows = [&](const Value& part) { return follows_spouse_age(death, part); };
  if (const auto* choice = paid.as<Choice>())
    return follows(choice->condition) || follows(choice->then) || follows(choice->otherwise);
  if (const auto* payment = paid.as<Payment>())
    return std::ranges::any_of(payment->given.given, follows, &Arguments::Given::value);
  return death.is_read_by(PaymentVariables::spouse_age, paid);
}

}  // namespace

Payment::Payment(Form form, Value number, Arguments given)
    : form(form), number(std::move(number)), given(std::move(given)) {
  // Only amounts are read as earned.
  if (form == Form::either) this->number = read_whole(this->number);
  for (Arguments::Given& argument : this->given.given) {
    if (!contains({"amount", "refund"}, argument.name)) argument.value = read_whole(argument.value);
    holds(argument.value);
  }
  // So that an `if` between payments is kept whole, for `outcomes_of` to take apart.
  mark_as_formulas();
}

bool Payment::is_fixed() const {
  return std::all_of(given.given.begin(), given.given.end(), [](const Arguments::Given& argument) {
    return argument.value.is_fixed() && !argument.value.is(Kind::function);
  });
}

Value Payment::sum(const Value& left, const Value& right, const Span& at) const {
  for (const Value* side : {&left, &right}) {
    // A formula of no one type may be a branch that has failed, which keeps its own error.
    const bool is_nothing = side->is(Kind::number) && side->number() == 0;
    if (addable_in(*side) != nullptr || is_nothing || (side->is(Kind::formula) && type_of(*side) == Kind::object))
      continue;
    throw Error(at,
                fmt::format("only a payment can be added to a payment, but one side is {}",
                            side->is(Kind::formula) ? accrue::noun(type_of(*side)) : accrue::noun(*side)),
                "Write lump_sum(AMOUNT) or pension(YEARLY_AMOUNT), or add it to the amount inside.");
  }
  Arguments sides = given;
  sides.call = at;
  sides.given = {{"", left, at}, {"", right, at}};
  return std::make_shared<Payment>(Form::both, Value(), std::move(sides));
}

std::shared_ptr<const Payment> with_functions_traced(const Payment& pension, formula::Program& program,
                                                     Interpreter& interpreter) {
  Arguments given = pension.given;
  std::optional<PaymentVariables> instalment = pension.instalment;
  std::optional<PaymentVariables> death = pension.death;
  std::vector<Error> exit_readings = pension.exit_readings;
  for (Arguments::Given& option : given.given) {
    if (!may_be_function(option.name) || !holds_function(option.value)) continue;
    std::optional<PaymentVariables>& variables = option.name == "early_death" ? death : instalment;
    if (!variables) variables.emplace(program);
    option.value = variables->traced(option, given, interpreter, exit_readings);
    if (option.name != "early_death" && (option.value.is(Kind::function) || addable_in(option.value) != nullptr)) {
      Error error = wrong_kind(option.span, "what this function gives", "a number", option.value);
      if (option.value.is(Kind::function))
        error.hint = "That is already a function of the payment, so leave out `p =>`.";
      throw Error(std::move(error));
    }
    if (option.name == "growth") option.value = yearly_rate(option.value, "growth", option.span);
  }
  auto traced = std::make_shared<Payment>(Payment::Form::pension, amount_in(given), given);
  traced->instalment = std::move(instalment);
  traced->death = std::move(death);
  traced->exit_readings = std::move(exit_readings);
  return traced;
}

Arguments shaping_options(const Payment& pension) {
  Arguments options = pension.given;
  bool may_read_spouse_age = false;
  std::erase_if(options.given, [&](const Arguments::Given& option) {
    const bool is_traced = pension.instalment && pension.instalment->are_read_by(option.value);
    const bool is_function = may_be_function(option.name) && holds_function(option.value);
    may_read_spouse_age = may_read_spouse_age || is_function ||
                          (is_traced && pension.instalment->is_read_by(PaymentVariables::spouse_age, option.value));
    return is_traced || is_function || option.name == "on" ||
           contains({"amount", "refund", "attribute", "label", "vested", "table", "age", "interest", "year"},
                    option.name);
  });
  for (Arguments::Given& option : options.given) {
    if (option.name == "early_death") option.value = Value();
  }
  if (may_read_spouse_age || (pension.death && follows_spouse_age(*pension.death, pension.given["early_death"])))
    options.given.push_back({reads_spouse_age, Value(), options.call});
  return options;
}

Value make_pension(const Arguments& given) {
  std::shared_ptr<const Payment> pension = std::make_shared<Payment>(Payment::Form::pension, amount_in(given), given);
  const auto is_function = [](const Arguments::Given& option) { return holds_function(option.value); };
  if (std::any_of(given.given.begin(), given.given.end(), is_function) && given.interpreter().has_member()) {
    Interpreter& interpreter = given.interpreter();
    pension =
        with_functions_traced(*pension, *program_of(interpreter.member_variable("time", given.call)), interpreter);
  }
  const Arguments options = shaping_options(*pension);
  const auto shapes_terms = [](const Arguments::Given& option) {
    return option.value.has_formulas() &&
           !contains({"from", "until", "started", "spouse_age", "mortality", "spouse_mortality"}, option.name);
  };
  if (std::none_of(options.given.begin(), options.given.end(), shapes_terms)) terms_in(options);
  return pension;
}

}  // namespace accrue
