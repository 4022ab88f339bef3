// Walks over the syntax tree.
#pragma once

#include <utility>

#include "lang/ast.hpp"

namespace accrue::ast {

/// Calls `visit` with the pointer to each expression directly inside `expr`, in the order in which names are bound.
template <class Visit>
void for_each_child(const Expr& expr, const Visit& visit) {
  const auto all = [&](const auto&... parts) { ((parts ? visit(parts) : void()), ...); };
  if (const auto* text = expr.as<Interpolation>()) {
    for (const ExprPtr& part : text->parts) all(part);
  } else if (const auto* negation = expr.as<Negation>()) {
    all(negation->operand);
  } else if (const auto* binary = expr.as<Binary>()) {
    all(binary->left, binary->right);
  } else if (const auto* range = expr.as<Range>()) {
    all(range->first, range->last, range->step);
  } else if (const auto* choice = expr.as<If>()) {
    all(choice->condition, choice->then, choice->otherwise);
  } else if (const auto* function = expr.as<Function>()) {
    for (const ExprPtr& fallback : function->defaults) all(fallback);
    all(function->body);
  } else if (const auto* call = expr.as<Call>()) {
    all(call->callee);
    for (const ExprPtr& argument : call->arguments) all(argument);
  } else if (const auto* index = expr.as<Index>()) {
    all(index->target, index->key);
  } else if (const auto* field = expr.as<Field>()) {
    all(field->target);
  } else if (const auto* list = expr.as<List>()) {
    for (const ExprPtr& item : list->items) all(item);
  } else if (const auto* loop = expr.as<Comprehension>()) {
    for (const Comprehension::Step& step : loop->steps) all(step.source);
    all(loop->item);
  } else if (const auto* record = expr.as<Record>()) {
    all(record->base);
    for (const Definition& each : record->fields) all(each.value);
  } else if (const auto* schedule = expr.as<Schedule>()) {
    for (const Schedule::Band& band : schedule->bands) all(band.low, band.high, band.value);
  } else if (const auto* local = expr.as<Local>()) {
    for (const Definition& each : local->definitions) all(each.value);
    all(local->body);
  } else if (const auto* block = expr.as<Block>()) {
    all(block->base);
    for (const Entry& entry : block->entries) all(entry.condition, entry.formula);
  }
}

template <class Visit>
void for_each_part(const Expr& expr, const Visit& visit) {
  for_each_child(expr, [&](const ExprPtr& part) { visit(std::as_const(*part)); });
}

/// Calls `visit` with `expr` and with every expression inside it.
template <class Visit>
void for_each_expression(const Expr& expr, const Visit& visit) {
  visit(expr);
  for_each_part(expr, [&](const Expr& part) { for_each_expression(part, visit); });
}

inline bool is_within(const Span& inner, const Span& outer) {
  return inner.source == outer.source && inner.begin >= outer.begin && inner.begin < outer.end;
}

}  // namespace accrue::ast
