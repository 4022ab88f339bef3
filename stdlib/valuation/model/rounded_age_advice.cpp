#include "stdlib/valuation/model/rounded_age_advice.hpp"

#include <fmt/format.h>

#include "runtime/formula/tracing.hpp"
#include "runtime/operators.hpp"
#include "runtime/session.hpp"

namespace accrue {
namespace {

/// Whether a member's age is rounded by enough to matter, with the age `until` about a year off or less.
Node rounding_moves_end(Compilation& compilation, const Value& until, const Span& at) {
  constexpr double soon = 1.25;
  constexpr double half_month = 1.0 / 24;
  const auto minus = [&](const Value& a, const Value& b) { return operate(Operator::subtract, a, b, at); };
  const auto is_less = [&](const Value& a, const Value& b) {
    return node_of(compilation.program, operate(Operator::less, a, b, at), at);
  };
  const auto years_since = [today = *compilation.model.inputs.members->valuation_date](std::span<const Value> born) {
    return Value(years_between(born[0].date(), today));
  };
  const Value age = compilation.variables.read("age", at);
  const Value exact =
      as_kind(lift({compilation.variables.column("birth_date", at)}, at, years_since), Kind::number, "an age", at);
  const Value younger = extreme(false, age, exact, at);
  formula::Conditions& ask = compilation.ask;
  // A cohort shares its age, so most members' dates are never read.
  const Node is_near = ask.both(is_less(minus(until, age), soon), is_less(minus(age, until), 1.0));
  return ask.both(
      is_near, ask.both(is_less(younger, until), is_less(half_month, minus(extreme(true, age, exact, at), younger))));
}

Error rounded_age_warning(const Members& members, const MemberList& some, const Span& at) {
  Error warning(at,
                fmt::format("this pension ends within about a year for {}, and rounding the age moves its end",
                            counted(some.size(), "member")),
                R"(Give `census` or `person` the option inactive_ages: "exact".)");
  list_members(warning, members, some, [&](std::size_t member) {
    return fmt::format("valued at age {}, but is {:.2f}", number_text(members.ages->numbers[member]),
                       years_between(members.column("birth_date")->at(member).date(), *members.valuation_date));
  });
  return warning;
}

}  // namespace

void review_rounded_ages(Compilation& compilation) {
  const Model& model = compilation.model;
  const Members& members = *model.inputs.members;
  if (!members.valuation_date || model.first_status() == model.causes.size()) return;
  const auto* births = dynamic_cast<const PlainList*>(members.column("birth_date"));
  if (births == nullptr || births->item_kind != Kind::date) return;
  formula::Conditions& ask = compilation.ask;
  for (std::size_t place = model.first_status(); place < model.causes.size(); ++place) {
    for (const Clause& clause : model.causes[place].clauses) {
      each_written_benefit(clause, [&](const Alternative& alternative, const Benefit& benefit) {
        const Arguments& given = benefit.payment->given;
        if (!benefit.part.empty() || !given.has("until")) return;
        const Span at = given.span("until");
        const Node is_paid = ask.both(ask.is_positive(alternative.chance), ask.is_positive(benefit.amount));
        const Value until = as_kind(given["until"], Kind::number, "`until`", at);
        compilation.doubt(
            {.holds = ask.both(is_paid, rounding_moves_end(compilation, until, at)),
             .cause = place,
             .warn = [&members, at, &session = model.inputs.interpreter->session](
                         const MemberList& some) { session.advise_once(rounded_age_warning(members, some, at)); },
             .needs_everyone = true});
      });
    }
  }
}

}  // namespace accrue
