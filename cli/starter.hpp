#pragma once

#include <filesystem>
#include <ostream>

namespace accrue {

/// `accrue new`: writes the files of cli/starter into the folder, or none of them, and says what to do next.
void write_starter(const std::filesystem::path& folder, std::ostream& report);

}  // namespace accrue
