#include "runtime/dry_run.hpp"

#include <algorithm>

#include "lang/finally.hpp"
#include "lang/walk.hpp"
#include "runtime/formula/tracing.hpp"

namespace accrue {
namespace {

constexpr std::size_t steps_for_a_statement = 100'000;

struct Unknown final : Object {
  [[nodiscard]] std::string noun() const override { return "a value that needs data"; }
};

void add_once(std::vector<Error>& found, const Error& error) {
  const auto same = [&](const Error& other) {
    return other.span.source == error.span.source && other.span.begin == error.span.begin &&
           (error.span.source != nullptr || other.message == error.message);
  };
  if (std::none_of(found.begin(), found.end(), same)) found.push_back(error);
}

/// Whether a mistake found with a number for a guess shows that one found with a formula does not come of the guess.
bool bears_out(const Error& with_number, const Error& with_formula) {
  if (with_number.span.source != with_formula.span.source) return false;
  if (with_number.span.begin == with_formula.span.begin) return with_number.message == with_formula.message;
  // The number was itself refused on the way there, so only a complaint about a formula is in doubt.
  return with_number.span.line() == with_formula.span.line() &&
         with_formula.message.find("member") == std::string::npos;
}

/// Whether a run may leave `part` out, so that the rest of `whole` may be guarding it.
bool is_branch(const ast::Expr& whole, const ast::Expr& part) {
  if (const auto* choice = whole.as<ast::If>()) return &part != choice->condition.get();
  if (const auto* binary = whole.as<ast::Binary>()) {
    return is_logical(binary->op) && &part == binary->right.get();
  }
  if (const auto* block = whole.as<ast::Block>()) {
    return std::any_of(block->entries.begin(), block->entries.end(),
                       [&](const ast::Entry& entry) { return entry.condition && entry.formula.get() == &part; });
  }
  const auto* loop = whole.as<ast::Comprehension>();
  return loop != nullptr && &part != loop->steps.front().source.get();
}

}  // namespace

DryRun::DryRun(Interpreter& interpreter) : interpreter_(interpreter) {
  // However many hops a local name is away, it is unknown. The link owns nothing, so the ring is freed.
  unknown_locals_ = std::make_shared<Binding>(unknown(), nullptr);
  unknown_locals_->outer = Locals(Locals(), unknown_locals_.get());
  current = this;
}

Value DryRun::unknown() { return std::make_shared<Unknown>(); }

bool DryRun::is_unknown(const Value& value) { return value.as<Unknown>() != nullptr; }

void DryRun::report(const Error& error) { add_once(errors, error); }

void DryRun::failed_in_branch(const Error& error) {
  if (dynamic_cast<const Refusal*>(&error) != nullptr) return;
  // The branch that a script keeps for a function or a list is tried on a column too, though no run would take it.
  if (!of_open_kind_.empty() && error.message.ends_with(of_open_kind_)) return;
  Error noted = error;
  noted.notes.emplace_back("A run stops here if any member takes this branch.");
  report(noted);
}

void DryRun::renew_steps() {
  steps_left_ = steps_for_a_statement;
  of_open_kind_.clear();
}

void DryRun::whatever_is_guessed(const std::function<void(Guess&)>& check) {
  const auto mistakes_with = [&](Guess& guess) {
    std::vector<Error> others = std::exchange(errors, {});
    const Finally put_back{[&] { errors = std::move(others); }};
    check(guess);
    return std::exchange(errors, {});
  };
  Guess formula;
  std::vector<Error> found = mistakes_with(formula);
  if (formula.was_made) {
    Guess number{.is_fixed = true};
    // Advice about a number that the script never gave would mislead.
    std::vector<Error> sound_advice = advice;
    const std::vector<Error> again = mistakes_with(number);
    advice = std::move(sound_advice);
    std::erase_if(found, [&](const Error& error) {
      return std::ranges::none_of(again, [&](const Error& other) { return bears_out(other, error); });
    });
  }
  for (const Error& error : found) report(error);
}

void DryRun::step() {
  trail.clear();
  if (steps_left_ == 0) throw NeedsData();
  --steps_left_;
}

Value DryRun::attempt(const ast::Expr& expr) {
  renew_steps();
  return attempt(expr, nullptr);
}

Value DryRun::attempt(const ast::Expr& expr, const Locals& locals) {
  try {
    return part(expr, locals);
  } catch (const Error& error) {
    if (!exploring_ || dynamic_cast<const Refusal*>(&error) == nullptr) report(error);
    return unknown();
  }
}

Value DryRun::part(const ast::Expr& expr, const Locals& locals) {
  try {
    return interpreter_.evaluate(expr, locals);
  } catch (const NeedsData&) {
    return unknown();
  }
}

void DryRun::explore(const ast::Expr& expr, bool in_branch) {
  ast::for_each_part(expr, [&](const ast::Expr& inner) { explore(inner, in_branch || is_branch(expr, inner)); });
  const bool can_fail = expr.as<ast::Binary>() != nullptr || expr.as<ast::Field>() != nullptr ||
                        expr.as<ast::Index>() != nullptr || expr.as<ast::Schedule>() != nullptr;
  if (expr.as<ast::Call>() == nullptr && (in_branch || !can_fail)) return;
  exploring_ = true;
  in_branch_ = in_branch;
  steps_left_ = steps_for_a_statement / 100;
  attempt(expr, unknown_locals_);
  exploring_ = in_branch_ = false;
}

void DryRun::look_at(const ast::Name& name, bool has_member) const {
  using Home = ast::Name::Home;
  if (exploring_ && !has_member && (name.block_first || name.home == Home::member)) throw NeedsData();
  if (name.home != Home::global || name.symbol->in_library()) return;
  // `if n > 0 then log(n)` is sound whatever `n` is.
  if (in_branch_ || (exploring_ && interpreter_.value_of(*name.symbol) == nullptr)) throw NeedsData();
}

void DryRun::probe(const Builtin& builtin, std::span<const ArgumentLabel> labels, const std::vector<Value>& values,
                   const Span& at) {
  if (builtin.signature().name == "kind" && values.size() == 1 && values[0].is(Kind::formula) &&
      type_of(values[0]) == Kind::object) {
    of_open_kind_ = noun(values[0]);
  }
  const bool lacks_one = std::any_of(values.begin(), values.end(), is_unknown);
  const auto is_open = [](const Value& value) { return is_unknown(value) || value.has_formulas(); };
  const bool per_member = builtin.definition.in_formulas == BuiltinDefinition::InFormulas::per_member;
  if (!lacks_one && !(per_member && std::any_of(values.begin(), values.end(), is_open))) return;

  const std::vector<std::size_t> places = builtin.signature().match(labels, at);
  std::vector<Value> tried = values;
  std::vector<Span> fixed;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (!is_open(values[i])) {
      fixed.push_back(labels[i].span);
    } else {
      const bool is_sex = places[i] != Signature::npos && builtin.signature().parameters[places[i]].name == "sex";
      tried[i] = is_sex ? Value::of_text("M") : unknown();
    }
  }
  try {
    static_cast<void>(builtin.call(interpreter_, labels, std::move(tried), at));
  } catch (const Error& error) {
    // A function fails at the place of the argument that is wrong.
    if (std::any_of(fixed.begin(), fixed.end(), [&](const Span& own) { return ast::is_within(error.span, own); }))
      throw;
  } catch (const NeedsData&) {
    if (lacks_one) throw;
  }
  if (lacks_one) throw NeedsData();
}

}  // namespace accrue
