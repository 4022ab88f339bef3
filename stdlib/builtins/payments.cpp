#include <fmt/format.h>

#include "runtime/formula/tracing.hpp"
#include "runtime/interpreter.hpp"
#include "stdlib/builtins/library.hpp"
#include "stdlib/valuation/terms/earning_marks.hpp"
#include "stdlib/valuation/terms/payment.hpp"

namespace accrue {
namespace {

Value number_in(const Arguments& given, std::string_view name) {
  return as_kind(given[name], Kind::number, fmt::format("`{}`", name), given.span(name));
}

Value lump_sum(const Arguments& given) {
  if (given.has("mortality") && !given.has("from"))
    throw Error(given.span("mortality"), "`mortality` goes with `from:`, since a sum paid at the exit is certain");
  if (given["amount"].is(Kind::function)) {
    Error error = given.not_a("amount", "a number");
    error.hint =
        "A lump sum is one payment. For a sum on death before a pension, write early_death: p => lump_sum(...).";
    throw Error(std::move(error));
  }
  return std::make_shared<Payment>(Payment::Form::lump_sum, number_in(given, "amount"), given);
}

Value marked(const Arguments& given, double mark) {
  const Value& value = given["formula"];
  if (!value.is(Kind::formula)) return value;
  formula::Program& program = *program_of(value);
  return program.value(program.add({.op = formula::Op::identity,
                                    .type = type_of(value),
                                    .operands = {node_of(program, value, given.call)},
                                    .number = mark}));
}

Value at_exit(const Arguments& given) {
  return addable_in(given["formula"]) != nullptr ? std::make_shared<Payment>(Payment::Form::deliberate, Value(), given)
                                                 : marked(given, 0);
}

template <Value (*Mark)(formula::Program&, const Value&, const Span&)>
Value earning_word(const Arguments& given) {
  if (addable_in(given["amount"]) != nullptr) {
    throw Error(given.span("amount"), "this takes an amount, and not a payment",
                "Put it inside the payment, as in pension(earned(member.frozen)).");
  }
  // Outside a block there is no method, so it is the amount itself.
  if (!given.interpreter().has_member()) return number_in(given, "amount");
  return Mark(*program_of(given.interpreter().member_variable("time", given.call)), number_in(given, "amount"),
              given.call);
}

Value either(const Arguments& given) {
  const Span at = given.span("chance");
  const Value chance = require_between(given["chance"], 0, 1, "`chance`", at, [at](double found) {
    return Error(at, "`chance` must be from 0 to 1, but it is " + number_text(found));
  });
  return std::make_shared<Payment>(Payment::Form::either, chance, given);
}

Value greater(const Arguments& given) {
  for (const Arguments::Given& option : given.given) {
    if (contains({"attribute", "label", "vested"}, option.name) || type_of(option.value) != Kind::number) continue;
    throw Error(option.span, "each choice in `greater` must be a payment, but this is a number",
                "Write lump_sum(AMOUNT) or pension(YEARLY_AMOUNT). For the greater of two numbers, use max.");
  }
  return std::make_shared<Payment>(Payment::Form::greater, Value(), given);
}

}  // namespace

void add_payments(const Topic& topic) {
  static const std::string pension_signature =
      "pension(amount; " + std::string(pension_options) + ", attribute?, label?, vested?)";
  topic.add({.signature = "lump_sum(amount; from?, mortality?, attribute?, label?, vested?)",
             .meaning = "A single payment, made when the member leaves. With `from`, it is deferred to that age, and "
                        "is paid only if the member is alive then. The chance of that comes from the basis's "
                        "`deferred_mortality` or else its table for "
                        "pensions, or from `mortality` if you give it.",
             .formula = "value = amount * discount(interest, time)",
             .example = "sample_plan with { on death pay lump_sum(2 * final_salary) }",
             .body = lump_sum,
             .in_formulas = InFormulas::itself});
  topic.add({.signature = pension_signature,
             .meaning = "A payment of so much a year for life. It starts at the age `from`, lasts at most `term` and "
                        "at least `certain` years, and rises by `growth`. The share `survivor` continues to a spouse. "
                        "The amount is worked out once, when the member leaves. For an amount that changes later, give "
                        "a function of each payment: see `p.age`. To pay two benefits together, join them with `+`.",
             .formula = "value = sum(instalment * its discount * the chance that it is paid)",
             .example = "sample_plan with { on retirement pay pension(accrued, per_year: 12, certain: 10) }",
             .body = [](const Arguments& given) { return make_pension(given); },
             .in_formulas = InFormulas::itself});
  topic.add({.signature = "either(chance, payment, other?; attribute?, label?, vested?)",
             .meaning = "Pays `payment` to the share `chance` of members, such as those who are married, and `other` "
                        "to the rest. Without `other`, the rest are paid nothing.",
             .formula = "value = chance * value of payment + (1 - chance) * value of other",
             .example = "sample_plan with { on retirement pay either(30%, lump_sum(12 * accrued), pension(accrued)) }",
             .body = either,
             .in_formulas = InFormulas::itself});
  topic.add(
      {.signature = "at_exit(formula)",
       .meaning =
           "Says that a formula or payment is meant to be worked out when the member leaves. Accrue warns of a "
           "formula such as a `growth:` that reads `age`, in case you meant the age at each payment, `p.age`. "
           "There `at_exit` stops the warning and changes no figure. It does change what is read at another time. In a "
           "decrement's rate, which is read at the start of the year, the part inside is read when that cause's exits "
           "happen. "
           "In an `attribute`, the part inside is worked out at the exit and the rest today. So min(accrued, "
           "at_exit(cap)) is the benefit earned so far, held to the cap that will apply at the exit.",
       .example =
           "sample_plan with { on retirement pay pension(accrued, growth: at_exit(if age >= 62 then 2% else 0)) }",
       .body = at_exit,
       .in_formulas = InFormulas::itself});
  topic.add(
      {.signature = "earned(amount)",
       .meaning =
           "Tells `accrued_benefit` and `projected_benefit` to read an amount as far as it has been earned: with "
           "the service so far, and with no later credits to a `total` or an `account`. Use it for a frozen "
           "benefit, an offset, or a second formula. `accrued` is read in this way already. Under other methods it "
           "is the amount itself.",
       .example =
           "let supplemented = sample_plan with { also on retirement pay lump_sum(earned(500 * min(service, 20))) }\n"
           "show value(supplemented, sample_basis, sample_member, method: accrued_benefit).liability",
       .body = earning_word<as_earned>,
       .in_formulas = InFormulas::itself});
  topic.add(
      {.signature = "prorated(amount)",
       .meaning =
           "Tells `accrued_benefit` and `projected_benefit` that an amount is earned evenly over the service up "
           "to the exit. Use it for a flat sum or a multiple of pay. Under other methods it is the amount itself.",
       .formula = "amount at the exit * service so far / service at the exit",
       .example = "let insured = sample_plan with { on death pay lump_sum(prorated(2 * final_salary)) }\n"
                  "show value(insured, sample_basis, sample_member, method: accrued_benefit).liability",
       .body = earning_word<as_prorated>,
       .in_formulas = InFormulas::itself});
  topic.add(
      {.signature = "_of_payment(formula)",
       .meaning = "For the prelude: the formula itself, which draws a warning if it reads the exit's age or year.",
       .body = [](const Arguments& given) { return marked(given, follows_payment); },
       .in_formulas = InFormulas::itself});
  topic.add({.signature = "greater(payment, other, ...; attribute?, label?, vested?)",
             .meaning = "Whichever payment is worth most when the member leaves, valued on the basis. If several are "
                        "worth the same, the first is paid.",
             .formula = "value = max(value of payment, value of other)",
             .example = "sample_plan with { on termination pay greater(lump_sum(total(6% * salary)), "
                        "pension(accrued, from: 65)) }",
             .body = greater,
             .in_formulas = InFormulas::itself});
}

}  // namespace accrue
