// Writes a file whole or not at all.
#pragma once

#include <filesystem>
#include <functional>
#include <ostream>

namespace accrue {

/// Where a write to `file` goes, by one name however it is spelt, and whether or not the file exists yet.
std::filesystem::path destination(const std::filesystem::path& file);

/// Replaces the file with all that `write` puts out, or throws and leaves it as it was. The file keeps its
/// permissions, and a symbolic link is followed. A device or a pipe is written to directly.
void write_atomically(const std::filesystem::path& file, const std::function<void(std::ostream&)>& write);

}  // namespace accrue
