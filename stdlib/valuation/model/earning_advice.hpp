// Checks that a plan says how its benefits are earned, and that the method heeds it.
#pragma once

#include "stdlib/valuation/model/compilation.hpp"

namespace accrue {

/// Under a method that follows the formula nothing is guessed: this throws for a term with none of the words for
/// earning.
void require_earning_words(const Compilation& compilation, const Clause& clause);

/// Warns of an age inside `earned` and a service outside it, and of an older method that prorates a frozen benefit.
void review_earning(Compilation& compilation);

}  // namespace accrue
