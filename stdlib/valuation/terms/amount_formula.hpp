// Works out the amounts of a stream whose payments change, for one member or for a batch.
#pragma once

#include <tbb/enumerable_thread_specific.h>

#include "runtime/formula/evaluator.hpp"
#include "stdlib/actuarial/stream.hpp"
#include "stdlib/valuation/terms/capped_rise.hpp"
#include "stdlib/valuation/terms/payment_function.hpp"

namespace accrue {

/// The traced amount and rise of one stream, as a program of their own whose time is the payment's.
class AmountFormula {
 public:
  /// What the formulas read at the exit, in the order of `captured`. A blank has failed.
  struct AtExit {
    actuarial::Calendar calendar;
    std::span<const Value> values;
    std::span<const formula::Column> columns = {};  ///< For a batch. One that is not uniform replaces its value.
  };

  /// In these the amount is that of one unit.
  struct Rise {
    formula::Node plain = formula::no_node;
    formula::Node fallback = formula::no_node;  ///< Read in its place when that fails for anyone.
    CappedRise capped = {};                     ///< The same rise, if it has that form, for a pension of `scale` units.
    formula::Node scale = formula::no_node;
  };

  /// The amount or the rise may be missing. `noun` is for messages: "payment".
  AmountFormula(const PaymentVariables& variables, formula::Node amount, Rise rise, std::string_view noun);

  /// The times on whose anniversaries the amount may change.
  [[nodiscard]] std::vector<double> changes(const actuarial::Calendar& calendar) const;
  /// For one member, with 0 where there is none. `value` has refused any such step that can be paid.
  [[nodiscard]] std::vector<double> amounts(const actuarial::Steps& steps, const AtExit& exit) const;
  /// For one member. It throws the error of the first payment that fails.
  [[nodiscard]] double value(const actuarial::StepWeights& worth, const AtExit& exit) const;
  [[nodiscard]] formula::Column values(const actuarial::StepWeights& worth, const AtExit& exit,
                                       formula::Calculator& calculator) const;

  std::vector<formula::Node> captured;

 private:
  /// What the formulas come to at each step, as far as that is the same for every member.
  struct Shared {
    std::vector<double> cuts;
    double elapsed = 0, first_rise = 1;
    std::vector<double> results = {};
    std::vector<double> at_rises = {};  ///< For rises that fall between two instalments.
  };
  struct ThreadState {
    std::unique_ptr<formula::Evaluator> evaluator;
    std::array<double, 3> calendar{};
    std::vector<std::pair<Value, double>> handles;  ///< The latest for each input.
    std::map<double, Shared> by_start;              ///< For this calendar.
    formula::Accumulator rises, sum;
  };

  ThreadState& prepare(const actuarial::Steps& steps, const AtExit& exit, std::size_t width) const;
  /// Calls `take(step, amount)` for each step that has a weight, or for all if there are no weights.
  template <class Take, class Fail>
  void each_step(ThreadState& state, const actuarial::Steps& steps, std::span<const double> weights, const Take& take,
                 const Fail& fail) const;
  /// In one pass over the lanes. It fails wherever the plain formula is needed.
  formula::Column capped_rise(formula::Evaluator& evaluator, formula::Column amount, formula::Column rises) const;
  [[noreturn]] void refuse(ThreadState& state, formula::Node node, double time, const AtExit& exit) const;

  std::shared_ptr<formula::Program> program_ = std::make_shared<formula::Program>();
  formula::Node amount_;
  Rise rise_;
  bool reads_age_, reads_spouse_age_, reads_year_;
  std::string_view noun_;
  /// For each way of reading past the end of a schedule.
  mutable tbb::enumerable_thread_specific<std::array<ThreadState, 2>> states_;
};

}  // namespace accrue
