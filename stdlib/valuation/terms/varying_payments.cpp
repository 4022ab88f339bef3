#include "stdlib/valuation/terms/varying_payments.hpp"

#include "runtime/formula/linear_terms.hpp"
#include "runtime/formula/rewriter.hpp"
#include "runtime/formula/tracing.hpp"
#include "runtime/operators.hpp"
#include "stdlib/valuation/terms/amount_formula.hpp"
#include "stdlib/valuation/terms/earning_marks.hpp"

namespace accrue {
namespace {

using actuarial::Stream;
using actuarial::Variation;
using formula::no_node;
using formula::Node;
using formula::Op;
using formula::Term;
using Varied = std::shared_ptr<const Variation> Stream::*;

/// What 1 in each step of a stream is worth. Members share it, whatever their amounts.
struct StepValues final : Object {
  [[nodiscard]] std::string noun() const override { return "the values of a stream's payments"; }

  actuarial::Calendar calendar;
  std::vector<actuarial::StepWeights> parts;
};

/// Its operands are a `StepValues`, and then what the formula has captured.
struct Valuer final : formula::BatchCallback {
  explicit Valuer(std::shared_ptr<const AmountFormula> amounts) : amounts(std::move(amounts)) {}
  [[nodiscard]] std::string noun() const override { return "a function of payments"; }

  [[nodiscard]] Value one(std::span<const Value> values) const override {
    const StepValues& worth = *values[0].as<StepValues>();
    double sum = 0;
    for (const actuarial::StepWeights& part : worth.parts)
      sum += amounts->value(part, {worth.calendar, values.subspan(1)});
    return sum;
  }

  [[nodiscard]] formula::Column run(std::span<const Value> values, std::span<const formula::Column> columns,
                                    formula::Calculator& calculator) const override {
    const StepValues& worth = *values[0].as<StepValues>();
    formula::Column sum = 0.0;
    for (const actuarial::StepWeights& part : worth.parts)
      sum = calculator.add(sum,
                           amounts->values(part, {worth.calendar, values.subspan(1), columns.subspan(1)}, calculator));
    return sum;
  }

  std::shared_ptr<const AmountFormula> amounts;
};

class VaryingLegs {
 public:
  VaryingLegs(const PaymentVariables& variables, Varied varied, const Span& at)
      : variables_(variables), program_(*variables.program), varied_(varied), at_(at) {}

  [[nodiscard]] std::vector<Term> terms_of(const Value& amount, bool may_split) const {
    const Node whole = node_of(program_, with_tests_read_whole(amount), at_);
    if (!variables_.are_read_by(amount)) return {{whole, no_node}};
    const std::vector<Term> terms = formula::linear_terms(program_, whole, variables_.nodes);
    return terms.size() == 1 || may_split ? terms : std::vector<Term>{{program_.constant(1.0), whole}};
  }

  [[nodiscard]] PaymentLeg leg(const Term& term, const Value& rise, const Value& level) const {
    const Value scale = plain(term.scale);
    if (rise.is(Kind::blank) && term.shape == program_.constant(1.0)) return leg_of(scale, level, {}, at_);
    const auto amounts = std::make_shared<const AmountFormula>(variables_, term.shape, rise_of_unit(rise, term.scale),
                                                               varied_ == &Stream::by_instalment ? "payment" : "death");
    PaymentLeg leg{scale, stream(amounts, level), factor(amounts, level)};
    if (term.is_in_branch) leg.amount = choose(operate(Operator::equal, leg.factor, 0.0, at_), 0.0, scale, at_);
    return leg;
  }

 private:
  /// `annuity` needs a constant as a number.
  [[nodiscard]] Value plain(Node node) const {
    return program_[node].op == Op::constant ? Value(program_[node].number) : program_.value(node);
  }

  [[nodiscard]] AmountFormula::Rise rise_of_unit(const Value& rise, Node scale) const {
    if (rise.is(Kind::blank)) return {};
    const Node unit = variables_.nodes[PaymentVariables::amount];
    if (!variables_.is_read_by(PaymentVariables::amount, rise))
      return {node_of(program_, rise, at_), node_of(program_, rise, at_)};
    const auto rise_for = [&](Node amount) {
      formula::Rewriter with_amount(program_, [&](Node node) { return node == unit ? amount : no_node; });
      return program_.value(with_amount(node_of(program_, rise, at_)));
    };
    const auto or_else = [&](const Value& value, const Value& fallback) {
      const Node has_failed = program_.add(Op::is_blank, Kind::truth, {node_of(program_, value, at_)});
      return choose(program_.value(has_failed), fallback, value, at_);
    };
    // min(2%, 900 / p.amount) has no value while the amount is 0, so it takes its limit, which is 2%.
    const Value when_nil = or_else(rise_for(program_.constant(1e-100)), 0.0);
    const Node amount = program_.add(Op::multiply, Kind::number, {scale, unit});
    const Value value = rise_for(amount);
    const Value is_nil = operate(Operator::equal, program_.value(amount), 0.0, at_);
    AmountFormula::Rise made{node_of(program_, value, at_),
                             node_of(program_, or_else(value, choose(is_nil, when_nil, value, at_)), at_)};
    // The root is the check that the rise is a rate.
    const Node unchecked = program_[node_of(program_, rise, at_)].operands.front();
    if (const std::optional<CappedRise> capped = as_capped_rise(program_, unchecked, unit)) {
      made.capped = *capped;
      made.scale = scale;
    }
    return made;
  }

