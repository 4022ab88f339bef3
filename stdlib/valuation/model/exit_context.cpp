#include "stdlib/valuation/model/exit_context.hpp"

#include "runtime/formula/tracing.hpp"
#include "runtime/interpreter.hpp"
#include "stdlib/valuation/terms/assumptions.hpp"
#include "stdlib/valuation/terms/schedule_tables.hpp"

namespace accrue {
namespace {

/// Blank when the basis leaves it out.
Value table_setting(Compilation& compilation, const std::string& name) {
  const Block::Entry* entry = compilation.basis.block.setting(name);
  if (entry == nullptr) return {};
  return lift({standing_for(compilation.basis.read(*entry), "table")}, entry->span(),
              [name, at = entry->span()](std::span<const Value> parts) {
                Value table = schedule_as_table(parts[0], at);
                if (table.as<TableValue>() == nullptr) throw wrong_kind(at, "`" + name + "`", "a table", table);
                return table;
              });
}

Value pensioner_table(Compilation& compilation) {
  formula::Program& program = compilation.program;
  const Block::Entry* entry = compilation.basis.block.setting("pensioner_mortality");
  if (entry == nullptr) {
    const Block::EntryPtr death = compilation.basis.block.named("death");
    const Value table = death && death->code->kind == ast::Entry::Kind::decrement
                            ? standing_for(compilation.basis.read(*death), "table")
                            : Value();
    return table.is(Kind::formula) && program[node_of(program, table, {})].type != Kind::object ? Value() : table;
  }
  return table_setting(compilation, "pensioner_mortality");
}

Value spouse_age(Compilation& compilation) {
  const Block::Entry* entry = compilation.basis.block.setting("spouse_age");
  if (entry == nullptr) return {};
  return require_between(compilation.basis.read(*entry), 0, longest_term, "`spouse_age`", entry->span(),
                         [at = entry->span()](double found) {
                           return Error(at, "`spouse_age` is " + number_text(found) + ", which is no age",
                                        "Give the age and not the difference, as in spouse_age = age - 3.");
                         });
}

void keep_assumptions(Compilation& compilation) {
  const Block& basis = compilation.basis.block;
  for (const char* name : {"interest", "payment_interest", "spouse_age", "spouse_mortality", "deferred_mortality",
                           basis.setting("pensioner_mortality") != nullptr ? "pensioner_mortality" : "death"}) {
    const Block::EntryPtr entry = basis.named(name);
    if (entry && entry->code->kind != ast::Entry::Kind::let)
      compilation.model.payment_assumptions.emplace_back(entry.get(), compilation.basis.read(*entry));
  }
}

}  // namespace

ExitContext exit_context(Compilation& compilation) {
  const Model& model = compilation.model;
  const Block::Entry* spouses = compilation.basis.block.setting("spouse_age");
  if (model.inputs.interpreter->reach != nullptr) keep_assumptions(compilation);
  const std::optional<Date> today = model.inputs.members->valuation_date;
  return {.time = compilation.variables.read("time", {}),
          .age = compilation.variables.read("age", {}),
          .valuation_year = model.inputs.members->valuation_year,
          .table = pensioner_table(compilation),
          .discounting = model.discounting,
          .mortality = {compilation.mortality_factor(), model.inputs.shock},
          .discount = compilation.program.value(model.discount),
          .spouse_age = spouse_age(compilation),
          .spouse_table = table_setting(compilation, "spouse_mortality"),
          .session = &model.inputs.interpreter->session,
          .has_basis = true,
          .spouse_age_at = spouses != nullptr ? spouses->span() : Span(),
          .deferred_table = table_setting(compilation, "deferred_mortality"),
          .today = today ? Value(*today) : Value()};
}

}  // namespace accrue
