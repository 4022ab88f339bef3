#include "stdlib/valuation/model/unread_advice.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "lang/block_rules.hpp"
#include "lang/name_warnings.hpp"
#include "lang/walk.hpp"
#include "runtime/dry_run.hpp"
#include "runtime/session.hpp"

namespace accrue {
namespace {

/// Whether a figure can do without it.
bool is_only_a_name(const Block::Entry& entry) {
  return entry.code->kind == ast::Entry::Kind::let ||
         (entry.code->kind == ast::Entry::Kind::setting && entry.name() == "accrued");
}

template <class Visit>
void for_each_expression_of(const Block::Entry& entry, const Visit& visit) {
  if (entry.code->condition) ast::for_each_expression(*entry.code->condition, visit);
  ast::for_each_expression(*entry.code->formula, visit);
}

/// The entries that a question's clauses and settings lead to.
class EntriesRead {
 public:
  explicit EntriesRead(const ValuationInputs& inputs) : plan_(*inputs.plan) {
    for (const auto& block : {inputs.plan, inputs.basis, inputs.method}) {
      for (std::size_t i = 0; block && i < block->entries.size(); ++i) {
        if (!is_only_a_name(*block->entries[i])) add(*block, block->entries[i]);
      }
    }
  }

  [[nodiscard]] bool contains(const Block::Entry& entry) const { return read_.contains(&entry); }

 private:
  void add(const Block& block, const Block::EntryPtr& entry) {
    if (!entry || !read_.insert(entry.get()).second) return;
    for_each_expression_of(*entry, [&](const ast::Expr& expr) {
      if (const std::optional<std::string> field = field_read_by(expr)) add(plan_, plan_.named(*field));
      const auto* name = expr.as<ast::Name>();
      if (name == nullptr) return;
      const bool is_own = entry->replaced && name->text == entry->name();
      if (name->block_first) add(block, is_own ? entry->replaced : block.named(name->text));
      if (name->text == "accrued" && !is_own) add(plan_, plan_.named("accrued"));
    });
  }

  const Block& plan_;
  std::set<const Block::Entry*> read_;
};

bool binds(const ast::Expr& expr, const std::string& name) {
  const auto is_it = [&](const auto& definition) { return definition.name.text == name; };
  if (const auto* local = expr.as<ast::Local>()) return std::ranges::any_of(local->definitions, is_it);
  if (const auto* loop = expr.as<ast::Comprehension>()) return std::ranges::any_of(loop->steps, is_it);
  return expr.as<ast::Function>() != nullptr && expr.as<ast::Function>()->signature.find(name) != Signature::npos;
}

/// Where an older entry reads a name from outside the block, which a variant's new `let` of that name does not reach.
std::optional<Span> outer_use(const Block& block, const Block::Entry& added) {
  for (const Block::EntryPtr& entry : block.entries) {
    std::optional<Span> use;
    bool is_its_own = entry.get() == &added;
    for_each_expression_of(*entry, [&](const ast::Expr& expr) {
      is_its_own = is_its_own || binds(expr, added.name());
      const auto* name = expr.as<ast::Name>();
      if (name == nullptr || name->text != added.name() || name->block_first || use) return;
      const bool is_scripts = name->home == ast::Name::Home::global && !name->symbol->in_library();
      if (is_scripts || name->home == ast::Name::Home::local) use = expr.span;
    });
    if (use && !is_its_own) return use;
  }
  return std::nullopt;
}

Error unreached_warning(const Block& block, const Block::Entry& entry, const Span& use) {
  const std::string_view kind = block_word(block.block_kind);
  Error warning(entry.names.front().span,
                fmt::format("this does not change the `{}` that the {} reads", entry.name(), kind),
                fmt::format("Add the line `let {0} = {0}` to the original {1}, and `with` can then change it.",
                            entry.name(), kind));
  warning.notes.push_back(fmt::format("At {}, the name stands for a value from outside the {}.", use.place(), kind));
  return warning;
}

Error unread_warning(const Block& block, const Block::Entry& entry, const EntriesRead& read) {
  Words others;
  for (const Block::EntryPtr& other : block.entries) {
    if (is_only_a_name(*other) && read.contains(*other)) others.push_back(other->name());
  }
  const std::string slip =
      entry.is_change && !entry.replaced ? suggestion(entry.name(), others, "The names in use are") : "";
  const char* remedy = entry.name() == "accrued" ? "Write `accrued` in the clauses that should pay it."
                                                 : "Use it in a clause or a rate, or remove it.";
  return {entry.names.front().span,
          fmt::format("nothing reads `{}`, so {}", entry.name(),
                      entry.is_change ? "this change has no effect" : "it has no effect on any figure"),
          slip.empty() ? remedy : slip};
}

}  // namespace

void review_unread_entries(const Model& model) {
  Session& session = model.inputs.interpreter->session;
  const EntriesRead read(model.inputs);
  for (const auto& block : {model.inputs.plan, model.inputs.basis}) {
    for (const Block::EntryPtr& entry : block->entries) {
      if (!is_only_a_name(*entry) || !entry->code->span.in_user_script() || entry->name().starts_with('_')) continue;
      if (const std::optional<Span> use =
              entry->is_change && !entry->replaced ? outer_use(*block, *entry) : std::nullopt) {
        session.advise(unreached_warning(*block, *entry, *use));
        continue;
      }
      // `check` has its own warning of these, and `explain` shows them.
      if (read.contains(*entry) || DryRun::current != nullptr || model.inputs.with_names) continue;
      if (entry->name() == "accrued" && !(entry->is_change && entry->replaced)) continue;
      // It may be there for another basis, or for a variant.
      if (!entries_read(session.own_scripts(), entry->is_change).contains(entry->name()))
        session.advise(unread_warning(*block, *entry, read));
    }
  }
}

}  // namespace accrue
