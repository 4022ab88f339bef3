#include "stdlib/valuation/forecast.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>

#include "runtime/interrupt.hpp"

namespace accrue {
namespace {

using actuarial::FundYear;

constexpr std::size_t main_columns = 11;

/// Measured from the first trial, so that trials which agree give just their own figure.
double mean(const std::vector<double>& figures) {
  double gaps = 0;
  for (const double figure : figures) gaps += figure - figures.front();
  return figures.front() + gaps / static_cast<double>(figures.size());
}

Value mean_rows(const Trajectories& trials, std::size_t first, std::size_t end) {
  Fields columns;
  for (std::size_t column = 0; column < end; column = std::max(column + 1, first)) {
    columns.emplace_back(Trajectories::columns()[column], make_numbers(trials.rows, [&](std::size_t year) {
                           return mean(trials.figures(column, year));
                         }));
  }
  return make_rows(std::move(columns));
}

}  // namespace

Trajectories::Trajectories(const actuarial::Fund& fund, const Outlook& outlook, double first_year)
    : trials(outlook.returns.trials),
      rows(outlook.years + 1),
      plan_(fund.plan()),
      paths_(trials * rows),
      first_year_(first_year) {
  const auto run = [&](const tbb::blocked_range<std::size_t>& some) {
    std::vector<double> returns(outlook.returns.fill ? outlook.years : 0);
    for (std::size_t trial = some.begin(); trial < some.end(); ++trial) {
      stop_if_interrupted();
      if (outlook.returns.fill) outlook.returns.fill(trial, returns);
      fund.run(returns, std::span(paths_).subspan(trial * rows, rows));
    }
  };
  const tbb::blocked_range<std::size_t> all(0, trials, 256);
  trials == 1 ? run(all) : tbb::parallel_for(all, run);
  const auto overflows = [](const FundYear& year) {
    return !std::isfinite(year.assets + year.liability + year.contribution);
  };
  if (std::any_of(paths_.begin(), paths_.end(), overflows)) throw Error("the result is too large to hold");
}

const Words& Trajectories::columns() {
  static const Words names{"year",
                           "actives",
                           "pensioners",
                           "payroll",
                           "benefits",
                           "normal_cost",
                           "contribution",
                           "liability",
                           "assets",
                           "unfunded",
                           "funded_ratio",
                           "smoothed_assets",
                           "amortization",
                           "member_contributions",
                           "contribution_rate",
                           "investment_gain"};
  return names;
}

std::vector<double> Trajectories::figures(std::size_t column, std::size_t year) const {
  const actuarial::PlanYear& plan = plan_[year];
  const auto ratio = [](double part, double whole) { return whole == 0 ? std::nan("") : part / whole; };
  std::vector<double> found(trials);
  for (std::size_t trial = 0; trial < trials; ++trial) {
    const FundYear& fund = paths_[trial * rows + year];
    found[trial] = std::array{year_of(year),
                              plan.actives,
                              plan.pensioners,
                              plan.payroll,
                              plan.benefits,
                              fund.normal_cost,
                              fund.contribution,
                              fund.liability,
                              fund.assets,
                              fund.liability - fund.assets,
                              ratio(fund.assets, fund.liability),
                              fund.smoothed_assets,
                              fund.amortization,
                              plan.member_contributions,
                              ratio(fund.contribution, plan.payroll),
                              fund.investment_gain}[column];
  }
  return found;
}

double Trajectories::chance_of(const std::function<bool(const FundYear&)>& test) const {
  double count = 0;
  for (std::size_t trial = 0; trial < trials; ++trial) {
    const std::span<const FundYear> path = std::span(paths_).subspan(trial * rows, rows);
    count += std::any_of(path.begin() + 1, path.end(), test) ? 1 : 0;
  }
  return count / static_cast<double>(trials);
}

Value forecast(const Question& question, const Funding& funding, const Outlook& outlook) {
  const Valuation today(question, funding);
  const actuarial::Policy& policy = outlook.policy;
  const std::size_t span = outlook.years + static_cast<std::size_t>(policy.amortize) + 1;
  const actuarial::Interest& interest = plan_interest(today.model);
  std::vector<double> rates(span);
  for (std::size_t year = 0; year < span; ++year) rates[year] = interest.forward_rate(static_cast<double>(year));
  const bool needs_later_payroll = policy.level_percent && !policy.growth;
  const actuarial::Fund fund(project(today, span, outlook.entrants, needs_later_payroll ? span : outlook.years),
                             std::move(rates), policy, today.assets,
                             today.model.method.spreads_from_today() ? std::optional(today.unfunded) : std::nullopt);
  const auto trials = std::make_shared<const Trajectories>(fund, outlook, question.members->valuation_year.value_or(0));

  Fields chances{{"trials", Value::of_count(trials->trials)},
                 {"chance_below_threshold", trials->chance_of([&](const FundYear& year) {
                    return year.assets < outlook.threshold * year.liability;
                  })},
                 {"chance_of_running_out", trials->chance_of([](const FundYear& year) { return year.assets < 0; })}};
  Fields shown;
  Fields unshown{
      {"funding", deferred([trials] { return mean_rows(*trials, main_columns, Trajectories::columns().size()); })},
      {"trajectories", trials}};
  Fields& home = outlook.returns.is_random ? shown : unshown;
  home.insert(home.end(), chances.begin(), chances.end());
  shown.emplace_back("years", mean_rows(*trials, 0, main_columns));
  return make_record(std::move(shown), std::move(unshown));
}

}  // namespace accrue
