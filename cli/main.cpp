#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdlib>
#include <iostream>
#include <optional>

#include "cli/check.hpp"
#include "cli/console.hpp"
#include "cli/ctrl_c.hpp"
#include "cli/help.hpp"
#include "cli/progress_bar.hpp"
#include "cli/repl/repl.hpp"
#include "cli/run.hpp"
#include "cli/script_tests.hpp"
#include "cli/starter.hpp"
#include "cli/terminal_width.hpp"
#include "runtime/deep_stack.hpp"
#include "runtime/interrupt.hpp"

namespace accrue {
namespace {

int perform(const Command& command, const Streams& streams) {
  switch (command.action) {
    case Command::Action::print: streams.results << command.subject; return exit_status::success;
    case Command::Action::repl: return run_repl(command, streams);
    case Command::Action::check: return check_scripts(command, streams).status;
    case Command::Action::test: return test_scripts(command, streams.results);
    case Command::Action::help: print_help(command, streams); return exit_status::success;
    case Command::Action::start: write_starter(command.subject, streams.results); return exit_status::success;
    default: return run_script(command, streams).status;
  }
}

bool takes_colour(int file) { return isatty(file) != 0 && std::getenv("NO_COLOR") == nullptr; }

/// Charts fit a terminal, and are the same everywhere else.
TextStyle chart_style() {
  constexpr std::size_t widest = 110;
  TextStyle style{.colour = takes_colour(STDOUT_FILENO)};
  style.width = std::min(terminal_width(STDOUT_FILENO, style.width), widest);
  return style;
}

/// The line editor's handler would run on another thread, and free buffers that are in use. It asks the size instead.
void block_resize_signal() {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGWINCH);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
}

int run_program(const Words& words) {
  block_resize_signal();
  const Streams streams{.results = std::cout,
                        .messages = std::cerr,
                        .colour = takes_colour(STDERR_FILENO),
                        .charts = chart_style(),
                        .width = [] { return terminal_width(STDOUT_FILENO, 0); }};
  watch_for_ctrl_c();
  // A limit on file size is then a failed write, as a full disk is.
  std::signal(SIGXFSZ, SIG_IGN);
  std::optional<ProgressBar> bar;
  try {
    if (ProgressBar::is_possible()) bar.emplace();
    const Command command = parse_command(words);
    const int status = with_deep_stack([&] { return perform(command, streams); });
    stop_if_interrupted();
    if (status == exit_status::success) check_written(streams.results.flush());
    return status;
  } catch (const Interrupted&) {
    streams.results.flush();
    exit_interrupted();
  } catch (const std::exception& fault) {
    for (Error& error : errors_of(fault)) {
      error.span = {};  // Its script is gone.
      streams.messages << render(error, "error", streams.colour);
    }
    return dynamic_cast<const UsageError*>(&fault) != nullptr ? exit_status::wrong_call : exit_status::fault;
  }
}

}  // namespace
}  // namespace accrue

int main(int count, char** words) { return accrue::run_program({words + 1, words + count}); }
