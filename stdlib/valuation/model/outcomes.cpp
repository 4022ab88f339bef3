#include "stdlib/valuation/model/outcomes.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "runtime/formula/tracing.hpp"
#include "runtime/interpreter.hpp"
#include "stdlib/valuation/model/payment_advice.hpp"
#include "stdlib/valuation/terms/earning_marks.hpp"
#include "stdlib/valuation/terms/streams.hpp"
#include "stdlib/valuation/terms/varying_payments.hpp"

namespace accrue {
namespace {

using Outcomes = std::vector<Outcome>;

void refuse_too_many(std::size_t outcomes) {
  constexpr std::size_t most = 1000;
  if (outcomes > most) throw CertainError("this payment has more than 1,000 possible forms");
}

Outcomes one_or_other(Outcomes first, const Outcomes& second) {
  refuse_too_many(first.size() + second.size());
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

/// The two turn out independently.
Outcomes together(const Outcomes& first, const Outcomes& second, const Span& at) {
  refuse_too_many(first.size() * second.size());
  Outcomes both;
  for (const Outcome& one : first) {
    for (Outcome other : second) {
      // The second's chance need have no value where the first's is 0.
      other.chance = one.chance.is(Kind::number) && one.chance.number() == 1
                         ? other.chance
                         : operate(Operator::multiply, one.chance, other.chance, at);
      other.legs.insert(other.legs.begin(), one.legs.begin(), one.legs.end());
      both.push_back(std::move(other));
    }
  }
  return both;
}

/// The outcomes, paying nothing unless `condition` holds.
Outcomes paid_if(Outcomes outcomes, const Value& condition, const Span& at) {
  for (Outcome& outcome : outcomes) {
    for (PaymentLeg& leg : outcome.legs) leg.amount = choose(condition, leg.amount, 0.0, at);
  }
  return outcomes;
}

Value vested_share(const Model& model, const Arguments& given) {
  const Span at = given.span("vested");
  const Value& vested = given["vested"];
  Value share = type_of(vested) == Kind::truth ? choose(vested, 1.0, 0.0, at) : vested;
  share = require_between(share, 0, 1, "`vested`", at, [at](double found) {
    return Error(at, "`vested` must be a condition or a share from 0 to 1, but it is " + number_text(found));
  });
  return model.program->value(
      model.program->add(formula::Op::today, Kind::number, {node_of(*model.program, share, at)}));
}

class OutcomeReader {
 public:
  OutcomeReader(const ExitContext& context, Model* model, bool counts_vested)
      : context_(context), model_(model), gives_advice_(model != nullptr), counts_vested_(counts_vested) {}

  Outcomes read(const Value& value, const Span& at) const {
    if (const auto* choice = value.as<Choice>()) return chosen(*choice, at);
    const auto* payment = value.as<Payment>();
    if (payment == nullptr) return not_a_payment(value, at);
    const Arguments& given = payment->given;
    if (model_ != nullptr && given.has("vested")) model_->has_vesting = true;
    Outcomes outcomes = counts_vested_ ? vested_part(*payment, at) : by_form(*payment, at);
    for (Outcome& outcome : outcomes) {
      if (given.has("attribute")) outcome.chance = read_whole(outcome.chance);
      for (PaymentLeg& leg : outcome.legs) {
        if (given.has("label") && leg.label.empty()) leg.label = given.text("label");
        // An early death benefit is valued on the tables of the pension that it goes with.
        if (!leg.payment || (payment->form == Payment::Form::pension && !leg.part.empty()))
          leg.payment = value.share<Payment>();
        leg.is_settled = leg.is_settled || !gives_advice_;
        if (!given.has("attribute") || !leg.attribute.is(Kind::blank)) continue;
        leg.attribute = as_kind(given["attribute"], Kind::number, "`attribute`", given.span("attribute"));
        if (model_ == nullptr) continue;
        leg.amount = as_attributed(*model_->program, leg.amount, leg.attribute, given.span("attribute"));
        leg.factor = read_whole(leg.factor);
      }
    }
    return outcomes;
  }

  /// What a clause pays, a branch of a choice or a side of a sum, where 0 stands for no payment.
  [[nodiscard]] Outcomes read_part(const Value& value, const Span& at) const {
    return value.is(Kind::number) && value.number() == 0 ? Outcomes{{1.0, {}}} : read(value, at);
  }

 private:
  [[nodiscard]] Outcomes vested_part(const Payment& payment, const Span& at) const {
    OutcomeReader inner = *this;
    if (payment.given.has("vested")) inner.vested_ = vested_share(*model_, payment.given);
    Outcomes outcomes = inner.by_form(payment, at);
    if (payment.form != Payment::Form::pension && payment.form != Payment::Form::lump_sum) return outcomes;
    for (Outcome& outcome : outcomes) {
      // An early death benefit has been cut already, as a payment by itself.
      for (PaymentLeg& leg : outcome.legs) {
        if (!leg.payment) leg.amount = operate(Operator::multiply, inner.vested_, leg.amount, at);
      }
    }
    return outcomes;
  }

  [[nodiscard]] Outcomes chosen(const Choice& choice, const Span& at) const {
    Outcomes then = read_part(choice.then, at);
    const Outcomes otherwise = read_part(choice.otherwise, at);
    const Value fails = invert(choice.condition, at);
    if (gives_advice_ && outer_ != nullptr) advise_on_early_death(*model_, *outer_, choice.condition);
    if (gives_advice_ && outer_ == nullptr && advise_on_choice(*model_, choice))
      then.front().legs.front().is_settled = true;
    // The year of death is not known at the exit, so both are kept, each for its own years.
    if (outer_ != nullptr && outer_->death && outer_->death->are_read_by(choice.condition))
      return together(paid_if(then, choice.condition, at), paid_if(otherwise, fails, at), at);
    return one_or_other(scale_chances(then, choice.condition, at), scale_chances(otherwise, fails, at));
  }

  [[nodiscard]] Outcomes by_form(const Payment& payment, const Span& at) const {
    const Arguments& given = payment.given;
    switch (payment.form) {
      case Payment::Form::lump_sum:
        return given.has("from") ? deferred_sum(payment) : lump_sum(payment.number, given.call);
      case Payment::Form::pension: return pension(payment);
      case Payment::Form::greater: return greatest(given);
      case Payment::Form::both: {
        const Outcomes first = read_part(given.given[0].value, at);
        return together(first, read_part(given.given[1].value, at), at);
      }
      case Payment::Form::deliberate: {
        OutcomeReader quiet = *this;
        quiet.gives_advice_ = false;
        return quiet.read(given.given[0].value, at);
      }
      default: break;
    }
    const Outcomes first = scale_chances(read(given["payment"], given.span("payment")), payment.number, at);
    const Outcomes other = given.has("other") ? read_part(given["other"], given.span("other")) : Outcomes{{1.0, {}}};
    return one_or_other(first, scale_chances(other, operate(Operator::subtract, 1.0, payment.number, at), at));
  }

  /// The first of those that are worth most.
  [[nodiscard]] Outcomes greatest(const Arguments& given) const {
    Outcomes best;
    Value most;
    for (const Arguments::Given& option : given.given) {
      if (contains({"attribute", "label", "vested"}, option.name)) continue;
      const Span& at = option.span;
      const Outcomes next = read(option.value, at);
      const Value value = worth(next, at);
      if (most.is(Kind::blank)) {
        best = next;
        most = value;
        continue;
      }
      const Value is_better = following_amounts(operate(Operator::greater, value, most, at));
      best = one_or_other(scale_chances(best, invert(is_better, at), at), scale_chances(next, is_better, at));
      most = extreme(true, most, value, at);
    }
    return best;
  }

  /// A branch that has failed keeps its own error, for the members who take it.
  [[nodiscard]] Outcomes not_a_payment(const Value& value, const Span& at) const {
    refuse_list_of_payments(value);
    const auto complain = [at](const Value& found) {
      Error error = wrong_kind(at, "what is paid", "a payment", found);
      error.hint = "Write lump_sum(AMOUNT) or pension(YEARLY_AMOUNT).";
      if (found.is(Kind::list)) error.hint = "To pay all of a list of payments, write sum(LIST).";
      return error;
    };
    if (!value.is(Kind::formula)) throw complain(value);
    const Value amount = lift({value}, at, [=](std::span<const Value> found) -> Value { throw complain(found[0]); });
    return lump_sum(as_kind(amount, Kind::number, "an amount", at), at);
  }

  /// A list as an option makes a pension for each of its items, where a rise for each year was meant.
  static void refuse_list_of_payments(const Value& value) {
    if (!value.is(Kind::list) || value.list().size() == 0) return;
    const Value first = value.list().at(0);
    const Value last = value.list().at(value.list().size() - 1);
    const auto* one = first.as<Payment>();
    const auto* other = last.as<Payment>();
    if (one == nullptr || other == nullptr || !one->given.has("growth") || !other->given.has("growth")) return;
    const Value& rate = one->given["growth"];
    const Value& later_rate = other->given["growth"];
    if (!rate.is(Kind::number) || !later_rate.is(Kind::number) || one->given.call.begin != other->given.call.begin ||
        (rate.number() == later_rate.number() && value.list().size() > 1)) {
      return;
    }
    throw Error(one->given.span("growth"), "`growth` is one rate or a function, and not a list",
                fmt::format("For a rise that changes, write growth: p => if p.years <= 1 then {} else {}.",
                            actuarial::percent_text(rate.number()), actuarial::percent_text(later_rate.number())));
  }

  [[nodiscard]] Outcomes lump_sum(const Value& amount, const Span& at) const {
    if (outer_ == nullptr) return {{1.0, {{amount, {}, context_.discount}}}};
    if (gives_advice_) advise_on_early_death(*model_, *outer_, amount);
    return {{1.0, {leg_of(amount, sum_on_early_death(within_, at), "early death", at)}}};
  }

  [[nodiscard]] Outcomes deferred_sum(const Payment& payment) const {
    const Arguments& given = payment.given;
    const Span at = given.span("from");
    if (outer_ != nullptr) throw Error(at, "an `early_death` lump sum cannot have `from`");
    const Value from = require_between(given["from"], 0, longest_term, "`from`", at, [at](double found) {
      return Error(at, "`from` must be an age, but it is " + number_text(found));
    });
    if (gives_advice_)
      advise_on_age(*model_, given, "from", "For so many years after the exit, write from: age + YEARS.");
    const Value waits = operate(Operator::less, context_.age, from, at);
    const Outcomes later{{1.0, {leg_of(payment.number, deferred_sum_for(given, context_), {}, given.call)}}};
    return one_or_other(scale_chances(later, waits, at),
                        scale_chances(lump_sum(payment.number, given.call), invert(waits, at), at));
  }

  void keep_function(PaymentFunction function) const {
    if (model_ != nullptr && model_->inputs.interpreter->reach != nullptr)
      model_->payment_functions.push_back(std::move(function));
  }

  /// `explain` shows each payment whole.
  [[nodiscard]] bool may_split() const { return model_ == nullptr || !model_->inputs.with_names; }

  [[nodiscard]] Value spouse_age(const Payment& pension) const {
    for (const Payment* payment : {&pension, outer_}) {
      if (payment != nullptr && payment->given.has("spouse_age")) return payment->given["spouse_age"];
    }
    return context_.spouse_age;
  }

  [[nodiscard]] std::vector<PaymentLeg> instalments(const Payment& pension, const PaymentLeg& unit) const {
    const Arguments& given = pension.given;
    const auto varies = [&](const Value& value) {
      return pension.instalment && pension.instalment->are_read_by(value);
    };
    const bool is_advised = gives_advice_ && advise_on_pension(*model_, pension);
    if (pension.instalment) keep_function({*pension.instalment, unit.stream, pension.number, false});
    std::vector<PaymentLeg> legs;
    if (pension.instalment && (varies(pension.number) || varies(given["growth"]))) {
      legs =
          varying_instalments(*pension.instalment, pension.number, varies(given["growth"]) ? given["growth"] : Value(),
                              unit.stream, may_split() && !given.has("refund"), given.call);
      for (PaymentLeg& leg : legs) leg.written = pension.number;
    } else {
      legs = {{pension.number, unit.stream, unit.factor}};
    }
    if (pension.instalment && (pension.instalment->is_read_by(PaymentVariables::spouse_age, pension.number) ||
                               pension.instalment->is_read_by(PaymentVariables::spouse_age, given["growth"]))) {
      legs.front().spouse_age = spouse_age(pension);
    }
    for (PaymentLeg& leg : legs) leg.is_settled = is_advised;
    return legs;
  }

  [[nodiscard]] Outcomes spouses_pension(const Payment& pension) const {
    const Arguments& given = pension.given;
    for (const char* name : {"refund", "early_death"}) {
      if (given.has(name))
        throw Error(given.span(name), "an `early_death` pension cannot have `" + std::string(name) + "`");
    }
    // The spouse may be described once, on the pension that this belongs to.
    Arguments options = shaping_options(pension);
    for (const Arguments::Given& option : outer_->given.given) {
      const bool is_replaced = given.has(option.name) || (option.name == "spouse_mortality" && given.has("mortality"));
      if (option.name.starts_with("spouse_") && !is_replaced) options.given.push_back(option);
    }
    if (outer_->death) options.given.push_back({reads_spouse_age, Value(), given.call});
    if (gives_advice_) advise_on_early_death(*model_, *outer_, pension.number);
    const Value stream = pension_on_early_death(unit_pension(options, context_).stream, within_, given.call);
    std::vector<PaymentLeg> legs = instalments(pension, leg_of(1.0, stream, {}, given.call));
    for (PaymentLeg& leg : legs) leg.part = "early death";
    return {{1.0, legs}};
  }

  [[nodiscard]] Outcomes early_death(const Payment& pension, const Value& level) const {
    const Span at = pension.given.span("early_death");
    OutcomeReader inner = *this;
    inner.outer_ = &pension;
    inner.within_ = level;
    Outcomes outcomes = inner.read(pension.given["early_death"], at);
    if (!pension.death) return outcomes;
    const PaymentVariables& death = *pension.death;
    keep_function({death, level, 1.0, true});
    for (Outcome& outcome : outcomes) {
      for (const PaymentLeg& leg : std::exchange(outcome.legs, {})) {
        if (death.are_read_by(outcome.chance) || death.are_read_by(leg.factor) || death.are_read_by(leg.attribute)) {
          throw Error(at, "in `early_death`, only an amount or an `if` may depend on the year of death",
                      "Options, `either` and `greater` are settled at the exit. To compare two lump sums, use max.");
        }
        std::vector<PaymentLeg> parts =
            death.are_read_by(leg.amount) ? by_year_of_death(death, leg, may_split(), at) : std::vector{leg};
        for (PaymentLeg& part : parts) part.written = leg.written.is(Kind::blank) ? leg.amount : leg.written;
        parts.front().spouse_age =
            death.is_read_by(PaymentVariables::spouse_age, leg.amount) ? spouse_age(pension) : leg.spouse_age;
        outcome.legs.insert(outcome.legs.end(), parts.begin(), parts.end());
      }
    }
    return outcomes;
  }

  [[nodiscard]] Outcomes pension(const Payment& payment) const {
    const Arguments& given = payment.given;
    const auto is_untraced = [](const Arguments::Given& option) {
      return contains({"amount", "growth", "early_death"}, option.name) && holds_function(option.value);
    };
    if (std::any_of(given.given.begin(), given.given.end(), is_untraced)) {
      if (!program_) program_ = program_for(given);
      return pension(*with_functions_traced(payment, *program_, given.interpreter()));
    }
    if (outer_ != nullptr) return spouses_pension(payment);

    const PaymentLeg unit = unit_pension(shaping_options(payment), context_);
    std::vector<PaymentLeg> legs = instalments(payment, unit);
    legs.front().per_year = given["per_year"].is(Kind::formula) ? 12 : std::max(1, per_year_in(given));
    if (given.has("refund")) {
      const Span at = given.span("refund");
      const Value sum = as_kind(given["refund"], Kind::number, "`refund`", at);
      legs.push_back(refund_of(legs.front().stream, legs.front().amount, sum, at));
    }
    const Outcomes own{{1.0, legs}};
    return given.has("early_death") ? together(own, early_death(payment, unit.stream), given.call) : own;
  }

  /// Outside a block, `annuity` has no program of its own to trace a function in.
  [[nodiscard]] std::shared_ptr<formula::Program> program_for(const Arguments& given) const {
    Interpreter& interpreter = given.interpreter();
    if (model_ != nullptr) return model_->program;
    if (interpreter.has_member())
      return program_of(interpreter.member_variable("time", given.call))->shared_from_this();
    return std::make_shared<formula::Program>();
  }

  const ExitContext& context_;
  Model* model_;
  bool gives_advice_;
  bool counts_vested_;
  Value vested_ = 0.0;              ///< The share that the nearest payment around this one gives.
  const Payment* outer_ = nullptr;  ///< The pension whose early death benefit is being read, if one is.
  Value within_;                    ///< Its stream.
  mutable std::shared_ptr<formula::Program> program_;
};

}  // namespace

Outcomes outcomes_of(const Value& payment, const ExitContext& context, Model* model, const Span& at,
                     bool counts_vested) {
  const OutcomeReader reader(context, model, counts_vested);
  return model != nullptr ? reader.read_part(payment, at) : reader.read(payment, at);
}

Outcomes scale_chances(Outcomes outcomes, const Value& share, const Span& at) {
  const bool is_truth = type_of(share) == Kind::truth;
  for (Outcome& outcome : outcomes) {
    outcome.chance =
        is_truth ? choose(share, outcome.chance, 0.0, at) : operate(Operator::multiply, share, outcome.chance, at);
  }
  return outcomes;
}

Value worth(const Outcomes& outcomes, const Span& at) {
  Value sum = 0.0;
  for (const Outcome& outcome : outcomes) {
    Value value = 0.0;
    for (const PaymentLeg& leg : outcome.legs)
      value = operate(Operator::add, value, operate(Operator::multiply, leg.amount, leg.factor, at), at);
    const Value expected = operate(Operator::multiply, outcome.chance, value, at);
    sum =
        operate(Operator::add, sum,
                choose(following_amounts(operate(Operator::greater, outcome.chance, 0.0, at)), expected, 0.0, at), at);
  }
  return sum;
}

}  // namespace accrue
