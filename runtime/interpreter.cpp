#include "runtime/interpreter.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <limits>

#include "lang/finally.hpp"
#include "lang/limits.hpp"
#include "runtime/block.hpp"
#include "runtime/deep_stack.hpp"
#include "runtime/dry_run.hpp"
#include "runtime/formula/tracing.hpp"
#include "runtime/interrupt.hpp"
#include "runtime/operand_slips.hpp"
#include "runtime/operators.hpp"
#include "runtime/reach.hpp"
#include "runtime/schedule.hpp"

namespace accrue {
namespace {

Locals bind(Value value, Locals outer) { return std::make_shared<Binding>(std::move(value), std::move(outer)); }

/// In a dry run an argument or a local name may stay unknown until it is read.
Value part(Interpreter& interpreter, const ast::Expr& expr, const Locals& locals) {
  return DryRun::current != nullptr ? DryRun::current->part(expr, locals) : interpreter.evaluate(expr, locals);
}

/// Runs `work`, which is read only where `test` is `holds`.
template <class Work>
Value on_branch(Reach* reach, const Value& test, bool holds, const ast::If* choice, const Work& work) {
  return reach != nullptr ? reach->branch(test, holds, choice, work) : work();
}

/// Keeps the variables of `work` out of the caller's frame, which a script's recursion repeats.
template <class Work>
[[gnu::noinline]] Value in_own_frame(const Work& work) {
  return work();
}

[[gnu::noinline]] void note_as_written(const ast::Binary& code, const Value& left, const Value& right,
                                       const Value& result) {
  const auto is_simple = [](const Value& side) {
    return side.is_plain() || side.is(Kind::text) || side.is(Kind::formula);
  };
  if (!code.op_span.in_user_script() || !is_simple(left) || !is_simple(right)) return;
  formula::Program& program = *program_of(result);
  program.written.push_back(
      {&code, node_of(program, left, {}), node_of(program, right, {}), node_of(program, result, {})});
}

Value evaluate_dry(DryRun& run, const Span& span, const std::function<Value()>& work) {
  try {
    run.step();
    Value value = work();
    if (DryRun::is_unknown(value)) throw NeedsData();
    return value;
  } catch (...) {
    run.trail.push_back(span);
    throw;
  }
}

}  // namespace

void Interpreter::define(const Symbol& symbol, Value value) {
  if (globals_.size() <= symbol.slot) globals_.resize(symbol.slot + 1);
  globals_[symbol.slot] = std::move(value);
}

const Value* Interpreter::value_of(const Symbol& symbol) const {
  return symbol.slot < globals_.size() && globals_[symbol.slot] ? &*globals_[symbol.slot] : nullptr;
}

void Interpreter::take_step() {
  stop_if_interrupted();
  if (steps_left == 0) throw Interrupted();
  --steps_left;
}

bool Interpreter::has_member() const { return reader_ != nullptr && reader_->member_variable; }

Value Interpreter::member_variable(const std::string& name, const Span& at) {
  if (DryRun::current != nullptr) DryRun::current->look_at({name, ast::Name::Home::member}, has_member());
  if (!has_member()) throw Error(at, "this needs a member, so it belongs inside a plan, basis or method");
  return reader_->member_variable(name, at);
}

Value Interpreter::condition(const ast::Expr& expr, const Locals& locals) {
  Value value = evaluate(expr, locals);
  if (value.is(Kind::formula)) return as_kind(value, Kind::truth, "a condition", expr.span);
  if (value.is(Kind::truth)) return value;
  Error error = wrong_kind(expr.span, "a condition", "true or false", value);
  if (value.is(Kind::list)) error.hint = "Use all(...) or any(...).";
  throw error;
}

Value Interpreter::guarded(const Value& guard, const ast::Expr& expr, const Locals& locals) {
  ++guards_;
  const Finally restore{[&] { --guards_; }};
  try {
    return evaluate(expr, locals);
  } catch (const CertainError&) {
    throw;
  } catch (const Error& error) {
    if (DryRun::current != nullptr) DryRun::current->failed_in_branch(error);
    return failure(guard, error);
  }
}

template <>
Value Interpreter::visit(const ast::Number& node, const Span& /*span*/, const Locals& /*locals*/) {
  return node.value;
}

template <>
Value Interpreter::visit(const ast::Truth& node, const Span& /*span*/, const Locals& /*locals*/) {
  return Value::of_truth(node.value);
}

template <>
Value Interpreter::visit(const Date& node, const Span& /*span*/, const Locals& /*locals*/) {
  return node;
}

template <>
Value Interpreter::visit(const ast::Text& node, const Span& span, const Locals& /*locals*/) {
  return Value::of_text(node.value, span.source);
}

template <>
Value Interpreter::visit(const ast::Interpolation& node, const Span& span, const Locals& locals) {
  std::vector<Value> parts;
  for (const ast::ExprPtr& part : node.parts) parts.push_back(evaluate(*part, locals));
  return lift(parts, span, [span](std::span<const Value> values) {
    std::string text;
    for (const Value& value : values) text += to_text(value);
    // "{folder}/a.csv" is relative to whatever `folder` was.
    const Text* first = values.front().as<Text>();
    return Value::of_text(text, first != nullptr && first->origin != nullptr ? first->origin : span.source);
  });
}

template <>
Value Interpreter::visit(const ast::Name& node, const Span& span, const Locals& locals) {
  using Home = ast::Name::Home;
  if (DryRun::current != nullptr) DryRun::current->look_at(node, has_member());
  if (node.block_first && reader_ != nullptr) {
    if (std::optional<Value> found = reader_->look_up(node)) return *found;
  }
  if (node.home == Home::local) {
    const Binding* binding = locals.get();
    for (std::size_t hop = 0; hop < node.hops; ++hop) binding = binding->outer.get();
    return binding->value;
  }
  if (node.home == Home::member) return member_variable(node.text, span);
  if (node.home == Home::unknown) {
    throw CertainError(span, fmt::format("unknown name `{}`", node.text),
                       reader_ != nullptr ? suggestion(node.text, reader_->block.field_names()) : "");
  }
  if (const Value* value = value_of(*node.symbol)) return *value;
  throw Error(span, fmt::format("`{}` is used before it is defined", node.text));
}

template <>
Value Interpreter::visit(const ast::Negation& node, const Span& span, const Locals& locals) {
  return node.logical ? invert(condition(*node.operand, locals), span) : negate(evaluate(*node.operand, locals), span);
}

template <>
Value Interpreter::visit(const ast::Binary& node, const Span& span, const Locals& locals) {
  if (node.op != Operator::both && node.op != Operator::either) {
    const Value left = evaluate(*node.left, locals);
    const Value right = evaluate(*node.right, locals);
    review_operands(session, node, left, right);
    Value result = operate(node.op, left, right, node.op_span);
    if (result.is(Kind::formula)) note_as_written(node, left, right, result);
    return result;
  }
  const Value left = condition(*node.left, locals);
  const bool both = node.op == Operator::both;
  if (left.is(Kind::truth)) return left.truth() == both ? condition(*node.right, locals) : left;
  return in_own_frame([&] {
    const Value right =
        as_kind(on_branch(reach, left, both, nullptr, [&] { return guarded(left, *node.right, locals); }), Kind::truth,
                "a condition", node.right->span);
    return both ? choose(left, right, Value::of_truth(false), span) : choose(left, Value::of_truth(true), right, span);
  });
}

template <>
Value Interpreter::visit(const ast::Range& node, const Span& span, const Locals& locals) {
  const Value first = evaluate(*node.first, locals);
  const Value last = evaluate(*node.last, locals);
  return range(first, last, node.step ? evaluate(*node.step, locals) : Value(1.0), span);
}

template <>
Value Interpreter::visit(const ast::If& node, const Span& span, const Locals& locals) {
  const Value test = condition(*node.condition, locals);
  if (test.is(Kind::truth) && reach == nullptr) return evaluate(test.truth() ? *node.then : *node.otherwise, locals);
  return in_own_frame([&] {
    const auto side = [&](bool holds) {
      const ast::Expr& branch = holds ? *node.then : *node.otherwise;
      return on_branch(reach, test, holds, &node,
                       [&] { return test.is(Kind::truth) ? evaluate(branch, locals) : guarded(test, branch, locals); });
    };
    if (test.is(Kind::truth)) return side(test.truth());
    const Value then = side(true);
    return choose(test, then, side(false), span);
  });
}

template <>
Value Interpreter::visit(const ast::Function& node, const Span& /*span*/, const Locals& locals) {
  auto closure = std::make_shared<Closure>(node, locals);
  if (reader_ != nullptr) {
    closure->block = reader_->block.shared_from_this();
    closure->entry = reader_->entry_in_hand;
  }
  return closure;
}

template <>
Value Interpreter::visit(const ast::Call& node, const Span& /*span*/, const Locals& locals) {
  const Value callee = evaluate(*node.callee, locals);
  const auto work = [&] {
    std::vector<Value> values;
    values.reserve(node.arguments.size());
    for (const ast::ExprPtr& argument : node.arguments) values.push_back(part(*this, *argument, locals));
    return call(callee, node.labels, std::move(values), node.callee->span);
  };
  return reach != nullptr ? in_own_frame([&] { return reach->call(work); }) : work();
}

template <>
Value Interpreter::visit(const ast::Index& node, const Span& /*span*/, const Locals& locals) {
  const Value target = evaluate(*node.target, locals);
  return index(target, evaluate(*node.key, locals), node.key->span);
}

template <>
Value Interpreter::visit(const ast::Field& node, const Span& /*span*/, const Locals& locals) {
  return field(evaluate(*node.target, locals), node.name.text, node.name.span);
}

template <>
Value Interpreter::visit(const ast::List& node, const Span& /*span*/, const Locals& locals) {
  std::vector<Value> items;
  for (const ast::ExprPtr& item : node.items) items.push_back(evaluate(*item, locals));
  return make_list(std::move(items));
}

void Interpreter::comprehend(const ast::Comprehension& node, std::size_t step, const Locals& locals,
                             std::vector<Value>& results) {
  if (step == node.steps.size()) {
    check_list_length(static_cast<double>(results.size() + 1));
    results.push_back(evaluate(*node.item, locals));
    // Lists of lists could fill the memory long before the last is made.
    if (std::has_single_bit(results.size())) count_nested_items(results);
    return;
  }
  const ast::Expr& source = *node.steps[step].source;
  if (node.steps[step].name.text.empty()) {
    const Value keep = condition(source, locals);
    if (keep.is(Kind::formula)) {
      throw Error(source.span, "a list's length cannot depend on the member",
                  "Write [if condition then x else 0 for ...].");
    }
    if (keep.truth()) comprehend(node, step + 1, locals, results);
    return;
  }
  const Value items = evaluate(source, locals);
  if (!items.is(Kind::list)) throw wrong_kind(source.span, "what follows `in`", "a list", items);
  for (std::size_t i = 0; i < items.list().size(); ++i) {
    take_step();
    comprehend(node, step + 1, bind(items.list().at(i), locals), results);
  }
}

template <>
Value Interpreter::visit(const ast::Comprehension& node, const Span& /*span*/, const Locals& locals) {
  std::vector<Value> results;
  comprehend(node, 0, locals, results);
  return make_list(std::move(results));
}

template <>
Value Interpreter::visit(const ast::Record& node, const Span& /*span*/, const Locals& locals) {
  Value base = node.base ? evaluate(*node.base, locals) : Value();
  if (node.base && node.fields.empty()) return base;
  if (node.base && !base.is(Kind::record)) {
    Error error = wrong_kind(node.base->span, "what comes before `with {name: value}`", "a record", base);
    if (base.as<Block>() != nullptr) error.hint = "A block's entries are written with `=`: with { name = value }.";
    throw error;
  }
  Fields fields;
  for (const ast::Definition& each : node.fields) fields.emplace_back(each.name.text, evaluate(*each.value, locals));
  return node.base ? base.record().with(fields) : make_record(std::move(fields));
}

template <>
Value Interpreter::visit(const ast::Schedule& node, const Span& /*span*/, const Locals& locals) {
  constexpr double open = std::numeric_limits<double>::infinity();
  const auto key = [&](const ast::ExprPtr& end, double otherwise) {
    if (!end) return otherwise;
    const Value value = evaluate(*end, locals);
    if (!value.is(Kind::number)) throw wrong_kind(end->span, "a schedule's key", "a fixed number", value);
    return value.number();
  };
  std::vector<Schedule::Band> bands;
  for (const ast::Schedule::Band& band : node.bands) {
    const double low = key(band.low, -open);
    bands.push_back({low, key(band.high, band.is_range ? open : low), evaluate(*band.value, locals), band.span});
  }
  return std::make_shared<Schedule>(std::move(bands));
}

template <>
Value Interpreter::visit(const ast::Local& node, const Span& /*span*/, const Locals& locals) {
  Locals inner = locals;
  for (const ast::Definition& definition : node.definitions) inner = bind(part(*this, *definition.value, inner), inner);
  return evaluate(*node.body, inner);
}

template <>
Value Interpreter::visit(const ast::Block& node, const Span& span, const Locals& locals) {
  const Value base = node.base ? evaluate(*node.base, locals) : Value();
  if (node.base && base.as<Block>() == nullptr) {
    Error error =
        wrong_kind(node.base->span, "what comes before `with { name = value }`", "a plan, basis or method", base);
    if (base.is(Kind::record)) error.hint = "A record's fields are written with `:`: with {name: value}.";
    throw error;
  }
  return std::make_shared<Block>(*this, node, span, locals, base.as<Block>());
}

Value Interpreter::evaluate(const ast::Expr& expr, const Locals& locals) {
  // Deep expressions inside deep recursion would outgrow the stack before either limit alone is reached.
  constexpr std::size_t deepest = 10 * limits::recursion;
  ++depth_;
  const Finally restore{[&] { --depth_; }};
  if (depth_ > deepest) {
    return in_own_frame([&]() -> Value {
      throw CertainError(expr.span, fmt::format("calls and expressions are nested more than {} deep", deepest));
    });
  }
  if (depth_ % levels_on_one_stack != 0) return evaluate_node(expr, locals);
  Value value;
  on_fresh_stack([&] { value = evaluate_node(expr, locals); });
  return value;
}

Value Interpreter::evaluate_node(const ast::Expr& expr, const Locals& locals) {
  try {
    const auto work = [&] {
      return std::visit([&](const auto& node) { return visit(node, expr.span, locals); }, expr.node);
    };
    return DryRun::current != nullptr ? evaluate_dry(*DryRun::current, expr.span, work) : work();
  } catch (Error& error) {
    error.locate(expr.span);
    throw;
  }
}

}  // namespace accrue
