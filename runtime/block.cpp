#include "runtime/block.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "lang/block_rules.hpp"
#include "lang/finally.hpp"
#include "runtime/formula/evaluator.hpp"
#include "runtime/interpreter.hpp"
#include "runtime/reach.hpp"

namespace accrue {
namespace {

using EntryKind = ast::Entry::Kind;

bool has_name(EntryKind kind) {
  return kind == EntryKind::setting || kind == EntryKind::let || kind == EntryKind::decrement;
}

/// A census's statuses are read in any case.
bool is_same_cause(EntryKind kind, const std::string& one, const std::string& other) {
  return kind == EntryKind::status ? lower_case(one) == lower_case(other) : one == other;
}

Error no_one_clause(const ast::Entry& change, const std::string& cause, const std::vector<Block::EntryPtr>& clauses,
                    std::size_t alike) {
  const std::string head = clause_head(change, cause);
  if (alike > 1) {
    return {change.span, fmt::format("the plan has {} clauses `{}`, so `replace` cannot pick one", alike, head),
            "Leave out `replace`, and give every clause for this cause again."};
  }
  Words heads;
  for (const Block::EntryPtr& clause : clauses) heads.push_back("`" + clause_head(*clause->code, cause) + "`");
  return {change.span, fmt::format("the plan has no clause `{}` to replace", head),
          fmt::format("{}To add a clause, write `also` in place of `replace`.",
                      heads.empty() ? "" : "Write its `when` as the plan does: " + listed(heads, "or") + ". ")};
}

}  // namespace

Block::Block(Interpreter& interpreter, const ast::Block& code, const Span& span, const Locals& locals,
             const Block* base)
    : block_kind(base != nullptr ? base->block_kind : *code.kind),
      name(base != nullptr ? base->name : code.name),
      span(span),
      interpreter_(interpreter) {
  mark_as_block();
  if (base != nullptr) {
    const std::vector<Error> mistakes = entry_mistakes(code, block_kind);
    if (!mistakes.empty()) throw Error(mistakes.front());
    for (const EntryPtr& entry : base->entries) entries.push_back(std::make_shared<Entry>(*entry));
    taken_over = base->taken_over;
    for (const ast::Entry& entry : code.entries) {
      if (has_name(entry.kind) || entry.effect == ast::Entry::Effect::also) continue;
      for (const ast::Identifier& cause : entry.names) end_clauses(entry, cause);
    }
  }
  for (const ast::Entry& entry : code.entries) {
    const EntryPtr replaced = has_name(entry.kind) ? named(entry.names.front().text) : nullptr;
    const auto added = std::make_shared<Entry>(Entry{&entry, locals, entry.names, replaced, base != nullptr});
    if (replaced == nullptr) {
      entries.push_back(added);
    } else if (replaced->code->kind == entry.kind) {
      *std::find(entries.begin(), entries.end(), replaced) = added;
    } else {
      throw Error(entry.names.front().span, fmt::format("`{}` is already another kind of entry", added->name()),
                  fmt::format("It is written `{}`.", replaced->code->span.text()));
    }
  }
}

void Block::end_clauses(const ast::Entry& change, const ast::Identifier& cause) {
  const std::vector<EntryPtr> clauses = clauses_for(change.kind, cause.text);
  std::vector<EntryPtr> ended = clauses;
  if (change.effect == ast::Entry::Effect::replace) {
    std::erase_if(ended, [&](const EntryPtr& clause) {
      return !are_written_alike(clause->code->condition.get(), change.condition.get());
    });
    if (ended.size() != 1) throw no_one_clause(change, cause.text, clauses, ended.size());
  } else if (change.is_clause() && !ended.empty()) {
    taken_over.push_back({&change, cause.text, ended});
  }
  for (const EntryPtr& clause : ended) {
    Entry kept = *clause;
    std::erase_if(kept.names, [&](const auto& name) { return is_same_cause(change.kind, name.text, cause.text); });
    const auto place = std::ranges::find(entries, clause);
    if (kept.names.empty()) {
      entries.erase(place);
    } else {
      *place = std::make_shared<Entry>(std::move(kept));
    }
  }
}

std::vector<Block::EntryPtr> Block::clauses_for(EntryKind kind, const std::string& cause) const {
  std::vector<EntryPtr> found;
  for (const EntryPtr& entry : entries) {
    const auto is_it = [&](const ast::Identifier& name) { return is_same_cause(kind, name.text, cause); };
    if (entry->code->kind == kind && std::ranges::any_of(entry->names, is_it)) found.push_back(entry);
  }
  return found;
}

bool are_written_alike(const ast::Expr* one, const ast::Expr* other) {
  const auto letters = [](const ast::Expr* expr) {
    std::string text = expr != nullptr ? expr->span.on_one_line() : "";
    std::erase(text, ' ');
    return text;
  };
  return letters(one) == letters(other);
}

std::string clause_head(const ast::Entry& clause, std::string_view cause) {
  return fmt::format("{} {}{}", clause.kind == EntryKind::on ? "on" : "for", cause,
                     clause.condition ? " when " + clause.condition->span.on_one_line() : "");
}

std::string Block::noun() const { return fmt::format("a {}", block_word(block_kind)); }

std::string Block::summary() const {
  return name.empty() ? noun() : fmt::format("{} {}", block_word(block_kind), name);
}

Block::EntryPtr Block::named(std::string_view wanted) const {
  for (const EntryPtr& entry : entries) {
    if (has_name(entry->code->kind) && entry->name() == wanted) return entry;
  }
  return nullptr;
}

const Block::Entry* Block::setting(std::string_view wanted) const {
  const EntryPtr entry = named(wanted);
  return entry != nullptr && entry->code->kind == EntryKind::setting ? entry.get() : nullptr;
}

std::vector<const Block::Entry*> Block::all(EntryKind wanted) const {
  std::vector<const Entry*> found;
  for (const EntryPtr& entry : entries) {
    if (entry->code->kind == wanted) found.push_back(entry.get());
  }
  return found;
}

Words Block::field_names() const {
  Words names;
  for (const EntryPtr& entry : entries) {
    if (has_name(entry->code->kind)) names.push_back(entry->name());
  }
  return names;
}

std::optional<Value> Block::field(std::string_view wanted, const Span& at) const {
  const EntryPtr entry = named(wanted);
  if (entry == nullptr) return std::nullopt;
  BlockReader reader(interpreter_, *this, [&](const std::string& variable, const Span& /*where*/) -> Value {
    throw Error(at, fmt::format("`{}` depends on `{}`, so it has no single value", wanted, variable));
  });
  return reader.read(*entry);
}

template <class Work>
auto BlockReader::inside(const Block::Entry& entry, const Work& work) {
  if (std::find(open_.begin(), open_.end(), &entry) != open_.end()) {
    throw CertainError(entry.names.front().span, fmt::format("`{}` is defined in terms of itself", entry.name()));
  }
  // There is one interpreter, and a worksheet may be on any thread.
  if (formula::Evaluator::is_in_callback()) {
    throw Error("a plan, basis or method cannot be picked for each member in this way",
                "Choose it with `if` or [ ], or work out its figures in a `let` outside the block.");
  }
  open_.push_back(&entry);
  BlockReader* const outer = interpreter_.swap_reader(this);
  const Block::Entry* const entry_before = std::exchange(entry_in_hand, &entry);
  const Finally restore{[&] {
    entry_in_hand = entry_before;
    interpreter_.swap_reader(outer);
    open_.pop_back();
  }};
  return work();
}

Value BlockReader::read(const Block::Entry& entry) {
  Reach* const reach = interpreter_.reach;
  auto found = known_.find(&entry);
  if (found == known_.end()) {
    const auto work = [&] {
      return inside(entry, [&] { return interpreter_.evaluate(*entry.code->formula, entry.locals); });
    };
    found = known_.emplace(&entry, reach != nullptr ? reach->define(entry, work) : work()).first;
  }
  if (reach != nullptr) reach->use(entry);
  return found->second;
}

Value BlockReader::read_condition(const Block::Entry& entry) {
  if (!entry.code->condition) return Value::of_truth(true);
  return inside(entry, [&] { return interpreter_.condition(*entry.code->condition, entry.locals); });
}

std::pair<Value, Value> BlockReader::read_clause(const Block::Entry& entry) {
  Reach* const reach = interpreter_.reach;
  Value applies;
  const auto payment = [&] {
    return inside(entry, [&] {
      if (applies.is(Kind::formula)) return interpreter_.guarded(applies, *entry.code->formula, entry.locals);
      return applies.truth() ? interpreter_.evaluate(*entry.code->formula, entry.locals) : Value();
    });
  };
  const auto whole = [&] {
    applies = read_condition(entry);
    return reach != nullptr ? reach->branch(applies, true, nullptr, payment) : payment();
  };
  Value paid = reach != nullptr ? reach->define(entry, whole) : whole();
  return {applies, std::move(paid)};
}

std::optional<Value> BlockReader::look_up(const ast::Name& name) {
  using Home = ast::Name::Home;
  const bool own = has_name(entry_in_hand->code->kind) && entry_in_hand->name() == name.text;
  const Block::EntryPtr entry = own ? entry_in_hand->replaced : block.named(name.text);
  const bool outranked =
      (name.home == Home::global && !name.symbol->in_library()) || (name.home == Home::member && !own);
  if (entry != nullptr && (entry->code->kind == EntryKind::let || !outranked)) return read(*entry);
  // A variant may build on these even where its base leaves them out.
  if (!outranked && contains({"salary_growth", "retirement_rate", "interest_shift"}, name.text)) return 0.0;
  if (!outranked && name.text == "mortality_factor") return 1.0;
  return std::nullopt;
}

}  // namespace accrue
