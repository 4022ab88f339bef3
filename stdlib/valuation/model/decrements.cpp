#include "stdlib/valuation/model/decrements.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "lang/limits.hpp"
#include "runtime/formula/conditions.hpp"
#include "runtime/formula/evaluator.hpp"
#include "runtime/formula/rewriter.hpp"
#include "runtime/formula/tracing.hpp"
#include "runtime/operators.hpp"
#include "runtime/schedule.hpp"
#include "stdlib/valuation/model/timing.hpp"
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

/// A fitted record gives its `table`, or its schedule `by_service` at the member's service.
Value rates_in(Compilation& compilation, const Value& given, const Span& at) {
  if (!given.is(Kind::record)) return given;
  const std::optional<Value> by_service = given.record().field("by_service");
  if (!by_service) return standing_for(given, "table");
  return index(standing_for(given, "by_service"), compilation.variables.read("service", at), at);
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

/// A fit, a model of mortality and a record by sex are records too.
bool are_kinds(const Words& names) {
  const auto is_reserved = [](const std::string& name) {
    return contains({"table", "by_service", "scale", "M", "F"}, name);
  };
  return !names.empty() && std::ranges::none_of(names, is_reserved);
}

/// Branches that differ in shape, as in `if eligible then {...} else 0`, make a formula that hides their fields.
void add_written_kinds(const ast::Expr& formula, Words& kinds) {
  if (const auto* choice = formula.as<ast::If>()) {
    add_written_kinds(*choice->then, kinds);
    add_written_kinds(*choice->otherwise, kinds);
  } else if (const auto* local = formula.as<ast::Local>()) {
    add_written_kinds(*local->body, kinds);
  } else if (const auto* record = formula.as<ast::Record>(); record != nullptr && !record->base) {
    Words names;
    for (const ast::Definition& field : record->fields) names.push_back(field.name.text);
    if (!are_kinds(names)) return;
    for (const std::string& name : names) {
      if (!contains(kinds, name)) kinds.push_back(name);
    }
  }
}

/// What `given` has for one of the `kinds`. A rate that is no record of kinds is all for `retirement`.
Value part_for(const std::string& kind, const Words& kinds, const Value& given, const Span& at) {
  return lift({given}, at, [kind, kinds, at](std::span<const Value> parts) -> Value {
    const Value& rates = parts[0];
    if (!rates.is(Kind::record) || !are_kinds(rates.record().names())) return kind == "retirement" ? rates : 0.0;
    for (const std::string& name : rates.record().names()) {
      if (contains(kinds, name)) continue;
      throw Error(at, fmt::format("only some branches of `retirement_rate` have `{}`", name),
                  "Give each branch a record with the same kinds, in the same order.");
    }
    return rates.record().field(kind).value_or(0.0);
  });
}

/// Adds a cause for each further kind of retirement. Gives the rates in the order of `Model::retirements`.
std::vector<Value> read_kinds(Compilation& compilation) {
  Model& model = compilation.model;
  const Block::Entry* entry = compilation.basis.block.setting("retirement_rate");
  if (entry == nullptr) return {0.0};
  const Span at = entry->span();
  const Value given = compilation.basis.read(*entry);
  const bool is_record = given.is(Kind::record) && are_kinds(given.record().names());
  Words kinds = is_record ? given.record().names() : Words();
  if (given.is(Kind::formula) && type_of(given) == Kind::object) add_written_kinds(*entry->code->formula, kinds);
  if (kinds.empty()) return {rate_of(compilation, rates_in(compilation, given, at), "`retirement_rate`", at)};
  std::erase(kinds, "retirement");
  kinds.insert(kinds.begin(), "retirement");

  std::vector<Value> rates;
  for (const std::string& kind : kinds) {
    const Value part = is_record ? given.record().field(kind).value_or(0.0) : part_for(kind, kinds, given, at);
    rates.push_back(rate_of(compilation, rates_in(compilation, part, at), fmt::format("the rate of `{}`", kind), at));
    if (kind == "retirement") continue;
    if (std::ranges::count(model.causes, kind, &Cause::name) > 0) {
      throw Error(at, fmt::format("`{}` is both a kind of retirement and a decrement", kind),
                  fmt::format("Take out `decrement {}`, or give one of them another name.", kind));
    }
    model.retirements.push_back(model.causes.size());
    model.causes.push_back({.name = kind, .span = at, .timing = model.causes[Model::retirement].timing});
  }
  return rates;
}

Value sum_of_kinds(const std::vector<Value>& rates, const Span& at) {
  // Rates such as 70%, 20% and 10% leave nobody, whatever their rounding.
  constexpr double rounding = 1e-12;
  Value sum = rates.front();
  for (const Value& rate : std::span(rates).subspan(1)) sum = operate(Operator::add, sum, rate, at);
  sum = require_between(sum, 0, 1 + rounding, "`retirement_rate`", at, [at](double found) {
    return Error(at, fmt::format("the kinds in `retirement_rate` come to {}, which is more than 1", number_text(found)),
                 "Each is a share of those at work, and not of those whom another kind has left.");
  });
  return choose(operate(Operator::less, sum, 1 - rounding, at), sum, 1.0, at);
}

/// Shares the retirements among their kinds, whose `rates` come to `sum`.
void share_retirements(Compilation& compilation, const std::vector<Value>& rates, const Value& sum, const Value& is_due,
                       const Span& at) {
  Model& model = compilation.model;
  formula::Program& program = compilation.program;
  const Value whole_rate = program.value(model.causes[Model::retirement].rate);
  const Value any = operate(Operator::greater, sum, 0.0, at);
  const Value divisor = choose(any, sum, 1.0, at);
  for (std::size_t i = 0; i < rates.size(); ++i) {
    Cause& kind = model.causes[model.retirements[i]];
    const bool is_plain = model.retirements[i] == Model::retirement;
    Value share = operate(Operator::divide, rates[i], divisor, at);
    // Only these timings put a year's retirements on the birthday on which all are due.
    if (!model.timed_by_cause || kind.timing == Timing::end) share = choose(is_due, is_plain ? 1.0 : 0.0, share, at);
    kind.share = node_of(program, share, at);
    kind.own_rate = node_of(program, operate(Operator::multiply, whole_rate, share, at), at);
    kind.birthday_rate = !model.timed_by_cause ? kind.own_rate
                         : is_plain            ? model.birthday_retirement
                                               : program.constant(0.0);
    if (!is_plain) kind.rate = kind.own_rate;
  }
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

  const std::vector<Value> rates = read_kinds(compilation);
  check_timed_causes(model);
  const Span kinds_at = model.causes[model.retirements.back()].span;
  const Value share = rates.size() == 1 ? rates.front() : sum_of_kinds(rates, kinds_at);
  const Value is_due = operate(Operator::greater_equal, compilation.variables.read("age", at), age, at);
  model.birthday_retirement = node_of(program, choose(is_due, 1.0, model.timed_by_cause ? 0.0 : share, at), at);
  Cause& retirement = model.causes[Model::retirement];
  retirement.span = at;
  retirement.rate = model.timed_by_cause ? node_of(program, share, at) : model.birthday_retirement;
  if (retirement.timing == Timing::end) {
    // The last year ends on the birthday on which all retire, so the rates need not reach it.
    const Value has_no_rate = program.value(program.add(formula::Op::is_blank, Kind::truth, {retirement.rate}));
    retirement.rate = node_of(program, choose(is_due, choose(has_no_rate, 0.0, share, at), share, at), at);
  }
  retirement.own_rate = retirement.rate;
  retirement.birthday_rate = model.birthday_retirement;
  if (rates.size() > 1) share_retirements(compilation, rates, share, is_due, kinds_at);
}

void read_decrements(Compilation& compilation) {
  Model& model = compilation.model;
  formula::Program& program = compilation.program;
  std::size_t place = Model::retirement;
  for (const Block::Entry* entry : compilation.basis.block.all(ast::Entry::Kind::decrement)) {
    const Value given = rates_in(compilation, compilation.basis.read(*entry), entry->span());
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
