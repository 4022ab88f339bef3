#include "runtime/live_values.hpp"

#include "lang/walk.hpp"

namespace accrue {
namespace {

void add_later_reads(const ast::Expr& expr, bool is_later, std::vector<const Symbol*>& reads) {
  const auto* name = expr.as<ast::Name>();
  if (is_later && name != nullptr && name->symbol != nullptr) reads.push_back(name->symbol);
  const auto* block = expr.as<ast::Block>();
  ast::for_each_part(expr, [&](const ast::Expr& part) {
    const bool waits = expr.as<ast::Function>() != nullptr || (block != nullptr && &part != block->base.get());
    add_later_reads(part, is_later || waits, reads);
  });
}

}  // namespace

Locals LiveValues::locals_for(const ast::Statement& statement) {
  std::vector<const Symbol*> reads;
  add_later_reads(*statement.value, false, reads);
  if (reads.empty()) return nullptr;
  Locals locals = std::make_shared<const Binding>(Value(), nullptr);
  code_.push_back({statement.symbol, std::move(reads), locals});
  return locals;
}

/// Such code lives only if its name does. Otherwise a function that calls itself would keep itself for ever.
bool LiveValues::Code::is_held_only_by_its_name(const Interpreter& interpreter) const {
  const Value* value = defines == nullptr ? nullptr : interpreter.value_of(*defines);
  if (value == nullptr || value->as<Closure>() == nullptr) return false;
  const auto closure = value->share<Closure>();
  const Locals own = locals.lock();
  // Each count includes the copy that is made here.
  return closure->locals == own && closure.use_count() == 2 && own.use_count() == 2;
}

std::set<const Symbol*> LiveValues::readable(const Interpreter& interpreter, const Scope& scope) const {
  std::vector<const Symbol*> waiting;
  for (const auto& [name, symbol] : scope) {
    if (!symbol->in_library()) waiting.push_back(symbol);
  }
  std::multimap<const Symbol*, const Code*> by_name;
  for (const Code& code : code_) {
    if (code.is_held_only_by_its_name(interpreter)) {
      by_name.emplace(code.defines, &code);
    } else {
      waiting.insert(waiting.end(), code.reads.begin(), code.reads.end());
    }
  }
  std::set<const Symbol*> found;
  while (!waiting.empty()) {
    const Symbol* symbol = waiting.back();
    waiting.pop_back();
    if (!found.insert(symbol).second) continue;
    for (auto [one, end] = by_name.equal_range(symbol); one != end; ++one)
      waiting.insert(waiting.end(), one->second->reads.begin(), one->second->reads.end());
  }
  return found;
}

void LiveValues::free_the_rest(Interpreter& interpreter, const Scope& scope) {
  // Freeing a value may free the last code that reads another.
  for (bool again = true; again;) {
    std::erase_if(code_, [](const Code& code) { return code.locals.expired(); });
    const std::set<const Symbol*> kept = readable(interpreter, scope);
    const auto is_freed = [&](const Symbol* symbol) {
      if (kept.contains(symbol)) return false;
      interpreter.forget(*symbol);
      return true;
    };
    again = std::erase_if(defined_, is_freed) > 0;
  }
}

}  // namespace accrue
