#include "lang/name_warnings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <set>

#include "lang/walk.hpp"

namespace accrue {
namespace {

using Home = ast::Name::Home;

void for_each_expression(const Statements& script, const std::function<void(const ast::Expr&)>& visit) {
  for (const ast::Statement& statement : script) {
    if (statement.value) for_each_expression(*statement.value, visit);
    if (statement.detail) for_each_expression(*statement.detail, visit);
  }
}

bool reads_local(const ast::Expr& scope, const std::string& wanted, std::size_t from) {
  bool found = false;
  for_each_expression(scope, [&](const ast::Expr& expr) {
    const auto* name = expr.as<ast::Name>();
    found |= name != nullptr && name->home == Home::local && name->text == wanted && expr.span.begin >= from;
  });
  return found;
}

void unused(const std::string& name, const Span& at, std::vector<Error>& warnings, std::string hint = {}) {
  if (name.starts_with('_')) return;
  if (hint.empty()) hint = fmt::format("Remove it, or name it `_{}` to keep it.", name);
  warnings.emplace_back(at, fmt::format("`{}` is never used", name), std::move(hint));
}

void warn_of_hidden_value(const ast::Entry& entry, std::vector<Error>& warnings) {
  const std::string& own = entry.names.front().text;
  // `interest = interest` can only mean the script's.
  if (entry.is_clause() || entry.formula->as<ast::Name>() != nullptr) return;
  for_each_expression(*entry.formula, [&](const ast::Expr& expr) {
    const auto* name = expr.as<ast::Name>();
    if (name == nullptr || name->text != own || name->home != Home::global || name->symbol->in_library()) return;
    warnings.emplace_back(expr.span,
                          fmt::format("this is the script's `{}`, from {}, and not the entry's old value", own,
                                      name->symbol->definition->name.span.place()),
                          "To build on the old value, give the script's another name.");
  });
}

void warn_in_block(const ast::Block& block, const std::set<std::string>& read, std::vector<Error>& warnings) {
  for (const ast::Entry& entry : block.entries) {
    const ast::Identifier& name = entry.names.front();
    if (block.base) warn_of_hidden_value(entry, warnings);
    if (entry.kind != ast::Entry::Kind::let || read.contains(name.text)) continue;
    std::string hint = block.base ? "It changes nothing. " + suggestion(name.text, {read.begin(), read.end()}) : "";
    unused(name.text, name.span, warnings, std::string(trimmed(hint)));
  }
}

}  // namespace

std::optional<std::string> field_read_by(const ast::Expr& expr) {
  if (const auto* field = expr.as<ast::Field>()) return field->name.text;
  const auto* index = expr.as<ast::Index>();
  const auto* key = index != nullptr ? index->key->as<ast::Text>() : nullptr;
  return key != nullptr ? std::optional(key->value) : std::nullopt;
}

std::set<std::string> entries_read(const std::vector<const Statements*>& all, bool only_as_fields) {
  std::set<std::string> names;
  for (const Statements* script : all) {
    for_each_expression(*script, [&](const ast::Expr& expr) {
      const auto* name = expr.as<ast::Name>();
      if (name != nullptr && name->block_first && !only_as_fields) names.insert(name->text);
      if (const std::optional<std::string> field = field_read_by(expr)) names.insert(*field);
    });
  }
  return names;
}

std::vector<Error> name_warnings(const Statements& script, const std::vector<const Statements*>& all) {
  std::vector<Error> warnings;
  const bool only_defines =
      std::all_of(script.begin(), script.end(), [](const auto& s) { return s.kind <= ast::Statement::Kind::use; });
  for (const ast::Statement& statement : script) {
    if (only_defines || statement.symbol == nullptr) continue;
    const auto is_own = [&](const Span& use) { return ast::is_within(use, statement.span); };
    if (std::all_of(statement.symbol->uses.begin(), statement.symbol->uses.end(), is_own)) {
      unused(statement.name.text, statement.name.span, warnings);
    }
  }
  const std::set<std::string> read = entries_read(all);
  for_each_expression(script, [&](const ast::Expr& expr) {
    if (const auto* block = expr.as<ast::Block>()) warn_in_block(*block, read, warnings);
    if (const auto* local = expr.as<ast::Local>()) {
      for (const auto& [name, value] : local->definitions) {
        if (!reads_local(expr, name.text, value->span.end)) unused(name.text, name.span, warnings);
      }
    }
    // The caller of `x => ...` chooses its parameters, so one of those may well go unread.
    const auto* function = expr.as<ast::Function>();
    if (function == nullptr || function->signature.name == "the function") return;
    for (std::size_t i = 0; i < function->parameter_spans.size(); ++i) {
      const std::string& name = function->signature.parameters[i].name;
      if (!reads_local(expr, name, 0)) unused(name, function->parameter_spans[i], warnings);
    }
  });
  return warnings;
}

}  // namespace accrue
