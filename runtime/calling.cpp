// The interpreter's calls of functions, built-in or a script's own.
#include <fmt/format.h>

#include <algorithm>

#include "lang/finally.hpp"
#include "lang/limits.hpp"
#include "runtime/block.hpp"
#include "runtime/dry_run.hpp"
#include "runtime/interpreter.hpp"
#include "runtime/schedule.hpp"

namespace accrue {
namespace {

// These two stay out of line, since a script's recursion repeats the frames of their callers.

[[gnu::noinline]] void note_call(Error& error, const Span& at) {
  constexpr std::size_t most_notes = 4;
  if (error.span.in_user_script() && at.in_user_script() && error.notes.size() < most_notes) {
    std::string note = fmt::format("in `{}`, called at {}", at.text().substr(0, at.text().find('\n')), at.place());
    if (!contains(error.notes, note)) error.notes.push_back(std::move(note));
  }
  error.locate(at);
}

[[noreturn, gnu::noinline]] void refuse_call(const Value& callee, const Span& at) {
  Error error = wrong_kind(at, "what is called", "a function", callee);
  if (callee.is(Kind::number))
    error.hint = "To multiply, write `*`. A `let` of the same name hides a built-in function.";
  if (callee.is(Kind::list) || callee.as<Schedule>() != nullptr) error.hint = "To look something up, use [ ].";
  throw Error(std::move(error));
}

}  // namespace

Span Interpreter::place_in_script(const Span& at) const {
  Span place = at;
  for (auto call = calls_.rbegin(); call != calls_.rend() && !place.in_user_script(); ++call) place = call->at;
  return place;
}

void Interpreter::check_recursion(const ast::Function& code, const Span& at) const {
  if (calls_.size() >= limits::recursion) {
    throw CertainError(at, fmt::format("functions call each other more than {} deep", limits::recursion),
                       "Does the recursion have a case that ends it?");
  }
  if (guards_ == 0) return;
  const auto reenters = [&](const OpenCall& open) { return open.code == &code && open.guards < guards_; };
  // A few rounds may be a helper used inside itself, or recursion on a fixed count beside a member's `if`.
  if (static_cast<std::size_t>(std::count_if(calls_.begin(), calls_.end(), reenters)) > limits::nesting) {
    throw CertainError(at, fmt::format("`{}` calls itself on a member's variables", code.signature.name),
                       "To add over a member's years, use total(...).");
  }
}

Value Interpreter::call_closure(const Value& callee, std::span<const ArgumentLabel> labels, std::vector<Value> values,
                                const Span& at) {
  const auto& closure = static_cast<const Closure&>(callee.function());
  const ast::Function& code = closure.code;
  const std::vector<std::size_t> places = code.signature.match(labels, at);
  check_recursion(code, at);
  calls_.push_back({&code, guards_, at});
  const Finally restore{[&] { calls_.pop_back(); }};

  Locals locals = code.sees_itself ? std::make_shared<Binding>(callee, closure.locals) : closure.locals;
  for (std::size_t i = 0; i < code.defaults.size(); ++i) {
    const auto given = static_cast<std::size_t>(std::find(places.begin(), places.end(), i) - places.begin());
    Value value = given < values.size() ? std::move(values[given]) : evaluate(*code.defaults[i], locals);
    if (followed != nullptr && value.object() == followed->value) followed->parameters.emplace_back(&code, i);
    locals = std::make_shared<Binding>(std::move(value), std::move(locals));
  }
  try {
    return evaluate(*code.body, locals);
  } catch (Error& error) {
    note_call(error, at);
    throw;
  }
}

Value Interpreter::call(const Value& callee, std::span<const ArgumentLabel> labels, std::vector<Value> values,
                        const Span& at) {
  take_step();
  if (!callee.is(Kind::function)) refuse_call(callee, at);
  if (const auto* builtin = callee.as<Builtin>()) {
    if (DryRun::current != nullptr) DryRun::current->probe(*builtin, labels, values, at);
    return builtin->call(*this, labels, std::move(values), at);
  }
  const auto& closure = static_cast<const Closure&>(callee.function());
  if (!closure.block) return call_closure(callee, labels, std::move(values), at);

  // The names are its own block's, and the member is the caller's.
  std::unique_ptr<BlockReader> other;
  if (reader_ == nullptr || &reader_->block != closure.block.get())
    other =
        std::make_unique<BlockReader>(*this, *closure.block, reader_ != nullptr ? reader_->member_variable : nullptr);
  BlockReader* const caller = swap_reader(other ? other.get() : reader_);
  const Block::Entry* const entry_before = std::exchange(reader_->entry_in_hand, closure.entry);
  const Finally restore{[&] { swap_reader(caller)->entry_in_hand = entry_before; }};
  return call_closure(callee, labels, std::move(values), at);
}

Value Interpreter::call(const Value& callee, std::vector<Value> values, const Span& at) {
  const std::vector<ArgumentLabel> labels(values.size(), {"", at});
  return call(callee, labels, std::move(values), at);
}

}  // namespace accrue
