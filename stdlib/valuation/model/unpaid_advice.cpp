#include "stdlib/valuation/model/unpaid_advice.hpp"

#include <fmt/format.h>

#include <algorithm>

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

/// A clause for the member's own codes, with the payment of one that names them but for their case.
std::string clause_for(const Members& members, std::size_t member, const Cause& cause, const Words& columns) {
  const ast::Entry& first = *cause.clauses.front().entry->code;
  Words tests;
  std::string payment = "PAYMENT";
  for (const std::string& column : columns) {
    const Value cell = members.column(column)->at(member);
    if (!cell.is(Kind::text) && columns.size() > 1) continue;
    tests.push_back(fmt::format("member.{} == {}", column, describe(cell)));
    for (const Clause& clause : cause.clauses) {
      const ast::Entry& code = *clause.entry->code;
      if (cell.is(Kind::text) &&
          lower_case(code.condition->span.text()).find(lower_case(describe(cell))) != std::string::npos)
        payment = code.formula->span.on_one_line();
    }
  }
  return fmt::format("{} {} when {} pay {}", first.kind == ast::Entry::Kind::on ? "on" : "for", as_name(cause.name),
                     tests.empty() ? "CONDITION" : fmt::format("{}", fmt::join(tests, " and ")), payment);
}

Error unpaid_warning(const Model& model, std::size_t place, const MemberList& unpaid) {
  const Cause& cause = model.causes[place];
  const Members& members = *model.inputs.members;
  const bool is_active = place == Model::retirement;
  const Words columns = deciding_columns(model, cause, is_active);
  const std::string how_many = counted(unpaid.size(), is_active ? "active member" : "member");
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

}  // namespace

Node is_provided_for(formula::Conditions& ask, const Cause& cause) {
  Node any = ask.never;
  for (const Clause& clause : cause.clauses) any = ask.either(any, clause.applies);
  return any;
}

void review_unpaid_members(Compilation& compilation) {
  const Model& model = compilation.model;
  formula::Conditions& ask = compilation.ask;
  for (std::size_t place = 0; place < model.causes.size(); ++place) {
    const bool is_active = place < model.first_status();
    if ((is_active && place != Model::retirement) || model.causes[place].clauses.empty()) continue;
    Node is_paid = is_provided_for(ask, model.causes[place]);
    if (is_active) is_paid = ask.can_hold(is_paid, [&](Node part) { return model.program->changes_with_time(part); });
    // A clause that an input has switched off is no slip in the census.
    if (is_active && is_paid == ask.never) continue;
    compilation.doubt(
        {.holds = ask.negation(is_paid),
         .cause = place,
         .warning = [&model, place](const MemberList& unpaid) { return unpaid_warning(model, place, unpaid); },
         .needs_everyone = true});
  }
}

}  // namespace accrue
