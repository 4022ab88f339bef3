// Reads an exit's payments as far as they have been earned at an earlier time.
#pragma once

#include "runtime/formula/rewriter.hpp"
#include "stdlib/valuation/model/compilation.hpp"

namespace accrue {

/// The copies that are made here are read at that earlier time, while the evaluator stands at the exit. So a part that
/// is left as it is gives its earlier value, and one under `Op::at_current_time` its value at the exit.

/// For an `attribute`: `at_exit` looks ahead, and an account has interest up to the exit.
formula::Rewriter seen_before_exit(formula::Program& program);

/// Gives each benefit of an `on` clause its `earned`, or refuses a term that does not say how it is earned.
void read_as_earned(Compilation& compilation);

}  // namespace accrue
