#include "stdlib/valuation/model/timing.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "stdlib/valuation/model/settings.hpp"

namespace accrue {
namespace {

void time_each_cause(std::vector<Cause>& causes, const Record& timings, const Span& at) {
  for (Cause& cause : causes) {
    if (const std::optional<Value> timing = timings.field(cause.name))
      cause.timing = static_cast<Timing>(choice_of(*timing, {"start", "middle", "end"}, cause.name, at));
  }
}

}  // namespace

void read_timing(Model& model) {
  const Block& basis = *model.inputs.basis;
  const Value timing = fixed_setting(basis, "timing");
  model.timed_by_cause = timing.is(Kind::record);
  if (!model.timed_by_cause)
    model.timing = static_cast<Timing>(chosen(basis, "timing", {"start", "middle", "end", "continuous"}, 1));
  model.competing =
      static_cast<Competing>(chosen(basis, "competing", {"uniform", "constant_force", "half", "given"}, 0));
  // A variant cannot take an entry away, so `pay_timing` is no error under continuous timing.
  model.paid_mid_year = chosen(basis, "pay_timing", {"start", "middle"}, 0) == 1 && model.timing != Timing::continuous;

  model.causes.push_back({.name = "retirement"});
  for (const Block::Entry* entry : basis.all(ast::Entry::Kind::decrement))
    model.causes.push_back({.name = entry->name(), .span = entry->span(), .timing = model.timing});
  model.decrements = model.causes.size() - 1;
  if (model.timed_by_cause) time_each_cause(model.causes, timing.record(), basis.setting("timing")->span());

  for (const Timing point : {Timing::start, Timing::middle, Timing::end, Timing::continuous}) {
    Stage stage{point, {}};
    for (std::size_t cause = model.timed_by_cause ? 0 : 1; cause < model.causes.size(); ++cause) {
      if (model.causes[cause].timing == point) stage.causes.push_back(cause);
    }
    if (!stage.causes.empty() || point == model.timing) model.stages.push_back(std::move(stage));
  }
}

void check_timed_causes(const Model& model) {
  if (!model.timed_by_cause) return;
  const Value timings = fixed_setting(*model.inputs.basis, "timing");
  const Span at = model.inputs.basis->setting("timing")->span();
  Words names;
  for (const Cause& cause : std::span(model.causes).first(1 + model.decrements)) names.push_back(cause.name);
  for (const std::string& name : timings.record().names()) {
    if (contains(names, name)) continue;
    if (std::ranges::count(model.causes, name, &Cause::name) > 0) {
      throw Error(at, fmt::format("`{}` is a kind of retirement, so it has no timing of its own", name),
                  "The timing of `retirement` is for every kind.");
    }
    throw Error(at, fmt::format("`timing` names `{}`, which is not a cause of exit in this basis", name),
                name == "pay" || name == "salary" ? R"(Pay has its own entry: pay_timing = "middle".)"
                                                  : suggestion(name, names, "Its causes are"));
  }
}

}  // namespace accrue
