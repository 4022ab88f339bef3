#include "cli/ctrl_c.hpp"

#include <unistd.h>

#include <csignal>
#include <string_view>

#include "cli/command.hpp"
#include "cli/progress_bar.hpp"
#include "runtime/interrupt.hpp"

namespace accrue {
namespace {

constexpr unsigned seconds_to_stop = 1;

void say(std::string_view text) {
  [[maybe_unused]] const ssize_t ignored = write(STDERR_FILENO, text.data(), text.size());
}

void on_signal(int /*signal*/) {
  if (interrupt_requested.exchange(true)) exit_interrupted();
  alarm(seconds_to_stop);
}

}  // namespace

void watch_for_ctrl_c() {
  struct sigaction action {};
  // A shell has its background jobs ignore Ctrl-C.
  if (sigaction(SIGINT, nullptr, &action) != 0 || action.sa_handler == SIG_IGN) return;
  action.sa_handler = on_signal;
  action.sa_flags = SA_RESTART;
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGALRM, &action, nullptr);
}

void exit_interrupted() {
  static std::atomic<bool> said = false;
  if (!said.exchange(true)) {
    if (ProgressBar::exists.exchange(false)) say(ProgressBar::erase_line);
    say("interrupted\n");
  }
  _exit(exit_status::interrupted);
}

}  // namespace accrue
