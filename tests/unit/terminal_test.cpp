#include <doctest/doctest.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdlib>
#include <utility>

#include "tests/unit/script.hpp"

namespace accrue {
namespace {

/// The program, with a pseudo-terminal for its keyboard and screen.
class Terminal {
 public:
  explicit Terminal(const std::filesystem::path& script) : screen_(posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC)) {
    REQUIRE((screen_ >= 0 && grantpt(screen_) == 0 && unlockpt(screen_) == 0));
    const std::string device = ptsname(screen_);
    const std::array<const char*, 2> environment{"TERM=xterm", nullptr};
    child_ = fork();
    REQUIRE(child_ >= 0);
    if (child_ > 0) return;
    setsid();
    std::signal(SIGINT, SIG_DFL);
    const int own = open(device.c_str(), O_RDWR);
    for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) dup2(own, stream);
    execle(ACCRUE_PROGRAM, "accrue", "run", script.c_str(), nullptr, environment.data());
    _exit(EXIT_FAILURE);
  }
  Terminal(const Terminal&) = delete;
  Terminal& operator=(const Terminal&) = delete;
  ~Terminal() {
    if (child_ > 0 && kill(child_, SIGKILL) == 0) waitpid(child_, nullptr, 0);
    close(screen_);
  }

  /// False if the program ends first.
  bool wait_for(std::string_view text) {
    while (shown.find(text) == std::string::npos) {
      if (!read_more()) return false;
    }
    return true;
  }
  void press_ctrl_c() const { REQUIRE(write(screen_, "\x03", 1) == 1); }
  int exit_status() {
    while (read_more()) continue;
    int status = 0;
    waitpid(std::exchange(child_, 0), &status, 0);
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
  }

  std::string shown;

 private:
  bool read_more() {
    constexpr int hung_after_ms = 120'000;
    pollfd ready{screen_, POLLIN, 0};
    REQUIRE(poll(&ready, 1, hung_after_ms) == 1);
    std::array<char, 4096> bytes{};
    const ssize_t count = read(screen_, bytes.data(), bytes.size());
    if (count > 0) shown.append(bytes.data(), static_cast<std::size_t>(count));
    return count > 0;
  }

  int screen_;
  pid_t child_ = 0;
};

TEST_CASE("on a terminal, long work has a bar, and Ctrl-C rubs it out and stops the run") {
  const TemporaryFile script("long.plan", R"(
basis funding {
  interest = 7%
  decrement death = table("1983 GAM", sex)
  retirement_age = 65
}
plan flat { on retirement pay pension(1000) }
let staff = [person(age: 20 + mod(i, 40), sex: "F") for i in 1..2000]
let cost(i) = value(flat, funding, staff, method: entry_age_normal).liability
show "begun"
show sum([cost(i) for i in 1..1_000_000])
)");
  Terminal terminal(script.path());
  REQUIRE_MESSAGE(terminal.wait_for("Valuing ["), terminal.shown);
  terminal.press_ctrl_c();
  CHECK(terminal.exit_status() == 130);
  CHECK(terminal.shown.starts_with("begun\r\n\r\x1B[KValuing ["));
  CHECK(terminal.shown.ends_with("\r\x1B[Kinterrupted\r\n"));
}

TEST_CASE("Ctrl-C stops a run that is waiting on a pipe") {
  const TemporaryFile script("waits.plan", "show \"begun\"\nshow census(\"pipe\")\n");
  REQUIRE(mkfifo((script.path().parent_path() / "pipe").c_str(), 0600) == 0);
  Terminal terminal(script.path());
  REQUIRE_MESSAGE(terminal.wait_for("begun"), terminal.shown);
  terminal.press_ctrl_c();
  CHECK(terminal.exit_status() == 130);
  CHECK(terminal.shown.ends_with("interrupted\r\n"));
}

}  // namespace
}  // namespace accrue
