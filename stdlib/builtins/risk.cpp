#include <fmt/format.h>

#include "runtime/session.hpp"
#include "stdlib/actuarial/risk_measures.hpp"
#include "stdlib/builtins/library.hpp"
#include "stdlib/builtins/longevity_option.hpp"
#include "stdlib/builtins/questions.hpp"
#include "stdlib/valuation/cost/breakdowns.hpp"
#include "stdlib/valuation/risk/longevity_loss.hpp"
#include "stdlib/valuation/risk/loss_distribution.hpp"
#include "stdlib/valuation/risk/simulation.hpp"

namespace accrue {
namespace {

using actuarial::RiskMeasures;
using Ask = actuarial::Estimate (RiskMeasures::*)(double) const;
enum class By : std::uint8_t { exact, normal, simulation };

/// A loss, and the distributions that have been asked of it.
class LossValue final : public Object {
 public:
  LossValue(ValuationInputs inputs, const actuarial::LongevityModel& model) : loss(std::move(inputs)) {
    if (!model.sources.empty()) longevity.emplace(loss, model);
  }
  [[nodiscard]] std::string noun() const override { return "the distribution of a loss"; }

  std::vector<double> simulated(const Trials& trials) const {
    return longevity ? longevity->simulated(trials.count, trials.seed) : simulate(loss, trials.count, trials.seed);
  }

  const RiskMeasures& measures(By by, const Trials& trials) const {
    std::unique_ptr<RiskMeasures>& known = known_[by];
    if (!known || (by == By::simulation && sampled_ != trials)) known = found(by, trials);
    if (by == By::simulation) sampled_ = trials;
    return *known;
  }

  Loss loss;  ///< On the basis as it is.
  std::optional<LongevityLoss> longevity;

 private:
  std::unique_ptr<RiskMeasures> found(By by, const Trials& trials) const {
    if (by == By::simulation) return std::make_unique<actuarial::SampleMeasures>(simulated(trials));
    if (longevity)
      return std::make_unique<actuarial::MixedMeasures>(by == By::exact ? longevity->exact() : longevity->normal());
    if (by == By::exact) return std::make_unique<actuarial::ExactMeasures>(exact_distribution(loss));
    return std::make_unique<actuarial::NormalMeasures>(loss.moments.mean, std::sqrt(loss.moments.variance));
  }

