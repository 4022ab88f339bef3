#pragma once

#include "cli/console.hpp"

namespace accrue {

/// `accrue check`. Gives the exit status.
int check_scripts(const Command& command, const Streams& streams);

}  // namespace accrue
