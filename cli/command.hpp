// The command line, and the exit statuses.
#pragma once

#include <map>
#include <string>
#include <vector>

namespace accrue {

namespace exit_status {
constexpr int success = 0;
constexpr int fault = 1;
constexpr int wrong_call = 2;
constexpr int interrupted = 130;
}  // namespace exit_status

enum class Format { text, json, csv };

/// What the command line asks for.
struct Command {
  enum class Action { print, repl, run, eval, check, test, help, start };

  Action action = Action::print;
  std::string subject;  ///< The text to print, the file to run or the expression.
  std::map<std::string, std::string> settings;
  std::string tables;
  Format format = Format::text;
  std::vector<std::string> reports;  ///< The pages and workbooks to write.
  bool no_appendix = false;
  std::size_t threads = 0;  ///< 0 for every core.
  std::vector<std::string> paths;
  bool strict = false;  ///< A warning is a failure.
  bool update = false;
  bool markdown = false;
};

struct CommandHelp {
  std::string name;
  std::string meaning;
  std::string usage;
};

/// Whether a report of this name is a workbook, not a page.
bool names_workbook(const std::string& report);

std::string version();
std::vector<CommandHelp> command_help();

/// Reads the words after the program's name. Throws `UsageError`.
Command parse_command(std::vector<std::string> words);

}  // namespace accrue
