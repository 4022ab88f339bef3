#pragma once

#include <filesystem>

#include "runtime/value.hpp"
#include "stdlib/io/read_options.hpp"

namespace accrue {

/// The `Rows` under the header of a text file or a workbook, with names as `column_name` gives them.
Value read_rows(const std::filesystem::path& file, const ReadOptions& options = {});

}  // namespace accrue
