// `accrue check`, which finds a script's mistakes without its data.
#pragma once

#include "cli/console.hpp"

namespace accrue {

using FindingReader = std::function<void(const Error& finding, std::string_view severity)>;

/// Hands over each "error" and "warning", in the order of the text. Their places last only as long as the call.
void find_mistakes(const Words& files, const Streams& streams, const FindingReader& read);

RunOutcome check_scripts(const Command& command, const Streams& streams);

}  // namespace accrue
