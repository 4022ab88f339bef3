#include "stdlib/valuation/model/static_check.hpp"

#include <algorithm>
#include <deque>

#include "lang/walk.hpp"

namespace accrue {
namespace {

using EntryKind = ast::Entry::Kind;

/// One member of each status that the plan pays. A column that they lack is a formula that suits any use.
std::shared_ptr<const Members> stand_in_members(const Block& plan) {
  Words statuses{"active"};
  for (const Block::Entry* entry : plan.all(EntryKind::status)) {
    for (const ast::Identifier& name : entry->names) statuses.push_back(name.text);
  }
  std::vector<Value> members;
  for (const std::string& status : statuses) {
    members.push_back(make_record({{"age", 40.0},
                                   {"service", 10.0},
                                   {"salary", 1.0},
                                   {"sex", Value::of_text("F")},
                                   {"status", Value::of_text(status)},
                                   {"on", *Date::from_iso("2026-01-01")}}));
  }
  return std::make_shared<const Members>(make_list(std::move(members)), Span());
}

class StaticCheck {
 public:
  StaticCheck(const ValuationInputs& inputs, DryRun& run, DryRun::Guess& guess)
      : inputs_(inputs),
        run_(run),
        guess_(guess),
        plan_(copy(inputs.plan, ast::BlockKind::plan)),
        basis_(copy(inputs.basis, ast::BlockKind::basis)) {
    if (!inputs.basis) {
      for (const char* name : {"retirement_age", "pensioner_mortality"}) supply(*basis_, EntryKind::setting, name);
      for (const Block::Entry* entry : plan_->all(EntryKind::on)) {
        for (const ast::Identifier& cause : entry->names) supply(*basis_, EntryKind::decrement, cause.text);
      }
    }
    // A block by itself may leave these to a variant, or never need them.
    if (!inputs.plan || !inputs.basis) {
      supply(*basis_, EntryKind::setting, "interest");
      supply(*plan_, EntryKind::setting, "accrued");
    }
    inputs_.plan = plan_;
    inputs_.basis = basis_;
    if (!inputs_.members) inputs_.members = stand_in_members(*plan_);
  }

  /// Compiling stops at the first mistake, so it starts again without the entry that holds it.
  void run() {
    for (bool again = true; again;) {
      run_.renew_steps();
      try {
        const Model model(inputs_);
        return;
      } catch (const Error& error) {
        if (error.span.source == nullptr) return;  // It comes of a stand-in.
        run_.report(error);
        again = set_aside(error.span) || set_aside_trail();
      } catch (const NeedsData&) {
        again = set_aside_trail();
      }
    }
  }

 private:
  std::shared_ptr<Block> copy(const std::shared_ptr<const Block>& block, ast::BlockKind kind) const {
    auto result = std::make_shared<Block>(*inputs_.interpreter, ast::Block{kind, "", nullptr, {}},
                                          block ? block->span : Span(), nullptr, nullptr);
    if (!block) return result;
    result->entries = block->entries;
    result->taken_over = block->taken_over;
    return result;
  }

  /// An entry that reads a column which no member has.
  Block::EntryPtr stand_in(EntryKind kind, const std::string& name) {
    auto member = std::make_unique<ast::Expr>(ast::Expr{{}, ast::Name{"member", ast::Name::Home::member}});
    auto formula = std::make_unique<ast::Expr>(ast::Expr{{}, ast::Field{std::move(member), {"stand in", {}}}});
    const ast::Entry& code = code_.emplace_back(ast::Entry{kind, {}, {{name, {}}}, nullptr, std::move(formula)});
    return std::make_shared<Block::Entry>(Block::Entry{&code, nullptr, code.names, nullptr});
  }

  /// For an entry that other formulas read by name, and may need as a function, a list or a fixed number.
  Block::EntryPtr guessed(EntryKind kind, const std::string& name) {
    guess_.was_made = true;
    Block::EntryPtr entry = stand_in(kind, name);
    if (guess_.is_fixed) code_.back().formula->node = ast::Number{1};
    return entry;
  }

  void supply(Block& block, EntryKind kind, const std::string& name) {
    if (name != "retirement" && !block.named(name)) block.entries.push_back(stand_in(kind, name));
  }

  bool set_aside(const Span& place) {
    for (Block* block : {plan_.get(), basis_.get()}) {
      const auto holds = [&](const Block::EntryPtr& entry) { return ast::is_within(place, entry->code->span); };
      const auto found = std::find_if(block->entries.begin(), block->entries.end(), holds);
      if (found == block->entries.end()) continue;
      const std::string name = (*found)->name();
      const EntryKind kind = (*found)->code->kind;
      const bool may_name_causes = kind == EntryKind::setting && name == "retirement_rate";
      // A clause that is set aside would look like one that a variant has ended.
      block->taken_over.clear();
      if (kind == EntryKind::on || contains({"timing", "pay_timing", "competing"}, name)) {
        block->entries.erase(found);
      } else if (kind == EntryKind::status) {
        block->entries.erase(found);
        inputs_.members = stand_in_members(*plan_);
      } else {
        *found = kind == EntryKind::let || name == "accrued" ? guessed(kind, name) : stand_in(kind, name);
      }
      if (may_name_causes) supply_kinds();
      return true;
    }
    return false;
  }

  /// A cause that the basis lacks may be a kind of retirement, unless it looks like a slip for one that it has.
  void supply_kinds() {
    Words known{"retirement"};
    for (const Block::Entry* entry : basis_->all(EntryKind::decrement)) known.push_back(entry->name());
    for (const Block::Entry* entry : plan_->all(EntryKind::on)) {
      for (const ast::Identifier& cause : entry->names) {
        if (nearest(cause.text, known).empty()) supply(*basis_, EntryKind::decrement, cause.text);
      }
    }
  }

  bool set_aside_trail() {
    return std::any_of(run_.trail.begin(), run_.trail.end(), [&](const Span& place) { return set_aside(place); });
  }

  ValuationInputs inputs_;
  DryRun& run_;
  DryRun::Guess& guess_;
  std::deque<ast::Entry> code_;
  std::shared_ptr<Block> plan_;
  std::shared_ptr<Block> basis_;
};

}  // namespace

void check_statically(const ValuationInputs& inputs, DryRun& run) {
  run.whatever_is_guessed([&](DryRun::Guess& guess) { StaticCheck(inputs, run, guess).run(); });
}

}  // namespace accrue
