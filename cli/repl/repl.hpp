#pragma once

#include "cli/console.hpp"

namespace accrue {

/// `accrue repl`: runs what arrives on standard input until it ends. Returns the exit status.
int run_repl(const Command& command, const Streams& streams);

}  // namespace accrue
