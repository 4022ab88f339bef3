#include "cli/script_tests.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <sstream>

#include "cli/check.hpp"
#include "cli/diff.hpp"
#include "cli/run.hpp"
#include "runtime/interrupt.hpp"
#include "stdlib/io/atomic_file.hpp"
#include "stdlib/io/text_file.hpp"

namespace accrue {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view options_mark = "# options:";
constexpr std::string_view check_mark = "# accrue check";
constexpr std::string_view failure_mark = "# meant to fail";

std::vector<fs::path> find_scripts(const Words& paths) {
  std::vector<fs::path> scripts;
  for (const std::string& path : paths) {
    if (!fs::exists(path)) throw UsageError(fmt::format("there is no file or folder {}", path));
    if (!fs::is_directory(path)) {
      scripts.emplace_back(path);
      continue;
    }
    std::vector<fs::path> found;
    for (const fs::directory_entry& entry : fs::recursive_directory_iterator(path)) {
      if (entry.path().extension() == ".plan" && !entry.is_directory()) found.push_back(entry.path());
    }
    if (found.empty()) throw UsageError(fmt::format("there is no .plan file in {}", path));
    std::sort(found.begin(), found.end());
    scripts.insert(scripts.end(), found.begin(), found.end());
  }
  return scripts;
}

/// A test runs in its own folder, so that its messages name the same files from wherever it is started.
class InFolder {
 public:
  explicit InFolder(const fs::path& folder) { fs::current_path(folder); }
  InFolder(const InFolder&) = delete;
  InFolder& operator=(const InFolder&) = delete;
  ~InFolder() {
    std::error_code ignored;
    fs::current_path(before_, ignored);
  }

 private:
  fs::path before_ = fs::current_path();
};

struct Transcript {
  Outcome outcome;
  std::string text;
  std::string messages;
  bool meant_to_fail = false;
  bool has_checks = false;
};

/// Empty for a script that cannot be read: running it says why.
Words lines_of(const fs::path& script) {
  try {
    return split(read_text_file(script), '\n');
  } catch (const Error&) {
    return {};
  }
}

Transcript transcribe(const fs::path& script) {
  const Words lines = lines_of(script);
  Words words{"run", "./" + script.filename().string()};
  if (!lines.empty() && lines.front().starts_with(options_mark)) {
    const Words options = split_words(lines.front().substr(options_mark.size()));
    words.insert(words.end(), options.begin(), options.end());
  }
  Command command = parse_command(words);
  command.subject = script.filename().string();

  std::ostringstream results;
  std::ostringstream messages;
  const InFolder folder(fs::absolute(script).parent_path());
  command.paths = {command.subject};
  const Outcome outcome = !lines.empty() && trimmed(lines.front()) == check_mark
                              ? Outcome{check_scripts(command, {results, messages})}
                              : run_script(command, {results, messages});
  Transcript transcript{outcome, results.str(), messages.str()};
  if (outcome.status != exit_status::success || !transcript.messages.empty()) {
    transcript.text += fmt::format("--- standard error\n{}--- exit status {}\n", transcript.messages, outcome.status);
  }
  for (const std::string& line : lines) {
    if (line.starts_with(failure_mark)) transcript.meant_to_fail = true;
    if (trimmed(line).starts_with("expect ")) transcript.has_checks = true;
  }
  return transcript;
}

std::optional<std::string> read_golden(const fs::path& file) {
  if (!fs::exists(file)) return std::nullopt;
  std::ifstream stream(file, std::ios::binary);
  if (!stream) throw Error(fmt::format("cannot read {}", file.string()));
  std::ostringstream text;
  text << stream.rdbuf();
  return text.str();
}

void write_golden(const fs::path& file, const std::string& text) {
  write_atomically(file, [&](std::ostream& stream) { stream << text; });
}

/// Why the test fails, if it does.
std::optional<std::string> fault_of(const fs::path& script, bool update, std::ostream& report) {
  const Transcript now = transcribe(script);
  const int status = now.outcome.status;
  // An error may have kept a check from running, which a golden file must not hide either.
  const bool checks_unmet = now.outcome.failed_checks > 0 || (now.has_checks && status != exit_status::success);
  if (checks_unmet && !now.meant_to_fail) {
    return now.messages +
           (update ? fmt::format("To record the failure of a script with `expect` in it, give it the line `{}`.\n",
                                 failure_mark)
                   : "");
  }
  if (now.meant_to_fail && status == exit_status::success) return "It is meant to fail, but it does not.\n";

  const fs::path golden = fs::path(script).replace_extension(".out");
  const std::optional<std::string> expected = read_golden(golden);
  if (expected.value_or("") == now.text) return std::nullopt;
  if (update) {
    write_golden(golden, now.text);
    report << "updated " << golden.string();
    if (status != exit_status::success) {
      report << ", which records a failure: " << now.messages.substr(0, now.messages.find('\n'));
    }
    report << '\n';
    return std::nullopt;
  }
  if (expected) return fmt::format("- {}\n+ printed now\n{}", golden.string(), line_diff(*expected, now.text));
  return status == exit_status::success ? std::nullopt : std::optional(now.messages);
}

}  // namespace

int test_scripts(const Command& command, std::ostream& report) {
  const std::vector<fs::path> scripts = find_scripts(command.paths);
  std::size_t failed = 0;
  for (const fs::path& script : scripts) {
    std::optional<std::string> fault;
    try {
      fault = fault_of(script, command.update, report);
    } catch (const Interrupted&) {
      throw;
    } catch (const std::exception& error) {
      fault = render(Error(error.what()));
    }
    if (!fault) continue;
    ++failed;
    report << "FAILED " << script.string() << '\n' << *fault << std::endl;
  }
  report << fmt::format("{} passed, {} failed\n", scripts.size() - failed, failed);
  return failed == 0 ? exit_status::success : exit_status::fault;
}

}  // namespace accrue
