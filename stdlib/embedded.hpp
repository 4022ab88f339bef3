#pragma once

#include <span>
#include <string_view>

namespace accrue {

/// A text file that the build compiled into the program.
struct EmbeddedFile {
  std::string_view name;
  std::string_view text;
};

/// In the order that they are loaded.
std::span<const EmbeddedFile> prelude_files();
std::span<const EmbeddedFile> table_files();
/// The style sheet of `--report`, which the command brings.
std::span<const EmbeddedFile> report_styles();

}  // namespace accrue
