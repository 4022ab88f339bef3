#include "stdlib/valuation/model/unpaid_advice.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "lang/limits.hpp"
#include "runtime/session.hpp"
#include "stdlib/valuation/model/cause_words.hpp"

namespace accrue {
namespace {

/// The columns that a cause's `when`s read.
Words deciding_columns(const Model& model, const Cause& cause, bool is_active) {
  Words columns;
  for (const formula::Input& input : model.program->inputs) {
    const auto reads_it = [&](const Clause& clause) {
      return model.program->reads_any(clause.applies, {&input.node, 1});
    };
    const bool moves = is_active && contains({"age", "service", "salary"}, input.name);
    if (!moves && std::ranges::any_of(cause.clauses, reads_it)) columns.push_back(input.name);
  }
  return columns;
}

/// A date or a sum of money is no code to write a clause for.
bool is_code(const Value& cell) {
  return cell.is(Kind::text) || cell.is(Kind::truth) ||
         (cell.is(Kind::number) && cell.number() == std::floor(cell.number()) &&
          cell.number() <= limits::oldest_member);
}

/// A clause for the member's own codes, with the payment of one that names them but for their case.
std::string clause_for(const Members& members, std::size_t member, const Cause& cause, const Words& columns) {
  Words tests;
  Words others;
  std::string payment = "PAYMENT";
  for (const Clause& clause : cause.clauses) {
    const ast::Entry& code = *clause.entry->code;
    others.push_back(code.condition->span.on_one_line());
    for (const std::string& column : columns) {
      const Value cell = members.column(column)->at(member);
      if (cell.is(Kind::text) && lower_case(others.back()).find(lower_case(describe(cell))) != std::string::npos)
        payment = code.formula->span.on_one_line();
    }
  }
  for (const std::string& column : columns) {
    const Value cell = members.column(column)->at(member);
    if (is_code(cell) && column != "service") tests.push_back(fmt::format("member.{} == {}", column, describe(cell)));
  }
  const std::string condition =
      tests.empty() ? fmt::format("not ({})", fmt::join(others, " or ")) : fmt::format("{}", fmt::join(tests, " and "));
  return fmt::format("{} {} when {} pay {}",
                     cause.clauses.front().entry->code->kind == ast::Entry::Kind::on ? "on" : "for",
                     as_name(cause.name), condition, payment);
}

Error unpaid_warning(const Model& model, std::size_t place, const MemberList& unpaid) {
  const Cause& cause = model.causes[place];
  const Members& members = *model.inputs.members;
  const bool is_active = place == Model::retirement;
  const Words columns = deciding_columns(model, cause, is_active);
  double lives = 0;
  for (const std::uint32_t member : unpaid) lives += members.count(member);
  const std::string how_many =
      counted(static_cast<std::size_t>(std::ceil(lives - 1e-9)), is_active ? "active member" : "member");
  const auto is_own = [](const Clause& clause) { return clause.span.in_user_script(); };
  const auto clause = std::ranges::find_if(cause.clauses, is_own);
  Error warning(clause != cause.clauses.end() ? clause->span : members.span,
                is_active ? fmt::format("no clause can pay {} on retirement", how_many)
                          : fmt::format("no clause pays {} with the status `{}`", how_many, cause.name),
                fmt::format("Mend the census, or add a clause: {}. If nothing is due, end that clause with `pay 0`.",
                            clause_for(members, unpaid.front(), cause, columns)));
  list_members(warning, members, unpaid, [&](std::size_t member) {
    Words cells;
    for (const std::string& column : columns)
      cells.push_back(fmt::format("`{}` is {}", column, describe(members.column(column)->at(member))));
    return listed(cells);
  });
  return warning;
}

/// A late hire reaches the retirement age before vesting, and has to retire though the refund is only for quitting.
void review_unvested_retirements(Compilation& compilation) {
  const Model& model = compilation.model;
  formula::Conditions& ask = compilation.ask;
  const Cause& retirement = model.causes[Model::retirement];
  const Node is_paid = is_provided_for(ask, retirement);
  const auto moves = [&](Node part) { return model.program->changes_with_time(part); };
  if (is_paid == ask.always || is_paid == ask.never) return;
  const auto is_for_short_service = [&](Node test) {
    const formula::Operation& operation = (*model.program)[test];
    if (formula::is_comparison(operation.op)) return operation.operands[0] == model.service;
    return operation.op == formula::Op::select && operation.operands[1] == ask.never &&
           operation.operands[2] == ask.always;
  };
  const Node is_unpaid = ask.both(ask.can_hold(is_paid, moves),
                                  ask.both(ask.is_positive(retirement.birthday_rate), ask.negation(is_paid)));
  for (const Cause& cause : std::span(model.causes).subspan(1, model.decrements)) {
    for (const Clause& clause : cause.clauses) {
      if (meaning_of(cause.name) != Meaning::quitting || clause.alternatives.empty() ||
          !is_for_short_service(clause.applies))
        continue;
      const ast::Entry& code = *clause.entry->code;
      std::string causes;
      for (const ast::Identifier& name : clause.entry->names) causes += name.text + ", ";
      compilation.suspect(compilation.in_some_year(ask.both(is_unpaid, clause.applies)), Model::retirement,
                          {code.span, "some members retire with nothing, when quitting would pay them this",
                           fmt::format("Write `{} pay ...`. If nothing is due, add `{} pay 0`.",
                                       clause_head(code, causes + "retirement"), clause_head(code, "retirement"))});
    }
  }
}

}  // namespace

Node is_provided_for(formula::Conditions& ask, const Cause& cause) {
  Node any = ask.never;
  for (const Clause& clause : cause.clauses) any = ask.either(any, clause.applies);
  return any;
}

void review_unpaid_members(Compilation& compilation) {
  review_unvested_retirements(compilation);
  const Model& model = compilation.model;
  formula::Conditions& ask = compilation.ask;
  for (std::size_t place = 0; place < model.causes.size(); ++place) {
    const bool is_active = place < model.first_status();
    if ((is_active && place != Model::retirement) || model.causes[place].clauses.empty()) continue;
    Node is_paid = is_provided_for(ask, model.causes[place]);
    if (is_active) is_paid = ask.can_hold(is_paid, [&](Node part) { return model.program->changes_with_time(part); });
    // A clause that an input has switched off is no slip in the census.
    if (is_active && is_paid == ask.never) continue;
    // Nor is one that is closed to later hires.
    const auto is_date = [](const std::string& column) { return contains({"hire_date", "birth_date", "on"}, column); };
    if (model.inputs.are_entrants() && std::ranges::all_of(deciding_columns(model, model.causes[place], true), is_date))
      continue;
    compilation.doubt({.holds = ask.negation(is_paid),
                       .cause = place,
                       .warn =
                           [&model, place](const MemberList& unpaid) {
                             model.inputs.interpreter->session.advise_once(unpaid_warning(model, place, unpaid));
                           },
                       .needs_everyone = true});
  }
}

}  // namespace accrue
