// When in the year members leave and are paid.
#pragma once

#include "stdlib/valuation/model/model.hpp"

namespace accrue {

/// Gives the model its causes of exit, named and timed but with no rates yet, and the stages of its year.
void read_timing(Model& model);
/// Refuses a `timing` for what can have none. The kinds of retirement must have been read.
void check_timed_causes(const Model& model);

}  // namespace accrue
