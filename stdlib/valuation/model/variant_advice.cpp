#include "stdlib/valuation/model/variant_advice.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "lang/finally.hpp"
#include "lang/walk.hpp"
#include "runtime/dry_run.hpp"
#include "runtime/formula/tracing.hpp"
#include "stdlib/valuation/model/cause_words.hpp"
#include "stdlib/valuation/model/own_table_advice.hpp"
#include "stdlib/valuation/model/unpaid_advice.hpp"
#include "stdlib/valuation/terms/pension_options.hpp"

namespace accrue {
namespace {

/// The clauses that a cause had before a variant gave it others, beside those that it has now.
class EndedClauses {
 public:
  EndedClauses(Compilation& compilation, const Block::TakeOver& change)
      : compilation_(compilation),
        ask_(compilation.ask),
        change_(change),
        present_(compilation.plan->block.clauses_for(change.by->kind, change.cause)) {}

  void review() {
    std::vector<Block::EntryPtr> lost = change_.ended;
    std::vector<Block::EntryPtr> fresh = present_;
    // A clause is restated if it keeps its `when` and changes its payment, or the other way round.
    const Block::EntryPtr repriced = pair_off(lost, fresh, &EndedClauses::have_one_condition);
    const Block::EntryPtr moved = pair_off(lost, fresh, &EndedClauses::have_one_payment);
    if (lost.empty()) return;
    // One clause may pay as a sum what several did.
    const bool is_merged = payments_in(present_) >= payments_in(change_.ended);
    const bool is_for_all = present_.size() == 1 && !present_.front()->code->condition;
    if (fresh.empty() && !is_merged && (repriced || !is_for_all))
      return compilation_.advise(warning(lost, hint_for(repriced, lost)));
    if (is_for_all && lost.size() > 1) review_forms(lost);

    const std::vector<Cause>& causes = compilation_.model.causes;
    const auto cause =
        std::ranges::find_if(causes, [&](const Cause& one) { return as_name(one.name) == as_name(change_.cause); });
    if (cause == causes.end()) return;
    const auto place = static_cast<std::size_t>(cause - causes.begin());
    const Node is_paid = is_provided_for(ask_, *cause);
    Node is_missed = ask_.never;
    for (const Block::EntryPtr& clause : lost) {
      // A member who has left and is now unpaid has a warning already.
      Node gets_less = place < compilation_.model.first_status() ? ask_.negation(is_paid) : ask_.never;
      for (const Block::EntryPtr& other : change_.ended) {
        if (other != clause && !is_merged) gets_less = ask_.either(gets_less, condition_of(*other));
      }
      is_missed = ask_.either(is_missed, ask_.both(gets_less, condition_of(*clause)));
    }
    compilation_.suspect(compilation_.at_some_exit(place, is_missed, true), place,
                         warning(lost, repriced || moved || is_for_all ? hint_for(nullptr, lost) : hint_for_new(lost)));
  }

 private:
  using Likeness = bool (EndedClauses::*)(const Block::Entry&, const Block::Entry&);

  [[nodiscard]] std::string hint_for(const Block::EntryPtr& repriced, const std::vector<Block::EntryPtr>& lost) const {
    const auto is_twin = [&](const Block::EntryPtr& clause) {
      return are_written_alike(clause->code->condition.get(), repriced->code->condition.get());
    };
    if (!repriced || std::ranges::count_if(change_.ended, is_twin) > 1)
      return fmt::format("To keep {0}, write {0} here again.", lost.size() == 1 ? "it" : "them");
    return fmt::format("To change the one clause, write `replace {} pay ...`.",
                       clause_head(*repriced->code, change_.cause));
  }

  /// Nothing says whether a clause that is new in both parts comes on top of the old, or in its place.
  [[nodiscard]] std::string hint_for_new(const std::vector<Block::EntryPtr>& lost) const {
    std::string hint =
        fmt::format("If this is to be paid as well, write `also {} pay ...`.", clause_head(*change_.by, change_.cause));
    if (!change_.by->condition || lost.size() > 1) return hint;
    const ast::Entry& old = *lost.front()->code;
    return fmt::format("{} If it is to be paid instead, add `on {} when {}not ({}) pay {}`.", hint, change_.cause,
                       old.condition ? "(" + old.condition->span.on_one_line() + ") and " : "",
                       change_.by->condition->span.on_one_line(), old.formula->span.on_one_line());
  }

  template <class Visit>
  static void for_each_payment(const std::vector<Block::EntryPtr>& clauses, const Visit& visit) {
    for (const Block::EntryPtr& clause : clauses) {
      ast::for_each_expression(*clause->code->formula, [&](const ast::Expr& expr) {
        const auto* call = expr.as<ast::Call>();
        if (call != nullptr && contains({"pension", "lump_sum"}, call->callee->span.text())) visit(*call);
      });
    }
  }

