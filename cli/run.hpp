// `accrue run` and `accrue eval`.
#pragma once

#include "cli/console.hpp"

namespace accrue {

/// Faults are reported on the streams. Only `Interrupted` is thrown.
RunOutcome run_script(const Command& command, const Streams& streams);

}  // namespace accrue
