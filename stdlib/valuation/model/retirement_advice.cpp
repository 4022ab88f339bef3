#include "stdlib/valuation/model/retirement_advice.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "stdlib/valuation/model/cause_words.hpp"

namespace accrue {
namespace {

/// Retirement in ill health can come at any age, as a decrement does.
bool is_named_like_retirement(const std::string& name) {
  const Words words = split(lower_case(name), '_');
  const auto says_so = [](const std::string& word) { return word == "drop" || word.starts_with("retir"); };
  const auto says_otherwise = [](const std::string& word) { return contains({"out", "ill", "health", "pre"}, word); };
  return meaning_of(name) == Meaning::unknown && std::ranges::any_of(words, says_so) &&
         std::ranges::none_of(words, says_otherwise);
}

void review_retiring_decrement(Compilation& compilation, std::size_t place) {
  const Cause& cause = compilation.model.causes[place];
  if (!cause.span.in_user_script() || !is_named_like_retirement(cause.name)) return;
  Error warning(
      cause.span,
      fmt::format("`{}` is a decrement, so the entry age look-back does not treat it as retirement", cause.name),
      fmt::format("Make it a kind of retirement: retirement_rate = {{retirement: RATE, {}: RATE}}. If it is "
                  "not one, end this line with `# as meant`.",
                  cause.name));
  warning.notes = {
      "The look-back blends a decrement's rates for two years of service, but reads retirement's at the true service."};
  compilation.suspect(compilation.at_some_exit(place, compilation.ask.always, true), place, warning);
}

void review_unpaid_kind(Compilation& compilation, std::size_t place) {
  const Cause& kind = compilation.model.causes[place];
  if (!kind.clauses.empty()) return;
  compilation.suspect(
      compilation.at_some_exit(place, compilation.ask.always), place,
      {kind.span, fmt::format("the plan pays nothing to those who retire by `{}`", kind.name),
       fmt::format("`on retirement` is for that kind alone. Write `on retirement, {0} pay ...`, or `on {0} pay 0` if "
                   "nothing is due.",
                   kind.name)});
}

}  // namespace

void review_retirements(Compilation& compilation) {
  const Model& model = compilation.model;
  for (std::size_t place = 1; place < model.first_status(); ++place) {
    if (model.is_retirement(place)) {
      review_unpaid_kind(compilation, place);
    } else if (model.method.since_entry) {
      review_retiring_decrement(compilation, place);
    }
  }
}

}  // namespace accrue
