#include "cli/script_tests.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <sstream>

#include "cli/check.hpp"
#include "cli/diff.hpp"
#include "cli/run.hpp"
#include "cli/test_script.hpp"
#include "runtime/interrupt.hpp"
#include "stdlib/io/atomic_file.hpp"
#include "stdlib/io/text_file.hpp"

namespace accrue {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view status_mark = "--- exit status ";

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

/// The options that every script gets, with paths that hold in any folder.
Command shared_options(Command command, const std::vector<TestScript>& scripts) {
  if (command.update && !command.settings.empty()) {
    throw UsageError(
        "--update does not go with --set, since later runs would not match\n"
        "  To record a setting, start the script with a line such as `# options: --set rate=6%`.");
  }
  Words inputs;
  for (const TestScript& script : scripts) {
    for (const std::string& name : script.inputs) {
      if (!contains(inputs, name)) inputs.push_back(name);
    }
  }
  for (auto& [name, text] : command.settings) {
    if (!contains(inputs, name)) {
      const std::string hint = suggestion(name, inputs, "The inputs are");
      throw UsageError(std::string(trimmed(fmt::format("--set {0}: no script has `input {0}`. {1}", name, hint))));
    }
    std::error_code ignored;
    if (fs::path(text).has_extension() && fs::is_regular_file(text, ignored)) text = fs::absolute(text).string();
  }
  const char* from_environment = std::getenv("ACCRUE_TABLES");
  if (command.tables.empty() && from_environment != nullptr) command.tables = from_environment;
  if (!command.tables.empty()) command.tables = fs::absolute(command.tables).string();
  return command;
}

/// Splits as a shell would at spaces, keeping what is in quotes together.
Words split_words(const std::string& line) {
  Words words;
  char quote = 0;
  bool in_word = false;
  for (const char c : line) {
    const bool parts_words = quote == 0 && (c == ' ' || c == '\t');
    if (!parts_words && !in_word) words.emplace_back();
    in_word = !parts_words;
    if (quote != 0 ? c == quote : c == '"' || c == '\'') {
      quote = quote != 0 ? '\0' : c;
    } else if (in_word) {
      words.back() += c;
    }
  }
  if (quote != 0) throw UsageError("a quote in the options is never closed");
  return words;
}

/// A script's own options are part of its test, so they outrank those of the call.
Command command_for(const TestScript& script, const Command& shared) {
  Words words = split_words(script.options);
  words.insert(words.begin(), {"run", "./" + script.file.filename().string()});
  Command command = parse_command(words);
  command.subject = script.file.filename().string();
  command.paths = {command.subject};
  for (const auto& setting : shared.settings) {
    if (contains(script.inputs, setting.first)) command.settings.insert(setting);
  }
  if (command.tables.empty()) command.tables = shared.tables;
  if (command.threads == 0) command.threads = shared.threads;
  return command;
}

struct Transcript {
  RunOutcome outcome;
  std::string results;
  std::string messages;
  std::string withheld;  ///< Advice that the golden file does not hold.

