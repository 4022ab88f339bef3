#include "stdlib/builtins/questions.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "lang/block_rules.hpp"
#include "lang/limits.hpp"
#include "lang/member_words.hpp"
#include "stdlib/actuarial/use_log.hpp"
#include "stdlib/valuation/coverage/coverage.hpp"
#include "stdlib/valuation/model/static_check.hpp"
#include "stdlib/valuation/terms/date_advice.hpp"

namespace accrue {

namespace {

/// A search or a sensitivity asks the same thing many times over, and the report needs it once.
void note_for_report(const ValuationInputs& inputs, const Span& at) {
  const actuarial::UseLog<Question>* log = actuarial::UseLog<Question>::open();
  if (log == nullptr) return;
  const auto is_as_full = [&](const std::shared_ptr<const Question>& known) {
    return known->is_like(inputs) && known->inputs.members->size() >= inputs.members->size();
  };
  if (std::ranges::none_of(log->items(), is_as_full))
    actuarial::UseLog<Question>::note(std::make_shared<Question>(inputs, at));
}

}  // namespace

std::shared_ptr<const Block> block_in(const Arguments& given, std::string_view name, ast::BlockKind kind) {
  std::shared_ptr<const Block> block = given[name].share<Block>();
  if (block && block->block_kind == kind) return block;
  Error error = given.not_a(name, fmt::format("a {}", block_word(kind)));
  if (given[name].is(Kind::function)) error.hint = "It takes parameters, so give it their values in brackets.";
  if (given[name].is(Kind::text)) error.hint = "Write its name without quotes.";
  if (block) error.hint = "The order is plan, basis, members.";
  throw Error(std::move(error));
}

ValuationInputs inputs_in(const Arguments& given, std::string_view members) {
  if (DryRun::current != nullptr) {
    const auto known = [&](std::string_view name) { return given.has(name) && !DryRun::is_unknown(given[name]); };
    const auto block = [&](const char* name, ast::BlockKind kind) {
      return known(name) ? block_in(given, name, kind) : nullptr;
    };
    ValuationInputs inputs{&given.interpreter(), block("plan", ast::BlockKind::plan),
                           block("basis", ast::BlockKind::basis), block("method", ast::BlockKind::method)};
    if (known(members) && inputs.plan)
      inputs.members = std::make_shared<const Members>(given[members], given.span(members));
    check_statically(inputs, *DryRun::current);
    throw NeedsData();
  }
  Interpreter& interpreter = given.interpreter();
  ValuationInputs inputs{&interpreter, block_in(given, "plan", ast::BlockKind::plan),
                         block_in(given, "basis", ast::BlockKind::basis),
                         given.has("method") ? block_in(given, "method", ast::BlockKind::method) : nullptr,
                         std::make_shared<const Members>(given[members], given.span(members))};
  advise_on_dates(interpreter.session, *inputs.members, interpreter.place_in_script(given.span(members)));
  note_for_report(inputs, interpreter.place_in_script(given.call));
  return inputs;
}

Value answered(const Arguments& given, const std::function<Value(const ValuationInputs&)>& answer,
               std::string_view members) {
  ValuationInputs inputs = inputs_in(given, members);
  const auto result = std::make_shared<Record>(answer(inputs).record());
  result->origin = std::make_shared<Question>(std::move(inputs), given.call);
  return result;
}

Funding funding_in(const Arguments& given) {
  const auto amount = [&](const char* name) {
    return given.has(name) ? std::optional(given.number(name)) : std::nullopt;
  };
  return {amount("assets"), amount("unfunded")};
}

Trials trials_in(const Arguments& given) {
  return {static_cast<std::size_t>(given.whole("trials", 2, limits::trials)),
          static_cast<std::uint64_t>(given.whole("seed", 0, std::numeric_limits<int>::max()))};
}

void refuse_trials(const Arguments& given, std::string_view purpose, const std::string& hint) {
  for (const char* name : {"trials", "seed"}) {
    if (given.has(name)) throw Error(given.span(name), fmt::format("`{}` is for {}", name, purpose), hint);
  }
}

Value sex_in(const Arguments& given) {
  const std::optional<std::string> sex = sex_code(given.text("sex"));
  if (!sex) throw given.not_a("sex", R"("M" or "F")");
  return Value::of_text(*sex);
}

}  // namespace accrue
