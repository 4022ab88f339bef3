#pragma once

#include "stdlib/valuation/batch.hpp"

namespace accrue {

/// One way for a batch's members to leave. The batch is at its time.
struct Exit {
  std::size_t cause;
  double time;
  Column probability;
  Column rate;    ///< The basis's rate for its year, before it competes with the others.
  int year = -1;  ///< The last year at whose start the member was at work.
};

/// A sum over members' futures. Exits and work come in order of time.
class Future {
 public:
  virtual ~Future() = default;
  virtual void leave(const Exit& exit) = 0;
  /// Pay and contributions at `time`, where the batch is, count for the expected part of a year `worked`.
  virtual void work(double /*time*/, const Column& /*worked*/) {}
};

/// Lists a batch's exits. Every question is answered from this one list.
class Exits {
 public:
  /// Under continuous timing, each year is cut into at least `parts`.
  explicit Exits(Batch& batch, int parts = 1)
      : batch_(batch),
        model_(batch.model),
        parts_(std::max(parts, model_.bends_per_year)),
        rates_(model_.decrements),
        probabilities_(model_.decrements) {}

  /// For members who are at work at the start of the year `from`. Those who have already left exit at once.
  void list(Future& future, int from = 0) { list(future, from, std::numeric_limits<int>::max()); }
  /// Stops at the start of the year `to`, and gives the chance of being at work then, which lasts for the batch.
  Column list(Future& future, int from, int to);

 private:
  /// False when nobody is left.
  bool retire(Future& future, int year);
  void pass_year(Future& future, int year);
  void pass_continuously(Future& future, int year);
  /// The batch is at `time`.
  void leave(Future& future, int year, double time, std::span<const Column> probabilities);

  Batch& batch_;
  const Model& model_;
  int parts_;
  Calculator year_;  ///< For results that last the year.
  Accumulator at_work_;
  std::vector<Column> rates_;
  std::vector<Column> probabilities_;
};

}  // namespace accrue