  /// A clause that only names its payment has one.
  static std::size_t payments_in(const std::vector<Block::EntryPtr>& clauses) {
    std::size_t count = 0;
    for (const Block::EntryPtr& clause : clauses) {
      std::size_t own = 0;
      for_each_payment({clause}, [&](const ast::Call& /*call*/) { ++own; });
      count += std::max<std::size_t>(own, 1);
    }
    return count;
  }

  /// A rise for all pensioners, written as one clause, puts an end to their several forms of pension.
  void review_forms(const std::vector<Block::EntryPtr>& lost) {
    const auto forms_in = [](const std::vector<Block::EntryPtr>& clauses) {
      std::set<std::string> options;
      for_each_payment(clauses, [&](const ast::Call& call) {
        for (const ArgumentLabel& label : call.labels) {
          if (contains({"survivor", "certain", "refund", "term", "until"}, label.name)) options.insert(label.name);
        }
      });
      return options;
    };
    bool is_spelt_out = false;
    for_each_payment(present_, [&](const ast::Call& /*call*/) { is_spelt_out = true; });
    if (change_.by->kind != ast::Entry::Kind::status || !is_spelt_out ||
        std::ranges::includes(forms_in(present_), forms_in(lost)))
      return;
    compilation_.advise(warning(lost, "To keep each form of pension, give each of these clauses again.", true));
  }

  /// Takes like clauses out of both lists. Gives the first of the old ones that had its like.
  Block::EntryPtr pair_off(std::vector<Block::EntryPtr>& old, std::vector<Block::EntryPtr>& fresh, Likeness are_alike) {
    Block::EntryPtr first;
    std::erase_if(old, [&](const Block::EntryPtr& clause) {
      const auto like =
          std::ranges::find_if(fresh, [&](const auto& other) { return (this->*are_alike)(*clause, *other); });
      if (like == fresh.end()) return false;
      fresh.erase(like);
      if (!first) first = clause;
      return true;
    });
    return first;
  }

  bool have_one_condition(const Block::Entry& one, const Block::Entry& other) {
    return are_written_alike(one.code->condition.get(), other.code->condition.get()) ||
           (condition_of(one) != ask_.never && condition_of(one) == condition_of(other));
  }

  bool have_one_payment(const Block::Entry& one, const Block::Entry& other) {
    return are_written_alike(one.code->formula.get(), other.code->formula.get());
  }

  /// An ended clause is no part of the plan, so it must add neither an error nor an account to it.
  Node condition_of(const Block::Entry& clause) {
    if (DryRun::current != nullptr) return ask_.never;
    formula::Program& program = compilation_.program;
    const Finally restore{[&program, accounts = program.accounts] { program.accounts = accounts; }};
    try {
      return node_of(program, compilation_.plan->read_condition(clause), clause.span());
    } catch (const Error&) {
      return ask_.never;
    }
  }

  [[nodiscard]] Error warning(const std::vector<Block::EntryPtr>& lost, const std::string& hint,
                              bool is_paid_still = false) const {
    const std::string head = clause_head(*lost.front()->code, change_.cause);
    const std::string on_purpose = lost.front()->code->condition && !is_paid_still ? fmt::format("add `{} pay 0`", head)
                                                                                   : "end this line with `# as meant`";
    Error found(change_.by->span,
                fmt::format("this ends {} for `{}`, and nothing takes {} place",
                            lost.size() == 1 ? "another clause" : fmt::format("{} other clauses", lost.size()),
                            change_.cause, lost.size() == 1 ? "its" : "their"),
                fmt::format("{} If the end is meant, {}.", hint, on_purpose));
    for (const Block::EntryPtr& clause : lost) {
      const Span& at = clause->code->span;
      found.notes.push_back(fmt::format("{}: {} pay {}", at.in_user_script() ? at.place() : "built in",
                                        clause_head(*clause->code, change_.cause), clause->span().on_one_line()));
    }
    return found;
  }

