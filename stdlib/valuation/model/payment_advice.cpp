#include "stdlib/valuation/model/payment_advice.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "runtime/formula/tracing.hpp"
#include "runtime/schedule.hpp"
#include "runtime/session.hpp"

namespace accrue {
namespace {

using formula::Op;

constexpr double least_money = 100;

class ExitReading {
 public:
  explicit ExitReading(const Model& model) : model_(model), program_(*model.program) {}

  /// What a pension's own amount reads, such as an early retirement factor, is meant for the exit.
  void pass_over_parts_of(Node node) {
    const bool is_clock = node == model_.age || program_[node].op == Op::time || is_year(node);
    if (is_clock || !seen_.insert(node).second) return;
    for (const Node operand : program_[node].operands) pass_over_parts_of(operand);
  }

  /// Whether it reads `age`, `year` or `time`. Service and pay stop at the exit, so they cannot mean a later date.
  bool reads_clock(Node node) {
    const formula::Operation& operation = program_[node];
    if (operation.op == Op::time) return true;
    if (!seen_.insert(node).second || node == model_.service || is_at_exit(operation) || is_fixed_gap(operation) ||
        operation.op == Op::apply || formula::reads_other_times(operation.op) || program_.histories.contains(node)) {
      return false;
    }
    return std::any_of(operation.operands.begin(), operation.operands.end(),
                       [&](Node part) { return reads_clock(part); });
  }

  /// Whether a helper of the prelude has been given the exit's age or year, in place of the payment's.
  bool has_stale_argument(Node node) const {
    return program_.reads(node, [&](const formula::Operation& operation) {
      if (operation.op != Op::identity || operation.number != follows_payment) return false;
      const auto is_parameter = [](const formula::Operation& part) { return part.op == Op::parameter; };
      return !program_.reads(operation.operands[0], is_parameter) &&
             ExitReading(model_).reads_clock(operation.operands[0]);
    });
  }

  [[nodiscard]] bool holds_only_when_young(Node test) const { return is_limit(test, true); }

  /// Whether an amount, or something that is added to it, is 0 from some age on. A reduction that ends is not that.
  bool stops_at_an_age(Node node) {
    if (!seen_.insert(node).second) return false;
    const formula::Operation& operation = program_[node];
    const std::vector<Node>& parts = operation.operands;
    switch (operation.op) {
      case Op::lookup: return is_age(parts[0]) && steps_down(*operation.object.as<Schedule>());
      case Op::select:
        return (falls(parts[1], parts[2]) && is_limit(parts[0], true)) ||
               (falls(parts[2], parts[1]) && is_limit(parts[0], false)) || stops_at_an_age(parts[1]) ||
               stops_at_an_age(parts[2]);
      case Op::add:
        if (is_constant(parts[0], 1) || is_constant(parts[1], 1)) return false;
        [[fallthrough]];
      case Op::multiply:
      case Op::minimum:
      case Op::maximum:
        return is_gain(parts[0]) && is_gain(parts[1]) && (stops_at_an_age(parts[0]) || stops_at_an_age(parts[1]));
      case Op::subtract:
      case Op::divide: return stops_at_an_age(parts[0]);
      default: return false;
    }
  }

 private:
  [[nodiscard]] bool is_constant(Node node, double number) const {
    return program_[node].op == Op::constant && program_[node].number == number;
  }
  [[nodiscard]] bool is_zero(Node node) const { return is_constant(node, 0); }
  [[nodiscard]] bool is_gain(Node node) const {
    return program_[node].op != Op::constant || program_[node].number >= 0;
  }
  /// To nothing, to a smaller sum of money, or by losing a part that was added.
  [[nodiscard]] bool falls(Node young, Node old) const {
    if (is_zero(old)) return is_gain(young);
    const formula::Operation& before = program_[young];
    if (before.op == Op::constant)
      return program_[old].op == Op::constant && before.number >= least_money && before.number > program_[old].number;
    return before.op == Op::add && !is_constant(old, 1) && is_gain(before.operands[0]) && is_gain(before.operands[1]) &&
           (before.operands[0] == old || before.operands[1] == old);
  }
  /// The age or the year at hire.
  [[nodiscard]] bool is_fixed_gap(const formula::Operation& operation) const {
    return operation.op == Op::subtract && operation.operands[1] == model_.service &&
           (is_age(operation.operands[0]) || is_year(operation.operands[0]));
  }
  [[nodiscard]] bool is_age(Node node) const {
    return node == model_.age || (program_[node].op == Op::floor && program_[node].operands[0] == model_.age);
  }
  [[nodiscard]] bool is_year(Node node) const {
    const formula::Operation& operation = program_[node];
    if (operation.op == Op::floor) return program_[operation.operands[0]].op == Op::time;
    return operation.op == Op::add && program_[operation.operands[0]].op == Op::constant &&
           is_year(operation.operands[1]);
  }

  static bool steps_down(const Schedule& schedule) {
    const auto pays = [](const Schedule::Band& band) { return band.value.number() > 0; };
    const auto halves = [](const Schedule::Band& young, const Schedule::Band& old) {
      return young.value.number() >= least_money && old.value.number() <= young.value.number() / 2;
    };
    return (schedule.bands().back().value.number() == 0 && std::ranges::any_of(schedule.bands(), pays)) ||
           std::ranges::adjacent_find(schedule.bands(), halves) != schedule.bands().end();
  }

