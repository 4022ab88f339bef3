// Warns of a spouse's age that stands still until the exit.
#pragma once

#include "stdlib/valuation/model/compilation.hpp"

namespace accrue {

/// Call it as soon as an `on` clause has been compiled.
void advise_on_spouse_ages(const Model& model, const Block::Entry& clause);

}  // namespace accrue
