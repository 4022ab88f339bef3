#include "cli/test_script.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "lang/parser.hpp"
#include "lang/use_chain.hpp"
#include "runtime/session.hpp"
#include "stdlib/io/text_file.hpp"

namespace accrue {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view options_mark = "# options:";

std::vector<fs::path> scripts_under(const std::string& folder) {
  std::vector<fs::path> found;
  for (fs::recursive_directory_iterator entry(folder), end; entry != end; ++entry) {
    if (entry->path().filename().string().starts_with('.')) {
      entry.disable_recursion_pending();
    } else if (entry->path().extension() == ".plan" && !entry->is_directory()) {
      found.push_back(entry->path());
    }
  }
  if (found.empty()) throw UsageError(fmt::format("there is no .plan file in {}", folder));
  std::sort(found.begin(), found.end());
  return found;
}

void read_marks(TestScript& script, std::string_view text) {
  const Words lines = split(text, '\n');
  if (!lines.empty() && lines.front().starts_with(options_mark)) {
    script.options = lines.front().substr(options_mark.size());
  }
  script.check_only = !lines.empty() && trimmed(lines.front()) == "# accrue check";
  for (const std::string& line : lines) {
    if (line.starts_with("# meant to fail")) script.meant_to_fail = true;
    if (line.starts_with("# meant to warn")) script.meant_to_warn = true;
    // For a script that does not parse.
    if (trimmed(line).starts_with("expect ")) script.has_checks = true;
  }
}

TestScript read_script(const fs::path& file) {
  TestScript script{.file = file};
  std::set<fs::path> seen;
  for (std::vector<fs::path> unread{file}; !unread.empty();) {
    const fs::path next = unread.back();
    unread.pop_back();
    const bool own = seen.empty();
    try {
      if (!seen.insert(UseChain::identity(next)).second) continue;
      const Source source{next.string(), read_script_file(next), next.parent_path()};
      if (own) read_marks(script, source.text);
      for (const ast::Statement& statement : parse(source)) {
        if (statement.kind == ast::Statement::Kind::expect && own) script.has_checks = true;
        if (statement.kind == ast::Statement::Kind::input) script.inputs.push_back(statement.name.text);
        if (statement.kind == ast::Statement::Kind::use) unread.push_back(source.folder / statement.name.text);
      }
    } catch (const std::exception&) {
      continue;  // Running the script says what is wrong.
    }
  }
  return script;
}

}  // namespace

std::vector<TestScript> find_scripts(const Words& paths) {
  std::vector<TestScript> scripts;
  std::set<fs::path> seen;
  for (const std::string& path : paths) {
    if (!fs::exists(path)) throw UsageError(fmt::format("there is no file or folder {}", path));
    const bool is_folder = fs::is_directory(path);
    if (!is_folder && fs::path(path).extension() == ".out") {
      throw UsageError(fmt::format("{} holds results; name the script beside it, or its folder", path));
    }
    for (const fs::path& file : is_folder ? scripts_under(path) : std::vector<fs::path>{path}) {
      if (seen.insert(fs::absolute(file).lexically_normal()).second) scripts.push_back(read_script(file));
    }
  }
  return scripts;
}

}  // namespace accrue
