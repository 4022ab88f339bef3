#include "stdlib/valuation/model/start_date_advice.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "runtime/interpreter.hpp"
#include "runtime/session.hpp"

namespace accrue {
namespace {

bool names_pension_start(const std::string& column) {
  const auto has = [&](std::string_view word) { return column.find(word) != std::string::npos; };
  return std::ranges::any_of(Words{"start", "commence", "retire", "first_pay"}, has) &&
         std::ranges::none_of(Words{"hire", "employ", "service", "normal", "earl", "elig"}, has);
}

/// The name of a column of the dates on which pensions began. It is empty if there is none, or if a formula reads one.
std::string unread_start_column(const Model& model) {
  const Members& members = *model.inputs.members;
  std::string found;
  for (const std::string& name : members.rows->names()) {
    const auto* dates = names_pension_start(name) ? dynamic_cast<const PlainList*>(members.column(name)) : nullptr;
    if (dates == nullptr || dates->item_kind != Kind::date) continue;
    if (std::ranges::count(model.program->inputs, name, &formula::Input::name) > 0) return "";
    if (found.empty()) found = name;
  }
  return found;
}

void warn_of_restart(Session& session, const Members& members, const std::string& column, Error warning,
                     MemberList paid) {
  const List& dates = *members.column(column);
  std::erase_if(paid, [&](std::size_t member) {
    const Value date = dates.at(member);
    return !date.is(Kind::date) || (members.valuation_date && date.date().plus_months(1) > *members.valuation_date);
  });
  if (paid.empty()) return;
  list_members(warning, members, paid,
               [&](std::size_t member) { return fmt::format("`{}` is {}", column, dates.at(member).date().iso()); });
  session.advise(warning);
}

}  // namespace

void review_start_dates(Compilation& compilation) {
  const Model& model = compilation.model;
  const std::string column = unread_start_column(model);
  if (column.empty()) return;
  for (std::size_t place = model.first_status(); place < model.causes.size(); ++place) {
    const auto review = [&](const Alternative& alternative, const Benefit& benefit) {
      const Arguments& given = benefit.payment->given;
      if (!benefit.part.empty() || given.has("started") || given.has("from")) return;
      for (const char* name : {"certain", "term"}) {
        // A formula may already give the years that are left.
        if (!given.has(name) || !given[name].is(Kind::number) || given[name].number() == 0) continue;
        const Error warning(
            given.span(name), fmt::format("`{}` counts from today, and not from the day that the pension began", name),
            fmt::format("Add started: member.{}. If these are the years still to run, end this line with `# as meant`.",
                        column));
        return compilation.doubt(
            {.holds = compilation.ask.is_positive(alternative.chance),
             .cause = place,
             .warn = [&session = model.inputs.interpreter->session, members = model.inputs.members, column,
                      warning](const MemberList& paid) { warn_of_restart(session, *members, column, warning, paid); },
             .needs_everyone = true});
      }
    };
    for (const Clause& clause : model.causes[place].clauses) each_written_benefit(clause, review);
  }
}

}  // namespace accrue
