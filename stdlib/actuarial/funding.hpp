#pragma once

#include <optional>
#include <span>
#include <vector>

namespace accrue::actuarial {

/// A plan's members in one year, when the assumptions about them come true. Values are in that year's money.
struct PlanYear {
  double actives = 0, pensioners = 0, payroll = 0, member_contributions = 0;
  double benefits = 0;
  double benefits_at_end = 0;   ///< With interest to the end of the year.
  double benefits_timed = 0;    ///< Each payment times the part of the year that has gone.
  double interest_forgone = 0;  ///< On pensions that are valued at a lower rate in payment.
  double pv_benefits = 0, liability = 0, normal_cost = 0;
  double spread = 0, first_spread = 0;  ///< The value of what the method spreads over: in all, and in this year.

  void add(const PlanYear& other, double times);
};

struct Policy {
  int amortize = 20;
  bool level_percent = false;
  std::optional<double> growth;  ///< Of level percent payments. Without it they follow the payroll.
  bool open = false;
  int smooth = 1;
  std::optional<double> corridor;
};

struct FundYear {
  double normal_cost = 0, contribution = 0, liability = 0, assets = 0;
  double smoothed_assets = 0, amortization = 0, investment_gain = 0;
};

/// Carries a fund forward under a funding policy. Contributions are paid at the start of each year.
class Fund {
 public:
  /// `plan` and `interest` reach `policy.amortize` years past the last that is asked for. With a `frozen`
  /// unfunded amount, the method spreads whatever the assets and that amount leave uncovered.
  Fund(std::vector<PlanYear> plan, std::vector<double> interest, const Policy& policy, double assets,
       std::optional<double> frozen);

  /// Fills `path`, which has one more year than there are `returns`. With none, the fund earns what is assumed.
  void run(std::span<const double> returns, std::span<FundYear> path) const;
  [[nodiscard]] const std::vector<PlanYear>& plan() const { return plan_; }

 private:
  [[nodiscard]] double smoothed(std::span<const FundYear> so_far) const;
  [[nodiscard]] double next_assets(std::size_t year, double invested, std::optional<double> actual) const;

  std::vector<PlanYear> plan_;
  std::vector<double> interest_;
  Policy policy_;
  double assets_;
  std::optional<double> frozen_;
  std::vector<std::vector<double>> instalments_;  ///< For 1 to be paid off from each year, what is due in each after.
  std::vector<double> rounding_;                  ///< By year, the size below which a figure is only rounding.
};

}  // namespace accrue::actuarial
