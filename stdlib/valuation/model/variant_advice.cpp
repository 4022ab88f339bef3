#include "stdlib/valuation/model/variant_advice.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "lang/finally.hpp"
#include "runtime/dry_run.hpp"
#include "runtime/formula/tracing.hpp"
#include "stdlib/valuation/model/own_table_advice.hpp"
#include "stdlib/valuation/model/unpaid_advice.hpp"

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
    const Block::EntryPtr restated = pair_off(lost, fresh, &EndedClauses::have_one_condition);
    pair_off(lost, fresh, &EndedClauses::have_one_payment);
    if (lost.empty()) return;
    if (restated && fresh.empty()) {
      const std::string head = clause_head(*restated->code, change_.cause);
      return compilation_.advise(
          warning(lost, fmt::format("To change the one clause, write `replace {} pay ...`.", head)));
    }
    const std::vector<Cause>& causes = compilation_.model.causes;
    const auto cause = std::ranges::find(causes, change_.cause, &Cause::name);
    // A member who has left and is now unpaid has a warning already.
    if (change_.by->kind != ast::Entry::Kind::on || cause == causes.end()) return;
    const std::string hint = fmt::format("To keep {}, write `also {} pay ...`.", lost.size() == 1 ? "it" : "them",
                                         clause_head(*change_.by, change_.cause));
    compilation_.doubt({.holds = leaves_unpaid(*cause, lost),
                        .cause = Model::retirement,
                        .warning = [found = warning(lost, hint)](const MemberList& /*members*/) { return found; }});
  }

 private:
  using Likeness = bool (EndedClauses::*)(const Block::Entry&, const Block::Entry&);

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

  Node leaves_unpaid(const Cause& cause, const std::vector<Block::EntryPtr>& lost) {
    const Model& model = compilation_.model;
    Node was_paid = ask_.never;
    for (const Block::EntryPtr& clause : lost) was_paid = ask_.either(was_paid, condition_of(*clause));
    const Node is_lost = ask_.both(ask_.negation(is_provided_for(ask_, cause)), was_paid);
    if (is_lost == ask_.never) return is_lost;
    const double part = within_year(cause.timing);
    const Node some_stay = ask_.compare(formula::Op::less, model.birthday_retirement, model.program->constant(1.0));
    const Node happens = ask_.is_positive(cause.rate);
    Node this_year = ask_.both(some_stay, ask_.both(happens, ask_.later(is_lost, part)));
    if (&cause == &model.causes[Model::retirement]) {
      this_year = ask_.either(ask_.both(ask_.is_positive(model.birthday_retirement), is_lost),
                              ask_.both(some_stay, ask_.later(ask_.both(happens, is_lost), part)));
    }
    const Node ahead = compilation_.in_some_year(this_year);
    return model.method.since_entry ? ask_.either(ahead, ask_.held_before(this_year)) : ahead;
  }

  [[nodiscard]] Error warning(const std::vector<Block::EntryPtr>& lost, const std::string& hint) const {
    const std::string head = clause_head(*lost.front()->code, change_.cause);
    const std::string on_purpose =
        lost.front()->code->condition ? fmt::format("add `{} pay 0`", head) : "end this line with `# as meant`";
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
  static const std::vector<Words> synonyms{
      {"termination", "withdrawal", "turnover", "resignation", "separation", "quit", "quits", "leaving", "lapse"},
      {"death", "deaths", "mortality"},
      {"disability", "disablement", "disabled", "invalidity", "ill_health"}};
  for (const Words& words : synonyms) {
    const auto found = std::ranges::find_if(causes, [&](const std::string& cause) { return contains(words, cause); });
    if (contains(words, name) && found != causes.end()) return *found;
  }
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
  for (std::size_t place = 1; place < model.first_status(); ++place) {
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
  review_own_tables(compilation);
}

}  // namespace accrue