  mutable std::map<By, std::unique_ptr<RiskMeasures>> known_;
  mutable Trials sampled_{};
};

Value loss_by_member(const Loss& loss) {
  std::vector<double> sds;
  std::vector<double> shares;
  for (const double variance : loss.variances) {
    sds.push_back(std::sqrt(variance));
    shares.push_back(variance == 0 ? 0 : variance / loss.moments.variance);
  }
  return member_rows(loss.cohorts,
                     {{"mean", &loss.means}, {"variance", &loss.variances}, {"sd", &sds}, {"variance_share", &shares}});
}

Value scenario_rows(const LossValue& value) {
  const std::vector<LongevityLoss::Scenario> all =
      value.longevity ? value.longevity->scenarios : std::vector<LongevityLoss::Scenario>{{1, value.loss.moments}};
  return make_rows({{"mean", make_numbers(all.size(), [&](std::size_t i) { return all[i].moments.mean; })},
                    {"sd", make_numbers(all.size(), [&](std::size_t i) { return std::sqrt(all[i].moments.variance); })},
                    {"probability", make_numbers(all.size(), [&](std::size_t i) { return all[i].chance; })}});
}

void add_split(const Arguments& given, const std::shared_ptr<const LossValue>& value, Fields& shown, Fields& unshown) {
  const std::optional<LongevityLoss>& both = value->longevity;
  const double chance = both ? both->chance_variance : value->loss.moments.variance;
  // What is left when the table makes no difference is rounding.
  const bool matters = both && both->longevity_variance > 1e-24 * std::pow(both->moments.mean, 2);
  const double longevity = matters ? both->longevity_variance : 0;
  const double unexplained = matters ? both->unexplained_variance / longevity : 0;
  shown.insert(shown.end(), {{"chance_variance", chance},
                             {"longevity_variance", longevity},
                             {"longevity_share", matters ? longevity / (chance + longevity) : 0}});
  unshown.insert(unshown.end(), {{"estimated_share", unexplained},
                                 {"by_scenario", deferred([value] { return scenario_rows(*value); })}});
  if (unexplained <= 0.05) return;
  given.interpreter().session.advise(
      Error(given.span("longevity"),
            fmt::format("{:.0f}% of `longevity_variance` is only a rough estimate", 100 * unexplained),
            "Longer lives raise some of this plan's costs and lower others. Measure its parts one at a time."));
}

Value loss_of(const Arguments& given, ValuationInputs inputs) {
  const actuarial::LongevityModel model =
      given.has("longevity") ? longevity_in(given, *inputs.members) : actuarial::LongevityModel();
  const auto value = std::make_shared<const LossValue>(std::move(inputs), model);
  const auto& [mean, variance, third] = value->longevity ? value->longevity->moments : value->loss.moments;
  const double sd = std::sqrt(variance);
  // What is left of a certain sum's variance is rounding, and has no shape.
  const double skewness =
      sd > 1e-12 * std::abs(mean) && variance > 1e-14 * value->loss.scale ? third / variance / sd : 0;
  Fields shown{{"mean", mean}, {"variance", variance}, {"sd", sd}, {"skewness", skewness}};
  Fields unshown{{"by_member", deferred([value] { return loss_by_member(value->loss); })}, {"distribution", value}};
  if (given.has("longevity")) add_split(given, value, shown, unshown);
  return make_record(std::move(shown), std::move(unshown));
}

const LossValue& loss_in(const Arguments& given) {
  const Value& loss = given["loss"];
  const std::optional<Value> inside = loss.is(Kind::record) ? loss.record().field("distribution") : loss;
  if (inside && inside->as<LossValue>() != nullptr) return *inside->as<LossValue>();
  if (loss.is(Kind::number))
    throw Error(given.span("loss"), "`loss` must be the result of loss(plan, basis, members), not numbers",
                R"(For a simulated answer, give that result and by: "simulation".)");
  throw given.not_a("loss", "the result of loss(plan, basis, members)");
}

By way_in(const Arguments& given) {
  const auto by = static_cast<By>(given.choice("by", {"exact", "normal", "simulation"}));
  if (by != By::simulation) refuse_trials(given, "a simulation", R"(Add by: "simulation".)");
  return by;
}

/// A quantile, chance or tail mean that the grid cannot vouch for is never given without its bound.
void require_sharp(const RiskMeasures& measures, const actuarial::Estimate& estimate, bool is_amount,
                   bool offers_bound) {
  constexpr double loosest = 0.2;
  const double scale =
      is_amount ? std::max(std::abs(estimate.value), measures.quantile(0.9).value - measures.quantile(0.1).value) : 1;
  if (estimate.error <= loosest * scale) return;
  throw Error(fmt::format("the grid is too coarse for this: the answer, {:.6g}, may be out by {:.2g}", estimate.value,
                          estimate.error),
              offers_bound ? R"(Use by: "simulation", or add with_error: true to take the answer with its bound.)"
                           : R"(Use by: "simulation".)");
}

Value measure(const Arguments& given, Ask ask, bool of_probability) {
  const LossValue& loss = loss_in(given);
  const By by = way_in(given);
  const Trials trials = trials_in(given);
  const double argument = of_probability ? given.number("probability", 0, 1) : given.number("amount");
  const double tail = ask == &RiskMeasures::tail_mean ? 1 - argument : std::min(argument, 1 - argument);
  if (of_probability && by == By::simulation && tail * static_cast<double>(trials.count) < 1 - 1e-9) {
    throw Error(given.span("probability"),
                fmt::format("{} trials are too few to see so far into the tail", trials.count),
                R"(Ask for more `trials:`, or use by: "exact".)");
  }
  if (given.truth("with_error") && by == By::normal) {
    throw Error(given.span("with_error"), "the normal approximation has no error bound",
                R"(Compare it with by: "exact".)");
  }
  if (given.truth("with_error") && by == By::exact && loss.longevity) {
    throw Error(given.span("with_error"), "with `longevity`, the answer has no strict bound on its error",
                R"(Compare it with by: "simulation".)");
  }
  const RiskMeasures& measures = loss.measures(by, trials);
  const actuarial::Estimate estimate = (measures.*ask)(argument);
  if (!given.truth("with_error")) {
    if (by == By::exact) require_sharp(measures, estimate, of_probability, !loss.longevity);
    return estimate.value;
  }
  return make_record({{"value", estimate.value}, {by == By::exact ? "error_bound" : "standard_error", estimate.error}});
}

Value histogram(const Arguments& given) {
  constexpr double tail = 1e-4;
  const RiskMeasures& measures = loss_in(given).measures(way_in(given), trials_in(given));
  const int most_bins = given.whole("bins", 1, 10'000);
  const double low = measures.quantile(tail).value;
  const double range = measures.quantile(1 - tail).value - low;
  if (range <= 0 || most_bins == 1)
    return make_rows({{"loss", make_numbers({low + range / 2})}, {"probability", make_numbers({1})}});

  // Bins are centred on round numbers.
  const double narrowest = range / (most_bins - 1);
  const double unit = std::pow(10.0, std::floor(std::log10(narrowest)));
  double width = 10 * unit;
  for (const double multiple : {5.0, 4.0, 2.5, 2.0, 1.0})
    width = multiple * unit >= narrowest ? multiple * unit : width;
  const double first = std::round(low / width);
  const auto bins = static_cast<int>(std::round((low + range) / width) - first) + 1;
  std::vector<double> losses;
  std::vector<double> chances;
  double above = 1;
  for (int bin = 0; bin < bins; ++bin) {
    losses.push_back((first + bin) * width + 0.0);
    const double next = bin + 1 < bins ? measures.chance_above(losses.back() + width / 2).value : 0;
    chances.push_back(above - next);
    above = next;
  }
  return make_rows({{"loss", make_numbers(std::move(losses))}, {"probability", make_numbers(std::move(chances))}});
}

}  // namespace

void add_risk(const Topic& topic) {
  topic.add(
      {.signature = "loss(plan, basis, members[]; longevity?)",
       .meaning =
           "The probability distribution of a plan's loss, which is the present value of its benefits less members' "
           "contributions. The result has `mean`, `variance`, `sd` and `skewness`, and the rows `by_member`. Members "
           "are independent lives, and interest and pay are as assumed. Without `longevity` the figures are exact, and "
           "the mean follows the formula below. `longevity` adds the risk that the mortality table is wrong for "
           "everyone. Give it standard deviations, such as {level: 10%, trend: 0.5%}, or a model such as `lee_carter`. "
           "The figures are then estimated from scenarios, and the mean moves a little. The variance is split into "
           "`chance_variance`, which more members diversify, and `longevity_variance`, which they do not.",
       .formula = "mean = pv_benefits - pv_contributions",
       .example = "loss(sample_plan, sample_basis, sample_member)",
       .body = [](const Arguments& given) { return answered(given, std::bind_front(loss_of, given)); },
       .in_formulas = InFormulas::never});
  topic.add({.signature = R"(quantile(loss, probability; by = "exact", trials = 10000, seed = 1, with_error = false))",
             .meaning =
                 "The least amount that covers the loss with this probability: the value at risk (VaR). `by` chooses "
                 "how it is found: \"exact\", \"normal\" for the normal approximation, or \"simulation\". With "
                 "`with_error: true`, the result is a record of the `value` and its `error_bound` or `standard_error`.",
             .formula = "the least x for which P(loss <= x) >= probability",
             .example = "quantile(loss(sample_plan, sample_basis, sample_member), 95%)",
             .body = [](const Arguments& given) { return measure(given, &RiskMeasures::quantile, true); },
             .in_formulas = InFormulas::never});
  topic.add({.signature = R"(chance_above(loss, amount; by = "exact", trials = 10000, seed = 1, with_error = false))",
             .meaning = "The chance that the loss is more than an amount. The options are those of `quantile`.",
             .formula = "P(loss > amount)",
             .example = "chance_above(loss(sample_plan, sample_basis, sample_member), 200_000)",
             .body = [](const Arguments& given) { return measure(given, &RiskMeasures::chance_above, false); },
             .in_formulas = InFormulas::never});
  topic.add({.signature = R"(tail_mean(loss, probability; by = "exact", trials = 10000, seed = 1, with_error = false))",
             .meaning = "The mean loss in the worst outcomes: for 95%, the worst 5%. It is also called CTE, TVaR or "
                        "expected shortfall. The options are those of `quantile`.",
             .formula = "the mean of quantile(loss, u), for u from probability to 1",
             .example = "tail_mean(loss(sample_plan, sample_basis, sample_member), 95%)",
             .body = [](const Arguments& given) { return measure(given, &RiskMeasures::tail_mean, true); },
             .in_formulas = InFormulas::never});
  topic.add(
      {.signature = R"(histogram(loss; bins = 40, by = "exact", trials = 10000, seed = 1))",
       .meaning =
           "A histogram of the loss, as rows to `plot`. There are about `bins` rows, each with the `loss` at the "
           "middle of a bin and the `probability` of that bin. The first and last bins also include the far tails.",
       .example = "histogram(loss(sample_plan, sample_basis, sample_member), bins: 8)",
       .body = histogram,
       .in_formulas = InFormulas::never});
  topic.add({.signature = "simulate(loss; trials = 10000, seed = 1)",
             .meaning = "Simulates the loss, and gives a list with one figure for each trial. The same `seed` gives "
                        "the same list, however many threads the run uses.",
             .example = "simulate(loss(sample_plan, sample_basis, sample_member), trials: 5)",
             .body =
                 [](const Arguments& given) {
                   const Trials trials = trials_in(given);
                   return make_numbers(loss_in(given).simulated(trials));
                 },
             .in_formulas = InFormulas::never});
}

}  // namespace accrue
