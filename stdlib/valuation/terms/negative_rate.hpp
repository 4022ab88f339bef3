// Finds a rate below 0 among those that a script wrote.
#pragma once

#include "runtime/value.hpp"

namespace accrue {

/// Whether it is a number below 0, or a formula that plainly may give one from a schedule or a branch.
bool shows_negative_rate(const Value& rate);

}  // namespace accrue
