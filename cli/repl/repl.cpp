#include "cli/repl/repl.hpp"

#include <fmt/format.h>
#include <tbb/global_control.h>
#include <unistd.h>

#include <csignal>

#include "cli/help.hpp"
#include "cli/repl/display.hpp"
#include "cli/repl/line_editor.hpp"
#include "cli/repl/transcript.hpp"
#include "runtime/interrupt.hpp"
#include "stdlib/builtins/built_in_tables.hpp"
#include "stdlib/builtins/library.hpp"
#include "stdlib/io/atomic_file.hpp"
#include "stdlib/io/text_file.hpp"

namespace accrue {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view commands_help = R"(
In the REPL an expression prints its value, and _ is the last one. Tab completes a word.
  :help NAME    what a function does, with an example
  :names        the names that you have defined
  :tables       the built-in tables
  :all          the whole of the last value that was cut short
  :load FILE    run a script and keep its names
  :reload       load the last script again
  :save FILE    write what has worked as a script
  :quit         leave, as Ctrl-D does
)";

const Words& command_names() {
  static const Words names{":all", ":help", ":load", ":names", ":quit", ":reload", ":save", ":tables"};
  return names;
}

bool is_command(std::string_view entry) { return trimmed(entry).starts_with(':'); }

fs::path file_after(const std::string& command, std::string_view argument) {
  if (argument.size() >= 2 && argument.front() == '"' && argument.back() == '"') {
    argument = argument.substr(1, argument.size() - 2);
  }
  if (argument.empty()) throw Error(command + " needs a file's name", "Write " + command + " work.plan");
  return argument;
}

/// Unlike in a run, neither a second Ctrl-C nor a slow stop may end the process: there is work to lose.
void survive_ctrl_c() {
  struct sigaction action {};
  action.sa_handler = [](int /*signal*/) { interrupt_requested = true; };
  action.sa_flags = SA_RESTART;
  sigaction(SIGINT, &action, nullptr);
}

class Repl {
 public:
  Repl(const Command& command, const Streams& streams)
      : streams_(streams),
        display_(streams, isatty(STDIN_FILENO) != 0 && isatty(STDOUT_FILENO) != 0),
        session_(display_, [this](const fs::path& file) { return scripts_read_[file] = read_script_file(file); }) {
    install_library(session_);
    session_.load_whole_prelude();
    session_.settings = command.settings;
    session_.tables_folder = command.tables;
    transcript_.library = session_.names();
    if (isatty(STDIN_FILENO) == 0) return;
    survive_ctrl_c();
    editor_.emplace(input_, [this](std::string_view text) { return complete(session_, command_names(), text); });
    streams_.messages << "Accrue " << version() << ". Type :help for help, and Ctrl-D to leave.\n";
  }
  Repl(const Repl&) = delete;
  Repl& operator=(const Repl&) = delete;
  ~Repl() { display_.forget(); }

  int run(const fs::path& first_file) {
    if (!first_file.empty()) attempt([&] { load(first_file); });
    begun_ = true;
    while (!leaving_ && streams_.results) {
      if (const std::optional<std::string> entry = read_entry()) attempt([&] { perform(*entry); });
    }
    return editor_ || !any_failed_ ? exit_status::success : exit_status::fault;
  }

 private:
  std::optional<std::string> read_entry() {
    std::string entry;
    try {
      while (const auto line = editor_ ? editor_->read_line(entry) : input_.take_line()) {
        entry += *line;
        if (trimmed(entry).empty()) return std::nullopt;
        // A person's next line cannot be waited for, but a pasted one is here already.
        if (is_command(entry) || !(is_unfinished(with_subject(entry)) || input_.pipe_follows(!editor_))) return entry;
        entry += '\n';
      }
    } catch (const Interrupted&) {
      if (!editor_) throw;
      interrupt_requested = false;
      input_.discard();
      return std::nullopt;
    }
    leaving_ = entry.empty() || !editor_;
    if (entry.empty()) return std::nullopt;
    entry.pop_back();
    return entry;
  }

  static std::string with_subject(const std::string& entry) {
    return trimmed(entry).starts_with("|>") ? "_ " + std::string(trimmed(entry)) : entry;
  }

  void attempt(const std::function<void()>& work) {
    display_.begin_entry();
    scripts_read_.clear();
    const std::size_t files_before = session_.files_read.size();
    bool worked = false;
    try {
      work();
      worked = true;
    } catch (const UsageError& fault) {
      if (!begun_) throw;
      display_.report(Error(fault.what()));
    } catch (const Interrupted&) {
      if (!editor_) throw;
      streams_.messages << "\ninterrupted\n";
    } catch (const std::exception& fault) {
      for (const Error& error : errors_of(fault)) display_.report(error);
    }
    if (!worked) session_.files_read.resize(files_before);
    session_.free_unreachable();
    any_failed_ = any_failed_ || !worked || !display_.failed_checks.empty();
    if (editor_ && interrupt_requested.exchange(false)) input_.discard();
    streams_.results.flush();
  }

