#include <fmt/format.h>

#include "runtime/formula/tracing.hpp"
#include "runtime/interpreter.hpp"
#include "runtime/operators.hpp"
#include "stdlib/builtins/library.hpp"
#include "stdlib/valuation/assumption_checks.hpp"
#include "stdlib/valuation/payment.hpp"

namespace accrue {
namespace {

Value number_in(const Arguments& given, std::string_view name) {
  return as_kind(given[name], Kind::number, fmt::format("`{}`", name), given.span(name));
}

Value either(const Arguments& given) {
  const Span at = given.span("chance");
  const Value chance = require_between(given["chance"], 0, 1, "`chance`", at, [at](double found) {
    return Error(at, "`chance` must be from 0 to 1, but it is " + number_text(found));
  });
  return std::make_shared<Payment>(Payment::Form::either, chance, given);
}

Value years_kept(const Arguments& given) {
  const Span at = given.span("last");
  return require_between(
      given["last"], std::numeric_limits<double>::min(), longest_term, "`last`", at, [at](double found) {
        return Error(at, "`last` must be a number of years above 0, but it is " + number_text(found));
      });
}

Value sum_over_service(const Arguments& given, const Value& growth) {
  formula::Program& program = *program_of(given.interpreter().member_variable("service", given.call));
  std::vector<formula::Node> operands{node_of(program, number_in(given, "formula"), given.call),
                                      node_of(program, growth, given.call)};
  if (given.has("last")) operands.push_back(node_of(program, years_kept(given), given.call));
  return program.value(program.add(formula::Op::total, Kind::number, std::move(operands)));
}

Value total(const Arguments& given) {
  return sum_over_service(given, yearly_rate(given["growth"], "growth", given.span("growth")));
}

Value average(const Arguments& given) {
  const Span& at = given.call;
  const Value service = given.interpreter().member_variable("service", at);
  const Value years = given.has("last") ? extreme(false, service, years_kept(given), at) : service;
  return choose(operate(Operator::greater, service, 0.0, at),
                operate(Operator::divide, sum_over_service(given, 0.0), years, at), number_in(given, "formula"), at);
}

}  // namespace

void add_payments(const Topic& topic) {
  static const std::string pension_signature = "pension(amount; " + std::string(pension_options) + ", attribute?)";
  topic.add({.signature = "lump_sum(amount; attribute?)",
             .meaning = "A payment of one sum, at the exit.",
             .formula = "value = amount * discount(interest, time)",
             .example = "sample_plan with { on death pay lump_sum(2 * final_salary) }",
             .body =
                 [](const Arguments& given) {
                   return std::make_shared<Payment>(Payment::Form::lump_sum, number_in(given, "amount"), given);
                 },
             .in_formulas = InFormulas::itself});
  topic.add({.signature = pension_signature,
             .meaning =
                 "A payment of so much a year for life. It starts at the age `from`, lasts at most `term` and at "
                 "least `certain` years, and rises by `growth`. The share `survivor` continues to a spouse.",
             .formula = "value = sum(instalment * its discount * the chance that it is paid)",
             .example = "sample_plan with { on retirement pay pension(accrued, per_year: 12, certain: 10) }",
             .body = [](const Arguments& given) { return make_pension(number_in(given, "amount"), given); },
             .in_formulas = InFormulas::itself});
  topic.add({.signature = "either(chance, payment, other?; attribute?)",
             .meaning = "One payment for a share of members, such as those who are married, and another for the rest.",
             .formula = "value = chance * value of payment + (1 - chance) * value of other",
             .example = "sample_plan with { on retirement pay either(30%, lump_sum(12 * accrued), pension(accrued)) }",
             .body = either,
             .in_formulas = InFormulas::itself});
  topic.add({.signature = "total(formula; growth = 0, last?)",
             .meaning = "In a block: the formula added up over the member's service, or its `last` years. Each year's "
                        "amount grows from the end of that year.",
             .formula = "sum(formula at the start of a year * the part of that year worked)",
             .example = "sample_plan with { accrued = total(2% * salary, growth: 2.5%) }",
             .body = total,
             .in_formulas = InFormulas::itself});
  topic.add({.signature = "average(formula; last?)",
             .meaning = "In a block: the formula's mean over the member's service, or its `last` years. Those are the "
                        "best years only while pay rises.",
             .formula = "total(formula, last: last) / min(last, service)",
             .example = "sample_plan with { accrued = 2% * service * average(salary, last: 5) }",
             .body = average,
             .in_formulas = InFormulas::itself});
}

}  // namespace accrue
