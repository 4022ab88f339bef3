#include "cli/repl/input.hpp"

#include <poll.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <utility>

#include "lang/error.hpp"
#include "lang/parser.hpp"
#include "runtime/interrupt.hpp"

namespace accrue {
namespace {

/// Where the first mistake in the syntax is, or `npos`.
std::size_t first_mistake(std::string text) {
  const Source source{"", std::move(text), ""};
  try {
    parse(source);
    return std::string::npos;
  } catch (const Errors& errors) {
    return errors.all.front().span.begin;
  }
}

}  // namespace

bool Input::read_more(bool wait) {
  // Any thread may get the signal, so Ctrl-C cannot be relied on to end a wait.
  constexpr int milliseconds = 50;
  for (pollfd input{STDIN_FILENO, POLLIN, 0};;) {
    if (poll(&input, 1, wait ? milliseconds : 0) > 0) {
      if (wait) stop_if_interrupted();
      std::array<char, 4096> piece{};
      const ssize_t count = read(STDIN_FILENO, piece.data(), piece.size());
      if (count > 0) {
        bytes_.erase(0, std::exchange(taken_, 0)).append(piece.data(), static_cast<std::size_t>(count));
        return true;
      }
      if (count == 0 || (errno != EINTR && errno != EAGAIN)) return false;
    }
    if (!wait) return false;
    stop_if_interrupted();
  }
}

std::optional<char> Input::peek(std::size_t distance, bool wait) {
  while (taken_ + distance >= bytes_.size()) {
    if (!read_more(wait)) return std::nullopt;
  }
  return bytes_[taken_ + distance];
}

std::optional<char> Input::take() {
  const std::optional<char> next = peek(0, true);
  if (next) ++taken_;
  return next;
}

std::optional<std::string> Input::take_line() {
  if (!peek(0, true)) return std::nullopt;
  std::string line;
  for (std::optional<char> next = take(); next && *next != '\n'; next = take()) line += *next;
  if (line.ends_with('\r')) line.pop_back();
  return line;
}

bool Input::is_ahead() { return peek(0, false).has_value(); }

bool Input::pipe_follows(bool wait) {
  bool in_comment = false;
  for (std::size_t distance = 0;; ++distance) {
    const std::optional<char> next = peek(distance, wait);
    if (!next) return false;
    if (*next == '\n' || *next == '\r' || *next == '#') {
      in_comment = *next == '#';
    } else if (!in_comment && *next != ' ' && *next != '\t') {
      return *next == '|' && peek(distance + 1, wait) == '>';
    }
  }
}

void Input::discard() { taken_ = bytes_.size(); }

bool is_unfinished(const std::string& text) {
  const std::size_t mistake = first_mistake(text + "\n");
  if (mistake == std::string::npos) return false;
  // A missing `else` is reported where the `then` part ends.
  return mistake > text.size() || first_mistake(text + "\nelse 0") > text.size();
}

}  // namespace accrue
