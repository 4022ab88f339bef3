#pragma once

#include <filesystem>

#include "runtime/value.hpp"

namespace accrue {

/// What `save` does, for any Output to call: writes the value atomically, in the form that the file's extension names.
void save_value(const Value& value, const std::filesystem::path& file);

}  // namespace accrue
