#include "cli/command.hpp"

#include <CLI/CLI.hpp>
#include <algorithm>

#include "runtime/session.hpp"
#include "stdlib/io/text_encoding.hpp"

namespace accrue {
namespace {

constexpr int most_threads = 1024;

struct RunOptions {
  std::vector<std::string> settings;
  std::string format = "text";
};

/// The ending keeps a slip such as `--report a.plan b.plan` from replacing a script.
std::string fault_in_page_name(const std::string& name) {
  return lower_case(name).ends_with(".html") || lower_case(name).ends_with(".htm") || names_workbook(name)
             ? ""
             : "the file's name must end in .html, or .xlsx for a workbook";
}

void add_setting_options(CLI::App& app, Command& command, RunOptions& options) {
  app.add_option("--set", options.settings, "Override an `input` of the script; may be repeated")
      ->type_name("NAME=VALUE")
      ->allow_extra_args(false);
  app.add_option("--tables", command.tables, "The folder that soa(NUMBER) reads (default: ACCRUE_TABLES)")
      ->type_name("DIR");
  app.add_option("--threads", command.threads, "The most threads to use (default: one for each core)")
      ->check(CLI::Range(1, most_threads));
}

void add_strict_option(CLI::App& app, Command& command) {
  app.add_flag("--strict", command.strict, "Make every warning a failure");
}

void add_run_options(CLI::App& app, Command& command, RunOptions& options) {
  add_setting_options(app, command, options);
  add_strict_option(app, command);
  app.add_option("--format", options.format, "How results are printed (default: text)")
      ->check(CLI::IsMember({"text", "json", "csv"}));
  app.add_option("--report", command.reports,
                 "Also write a report, as a web page (.html) or a workbook (.xlsx); may be repeated")
      ->type_name("FILE")
      ->allow_extra_args(false)
      ->check(fault_in_page_name);
  app.add_flag("--no-appendix", command.no_appendix,
               "Leave the passed checks, input files and scripts out of the report")
      ->needs("--report");
}

void take_run_options(Command& command, const RunOptions& options) {
  if (options.format == "json") command.format = Format::json;
  if (options.format == "csv") command.format = Format::csv;
  for (const std::string& setting : options.settings) {
    const std::size_t equals = setting.find('=');
    if (equals == 0 || equals == std::string::npos) {
      throw UsageError("--set " + setting + ": write NAME=VALUE, as in --set rate=6%");
    }
    if (!is_utf8_text(setting)) throw UsageError("a value for --set is not UTF-8 text");
    const std::string name(trimmed(std::string_view(setting).substr(0, equals)));
    if (!command.settings.emplace(name, setting.substr(equals + 1)).second) {
      throw UsageError("--set " + name + " is given twice");
    }
  }
}

void require_known_command(const CLI::App& app, const std::string& word) {
  Words names;
  for (const CLI::App* command : app.get_subcommands({})) names.push_back(command->get_name());
  if (word.starts_with('-') || contains(names, word)) return;
  throw UsageError("there is no command `" + word + "`. " +
                   (word.ends_with(".plan") ? "To run a script, write: accrue run " + word
                                            : suggestion(word, names, "The commands are")));
}

/// An expression such as `-log(2)` is not an option.
void protect_leading_minus(std::vector<std::string>& words) {
  if (words.size() < 2 || words[0] != "eval") return;
  std::string& word = words[1];
  if (word.starts_with('-') && !word.starts_with("--") && word != "-h") word.insert(0, " ");
}

void define_commands(CLI::App& app, Command& command, RunOptions& options) {
  app.name("accrue")->description("Accrue: a language for valuing pension plans");
  app.set_version_flag("--version", "accrue " + version());
  app.require_subcommand(0, 1);
  const auto add = [&](const char* name, const char* meaning, Command::Action action) {
    return app.add_subcommand(name, meaning)->callback([&command, action] { command.action = action; });
  };

  CLI::App* run = add("run", "Run a script", Command::Action::run);
  run->add_option("FILE", command.subject, "The script")->required();
  add_run_options(*run, command, options);

  CLI::App* eval = add("eval", "Print the value of an expression", Command::Action::eval);
  eval->add_option("EXPRESSION", command.subject, "An expression, or statements separated by `;`")->required();
  add_run_options(*eval, command, options);

  CLI::App* repl = add("repl", "Work line by line, as `accrue` alone does", Command::Action::repl);
  CLI::Option* first_script = repl->add_option("FILE", command.subject, "A script to load first");
  add_setting_options(*repl, command, options);
  repl->get_option("--set")->needs(first_script);

  CLI::App* check = add("check", "Find the mistakes that need no data, without running", Command::Action::check);
  check->add_option("FILE", command.paths, "The scripts")->required();
  add_strict_option(*check, command);

  CLI::App* test = add("test", "Run scripts, and compare each with the NAME.out beside it", Command::Action::test);
  test->add_option("PATH", command.paths, "Scripts, or folders to search for .plan files")->required();
  test->add_flag("--update", command.update, "Write each NAME.out from what its script prints now");
  add_setting_options(*test, command, options);
  add_strict_option(*test, command);

  CLI::App* start = add("new", "Write a small plan, census and test to start from", Command::Action::start);
  start->add_option("FOLDER", command.subject, "Where to write them; no file is replaced")->required();

  CLI::App* help = add("help", "Explain a function, a word of the language or a topic", Command::Action::help);
  help->add_option("NAME", command.subject, "Leave it out for a list of them all")->allow_extra_args()->join(' ');
  help->add_flag("--markdown", command.markdown, "Print a topic's page of the reference, or else the index");
}

}  // namespace

bool names_workbook(const std::string& report) { return lower_case(report).ends_with(".xlsx"); }

std::string version() { return ACCRUE_VERSION; }

std::vector<CommandHelp> command_help() {
  Command unused;
  RunOptions options;
  CLI::App app;
  define_commands(app, unused, options);
  std::vector<CommandHelp> all;
  for (CLI::App* command : app.get_subcommands({})) {
    const std::string meaning = command->get_description();
    command->description("")->set_help_flag();
    all.push_back({command->get_name(), meaning, command->help("accrue")});
  }
  return all;
}

Command parse_command(std::vector<std::string> words) {
  Command command;
  RunOptions options;
  CLI::App app;
  define_commands(app, command, options);
  if (words.empty()) return {.action = Command::Action::repl};
  require_known_command(app, words.front());
  protect_leading_minus(words);
  std::reverse(words.begin(), words.end());
  try {
    app.parse(words);
  } catch (const CLI::CallForVersion& version) {
    return {.subject = std::string(version.what()) + "\n"};
  } catch (const CLI::CallForHelp&) {
    return {.subject = app.help()};
  } catch (const CLI::ParseError& fault) {
    throw UsageError(std::string(fault.what()) + "\n  See accrue --help.");
  }
  if (command.action == Command::Action::print) throw UsageError("a command is needed\n  See accrue --help.");
  take_run_options(command, options);
  return command;
}

}  // namespace accrue
