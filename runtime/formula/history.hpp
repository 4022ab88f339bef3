// Evaluates pay, totals and accounts, which depend on other years.
#pragma once

#include "runtime/formula/evaluator.hpp"

namespace accrue::formula {

/// As std::floor, which is a call on the oldest processors that the program is built for.
inline int year_of(double time) {
  const int whole = static_cast<int>(time);
  return whole > time ? whole - 1 : whole;
}

/// The operations that read other years: pay, `total` and `account`. Each year is worked out once for a batch.
class History {
 public:
  explicit History(Evaluator& evaluator) : evaluator_(evaluator), program_(evaluator.program_) {}

  Column pay(int year) {
    const std::vector<Column>& known = year >= 0 ? evaluator_.pay_ahead_ : evaluator_.pay_behind_;
    const auto place = static_cast<std::size_t>(year >= 0 ? year : -year - 1);
    if (place >= known.size()) project_pay(year);
    return known[place];
  }
  Column smooth_pay(Evaluator::Frame& frame);
  /// The operands are the formula, its growth, and optionally how many years to keep.
  Column total(Evaluator::Frame& frame, Node node);
  /// The operands are the credit, the interest, their `total`, and optionally the balance at time 0.
  Column account(Evaluator::Frame& frame, Node node);
  /// The operands are the formula, how many years to keep, and how many of the best to take, or 0 for all.
  Column average_without_zeros(Evaluator::Frame& frame, Node node);
  Error explain(Evaluator::Frame& frame, Node node, std::size_t lane);
  using Hire = Evaluator::Hire;
  const Hire& hire();

 private:
  void project_pay(int year);
  Column pay_a_year_before(int year, Column later);
  Column worked(Calculator& calculator, const Hire& hire, int year, Column from, double to);
  Column amount(Node node, const Hire& hire, int year);
  Column grown(Calculator& calculator, Column sum, Node growth, int year, double part);
  Column running_sum(Calculator& calculator, Node node, const Hire& hire, int from_year, double time);
  Column year_by_year(Calculator& calculator, Node node, const Hire& hire, Column from, double to);

  Evaluator& evaluator_;
  const Program& program_;
};

}  // namespace accrue::formula