  void perform(const std::string& entry) {
    if (editor_) editor_->remember(entry);
    if (is_command(entry)) return obey(trimmed(entry));
    const std::string text = with_subject(decode_text(entry, "the input"));
    // A setting has nothing to apply to until its script has loaded.
    std::map<std::string, std::string> settings;
    if (transcript_.settings.empty()) settings.swap(session_.settings);
    try {
      session_.run_interactive("repl", text);
    } catch (...) {
      session_.settings.merge(settings);
      throw;
    }
    session_.settings.merge(settings);
    transcript_.steps.push_back({text, {}, scripts_read_, display_.failed_checks});
  }

  void obey(std::string_view line) {
    const std::string word(line.substr(0, line.find_first_of(" \t")));
    const std::string_view argument = trimmed(line.substr(word.size()));
    if (!contains(command_names(), word)) {
      throw Error("there is no command `" + word + "`", suggestion(word, command_names(), "The commands are"));
    }
    if (word == ":load") return load(file_after(word, argument));
    if (word == ":save") return save(file_after(word, argument));
    if (word == ":help") {
      streams_.results << help_text(session_, argument) << (argument.empty() ? commands_help : "");
      return;
    }
    if (!argument.empty()) throw Error(word + " takes nothing after it");
    if (word == ":reload") return reload();
    if (word == ":names") return list_names();
    if (word == ":tables") return list_tables();
    if (word == ":all") return display_.show_all();
    leaving_ = true;
  }

  void load(const fs::path& file) {
    // Even if it fails, so that it can be mended and reloaded.
    if (std::error_code ignored; fs::exists(file, ignored)) last_file_ = file;
    session_.run_file(file);
    transcript_.steps.push_back({"", file, scripts_read_, display_.failed_checks});
    for (const auto& [name, text] : session_.settings) {
      const auto input = session_.names().find(name);
      if (input == session_.names().end()) continue;
      transcript_.settings.emplace(
          name, Transcript::Setting{text, session_.interpreter.value_of(*input->second)->is(Kind::text)});
    }
  }

  void reload() {
    if (last_file_.empty()) throw Error("no script has been loaded", "Write :load FILE first.");
    load(fs::path(last_file_));
  }

  void save(const fs::path& file) {
    if (transcript_.steps.empty()) throw Error("there is nothing to save yet");
    if (fs::exists(file) && !saved_files_.contains(fs::weakly_canonical(file))) {
      throw Error(file.string() + " exists already", "Choose another name: :save replaces only what it wrote itself.");
    }
    const SavedScript script = as_script(transcript_, session_.files_read, file.parent_path());
    write_atomically(file, [&](std::ostream& stream) { stream << script.text; });
    saved_files_.insert(fs::weakly_canonical(file));
    for (const std::string& caution : script.cautions) display_.warn(Error(caution));
    streams_.messages << "saved " << file.string() << '\n';
  }

  void list_names() {
    std::size_t width = 0;
    std::vector<const Symbol*> symbols;
    for (const auto& [name, symbol] : session_.names()) {
      if (symbol->in_library()) continue;
      symbols.push_back(symbol);
      width = std::max(width, name.size());
    }
    if (symbols.empty()) streams_.results << "No names yet. Define one with: let rate = 5%\n";
    for (const Symbol* symbol : symbols) {
      streams_.results << fmt::format("{:{}}  {}\n", symbol->name, width,
                                      brief(*session_.interpreter.value_of(*symbol)));
    }
  }

  void list_tables() {
    for (const BuiltInTable& table : built_in_tables()) {
      const std::string call = fmt::format("table(\"{}\"{})", table.name, table.by_sex ? ", sex" : "");
      streams_.results << call << (table.is_scale ? "  # an improvement scale\n" : "\n");
    }
  }

  Streams streams_;
  Display display_;
  std::map<fs::path, std::string> scripts_read_;
  Session session_;
  Transcript transcript_;
  Input input_;
  std::optional<LineEditor> editor_;  ///< On a terminal.
  fs::path last_file_;
  std::set<fs::path> saved_files_;
  bool any_failed_ = false;
  bool begun_ = false;
  bool leaving_ = false;
};

}  // namespace

int run_repl(const Command& command, const Streams& streams) {
  std::optional<tbb::global_control> threads;
  if (command.threads > 0) threads.emplace(tbb::global_control::max_allowed_parallelism, command.threads);
  return Repl(command, streams).run(command.subject);
}

}  // namespace accrue