  [[nodiscard]] bool succeeded() const { return outcome.status == exit_status::success; }
  /// As a golden file holds it.
  [[nodiscard]] std::string text() const {
    if (succeeded() && messages.empty()) return results;
    return fmt::format("{}--- standard error\n{}{}{}\n", results, messages, status_mark, outcome.status);
  }
};

/// A golden file may be older than a warning, so if one is given, only the advice that it holds is part of the test.
Transcript transcribe(const TestScript& script, const Command& command, const std::optional<std::string>& golden) {
  std::ostringstream results;
  std::ostringstream messages;
  std::string withheld;
  const auto is_recorded = [&](const Error& advice) {
    const std::string text = render(advice, "warning");
    if (!golden || golden->find(text.substr(0, text.find('\n'))) != std::string::npos) return true;
    withheld += text;
    return false;
  };
  const Streams streams{.results = results, .messages = messages, .wants_advice = is_recorded};
  const InFolder folder(fs::absolute(script.file).parent_path());
  const RunOutcome outcome = script.check_only ? check_scripts(command, streams) : run_script(command, streams);
  stop_if_interrupted();
  return {outcome, results.str(), messages.str(), withheld};
}

/// An editor or a checkout may change a golden file's encoding and line ends, and drop its last one.
std::string comparable(std::string text, const fs::path& file) {
  text = decode_text(std::move(text), file.string());
  if (!text.empty() && !text.ends_with('\n')) text += '\n';
  return text;
}

/// A later release may give a function more options, so the hint that lists them is compared only up to the bracket.
std::string without_options(std::string text) {
  constexpr std::string_view hint = "\n  It is written ";
  for (std::size_t at = text.find(hint); at != std::string::npos; at = text.find(hint, at + 1)) {
    const std::size_t end = text.find('\n', at + 1);
    const std::size_t bracket = text.find('(', at);
    if (bracket < end) text.erase(bracket, end - bracket);
  }
  return text;
}

bool records_failure(const std::string& golden) {
  return golden.find(status_mark) != std::string::npos && !golden.ends_with(fmt::format("{}0\n", status_mark));
}

struct Verdict {
  enum class Kind { passed, failed, not_a_test };
  Kind kind = Kind::passed;
  std::string detail = {};
};

Verdict failure(std::string detail) { return {Verdict::Kind::failed, std::move(detail)}; }

Verdict passed(const TestScript& script, const Transcript& now) {
  if (now.withheld.empty()) return {};
  return {.detail = fmt::format("{} passes, but has new warnings. Mend them, or record them with --update.\n{}\n",
                                script.file.string(), now.withheld)};
}

Verdict record(const fs::path& golden, const Transcript& now) {
  write_atomically(golden, [&](std::ostream& stream) { stream << now.text(); });
  const std::string cause = now.messages.substr(0, now.messages.find('\n'));
  return {.detail = fmt::format("updated {}{}\n", golden.string(),
                                now.succeeded() ? "" : ", which records a failure: " + cause)};
}

Verdict without_golden(const TestScript& script, const Transcript& now) {
  if (!now.succeeded()) return failure(now.messages);
  if (script.has_checks) return {};
  if (now.results.empty()) return {Verdict::Kind::not_a_test};
  return failure(
      fmt::format("Nothing checks what it prints. Add an `expect`, or read its results and record them:\n"
                  "  accrue test {} --update\n",
                  script.file.string()));
}

/// Why --strict fails the script, or nothing. Warnings that are meant are left for the golden file to judge.
std::string strict_fault(const TestScript& script, const Transcript& now, bool are_meant, bool has_golden) {
  if (now.outcome.warnings == 0) {
    return script.meant_to_warn && now.succeeded() ? "It is meant to warn, but it does not.\n" : "";
  }
  if (!are_meant) {
    return now.messages +
           "--strict makes every warning a failure. Mend the script, or give it the line `# meant to warn`.\n";
  }
  return has_golden ? "" : now.messages + "Nothing checks its warnings. Read them, and record them with --update.\n";
}

Verdict verdict_on(const TestScript& script, const Command& shared) {
  Command command = command_for(script, shared);
  const bool is_strict = shared.strict || command.strict;
  // One golden file serves with and without --strict, so the run itself is strict only if that failure is the test.
  command.strict = command.strict && script.meant_to_fail;
  const fs::path golden = fs::path(script.file).replace_extension(".out");
  const bool may_withhold = fs::exists(golden) && !shared.update && !is_strict;
  const Transcript now =
      transcribe(script, command, may_withhold ? std::optional(comparable(read_bytes(golden), golden)) : std::nullopt);
  if (is_strict) {
    const std::string fault =
        strict_fault(script, now, script.meant_to_warn || command.strict, shared.update || fs::exists(golden));
    if (!fault.empty()) return failure(fault);
  }
  const auto not_recorded = [&] {
    return failure(now.messages +
                   (shared.update ? "To record this failure, give the script the line `# meant to fail`.\n" : ""));
  };
  // An error may have kept a check from running, which a golden file must not hide either.
  const bool checks_unmet = now.outcome.failed_checks > 0 || (script.has_checks && !now.succeeded());
  if (checks_unmet && !script.meant_to_fail) return not_recorded();
  if (script.meant_to_fail && now.succeeded()) return failure("It is meant to fail, but it does not.\n");

  const std::string printed = now.text();
  if (!fs::exists(golden)) return shared.update && !printed.empty() ? record(golden, now) : without_golden(script, now);

  const std::string bytes = read_bytes(golden);
  if (bytes == printed) return passed(script, now);
  const std::string before = comparable(bytes, golden);
  const std::string after = comparable(printed, script.file);
  if (before == after || differ_only_by_rounding(before, after) ||
      (!shared.update && without_options(before) == without_options(after)))
    return passed(script, now);
  // A slip in a script must not cost the results on record.
  if (!now.succeeded() && !script.meant_to_fail && !records_failure(before)) return not_recorded();
  if (shared.update) return record(golden, now);
  return failure(fmt::format("- {}\n+ printed now\n{}If the change is right, record it with --update.\n",
                             golden.string(), line_diff(before, after)));
}

}  // namespace

int test_scripts(const Command& command, std::ostream& report) {
  const std::vector<TestScript> scripts = find_scripts(command.paths);
  const Command shared = shared_options(command, scripts);
  std::map<Verdict::Kind, std::size_t> counts;
  for (const TestScript& script : scripts) {
    Verdict verdict;
    try {
      verdict = verdict_on(script, shared);
    } catch (const Interrupted&) {
      report << "stopped in " << script.file.string() << '\n';
      throw;
    } catch (const std::exception& error) {
      verdict = failure(render(Error(error.what())));
    }
    ++counts[verdict.kind];
    if (verdict.kind == Verdict::Kind::failed) {
      verdict.detail = fmt::format("FAILED {}\n{}\n", script.file.string(), verdict.detail);
    }
    report << verdict.detail << std::flush;
  }
  const std::size_t passed = counts[Verdict::Kind::passed];
  const std::size_t failed = counts[Verdict::Kind::failed];
  if (const std::size_t others = counts[Verdict::Kind::not_a_test]; others > 0) {
    report << fmt::format("Not counted: {} with no `expect` and nothing to print\n", counted(others, "script"));
  }
  report << fmt::format("{} passed, {} failed\n", passed, failed);
  return passed > 0 && failed == 0 ? exit_status::success : exit_status::fault;
}

}  // namespace accrue
