#include "lang/resolver.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "lang/block_rules.hpp"
#include "lang/corrections.hpp"
#include "lang/walk.hpp"

namespace accrue {
namespace {

using Home = ast::Name::Home;
using EntryKind = ast::Entry::Kind;

/// The block that an expression plainly is, names or calls, if that can be told without running it.
const ast::Block* plain_block(const ast::Expr* expr) {
  constexpr int most_steps = 50;  // `let f(x) = f(x)` would lead on for ever
  for (int step = 0; expr != nullptr && step < most_steps; ++step) {
    if (const auto* block = expr->as<ast::Block>()) return block;
    const auto* name = expr->as<ast::Name>();
    if (name != nullptr && name->home == Home::global && name->symbol->definition != nullptr) {
      expr = name->symbol->definition->value.get();
    } else if (const auto* call = expr->as<ast::Call>()) {
      expr = call->callee.get();
    } else {
      expr = expr->as<ast::Function>() != nullptr ? expr->as<ast::Function>()->body.get() : nullptr;
    }
  }
  return nullptr;
}

template <class Type, class... Others>
constexpr bool is_one_of = (std::is_same_v<Type, Others> || ...);

Error hides_member_variable(const std::string& name, const Span& span) {
  return {span, fmt::format("`{0}` hides the member's own `{0}`", name), "Choose another name."};
}

bool sets(const ast::Block& block, std::string_view setting) {
  return std::any_of(block.entries.begin(), block.entries.end(), [&](const ast::Entry& entry) {
    return entry.kind == EntryKind::setting && entry.names.front().text == setting;
  });
}

}  // namespace

void Resolver::bind(const std::string& name, const Span& span, const Signature* signature) {
  if (!blocks_.empty() && contains(member_variables(), name)) {
    findings_.warnings.push_back(hides_member_variable(name, span));
  }
  locals_.push_back({name, span, signature});
}

bool Resolver::resolve_local(ast::Name& name, std::size_t from, std::size_t to) const {
  for (std::size_t i = to; i > from; --i) {
    if (locals_[i - 1].name != name.text) continue;
    name.home = Home::local;
    name.hops = locals_.size() - i;
    return true;
  }
  return false;
}

bool Resolver::resolve_global(ast::Name& name, const Span& span) const {
  auto found = scope_.find(name.text);
  if (found == scope_.end()) {
    found = later_.find(name.text);
    if (found == later_.end() || open_functions_ == 0) return false;
  }
  name.home = Home::global;
  name.symbol = found->second;
  found->second->uses.push_back(span);
  return true;
}

// From the inside out: the block's own lets, the member, local names around the block, what a variant
// inherits, and the top level.
bool Resolver::resolve_in_block(ast::Name& name, const Span& span) {
  const OpenBlock& block = blocks_.back();
  if (name.text != block.own && contains(block.lets, name.text)) {
    name.block_first = true;
    return true;
  }
  if (contains(member_variables(), name.text)) {
    if (ast::Name outer = name; resolve_local(outer, 0, block.outer_locals)) {
      findings_.warnings.emplace_back(span,
                                      fmt::format("in a block `{0}` is the member's, not the `{0}` of line {1}",
                                                  name.text, locals_[locals_.size() - 1 - outer.hops].span.line()),
                                      "If you meant that one, give it another name.");
    }
    name.home = Home::member;
    name.block_first = block.is_variant;
    return true;
  }
  if (resolve_local(name, 0, block.outer_locals)) return true;
  const bool global = resolve_global(name, span);
  const bool inherited = block.is_variant && (!block.base_known || contains(block.inherited, name.text));
  name.block_first = inherited && !(global && name.text == block.own && !name.symbol->in_library());
  const bool is_members = !global && contains(yielding_variables(), name.text);
  if (is_members) name.home = Home::member;
  return global || inherited || is_members;
}

Error Resolver::unknown_name(const std::string& name, const Span& span) const {
  if (std::string line = corrected_name(span); !line.empty()) {
    return {span, fmt::format("unknown name `{}`", name), line};
  }
  if (later_.contains(name)) {
    return {span, fmt::format("`{}` is used before it is defined", name), "Move its definition above this line."};
  }
  Words known;
  for (const LocalName& local : locals_) known.push_back(local.name);
  if (!blocks_.empty()) {
    for (const Words* names : {&blocks_.back().lets, &blocks_.back().inherited, &member_variables()}) {
      known.insert(known.end(), names->begin(), names->end());
    }
  }
  for (const auto& [global, symbol] : scope_) known.push_back(global);
  std::erase(known, name);
  std::string hint = suggestion(name, known);
  if (hint.empty() && !blocks_.empty()) {
    hint = fmt::format("If it is a column of the census, write member.{}.", name);
    if (blocks_.back().is_basis) hint += fmt::format(" If the plan defines it, write plan.{}.", name);
  }
  if (contains(member_variables(), name)) {
    hint = fmt::format(
        "A member's `{}` is seen only inside a plan, basis or method. Pass it to a function as an argument.", name);
  }
  return {span, fmt::format("unknown name `{}`", name), hint};
}

const Signature* Resolver::signature_of(const ast::Expr& callee) const {
  const auto* name = callee.as<ast::Name>();
  if (name == nullptr || name->block_first) return nullptr;
  if (name->home == Home::local) return locals_[locals_.size() - 1 - name->hops].signature;
  return name->home == Home::global ? name->symbol->signature : nullptr;
}

template <>
void Resolver::visit(ast::Name& node, const Span& span) {
  if (resolve_local(node, blocks_.empty() ? 0 : blocks_.back().outer_locals, locals_.size())) return;
  if (blocks_.empty() ? resolve_global(node, span) : resolve_in_block(node, span)) return;
  findings_.errors.push_back(unknown_name(node.text, span));
}

template <>
void Resolver::visit(ast::Function& node, const Span& /*span*/) {
  const std::size_t outer = locals_.size();
  ++open_functions_;
  if (node.sees_itself) locals_.push_back({node.signature.name, {}, &node.signature});
  for (std::size_t i = 0; i < node.defaults.size(); ++i) {
    resolve(node.defaults[i]);
    bind(node.signature.parameters[i].name, node.parameter_spans[i]);
  }
  resolve(node.body);
  --open_functions_;
  locals_.resize(outer);
}

template <>
void Resolver::visit(ast::Call& node, const Span& /*span*/) {
  resolve(node.callee);
  if (const Signature* signature = signature_of(*node.callee)) {
    try {
      static_cast<void>(signature->match(node.labels, node.callee->span));
    } catch (const Error& error) {
      findings_.errors.push_back(error);
    }
  }
  for (ast::ExprPtr& argument : node.arguments) resolve(argument);
}

template <>
void Resolver::visit(ast::Comprehension& node, const Span& /*span*/) {
  const std::size_t outer = locals_.size();
  for (ast::Comprehension::Step& step : node.steps) {
    resolve(step.source);
    if (!step.name.text.empty()) bind(step.name.text, step.name.span);
  }
  resolve(node.item);
  locals_.resize(outer);
}

template <>
void Resolver::visit(ast::Local& node, const Span& /*span*/) {
  const std::size_t outer = locals_.size();
  for (ast::Definition& definition : node.definitions) {
    auto* function = std::get_if<ast::Function>(&definition.value->node);
    if (function != nullptr) function->sees_itself = function->signature.name == definition.name.text;
    resolve(definition.value);
    bind(definition.name.text, definition.name.span, function != nullptr ? &function->signature : nullptr);
  }
  resolve(node.body);
  locals_.resize(outer);
}

template <>
void Resolver::visit(ast::Block& node, const Span& span) {
  resolve(node.base);
  OpenBlock open{locals_.size(), {}, {}, node.base != nullptr, true, ""};
  std::set<const ast::Block*> met{&node};
  for (const ast::Block* base = &node; base->base != nullptr;) {
    base = plain_block(base->base.get());
    open.base_known = base != nullptr && met.insert(base).second;
    if (!open.base_known) break;
    if (base->kind) node.kind = base->kind;
    for (const ast::Entry& entry : base->entries) open.inherited.push_back(entry.names.front().text);
  }
  open.is_basis = node.kind == ast::BlockKind::basis;
  if (node.kind) {
    if (open.is_variant)
      open.inherited.insert(open.inherited.end(), settings_of(*node.kind).begin(), settings_of(*node.kind).end());
    const std::vector<Error> mistakes = entry_mistakes(node, *node.kind);
    findings_.errors.insert(findings_.errors.end(), mistakes.begin(), mistakes.end());
    if (mistakes.empty() && !open.is_variant && node.kind == ast::BlockKind::basis && !sets(node, "retirement_age")) {
      findings_.errors.emplace_back(span, "this basis has no `retirement_age`",
                                    "Add the age at which everyone still working retires: `retirement_age = 65`.");
    }
  }
  for (const ast::Entry& entry : node.entries) {
    if (entry.kind != EntryKind::let) continue;
    const ast::Identifier& name = entry.names.front();
    open.lets.push_back(name.text);
    if (name.text == "accrued") {
      findings_.errors.emplace_back(name.span, "`accrued` is an entry of the plan",
                                    "Leave out `let`: `accrued = ...`.");
    } else if (contains(member_variables(), name.text)) {
      findings_.warnings.push_back(hides_member_variable(name.text, name.span));
    }
  }
  blocks_.push_back(std::move(open));
  for (ast::Entry& entry : node.entries) {
    blocks_.back().own = entry.is_clause() ? "" : entry.names.front().text;
    if (auto* function = std::get_if<ast::Function>(&entry.formula->node)) {
      function->sees_itself = function->signature.name == blocks_.back().own;
    }
    resolve(entry.condition);
    resolve(entry.formula);
  }
  blocks_.pop_back();
}

void Resolver::resolve(const ast::ExprPtr& expr) {
  if (!expr) return;
  std::visit(
      [&]<class Node>(Node& node) {
        if constexpr (is_one_of<Node, ast::Name, ast::Function, ast::Call, ast::Comprehension, ast::Local,
                                ast::Block>) {
          visit(node, expr->span);
        } else {
          ast::for_each_child(*expr, [&](const ast::ExprPtr& part) { resolve(part); });
        }
      },
      expr->node);
}

}  // namespace accrue