  /// Whether a condition can be `when_young` only below some age.
  [[nodiscard]] bool is_limit(Node test, bool when_young, int depth = 0) const {
    constexpr int deepest = 8;
    const formula::Operation& operation = program_[test];
    const std::vector<Node>& parts = operation.operands;
    if (operation.op == Op::less || operation.op == Op::less_equal)
      return is_age(parts[when_young ? 0 : 1]) && !program_.changes_with_time(parts[when_young ? 1 : 0]);
    if (operation.op != Op::select || depth == deepest) return false;
    const auto limits = [&](Node part, bool young) { return is_limit(part, young, depth + 1); };
    if (is_zero(parts[1]) && is_constant(parts[2], 1)) return limits(parts[0], !when_young);
    // That was `not`. These are `and`, and `or`.
    if (when_young) return is_zero(parts[2]) && (limits(parts[0], true) || limits(parts[1], true));
    return is_constant(parts[1], 1) && (limits(parts[0], false) || limits(parts[2], false));
  }

  const Model& model_;
  const formula::Program& program_;
  std::set<Node> seen_;
};

/// A function that reads its payment was written by someone who knows of both dates.
bool is_read_at_exit(const Value& value, const std::optional<PaymentVariables>& variables) {
  return value.is(Kind::formula) && !(variables && variables->are_read_by(value));
}

}  // namespace

bool advise_on_pension(const Model& model, const Payment& pension) {
  const Arguments& given = pension.given;
  std::vector<Error> advice;
  const auto node = [&](const Value& value) { return node_of(*model.program, value, given.call); };
  if (is_read_at_exit(given["growth"], pension.instalment) && ExitReading(model).reads_clock(node(given["growth"]))) {
    advice.push_back({given.span("growth"), "`growth` is read once, at the exit, so every rise has that one rate",
                      "For each rise's own age or year, write growth: p => ... with p.age or p.year. If the exit's is "
                      "meant, write at_exit(...) around it."});
  }
  for (const auto& [name, value] : {std::pair("amount", pension.number), {"growth", given["growth"]}}) {
    if (!value.is(Kind::formula) || !ExitReading(model).has_stale_argument(node(value))) continue;
    advice.push_back(
        {given.span(name), "this reads the age or the year of the exit, and not that of each payment",
         "Use p.age or p.year, as in compound_increase(p => rates[p.year]) or p => medical_trend(p.year, ...). "
         "If the exit's is meant, write at_exit(...) around it."});
  }
  advise_on_age(model, given, "until", "For so many years of payment, write term: YEARS.");
  if (is_read_at_exit(pension.number, pension.instalment) && !given.has("until") && !given.has("term") &&
      ExitReading(model).stops_at_an_age(node(pension.number))) {
    advice.push_back({given.span("amount"), "the amount is read once, at the exit, so it does not stop at this age",
                      "To stop it, write until: AGE, or pension(p => ...) with p.age. If the age at the exit is meant, "
                      "write at_exit(...) around it."});
  }
  // One slip is told once.
  for (const Error& warning : advice.empty() ? pension.exit_readings : advice)
    model.inputs.interpreter->session.advise(warning);
  return !advice.empty() || !pension.exit_readings.empty();
}

bool advise_on_choice(const Model& model, const Choice& choice) {
  const auto* payment = choice.then.as<Payment>();
  const bool is_for_life = payment != nullptr && payment->form == Payment::Form::pension && !payment->instalment &&
                           !payment->given.has("until") && !payment->given.has("term") && !payment->given.has("from");
  if (!is_for_life || !choice.otherwise.is(Kind::number) ||
      !ExitReading(model).holds_only_when_young(node_of(*model.program, choice.condition, payment->given.call))) {
    return false;
  }
  model.inputs.interpreter->session.advise(
      {payment->given.call, "the age is tested once, at the exit, so this pension is paid for life",
       "To stop it, give it until: AGE. If the age at the exit is meant, write at_exit(...) around the test."});
  return true;
}

void advise_on_age(const Model& model, const Arguments& given, std::string_view option, const std::string& hint) {
  constexpr double youngest_member = 15;
  if (!given.has(option) || !given[option].is(Kind::number)) return;
  const double age = given[option].number();
  if (age <= 0 || age >= youngest_member) return;
  model.inputs.interpreter->session.advise(
      {given.span(option), fmt::format("`{}` is the member's age, and {} is very young", option, age), hint});
}

void advise_on_early_death(const Model& model, const Payment& pension, const Value& amount) {
  if (!is_read_at_exit(amount, pension.death)) return;
  const Span at = pension.given.span("early_death");
  ExitReading reading(model);
  reading.pass_over_parts_of(node_of(*model.program, pension.number, at));
  if (model.accrued != no_node) reading.pass_over_parts_of(model.accrued);
  if (!reading.reads_clock(node_of(*model.program, amount, at))) return;
  model.inputs.interpreter->session.advise(
      {at, "`early_death` is read once, at the exit, and not at the death",
       "For the year of death, write early_death: p => ... with p.age, p.year or p.years. If the exit is meant, write "
       "at_exit(...) around it."});
}

}  // namespace accrue
