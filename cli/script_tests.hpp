#pragma once

#include "cli/console.hpp"

namespace accrue {

/// `accrue test`. Gives the exit status.
int test_scripts(const Command& command, std::ostream& report);

}  // namespace accrue
