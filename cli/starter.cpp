#include "cli/starter.hpp"

#include <fmt/format.h>

#include "runtime/session.hpp"
#include "stdlib/embedded.hpp"
#include "stdlib/io/atomic_file.hpp"

namespace accrue {
namespace {

namespace fs = std::filesystem;

/// So that the commands that are printed can be pasted.
std::string for_shell(const fs::path& path) {
  std::string text = (path.string().starts_with('-') ? "./" : "") + path.string();
  if (text.find_first_of(" \t\"'\\$&;|<>()*?[]{}#~`!") == std::string::npos) return text;
  std::string quoted = "'";
  for (const char c : text) quoted += c == '\'' ? "'\\''" : std::string(1, c);
  return quoted + "'";
}

void require_room(const fs::path& folder) {
  if (folder.empty()) throw UsageError("the folder needs a name, as in: accrue new my-plan");
  std::error_code ignored;
  Words taken;
  for (const EmbeddedFile& file : starter_files()) {
    if (fs::exists(fs::symlink_status(folder / file.name, ignored))) taken.emplace_back(file.name);
  }
  if (taken.empty()) return;
  throw Error(fmt::format("{} already has {}, so nothing was written", folder.string(), listed(taken)),
              "Name another folder.");
}

}  // namespace

void write_starter(const fs::path& folder, std::ostream& report) {
  require_room(folder);
  std::error_code fault;
  fs::create_directories(folder, fault);
  if (fault) throw Error(fmt::format("cannot make the folder {}: {}", folder.string(), fault.message()));

  Words written;
  try {
    for (const EmbeddedFile& file : starter_files()) {
      write_atomically(folder / file.name, [&](std::ostream& stream) { stream << file.text; });
      written.emplace_back(file.name);
    }
  } catch (const std::exception&) {
    for (const std::string& name : written) fs::remove(folder / name, fault);
    throw;
  }
  report << fmt::format(
      "Wrote {0} in {1}.\n\n"
      "Value the plan, and again at another rate:\n"
      "  accrue run {2}\n"
      "  accrue run {2} --set rate=6%\n"
      "Put your own rules in valuation.plan and your own members in members.csv. To look up a word:\n"
      "  accrue help plan\n"
      "See how the results differ from those in valuation.out, and record them when they are right:\n"
      "  accrue test {3}\n"
      "  accrue test {3} --update\n",
      listed(written), folder.string(), for_shell(folder / "valuation.plan"), for_shell(folder));
}

}  // namespace accrue
