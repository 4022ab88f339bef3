// Compiles a basis's rates of retirement and of decrement.
#pragma once

#include "stdlib/valuation/model/compilation.hpp"

namespace accrue {

void read_retirement(Compilation& compilation);
void read_decrements(Compilation& compilation);
/// A rate is read at the start of its year, but what it has inside `at_exit` is read so many `years` on, at its exits.
Node looking_ahead(formula::Program& program, Node rate, double years);

}  // namespace accrue
