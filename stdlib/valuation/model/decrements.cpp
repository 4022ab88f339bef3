#include "stdlib/valuation/model/decrements.hpp"

#include <fmt/format.h>

#include "lang/limits.hpp"
#include "runtime/formula/conditions.hpp"
#include "runtime/formula/evaluator.hpp"
#include "runtime/formula/rewriter.hpp"
#include "runtime/formula/tracing.hpp"
#include "runtime/operators.hpp"
#include "runtime/schedule.hpp"
#include "stdlib/valuation/terms/assumption_checks.hpp"
#include "stdlib/valuation/terms/schedule_tables.hpp"

namespace accrue {
namespace {

Value probability(const Value& rate, const std::string& what, const Span& at) {
  return require_between(rate, 0, 1, what, at, [what, at](double found) {
    return Error(at, fmt::format("{} is {}, but a rate must be from 0 to 1", what, number_text(found)),
                 found >= 2 && found <= 100 ? fmt::format("Did you mean {}%?", number_text(found)) : "");
  });
}

Error not_a_rate(const Value& given, const std::string& what, const Span& at) {
  Error error = wrong_kind(at, what, "a rate or a table", given);
  // Nothing in a schedule says whether its keys are ages or years of service.
  if (given.is(Kind::record) && given.record().field("scale"))
    error.hint = "A model improves a table: improved(TABLE, by: MODEL, from: YEAR).";
  if (given.is(Kind::list)) error.hint = "To turn a study's rows into rates, use `whittaker_henderson`.";
  if (given.as<Schedule>() != nullptr) error.hint = "Say what it is looked up by, as in rates[age] or rates[service].";
  return error;
}

/// An entry's value. A fitted record gives its `table`, or its schedule `by_service` at the member's service.
Value rates_in(Compilation& compilation, const Block::Entry& entry) {
  Value given = compilation.basis.read(entry);
  if (!given.is(Kind::record)) return given;
  const std::optional<Value> by_service = given.record().field("by_service");
  if (!by_service) return standing_for(given, "table");
  return index(standing_for(given, "by_service"), compilation.variables.read("service", entry.span()), entry.span());
}

/// A number as it is, and a table at the member's age, year and completed service.
Value rate_of(Compilation& compilation, const Value& given, const std::string& what, const Span& at) {
  if (type_of(given) == Kind::number) return probability(given, what, at);
  if (!given.is(Kind::formula) && given.as<TableValue>() == nullptr) throw not_a_rate(given, what, at);
  const auto look_up =
      [what, at, first_year = compilation.model.inputs.members->valuation_year](std::span<const Value> parts) -> Value {
    if (parts[0].is(Kind::number)) return parts[0];
    const auto* table = standing_for(parts[0], "table").as<TableValue>();
    if (table == nullptr) throw not_a_rate(parts[0], what, at);
    const auto whole = [&](std::size_t i) { return static_cast<int>(std::floor(parts[i].number())); };
    const auto year = first_year ? std::optional(*first_year + whole(2)) : std::nullopt;
    const int oldest = formula::Evaluator::reads_nearest() ? table->table.definition().last_age : whole(1);
    return placed_at(at, [&] { return within_reach(table->table).rate(std::min(whole(1), oldest), year, whole(3)); });
  };
  const auto at_duration = [&](const Value& duration) {
    const Value rate = lift(
        {given, compilation.variables.read("age", at), compilation.variables.read("time", at), duration}, at, look_up);
    return probability(rate, what, at);
  };
  // Only a select table's rate differs within a cohort.
  const Value is_select = lift({given}, at, [](std::span<const Value> parts) {
    const auto* table = standing_for(parts[0], "table").as<TableValue>();
    return Value::of_truth(table != nullptr && table->table.definition().select);
  });
  return choose(as_kind(is_select, Kind::truth, what, at),
                at_duration(floor_of(compilation.variables.read("service", at), at)),
                at_duration(static_cast<double>(actuarial::TableDefinition::ultimate)), at);
}

Value shocked_rate(Compilation& compilation, const Value& rate, const Span& at) {
  const auto shocked = [shock = compilation.model.inputs.shock](std::span<const Value> parts) -> Value {
    const auto whole = [&](std::size_t i) { return static_cast<int>(std::floor(parts[i].number())); };
    return shock->applied(parts[0].number(), whole(1), whole(2));
  };
  return as_kind(
      lift({rate, compilation.variables.read("age", at), compilation.variables.read("time", at)}, at, shocked),
      Kind::number, "the rate of `death`", at);
}

}  // namespace

Node looking_ahead(formula::Program& program, Node rate, double years) {
  formula::Rewriter rewriter(program, [&](Node node) {
    if (is_at_exit(program[node])) return formula::Conditions(program).later(node, years);
    return formula::is_history(program[node].op) ? node : no_node;
  });
  return program.reads(rate, is_at_exit) ? rewriter(rate) : rate;
}

void read_retirement(Compilation& compilation) {
  Model& model = compilation.model;
  formula::Program& program = compilation.program;
  const Block::Entry& entry = compilation.required("retirement_age", "65");
  const Span at = entry.span();
  const auto complain = [at](double found) {
    return Error(at, fmt::format("`retirement_age` must be a whole age up to {}, but it is {}", limits::oldest_member,
                                 number_text(found)));
  };
  Value age =
      require_between(compilation.basis.read(entry), 0, limits::oldest_member, "`retirement_age`", at, complain);
  const Value is_whole = operate(Operator::equal, age, floor_of(age, at), at);
  if (is_whole.is(Kind::truth) && !is_whole.truth()) throw complain(age.number());
  if (is_whole.is(Kind::formula))
    age = choose(is_whole, age, require_between(age, 1, 0, "`retirement_age`", at, complain), at);
  model.retirement_age = node_of(program, age, at);

  const Block::Entry* early = compilation.basis.block.setting("retirement_rate");
  const Value share = early != nullptr
                          ? rate_of(compilation, rates_in(compilation, *early), "`retirement_rate`", early->span())
                          : Value(0.0);
  const Value is_due = operate(Operator::greater_equal, compilation.variables.read("age", at), age, at);
  model.birthday_retirement = node_of(program, choose(is_due, 1.0, model.timed_by_cause ? 0.0 : share, at), at);
  Cause& retirement = model.causes[Model::retirement];
  retirement.span = at;
  retirement.rate = model.timed_by_cause ? node_of(program, share, at) : model.birthday_retirement;
  if (retirement.timing != Timing::end) return;
  // The last year ends on the birthday on which all retire, so the rates need not reach it.
  const Value has_no_rate = program.value(program.add(formula::Op::is_blank, Kind::truth, {retirement.rate}));
  retirement.rate = node_of(program, choose(is_due, choose(has_no_rate, 0.0, share, at), share, at), at);
}

void read_decrements(Compilation& compilation) {
  Model& model = compilation.model;
  formula::Program& program = compilation.program;
  std::size_t place = Model::retirement;
  for (const Block::Entry* entry : compilation.basis.block.all(ast::Entry::Kind::decrement)) {
    const Value given = rates_in(compilation, *entry);
    const Span at = entry->span();
    Value rate = rate_of(compilation, given, fmt::format("the rate of `{}`", entry->name()), at);
    if (entry->name() == "death" && compilation.mortality_factor() != 1) {
      const Value scaled =
          extreme(false, operate(Operator::multiply, rate, compilation.mortality_factor(), at), 1.0, at);
      rate = choose(operate(Operator::less, rate, 1.0, at), scaled, 1.0, at);
    }
    if (entry->name() == "death" && model.inputs.shock) rate = shocked_rate(compilation, rate, at);
    const Node source = node_of(program, given, entry->span());
    Cause& cause = model.causes[++place];
    cause.rate = looking_ahead(program, node_of(program, rate, at), within_year(cause.timing));
    cause.table = program[source].type == Kind::object ? source : no_node;
  }
}

}  // namespace accrue
