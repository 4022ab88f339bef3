// Finds the scripts for `accrue test`, and reads their marks.
#pragma once

#include <filesystem>

#include "lang/words.hpp"

namespace accrue {

/// What `accrue test` can tell of a script without running it.
struct TestScript {
  std::filesystem::path file;
  std::string options;  ///< From a first line `# options: ...`.
  Words inputs;         ///< Its own, and those of the scripts that it uses.
  bool has_checks = false;
  bool check_only = false;  ///< The first line is `# accrue check`.
  bool meant_to_fail = false;
  bool meant_to_warn = false;
};

/// The scripts named, and the .plan files under the folders named, each once. Throws `UsageError`.
std::vector<TestScript> find_scripts(const Words& paths);

}  // namespace accrue