  Compilation& compilation_;
  formula::Conditions& ask_;
  const Block::TakeOver& change_;
  std::vector<Block::EntryPtr> present_;
};

/// The cause that `name` is probably another word for, or "".
std::string same_cause(const std::string& name, const Words& causes) {
  // `duty_death` is no other word for `death`.
  const auto is_synonym = [&](const std::string& cause) {
    return meaning_of(name) != Meaning::unknown && meaning_of(cause) == meaning_of(name) &&
           name.find(cause) == std::string::npos;
  };
  const auto found = std::ranges::find_if(causes, is_synonym);
  if (found != causes.end()) return *found;
  return nearest(name, causes);
}

/// Whether a variant brought in the entry, and it has stood in place of none since.
bool was_added(const Block::Entry* entry) {
  while (entry->replaced) entry = entry->replaced.get();
  return entry->is_change;
}

void review_added_causes(Compilation& compilation) {
  const Model& model = compilation.model;
  Words original;
  for (const Block::Entry* entry : model.inputs.basis->all(ast::Entry::Kind::decrement)) {
    if (!was_added(entry)) original.push_back(entry->name());
  }
  for (std::size_t place = 1; place <= model.decrements; ++place) {
    const Cause& cause = model.causes[place];
    const Block::Entry& entry = *model.inputs.basis->named(cause.name);
    if (!cause.clauses.empty() || !was_added(&entry) ||
        compilation.ask.is_positive(cause.rate) == compilation.ask.never)
      continue;
    const std::string meant = same_cause(cause.name, original);
    const std::string to_change = meant.empty() ? ""
                                                : fmt::format("To change `{0}`, write `decrement {0} = {1}`. ", meant,
                                                              entry.span().on_one_line());
    Error warning(entry.names.front().span,
                  fmt::format("this adds the cause `{}`, on which the plan pays nothing", cause.name),
                  fmt::format("{}For a new cause, give the plan a clause, which is `on {} pay 0` if nothing is due.",
                              to_change, cause.name));
    if (!original.empty()) warning.notes.push_back(fmt::format("The basis keeps {} as well.", listed(original)));
    compilation.advise(warning);
  }
}

/// A new assumption that no payment depends on makes a sensitivity of 0.
void review_idle_assumptions(Compilation& compilation) {
  const Model& model = compilation.model;
  std::set<const Block::Entry*> compiled;
  bool has_streams = false;
  bool has_spouses = false;
  for (const Cause& cause : model.causes) {
    for (const Clause& clause : cause.clauses) {
      compiled.insert(clause.entry);
      each_written_benefit(clause, [&](const Alternative& /*alternative*/, const Benefit& benefit) {
        const Payment& payment = *benefit.payment;
        has_streams = has_streams || benefit.stream != no_node;
        has_spouses = has_spouses || payment.instalment || payment.given.has("survivor") ||
                      payment.given.has("early_death") ||
                      (payment.form == Payment::Form::pension && pays_spouse_alone(payment.given));
      });
    }
  }
  // Another census may have members for the rest.
  const auto is_compiled = [&](const Block::Entry* entry) { return compiled.contains(entry); };
  if (!std::ranges::all_of(model.inputs.plan->all(ast::Entry::Kind::status), is_compiled)) return;
  const auto review = [&](const char* name, bool is_used, const char* reason) {
    const Block::Entry* entry = model.inputs.basis->setting(name);
    if (entry == nullptr || !entry->is_change || !entry->replaced || is_used) return;
    compilation.advise({entry->names.front().span, fmt::format("{}, so this change has no effect on its cost", reason),
                        "Is this the plan that you meant to value? If so, end this line with `# as meant`."});
  };
  for (const char* name : {"pensioner_mortality", "payment_interest"})
    review(name, has_streams, "the plan pays no pension");
  for (const char* name : {"spouse_age", "spouse_mortality"}) review(name, has_spouses, "the plan pays no spouse");
  review("salary_growth", compilation.variables.is_pay_read(), "nothing in the plan depends on pay");
}

/// An amendment `for retiree` is priced at nothing where the census says `retired`.
void review_added_statuses(Compilation& compilation) {
  const Model& model = compilation.model;
  const Block& plan = *model.inputs.plan;
  Words in_census;
  Words unchanged;
  for (const Cause& status : std::span(model.causes).subspan(model.first_status())) {
    in_census.push_back(as_name(status.name));
    const auto is_new = [](const Clause& clause) { return clause.entry->is_change; };
    if (std::ranges::none_of(status.clauses, is_new)) unchanged.push_back(as_name(status.name));
  }
  for (const Block::Entry* entry : plan.all(ast::Entry::Kind::status)) {
    for (const ast::Identifier& status : entry->names) {
      const auto is_its = [&](const Block::TakeOver& change) { return change.cause == status.text; };
      const auto is_old = [](const Block::EntryPtr& clause) { return !clause->is_change; };
      if (unchanged.empty() || contains(in_census, as_name(status.text)) ||
          entry->code->effect == ast::Entry::Effect::replace || std::ranges::any_of(plan.taken_over, is_its) ||
          std::ranges::any_of(plan.clauses_for(ast::Entry::Kind::status, status.text), is_old))
        continue;
      compilation.advise({status.span,
                          fmt::format("no member has the status `{}`, so this change has no effect", status.text),
                          suggestion(status.text, unchanged, "The census has")});
    }
  }
}

}  // namespace

void review_variants(Compilation& compilation) {
  for (const Block::TakeOver& change : compilation.plan->block.taken_over) {
    if (change.by->span.in_user_script()) EndedClauses(compilation, change).review();
  }
  // `check` sets aside the clauses that need data.
  if (DryRun::current != nullptr) return;
  review_added_causes(compilation);
  review_added_statuses(compilation);
  review_idle_assumptions(compilation);
  review_own_tables(compilation);
}

}  // namespace accrue