  /// The stream that `callback` makes of `level` and the captured values. It runs at once if they are all fixed.
  [[nodiscard]] Value applied(const Value& level, const AmountFormula& amounts, formula::Callback callback) const {
    if (!level.is(Kind::formula) && amounts.captured.empty()) return callback({&level, 1});
    std::vector<Node> operands{node_of(program_, level, at_)};
    operands.insert(operands.end(), amounts.captured.begin(), amounts.captured.end());
    return program_.value(program_.add({.op = Op::apply,
                                        .type = Kind::object,
                                        .operands = std::move(operands),
                                        .span = at_,
                                        .callback = std::make_shared<const formula::Callback>(std::move(callback))}));
  }

  [[nodiscard]] Value stream(const std::shared_ptr<const AmountFormula>& amounts, const Value& level) const {
    return applied(level, *amounts, [amounts, varied = varied_](std::span<const Value> parts) -> Value {
      Stream stream = stream_of(parts[0]);
      const auto lay_out = [amounts, calendar = stream.calendar,
                            captured = std::vector(parts.begin() + 1, parts.end())](const actuarial::Steps& steps) {
        return amounts->amounts(steps, {calendar, captured});
      };
      stream.*varied = std::make_shared<const Variation>(Variation{amounts->changes(stream.calendar), lay_out});
      return std::make_shared<StreamValue>(std::move(stream));
    });
  }

  [[nodiscard]] Value factor(const std::shared_ptr<const AmountFormula>& amounts, const Value& level) const {
    const Value worth =
        lift({level}, at_, [amounts, varied = varied_, at = at_](std::span<const Value> parts) -> Value {
          Stream stream = stream_of(parts[0]);
          stream.*varied = std::make_shared<const Variation>(Variation{amounts->changes(stream.calendar), nullptr});
          auto found = std::make_shared<StepValues>();
          found->calendar = stream.calendar;
          found->parts = placed_at(at, [&] {
            return varied == &Stream::by_instalment ? stream.instalment_weights() : std::vector{stream.death_weights()};
          });
          return found;
        });
    std::vector<Value> parts{worth};
    for (const Node node : amounts->captured) parts.push_back(program_.value(node));
    return lift_in_batches(parts, at_, std::make_shared<Valuer>(amounts));
  }

  const PaymentVariables& variables_;
  formula::Program& program_;
  Varied varied_;
  Span at_;
};

}  // namespace

PaymentLeg leg_of(const Value& amount, const Value& stream, std::string_view part, const Span& at) {
  const Value factor = lift({stream}, at, [at](std::span<const Value> parts) {
    return placed_at(at, [&] { return Value(stream_of(parts[0]).value()); });
  });
  return {.amount = amount, .stream = stream, .factor = as_kind(factor, Kind::number, "a factor", at), .part = part};
}

std::vector<PaymentLeg> varying_instalments(const PaymentVariables& variables, const Value& amount, const Value& rise,
                                            const Value& level, bool may_split, const Span& at) {
  const VaryingLegs varying(variables, &Stream::by_instalment, at);
  std::vector<PaymentLeg> legs;
  for (const Term& term : varying.terms_of(amount, may_split && !variables.is_read_by(PaymentVariables::amount, rise)))
    legs.push_back(varying.leg(term, rise, level));
  return legs;
}

std::vector<PaymentLeg> by_year_of_death(const PaymentVariables& variables, const PaymentLeg& leg, bool may_split,
                                         const Span& at) {
  const VaryingLegs varying(variables, &Stream::by_year_of_death, at);
  std::vector<PaymentLeg> legs;
  for (const Term& term : varying.terms_of(leg.amount, may_split)) {
    PaymentLeg& added = legs.emplace_back(varying.leg(term, {}, leg.stream));
    added.part = leg.part;
    added.attribute = leg.attribute;
    added.payment = leg.payment;
    added.label = leg.label;
    // The earlier factor is what finds a fault in a spouse's own function of payments.
    if (leg.factor.is(Kind::formula) &&
        (*variables.program)[node_of(*variables.program, leg.factor, at)].op == Op::apply)
      added.factor = operate(Operator::add, added.factor, operate(Operator::multiply, leg.factor, 0.0, at), at);
  }
  return legs;
}

}  // namespace accrue
