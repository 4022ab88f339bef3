#include "lang/checker.hpp"

#include <fmt/format.h>

#include "lang/misreadings.hpp"
#include "lang/resolver.hpp"

namespace accrue {
namespace {

bool defines(const ast::Statement& statement) {
  return statement.kind == ast::Statement::Kind::let || statement.kind == ast::Statement::Kind::input;
}

void define(Symbol& symbol, const Span& where, Scope& scope, const CheckRules& rules, Findings& findings) {
  Symbol*& entry = scope[symbol.name];
  if (entry != nullptr && entry != &symbol && !entry->in_library() && !rules.interactive) {
    findings.errors.emplace_back(
        where, fmt::format("`{}` is already defined, at {}", symbol.name, entry->definition->name.span.place()),
        "Values never change. Choose another name, or derive a variant with `with`.");
  }
  entry = &symbol;
}

void use(const ast::Statement& statement, Scope& scope, const CheckRules& rules, Findings& findings) {
  for (const auto& [name, symbol] : rules.load(statement)) {
    if (!symbol->in_library()) define(*symbol, statement.name.span, scope, rules, findings);
  }
}

void check_shape(const ast::Statement& statement, Findings& findings) {
  if (statement.kind == ast::Statement::Kind::expect && statement.detail) {
    const auto* comparison = statement.value->as<ast::Binary>();
    if (comparison == nullptr || comparison->op != ast::Operator::equal) {
      findings.errors.emplace_back(statement.detail->span, "`within` needs two sides to compare",
                                   "Write `expect A == B within T`.");
    }
  }
}

void check_statement(ast::Statement& statement, Resolver resolver, const CheckRules& rules, Findings& findings) {
  const std::size_t before = findings.errors.size();
  const bool is_bare = statement.kind == ast::Statement::Kind::expression;
  if (statement.value) find_misreadings(*statement.value, findings);
  if (is_bare && findings.errors.size() > before) return;  // `x <- 1` is one mistake.
  check_shape(statement, findings);
  resolver.resolve(statement.value);
  resolver.resolve(statement.detail);
  if (is_bare && !rules.interactive && findings.errors.size() == before) {
    findings.errors.emplace_back(statement.span, "this value is not used", "Write `show` before it to print it.");
  }
}

}  // namespace

void check(std::vector<ast::Statement>& statements, Scope& scope, Symbols& symbols, const CheckRules& rules,
           Findings& findings) {
  std::vector<Symbol*> defined(statements.size());
  Scope later;
  for (std::size_t i = 0; i < statements.size(); ++i) {
    ast::Statement& statement = statements[i];
    if (!defines(statement)) continue;
    Symbol& symbol = symbols.add(statement.name.text);
    symbol.definition = &statement;
    if (const auto* function = statement.value->as<ast::Function>()) symbol.signature = &function->signature;
    statement.symbol = defined[i] = &symbol;
    later.emplace(symbol.name, &symbol);
  }

  for (std::size_t i = 0; i < statements.size(); ++i) {
    ast::Statement& statement = statements[i];
    if (statement.kind == ast::Statement::Kind::use) use(statement, scope, rules, findings);
    const bool may_recurse = defined[i] != nullptr && defined[i]->signature != nullptr;
    if (may_recurse) define(*defined[i], statement.name.span, scope, rules, findings);
    check_statement(statement, {scope, later, findings}, rules, findings);
    if (defined[i] != nullptr && !may_recurse) define(*defined[i], statement.name.span, scope, rules, findings);
    if (statement.kind == ast::Statement::Kind::expression && rules.interactive) {
      Symbol& last_value = symbols.add("_");
      last_value.definition = &statement;
      statement.symbol = scope["_"] = &last_value;
    }
  }
}

}  // namespace accrue
