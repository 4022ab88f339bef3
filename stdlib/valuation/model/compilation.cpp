#include "stdlib/valuation/model/compilation.hpp"

#include <fmt/format.h>

#include "runtime/formula/tracing.hpp"
#include "runtime/operators.hpp"
#include "runtime/session.hpp"
#include "stdlib/actuarial/interest.hpp"
#include "stdlib/actuarial/use_log.hpp"
#include "stdlib/valuation/model/plan_names.hpp"
#include "stdlib/valuation/model/settings.hpp"
#include "stdlib/valuation/terms/earning_marks.hpp"

namespace accrue {

namespace {

void advise_on_year(const Model& model, const Span& at) {
  const std::optional<Date> today = model.inputs.members->valuation_date;
  if (!today || today->month() != 12 || model.inputs.years_later != 0) return;
  model.inputs.interpreter->session.advise_once(
      {at,
       fmt::format("`year` is {} for the twelve months from {}, though nearly all are in {}", today->year(),
                   today->iso(), today->year() + 1),
       fmt::format("For calendar years, give the members on: {}-01-01.", today->year() + 1)});
}

}  // namespace

Compilation::Compilation(Model& model)
    : model(model), program(*model.program), variables(model), basis(reader(*model.inputs.basis)) {
  actuarial::UseLog<Block>::note(model.inputs.basis);
  if (model.inputs.plan) plan.emplace(reader(*model.inputs.plan));
}

BlockReader Compilation::reader(const Block& block) {
  return {*model.inputs.interpreter, block,
          [this](const std::string& name, const Span& at) { return variable(name, at); }};
}

Value Compilation::variable(const std::string& name, const Span& at) {
  if (name == "time" && model.inputs.time_at_start != 0)
    return operate(Operator::add, variables.read(name, at), static_cast<double>(model.inputs.time_at_start), at);
  if (name == "year") advise_on_year(model, at);
  if (name == "plan") return plan_names(plan ? &*plan : nullptr);
  if (name != "accrued") {
    variables.note_reading(name == "final_salary" ? "salary" : name == "entry_age" ? "service" : name);
    return variables.read(name, at);
  }
  if (const Block::Entry* entry = plan ? plan->block.setting("accrued") : nullptr) {
    const Value accrued = plan->read(*entry);
    return program.marks_earning
               ? as_earned(program, as_kind(accrued, Kind::number, "`accrued`", entry->span()), entry->span())
               : accrued;
  }
  throw Error(at, "this needs `accrued`, which the plan does not define",
              "Give the plan the benefit earned so far, as in accrued = 1.5% * service * final_salary.");
}

void Compilation::advise(const Error& advice) const { model.inputs.interpreter->session.advise(advice); }

void Compilation::doubt(Doubt doubt) {
  if (doubt.holds != ask.never) model.doubts.push_back(std::move(doubt));
}

void Compilation::suspect(Node holds, std::size_t cause, const Error& warning) {
  const bool has_left = cause >= model.first_status();
  doubt({holds, has_left ? cause : Model::retirement,
         [warning, &session = model.inputs.interpreter->session](const MemberList& /*members*/) {
           session.advise(warning);
         },
         has_left});
}

Node Compilation::at_some_exit(std::size_t cause, Node test, bool or_in_look_back) {
  if (cause >= model.first_status() || test == ask.never) return test;
  const double part = within_year(model.causes[cause].timing);
  const Node some_stay = ask.compare(formula::Op::less, model.birthday_retirement, program.constant(1.0));
  const Node happens =
      ask.is_positive(model.is_retirement(cause) ? model.causes[cause].own_rate : model.causes[cause].rate);
  Node this_year = ask.both(some_stay, ask.both(happens, ask.later(test, part)));
  if (model.is_retirement(cause)) {
    this_year = ask.either(ask.both(ask.is_positive(model.causes[cause].birthday_rate), test),
                           ask.both(some_stay, ask.later(ask.both(happens, test), part)));
  }
  const Node ahead = in_some_year(this_year);
  return or_in_look_back && model.method.since_entry ? ask.either(ahead, ask.held_before(this_year)) : ahead;
}

Node Compilation::in_some_year(Node test) {
  const Node is_past_it = ask.compare(formula::Op::less, model.retirement_age, model.age);
  return ask.holds_before(test, ask.both(ask.is_positive(program.time()), is_past_it));
}

Node Compilation::number(const Value& value, std::string_view what, const Span& at) {
  return node_of(program, as_kind(value, Kind::number, fmt::format("`{}`", what), at), at);
}

Node Compilation::number(BlockReader& block, std::string_view name) {
  const Block::Entry* entry = block.block.setting(name);
  return entry != nullptr ? number(block.read(*entry), name, entry->span()) : no_node;
}

const Block::Entry& Compilation::required(const char* name, const char* example) {
  if (const Block::Entry* entry = basis.block.setting(name)) return *entry;
  throw Error(basis.block.span, fmt::format("this basis has no `{}`", name),
              fmt::format("Add `{} = {}`.", name, example));
}

double Compilation::fixed_number(const std::string& name, double fallback, double least, double most) const {
  const Value value = fixed_setting(basis.block, name);
  if (value.is(Kind::blank)) return fallback;
  const Span at = basis.block.setting(name)->span();
  return require_between(value, least, most, "`" + name + "`", at,
                         [&](double found) {
                           return Error(at, fmt::format("`{}` must be from {} to {}, but it is {}", name,
                                                        actuarial::percent_text(least), actuarial::percent_text(most),
                                                        actuarial::percent_text(found)));
                         })
      .number();
}

}  // namespace accrue
