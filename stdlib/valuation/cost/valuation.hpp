// Values a plan for all its members.
#pragma once

#include "stdlib/valuation/engine/cohorts.hpp"

namespace accrue {

struct Funding {
  std::optional<double> assets;
  std::optional<double> unfunded;
};

/// What a plan costs, in all and for each member.
class Valuation {
 public:
  struct Totals {
    double benefits = 0, salary = 0, contributions = 0, payroll = 0, liability = 0, normal_cost = 0;
    double first_contributions = 0;  ///< The part of `contributions` that falls in the coming year.
  };
  /// By place in the cohorts' order. Each covers all of a row's `count` lives.
  struct ByMember {
    std::vector<double> benefits, salary, liability, normal_cost;
    std::vector<double> contributions, payroll, first_contributions;  ///< Only with `Detail::every_total`.
  };
  /// What is kept for each member.
  enum class Detail : std::uint8_t { costs, every_total };

  Valuation(ValuationInputs inputs, const Funding& funding, Detail detail = Detail::costs);
  Valuation(const Valuation&) = delete;
  Valuation& operator=(const Valuation&) = delete;
  ~Valuation() = default;

  /// Modified duration: it values the plan twice more.
  [[nodiscard]] double duration() const;
  /// The same for each of several groups, which have these `sums`. `group_of` is by member.
  [[nodiscard]] std::vector<double> durations(const std::vector<Totals>& sums,
                                              const std::vector<std::uint32_t>& group_of) const;
  /// A column of `by_member` for a batch's members, over the value of their benefits.
  [[nodiscard]] Column per_benefit(const std::vector<double>& column, Batch& batch) const;

  Model model;
  Cohorts cohorts;
  Funding funding;
  double assets = 0;
  double unfunded = 0;  ///< What a method that spreads from today sets aside.
  Totals totals;
  ByMember by_member;

 private:
  /// The value of what a method spreads over, in all and in the first year.
  struct Spread {
    std::vector<double> all, first;
  };

  Spread value_members(bool from_entry, Detail detail);
  [[nodiscard]] Valuation with_interest_shifted(double rise) const;
  [[nodiscard]] std::vector<double> own_assets() const;
  [[nodiscard]] double set_aside() const;
  void pool(const Spread& spread, double covered);
  void spread_singly(const Spread& spread, std::vector<double> covered, double shared);
};

}  // namespace accrue
