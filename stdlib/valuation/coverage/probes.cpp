#include "stdlib/valuation/coverage/probes.hpp"

#include <algorithm>

#include "lang/finally.hpp"
#include "runtime/formula/conditions.hpp"
#include "runtime/formula/rewriter.hpp"
#include "runtime/formula/tracing.hpp"
#include "runtime/interpreter.hpp"
#include "stdlib/valuation/model/decrements.hpp"
#include "stdlib/valuation/terms/streams.hpp"
#include "stdlib/valuation/terms/varying_payments.hpp"

namespace accrue {

using formula::Op;

Probes::Probes(ValuationInputs inputs) {
  {
    Interpreter& interpreter = *inputs.interpreter;
    const Finally restore{
        [&interpreter, outer = std::exchange(interpreter.reach, &reach_)] { interpreter.reach = outer; }};
    model_.emplace(std::move(inputs));
  }
  each_year = listed(of_years());
  for (const Cause& cause : model_->causes) {
    for (const Clause& clause : cause.clauses) {
      if (!paid.contains(clause.entry)) paid[clause.entry] = listed(of_clause(clause));
    }
  }
}

void Probes::add(Conditions& conditions, const Block::Entry* entry, const std::function<Node(Node)>& when) {
  formula::Conditions ask(*model_->program);
  for (const auto& [site, condition] : reach_.of(entry)) {
    Node& known = conditions.try_emplace(site, ask.never).first->second;
    known = ask.either(known, when(for_some_payment(node_of(*model_->program, condition, {}))));
  }
}

Probes::Conditions Probes::of_years() {
  const Model& model = *model_;
  formula::Program& program = *model.program;
  formula::Conditions ask(program);
  const Block& basis = *model.inputs.basis;
  const Node is_not_due = ask.compare(Op::less, model.age, model.retirement_age);
  const Node some_stay = ask.compare(Op::less, model.birthday_retirement, program.constant(1.0));
  const auto at_work = [&](Node condition) { return ask.both(some_stay, condition); };

  Conditions conditions;
  add(conditions, basis.setting("retirement_age"), std::identity());
  add(conditions, basis.setting("retirement_rate"), [&](Node condition) {
    return ask.both(is_not_due, ask.later(condition, within_year(model.causes[Model::retirement].timing)));
  });
  for (const Cause& cause : std::span(model.causes).subspan(1, model.decrements)) {
    add(conditions, basis.named(cause.name).get(),
        [&](Node condition) { return at_work(looking_ahead(program, condition, within_year(cause.timing))); });
  }
  for (const Block::Entry* entry : model.inputs.plan->all(ast::Entry::Kind::contribute))
    add(conditions, entry, at_work);
  for (const char* name : {"attribute", "spread"}) {
    if (model.inputs.method) add(conditions, model.inputs.method->setting(name), std::identity());
  }
  // Past pay is worked back with the same rises.
  const Node is_today = ask.compare(Op::equal, program.time(), program.constant(0.0));
  const bool reads_past = std::ranges::any_of(program.histories, [&](Node node) { return program.reads_pay(node); });
  add(conditions, basis.setting("salary_growth"), [&](Node condition) {
    return ask.either(at_work(condition), reads_past ? ask.both(is_today, ask.held_before(condition)) : ask.never);
  });
  return conditions;
}

Probes::Conditions Probes::of_clause(const Clause& clause) {
  formula::Program& program = *model_->program;
  formula::Conditions ask(program);
  Conditions conditions;
  add(conditions, clause.entry, std::identity());
  conditions[{.kind = Reach::Site::Kind::entry, .entry = clause.entry}] = clause.applies;
  for (const auto& [entry, value] : model_->payment_assumptions) {
    const Node assumed = value.is(Kind::formula) ? node_of(program, value, {}) : no_node;
    Node is_used = ask.never;
    for (const Alternative& alternative : clause.alternatives) {
      const auto uses = [&, &entry = entry](const Benefit& benefit) {
        if (assumed != no_node) return program.reads_any(benefit.factor, {&assumed, 1});
        return benefit.stream != no_node || entry->name() == "interest";
      };
      if (std::ranges::any_of(alternative.benefits, uses))
        is_used = ask.either(is_used, ask.is_positive(alternative.chance));
    }
    add(conditions, entry, [&](Node condition) { return ask.both(is_used, condition); });
  }
  return conditions;
}

/// A test of `p.age` holds for a member if a pension of 1, paid only when it holds, has any value.
Node Probes::for_some_payment(Node condition) {
  formula::Program& program = *model_->program;
  formula::Conditions ask(program);
  const auto reads_payment = [&](Node node) {
    return program.reads(node, [](const formula::Operation& operation) { return operation.op == Op::parameter; });
  };
  if (!reads_payment(condition)) return condition;
  for (const PaymentFunction& function : model_->payment_functions) {
    const auto& own = function.variables.nodes;
    const auto is_anothers = [&](const formula::Operation& operation) {
      return operation.op == Op::parameter && std::ranges::count(own, static_cast<Node>(operation.number)) == 0;
    };
    if (program.reads(condition, is_anothers)) continue;
    // The amount before a rise is taken to be the first.
    formula::Rewriter level(program, [&](Node node) {
      return node == own[PaymentVariables::amount] ? node_of(program, function.amount, {}) : no_node;
    });
    const Value one_if = choose(program.value(level(condition)), 1.0, 0.0, {});
    const PaymentLeg leg =
        function.is_on_death
            ? by_year_of_death(function.variables, {one_if, sum_on_early_death(function.stream, {})}, false, {}).front()
            : varying_instalments(function.variables, one_if, {}, function.stream, false, {}).front();
    return ask.both(ask.is_positive(node_of(program, leg.amount, {})),
                    ask.is_positive(node_of(program, leg.factor, {})));
  }
  return ask.can_hold(condition, reads_payment);
}

std::vector<Probe> Probes::listed(const Conditions& conditions) {
  std::vector<Probe> probes;
  for (const auto& [site, holds] : conditions) {
    if (holds == formula::Conditions(*model_->program).never) continue;
    const auto place = static_cast<std::size_t>(std::ranges::find(sites, site) - sites.begin());
    if (place == sites.size()) sites.push_back(site);
    probes.push_back({place, holds});
  }
  return probes;
}

}  // namespace accrue
