// Lists every way in which a batch of members can leave, with its time and probability.
#pragma once

#include "stdlib/valuation/engine/batch.hpp"

namespace accrue {

/// One way for a batch's members to leave. The batch is at its time.
struct Exit {
  std::size_t cause;
  double time;
  Column probability;
  Column rate;          ///< The basis's rate for its year, before it competes with the others.
  int year = -1;        ///< The last year at whose start the member was at work.
  double unworked = 0;  ///< The share of that year's pay that has been counted as `Work`, but that this leaver misses.
};

/// Pay and contributions as they are at `time`, where the batch is.
struct Work {
  double time;
  Column worked;  ///< The expected part of a year.
  double paid_at;
};

/// A sum over members' futures. Exits and work come in order of time.
class ExitVisitor {
 public:
  virtual ~ExitVisitor() = default;
  virtual void leave(const Exit& exit) = 0;
  virtual void work(const Work& /*work*/) {}
};

/// Lists a batch's exits. Every question is answered from this one list.
class Exits {
 public:
  /// Under continuous timing, each year is cut into at least `parts`.
  explicit Exits(Batch& batch, int parts = 1)
      : batch_(batch),
        model_(batch.model),
        parts_(std::max(parts, model_.bends_per_year)),
        rates_(model_.first_status()),
        probabilities_(model_.first_status()) {}

  static constexpr int for_ever = std::numeric_limits<int>::max();

  /// For members who are at work at the start of the year `from`. Those who have already left exit at once.
  void list(ExitVisitor& visitor, int from = 0) { list(visitor, from, for_ever); }
  /// Stops at the start of the year `to`, and gives the chance of being at work then, which lasts for the batch.
  Column list(ExitVisitor& visitor, int from, int to, Column at_work = 1.0);

 private:
  /// False when nobody is left.
  bool retire(ExitVisitor& visitor, int year);
  void pass_year(ExitVisitor& visitor, int year);
  /// Finds the rates and probabilities of a stage, which begin at `first`. Gives the chance of staying through it.
  Column face(const Stage& stage, std::size_t first, int year, const Column& at_work);
  void pass_continuously(ExitVisitor& visitor, int year);
  /// Gives each kind its share of an exit by retirement.
  void leave_by_kind(ExitVisitor& visitor, const Exit& exit);
  void leave(ExitVisitor& visitor, const Exit& exit);

  Batch& batch_;
  const Model& model_;
  int parts_;
  Calculator year_;  ///< For results that last the year.
  Accumulator at_work_;
  std::vector<Column> rates_;  ///< In the order of the stages.
  std::vector<Column> probabilities_;
};

}  // namespace accrue
