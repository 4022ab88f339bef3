#pragma once

#include <deque>
#include <unordered_map>

#include "runtime/formula/calculator.hpp"

namespace accrue::formula {

/// Runs a program for one batch of members at one moment. An operation runs when its result is first
/// wanted, so a branch that nobody in the batch takes costs nothing. One for each thread.
class Worksheet {
 public:
  explicit Worksheet(const Program& program);

  /// Forgets what the last cohort's members had in common.
  void start_cohort();
  /// Forgets the last batch. Set `inputs` after this.
  void start_batch(std::size_t width);
  void move_to(double time) { move(frames_.front(), time); }

  Column read(Node node) { return read(frames_.front(), node); }
  /// At another moment. The result lasts for the batch.
  Column read_at(Node node, double time);
  /// Why `node` failed in this lane.
  [[nodiscard]] Error failure(Node node, std::size_t lane, double time);
  /// The input whose blank caused the last `failure`, if that was its cause.
  [[nodiscard]] const Input* blank_input() const { return blank_input_; }

  /// For results that last until the next `move_to`.
  Calculator& now() { return frames_.front().calculator; }
  /// For results that last for the batch.
  Calculator& batch() { return lasting_.calculator; }

  double handle(const Value& value);
  [[nodiscard]] const Value& object(double handle) const { return objects_[static_cast<std::size_t>(handle)]; }
  [[nodiscard]] Value value(Node node, double lane) const;
  /// Formulas that make an object for each member would fill memory. `forget_objects` voids every handle.
  [[nodiscard]] bool is_crowded() const;
  void forget_objects();

  std::vector<Column> inputs;

 private:
  friend class History;
  struct Slot {
    Column column;
    std::uint64_t stamp = 0;
  };
  struct Frame {
    double time = 0;
    std::uint64_t stamp = 0;
    std::vector<Slot> slots;
    double* shared = nullptr;  ///< The cohort's results at this time, by `shared_place_`.
    Calculator calculator;
  };
  /// One formula's amounts in each past year, and their running sum.
  struct Years {
    std::uint64_t stamp = 0;
    std::vector<Column> amounts;
    std::vector<Column> sums;
  };
  struct TextHash {
    using is_transparent = void;
    std::size_t operator()(std::string_view text) const { return std::hash<std::string_view>()(text); }
  };
  using Memo = std::unordered_map<std::string, double, TextHash, std::equal_to<>>;

  Column read(Frame& frame, Node node) {
    const Slot& slot = frame.slots[static_cast<std::size_t>(node)];
    return slot.stamp == frame.stamp ? slot.column : refresh(frame, node);
  }
  Column refresh(Frame& frame, Node node);
  Column compute(Frame& frame, Node node);
  Column look_up(Frame& frame, const Operation& operation);
  Column call(Frame& frame, Node node);
  double call_once(Node node, std::span<const double> operands);
  Value run_host(const Operation& operation, std::span<const double> operands) const;
  void move(Frame& frame, double time);
  /// Runs `work` on a frame at `time`.
  template <class Work>
  auto at(double time, const Work& work);
  Error explain(Frame& frame, Node node, std::size_t lane);

  const Program& program_;
  std::size_t width_ = lane_group;
  std::uint64_t clock_ = 0;
  Frame lasting_;  ///< What does not depend on time.
  std::deque<Frame> frames_;
  std::size_t open_frames_ = 1;

  std::vector<int> shared_place_;
  std::size_t shared_count_ = 0;
  std::unordered_map<double, std::vector<double>> shared_;

  std::vector<Value> objects_;
  Memo texts_;
  std::vector<Memo> calls_;
  std::size_t remembered_ = 0;

  std::vector<Years> years_;
  std::vector<Column> pay_ahead_, pay_behind_;
  bool growth_reads_pay_;
  const Input* blank_input_ = nullptr;
};

template <class Work>
auto Worksheet::at(double time, const Work& work) {
  if (open_frames_ == frames_.size()) frames_.emplace_back().slots.resize(program_.size());
  Frame& frame = frames_[open_frames_++];
  move(frame, time);
  auto result = work(frame);
  --open_frames_;
  return result;
}

}  // namespace accrue::formula
