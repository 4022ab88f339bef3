// The operations that try a formula at whole years before or after the moment of reading.
#pragma once

#include "runtime/formula/evaluator.hpp"

namespace accrue::formula {

/// What a candidate for `highest` is at a time that does not count.
constexpr double no_candidate = -1e300;

class Search {
 public:
  explicit Search(Evaluator& evaluator) : evaluator_(evaluator), program_(evaluator.program_) {}

  /// The sum of the highest values since hire. The operands are the candidate, how many to take, and optionally
  /// how many years back to look.
  Column highest(Evaluator::Frame& frame, Node node);
  /// The operand is the condition. It fails where that never holds.
  Column years_until(Evaluator::Frame& frame, Node node);
  /// The operand is the condition, which must be false before hire.
  Column years_running(Evaluator::Frame& frame, Node node);
  Error explain(Evaluator::Frame& frame, Node node, std::size_t lane);

 private:
  Column highest_ever(Node node, double time);

  Evaluator& evaluator_;
  const Program& program_;
};

}  // namespace accrue::formula
