#include <fmt/format.h>

#include <algorithm>

#include "lang/limits.hpp"
#include "stdlib/builtins/funding_policy.hpp"
#include "stdlib/builtins/library.hpp"
#include "stdlib/builtins/questions.hpp"
#include "stdlib/builtins/returns.hpp"
#include "stdlib/valuation/funding/gain_loss.hpp"
#include "stdlib/valuation/terms/assumption_checks.hpp"

namespace accrue {
namespace {

/// The basis's rise in pay, if it is one rate. A scale by age or service says nothing of starting pay.
double general_rise(const Block& basis, const Span& at) {
  try {
    const Value rise = basis.field("salary_growth", at).value_or(0.0);
    if (rise.is(Kind::number)) return rise.number();
  } catch (const Error&) {
    // It depends on the member.
  }
  throw Error(at, "the basis's `salary_growth` differs by member, so it cannot say how starting pay will rise",
              "Write entrants: {profile: PEOPLE, salary_growth: 3%}.");
}

std::optional<Entrants> entrants_in(const Arguments& given, const Block& basis) {
  if (!given.has("entrants")) return std::nullopt;
  const Span at = given.span("entrants");
  const Value& value = given["entrants"];
  if (!value.is(Kind::record) || contains(value.record().names(), "age")) {
    auto profile = std::make_shared<const Members>(value, at);
    if (profile->column("growth") != nullptr)
      throw Error(at, "`growth` is not a member's field", "Write entrants: {profile: PEOPLE, growth: 1%}.");
    return Entrants{std::move(profile), 0, general_rise(basis, at)};
  }
  const Arguments entries = entries_of(given, "entrants", {"profile", "growth", "salary_growth"});
  if (!entries.has("profile"))
    throw Error(at, "`entrants` needs a `profile`", "Write {profile: person(age: 28, salary: 45_000), growth: 1%}.");
  return Entrants{std::make_shared<const Members>(entries["profile"], at),
                  entries.has("growth") ? rate_in(entries, "growth") : 0,
                  entries.has("salary_growth") ? rate_in(entries, "salary_growth") : general_rise(basis, at)};
}

Value forecast_of(const Arguments& given, const ValuationInputs& inputs) {
  const auto years = static_cast<std::size_t>(given.whole("years", 1, limits::forecast_years));
  const Outlook outlook{.years = years,
                        .entrants = entrants_in(given, *inputs.basis),
                        .policy = policy_in(given, inputs.members->valuation_year),
                        .returns = returns_in(given, years),
                        .threshold = given.number("threshold", 0, 5),
                        .bases = bases_in(given),
                        .policy_at = given.span("policy")};
  if (outlook.returns.trials * years > limits::forecast_trial_years) {
    throw Error(fmt::format("{} trials of {} years are more than the limit of {} trial years", outlook.returns.trials,
                            years, limits::forecast_trial_years));
  }
  return forecast(inputs, funding_in(given), outlook);
}

Value percentiles(const Arguments& given) {
  const std::optional<Value> inside =
      given["result"].is(Kind::record) ? given["result"].record().field("trajectories") : std::nullopt;
  const auto* trials = inside ? inside->as<Trajectories>() : nullptr;
  if (trials == nullptr) {
    throw Error(given.span("result"), "`result` must be the result of `forecast`",
                "Give the whole result, not its `years`: the trials are kept beside them.");
  }
  const std::size_t column = given.choice("column", trials->columns());
  std::vector<double> probabilities{0.05, 0.25, 0.5, 0.75, 0.95};
  if (given.has("probabilities")) {
    probabilities = given["probabilities"].is(Kind::list) ? given.numbers("probabilities")
                                                          : std::vector{given.number("probabilities")};
  }
  Words names;
  for (const double probability : probabilities) {
    if (probability < 0 || probability > 1) {
      throw Error(given.span("probabilities"),
                  "a probability must be from 0 to 1, but it is " + number_text(probability), "Write [5%, 50%, 95%].");
    }
    std::string name = fmt::format("p{:.8g}", 100 * probability);
    std::replace(name.begin(), name.end(), '.', '_');
    if (contains(names, name))
      throw Error(given.span("probabilities"), actuarial::percent_text(probability) + " is given twice");
    names.push_back(std::move(name));
  }

  std::vector<std::vector<double>> cells(probabilities.size());
  for (std::size_t year = 0; year < trials->rows; ++year) {
    std::vector<double> figures = trials->figures(column, year);
    const bool has_blank =
        std::any_of(figures.begin(), figures.end(), [](double figure) { return std::isnan(figure); });
    if (!has_blank) std::sort(figures.begin(), figures.end());
    for (std::size_t i = 0; i < probabilities.size(); ++i) {
      const double rank = std::max(1.0, std::ceil(probabilities[i] * static_cast<double>(figures.size()) - 1e-9));
      const double figure = figures[static_cast<std::size_t>(rank) - 1];
      cells[i].push_back(has_blank || std::isinf(figure) ? std::nan("") : figure);
    }
  }
  Fields columns{{"year", make_numbers(trials->rows, [&](std::size_t year) { return trials->year_of(year); })}};
  for (std::size_t i = 0; i < names.size(); ++i) columns.emplace_back(names[i], make_numbers(std::move(cells[i])));
  return make_rows(std::move(columns));
}

}  // namespace

void add_funding(const Topic& topic) {
  topic.add(
      {.signature = "gain_loss(plan, basis, before[], after[]; method)",
       .meaning =
           "An analysis of gains and losses: why the liability changed between two censuses a year apart. Members are "
           "matched by `id`. The later census must still list each member who left, with the cause in a column `exit`. "
           "A part above 0 raised the liability. So a loss is positive, and a gain is negative.",
       .formula = "closing_liability = opening_liability + sum(parts.amount)",
       .example = R"(gain_loss(sample_plan, sample_basis, sample_member with {id: "A"}, )"
                  R"(sample_member with {id: "A", age: 46, service: 13, salary: 65_000}, method: projected_unit))",
       .body =
           [](const Arguments& given) {
             const auto analysed = [&](const ValuationInputs& inputs) {
               return gain_loss(inputs, given["after"], given.span("after"));
             };
             return answered(given, analysed, "before");
           },
       .in_formulas = InFormulas::never});
  topic.add(
      {.signature = "forecast(plan, basis, members[]; method, assets?, unfunded?, years = 30, returns[]?, entrants[]?, "
                    "policy?, trials = 10000, seed = 1, threshold = 80%)",
       .meaning = "Projects a plan and its fund from the valuation year, for `years` more years. The result has two "
                  "tables, `years` and `funding`. `returns` is what the fund earns: a rate, a list by year, "
                  "`lognormal(...)` or a file of scenarios. `entrants` are the people who replace leavers, or "
                  "{profile:, growth:, salary_growth:}. `policy` is a record that sets the contributions. To amortize "
                  "the unfunded liability, it takes `amortize`, `payments`, `growth`, `period`, `smooth`, `corridor` "
                  "and the plan's existing `bases`. To fix contributions as a share of pay instead, it takes `rate` "
                  "(employer and members together) or `employer_rate` (the employer alone). The result then has a "
                  "`funding_period`, in years or \"never\". With several trials of returns, the tables show means, and "
                  "the result also has `chance_below_threshold` and `chance_of_running_out`.",
       .formula = "next assets = (assets + contribution) * (1 + return) - benefits with their interest",
       .example = "forecast(sample_plan, sample_basis, sample_member, method: entry_age_normal, assets: 50_000, years: "
                  "3).years",
       .body = [](const Arguments& given) { return answered(given, std::bind_front(forecast_of, given)); },
       .in_formulas = InFormulas::never});
  topic.add({.signature = "lognormal(mean, sd)",
             .meaning = "Independent yearly returns for `forecast`, with this arithmetic mean and standard deviation.",
             .formula = "log(1 + return) is normal, with variance log(1 + (sd / (1 + mean)) ^ 2)",
             .example = "lognormal(mean: 7%, sd: 11%)",
             .body = [](const Arguments& given) {
               return std::make_shared<Lognormal>(rate_in(given, "mean"), given.number("sd", 0, 1));
             }});
  topic.add({.signature = "percentiles(result, column, probabilities[]?)",
             .meaning = "The percentiles of one column of a forecast, year by year, for a fan chart. The rows have "
                        "`year`, then `p5 p25 p50 p75 p95`, or the percentiles that you give as `probabilities`.",
             .example =
                 "forecast(sample_plan, sample_basis, sample_member, method: projected_unit, assets: 80_000, years: 3, "
                 R"(returns: lognormal(6%, 10%)) |> percentiles("funded_ratio"))",
             .body = percentiles,
             .in_formulas = InFormulas::never});
}

}  // namespace accrue
