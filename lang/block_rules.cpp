#include "lang/block_rules.hpp"

#include <fmt/format.h>

#include <array>

namespace accrue {
namespace {

using ast::BlockKind;

std::string setting_hint(const std::string& name, BlockKind kind) {
  std::string close = suggestion(name, settings_of(kind));
  if (!close.empty()) return close;
  for (const BlockKind other : {BlockKind::basis, BlockKind::plan, BlockKind::method}) {
    if (contains(settings_of(other), name)) return fmt::format("It belongs in a {}.", block_word(other));
  }
  if (kind == BlockKind::plan) return fmt::format("To name a formula, write `let {} = ...`.", name);
  return fmt::format("A {} has {}{}.", block_word(kind), kind == BlockKind::basis ? "decrement NAME, " : "",
                     listed(settings_of(kind)));
}

void check_entry(const ast::Entry& entry, BlockKind kind, std::vector<Error>& errors) {
  const ast::Identifier& name = entry.names.front();
  if (entry.kind == ast::Entry::Kind::let) return;
  if (entry.kind == ast::Entry::Kind::setting) {
    if (contains(settings_of(kind), name.text)) return;
    errors.emplace_back(name.span, fmt::format("a {} has no entry `{}`", block_word(kind), name.text),
                        setting_hint(name.text, kind));
    return;
  }
  const BlockKind home = entry.kind == ast::Entry::Kind::decrement ? BlockKind::basis : BlockKind::plan;
  if (home != kind) {
    errors.emplace_back(entry.span,
                        fmt::format("this belongs in a {}, not in a {}", block_word(home), block_word(kind)));
  } else if (entry.kind == ast::Entry::Kind::decrement && name.text == "retirement") {
    errors.emplace_back(name.span, "retirement is not a decrement", "Write `retirement_rate = ...`.");
  }
  for (const ast::Identifier& status : entry.names) {
    if (entry.kind == ast::Entry::Kind::status && status.text == "active") {
      errors.emplace_back(status.span, "`for` is for members who are not active",
                          "An active member is paid on leaving: `on retirement pay ...`.");
    }
  }
}

}  // namespace

std::string_view block_word(BlockKind kind) {
  static constexpr std::array<std::string_view, 3> words{"basis", "plan", "method"};
  return words.at(static_cast<std::size_t>(kind));
}

// block_rules.help explains each name in these lists.
const Words& member_variables() {
  static const Words names{"age",          "service", "entry_age", "sex",     "salary",
                           "final_salary", "year",    "time",      "accrued", "member"};
  return names;
}

const Words& yielding_variables() {
  static const Words names{"plan", "hire_date", "birth_date"};
  return names;
}

const Words& settings_of(BlockKind kind) {
  static const std::array<Words, 3> settings{
      Words{"interest", "payment_interest", "salary_growth", "retirement_age", "retirement_rate", "pensioner_mortality",
            "timing", "pay_timing", "competing", "interest_shift", "mortality_factor", "spouse_age", "spouse_mortality",
            "deferred_mortality"},
      Words{"accrued"}, Words{"attribute", "spread", "since", "pooled", "frozen"}};
  return settings.at(static_cast<std::size_t>(kind));
}

std::vector<Error> entry_mistakes(const ast::Block& block, BlockKind kind) {
  std::vector<Error> errors;
  Words defined;
  for (const ast::Entry& entry : block.entries) {
    check_entry(entry, kind, errors);
    if (entry.effect != ast::Entry::Effect::take_over && !block.base) {
      errors.emplace_back(entry.span, "`replace` and `also` change another plan's clauses, so they go after `with`",
                          "Here, start the line with `on` or `for`.");
    }
    if (entry.kind == ast::Entry::Kind::contribute) continue;
    // Several clauses may share a cause, but one clause names it once.
    Words causes;
    Words& seen = entry.is_clause() ? causes : defined;
    for (const ast::Identifier& name : entry.names) {
      if (contains(seen, name.text)) errors.emplace_back(name.span, fmt::format("`{}` is given twice", name.text));
      seen.push_back(name.text);
    }
  }
  return errors;
}

}  // namespace accrue
