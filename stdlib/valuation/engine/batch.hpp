// The members who are being valued together, and the reading of formulas for them.
#pragma once

#include "runtime/formula/evaluator.hpp"
#include "runtime/progress.hpp"
#include "stdlib/valuation/model/model.hpp"

namespace accrue {

using formula::Accumulator;
using formula::Calculator;
using formula::Column;

/// Members who lie together in the cohorts' order: one cohort, with service in the same half year.
struct Group {
  std::size_t first;
  std::size_t size;
  bool starts_cohort;
};

/// The members being worked on, one group at a time, with the model's formulas read for them.
class Batch {
 public:
  explicit Batch(const Model& model) : model(model), evaluator(*model.program), handles_(model.input_columns.size()) {}

  /// `order` has the members that the groups' places stand for.
  void start(std::span<const Group> groups, std::span<const std::uint32_t> order);
  /// Moves on to the next group, if there is one.
  bool next();

  void move_to(double time) { evaluator.move_to(time_ = time); }
  /// A failure is an error only for a member whose `weight` is not 0. For the others the result is 0.
  Column read(Node node, const Column& weight) {
    const Column column = evaluator.read(node);
    return column.has_failures() ? report_failed_lanes(column, node, time_, weight, evaluator.now()) : column;
  }
  /// At another time. The result lasts for the group.
  Column read_at(Node node, double time, const Column& weight) {
    return read_at(node, time, weight, evaluator.batch());
  }
  Column read_at(Node node, double time, const Column& weight, Calculator& keeper);
  /// The value today of 1 at `time`.
  Column discount(double time, const Column& weight) {
    return time == time_ ? read(model.discount, weight) : read_at(model.discount, time, weight, evaluator.now());
  }
  /// Today's, or the look-back's.
  [[nodiscard]] const std::vector<Cause>& causes() const { return looks_back ? model.look_back.causes : model.causes; }
  /// Adds the member and the age to an error.
  [[noreturn]] void blame(Error error, std::size_t lane, double time) const;

  /// Whether a blank has spoilt this member's figures. The run will end with an error.
  [[nodiscard]] bool has_blank(std::size_t lane) const { return !has_blank_.empty() && has_blank_[lane]; }
  /// Over the members, each as many times as their `count`.
  [[nodiscard]] double sum(const Column& column) const;
  [[nodiscard]] std::size_t width() const { return width_; }
  [[nodiscard]] std::size_t member(std::size_t lane) const { return members[std::min(lane, members.size() - 1)]; }

  const Model& model;
  formula::Evaluator evaluator;
  std::span<const std::uint32_t> members;
  std::size_t first = 0;  ///< The first member's place in the cohorts' order.
  std::size_t cause = 0;  ///< The members' status, or `Model::retirement` when they are active.
  double age = 0;         ///< It is whole if they are active.
  Column count;           ///< 0 in the lanes that only pad the group.
  /// In the entry age look-back, tables and schedules have no ends, and a formula may fail for an unreal exit.
  bool looks_back = false;
  std::pair<int, std::size_t> year_and_cause;  ///< Of the exit in hand.
  MemberFaults blanks;
  Progress* progress = nullptr;

 private:
  Column read_leniently(const Column& column, Node node, double time, Calculator& calculator);
  formula::Evaluator& lenient_evaluator();
  Column report_failed_lanes(Column column, Node node, double time, const Column& weight, Calculator& calculator);
  Column gather(const std::vector<double>& numbers);
  Column gather_handles(const CodedList& column);

  std::span<const Group> groups_;
  std::span<const std::uint32_t> order_;
  std::size_t width_ = 0;
  double time_ = 0;
  double lives_ = 0;
  std::vector<double> handles_;                  ///< Of the cohort's values of the inputs that are not numbers.
  std::vector<bool> has_blank_;                  ///< By lane.
  std::unique_ptr<formula::Evaluator> lenient_;  ///< Only for what has failed, so that the usual path pays nothing.
  bool lenient_has_group_ = false;
};

}  // namespace accrue
