#include "stdlib/valuation/model/model.hpp"

#include "runtime/formula/tracing.hpp"
#include "runtime/operators.hpp"
#include "runtime/session.hpp"
#include "stdlib/valuation/model/benefit_advice.hpp"
#include "stdlib/valuation/model/carried_balances.hpp"
#include "stdlib/valuation/model/clauses.hpp"
#include "stdlib/valuation/model/clock_advice.hpp"
#include "stdlib/valuation/model/decrements.hpp"
#include "stdlib/valuation/model/earning.hpp"
#include "stdlib/valuation/model/earning_advice.hpp"
#include "stdlib/valuation/model/economics.hpp"
#include "stdlib/valuation/model/exit_context.hpp"
#include "stdlib/valuation/model/look_back.hpp"
#include "stdlib/valuation/model/method.hpp"
#include "stdlib/valuation/model/retirement_advice.hpp"
#include "stdlib/valuation/model/rounded_age_advice.hpp"
#include "stdlib/valuation/model/start_date_advice.hpp"
#include "stdlib/valuation/model/text_advice.hpp"
#include "stdlib/valuation/model/text_columns.hpp"
#include "stdlib/valuation/model/timing.hpp"
#include "stdlib/valuation/model/unpaid_advice.hpp"
#include "stdlib/valuation/model/unread_advice.hpp"
#include "stdlib/valuation/model/variant_advice.hpp"
#include "stdlib/valuation/terms/earning_marks.hpp"
#include "stdlib/valuation/terms/payment_function.hpp"

namespace accrue {
namespace {

void read_names(Compilation& compilation) {
  Model& model = compilation.model;
  formula::Program& program = compilation.program;
  model.final_salary = node_of(program, compilation.variables.read("final_salary", {}), {});
  for (const Block::EntryPtr& entry : compilation.plan->block.entries) {
    if (entry->code->kind != ast::Entry::Kind::let && entry->code->kind != ast::Entry::Kind::setting) continue;
    try {
      if (holds_function(compilation.plan->read(*entry))) continue;
      model.named.emplace_back(entry->name(), node_of(program, compilation.plan->read(*entry), entry->span()));
    } catch (const Error&) {
      // A payment has no figure to show, and nor has a formula that no clause of this member reads.
    }
  }
}

void give_headings(Model& model) {
  for (const Cause& cause : model.causes) model.headings.push_back(cause.name);
  for (std::size_t place = 0; place < model.causes.size(); ++place) {
    for (Clause& clause : model.causes[place].clauses) {
      for (Alternative& alternative : clause.alternatives) {
        for (Benefit& benefit : alternative.benefits) {
          benefit.heading = place;
          if (!model.inputs.by_label || benefit.label.empty()) continue;
          benefit.heading =
              static_cast<std::size_t>(std::ranges::find(model.headings, benefit.label) - model.headings.begin());
          if (benefit.heading == model.headings.size()) model.headings.push_back(benefit.label);
        }
      }
    }
  }
}

void read_plan(Compilation& compilation) {
  Model& model = compilation.model;
  formula::Program& program = compilation.program;
  model.accrued = compilation.number(*compilation.plan, "accrued");
  if (model.accrued != no_node) {
    const Span at = compilation.plan->block.setting("accrued")->span();
    model.accrued = node_of(program, as_earned(program, program.value(model.accrued), at), at);
  }
  Value contribution;
  for (const Block::Entry* entry : compilation.plan->block.all(ast::Entry::Kind::contribute)) {
    const Value part = as_kind(compilation.plan->read(*entry), Kind::number, "a contribution", entry->span());
    contribution = contribution.is(Kind::blank) ? part : operate(Operator::add, contribution, part, entry->span());
  }
  if (!contribution.is(Kind::blank)) model.contribution = node_of(program, contribution, {});
  read_clauses(model, *compilation.plan, exit_context(compilation));
  give_headings(model);
  if (model.method.earning != Earning::none) read_as_earned(compilation);
}

/// The formulas that the figures depend on.
std::vector<Node> results_of(const Model& model) {
  std::vector<Node> results{model.method.attribute, model.method.spread, model.contribution};
  for (const Cause& cause : model.causes) {
    results.push_back(cause.rate);
    for (const Clause& clause : cause.clauses) {
      for (const Alternative& alternative : clause.alternatives) {
        results.push_back(alternative.chance);
        for (const Benefit& benefit : alternative.benefits) {
          results.insert(results.end(), {benefit.amount, benefit.factor, benefit.attribute});
        }
      }
    }
  }
  return results;
}

/// Warns of what is legal but probably not meant, and leaves as the model's doubts whatever depends on the members.
void review(Compilation& compilation) {
  Model& model = compilation.model;
  // These repeat a question that has been reviewed.
  if (model.inputs.shock || model.inputs.interest_shift != 0 || model.inputs.interpreter->reach != nullptr ||
      model.inputs.by_label || model.inputs.only_vested)
    return;
  for (const Error& advice : carried_balances(model, compilation.variables))
    model.inputs.interpreter->session.advise(advice);
  review_clocks(compilation);
  review_texts(compilation);
  if (!model.inputs.plan || model.inputs.only_exits) return;
  review_unread_entries(model);
  review_variants(compilation);
  review_start_dates(compilation);
  review_unpaid_members(compilation);
  review_retirements(compilation);
  review_rounded_ages(compilation);
  review_benefits(compilation);
  review_earning(compilation);
}

}  // namespace

Model::Model(ValuationInputs given)
    : inputs(std::move(given)), release_(program.get(), [](formula::Program* own) { own->release(); }) {
  if (inputs.method) method.earning = earning_of(*inputs.method);
  program->marks_earning = method.earning != Earning::none;
  read_timing(*this);
  cause_of_status.resize(inputs.members->statuses->dictionary.size(), retirement);
  Compilation compilation(*this);
  read_salary_growth(compilation);
  read_retirement(compilation);
  read_decrements(compilation);
  if (inputs.method) read_method(compilation, *inputs.method);
  if (inputs.plan && !inputs.only_exits) {
    read_interest(compilation);
    read_plan(compilation);
    if (inputs.with_names) read_names(compilation);
  }
  compilation.variables.settle_salary(results_of(*this));
  if (method.spread != no_node) look_back = look_back_of(*this);
  review(compilation);
  read_plain_text_by_member(*program);
}

}  // namespace accrue
