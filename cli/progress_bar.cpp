#include "cli/progress_bar.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <iostream>
#include <utility>

#include "cli/terminal_width.hpp"
#include "lang/source.hpp"
#include "lang/words.hpp"
#include "runtime/interrupt.hpp"
#include "runtime/progress.hpp"

namespace accrue {
namespace {

constexpr std::chrono::seconds quiet_time{1};
constexpr std::chrono::milliseconds between_drawings{100};

bool in_background() {
  const pid_t foreground = tcgetpgrp(STDERR_FILENO);
  return foreground > 0 && foreground != getpgrp();
}

/// Narrower than `width`, since a line that wraps cannot be rubbed out.
std::string bar_text(const Progress::Reading& reading, std::size_t width) {
  constexpr std::size_t length = 30;
  const std::size_t percent = std::min<std::size_t>(100, 100 * reading.done / std::max<std::size_t>(1, reading.total));
  const std::string bar = fmt::format("[{:{}}] ", std::string(length * percent / 100, '#'), length);
  const std::string figure = fmt::format("{:3}%", percent);
  std::string label = reading.label + ' ';
  std::replace_if(
      label.begin(), label.end(), [](unsigned char c) { return c < ' '; }, ' ');
  for (const std::string& text : {label + bar + figure, label + figure, figure}) {
    if (display_width(text) < width) return text;
  }
  return "";
}

/// Nothing may follow the last word of a run that Ctrl-C has stopped.
void put(std::string_view text) {
  if (ProgressBar::exists) std::fwrite(text.data(), 1, text.size(), stderr);
}

}  // namespace

bool ProgressBar::is_possible() {
  const char* kind = std::getenv("TERM");
  return isatty(STDERR_FILENO) != 0 && (kind == nullptr || std::string_view(kind) != "dumb");
}

ProgressBar::ProgressBar()
    : results_(*this, std::cout), messages_(*this, std::cerr), drawer_([this] { keep_drawing(); }) {
  exists = true;
}

ProgressBar::~ProgressBar() {
  {
    const std::lock_guard lock(mutex_);
    ending_ = true;
    erase();
  }
  wake_.notify_one();
  drawer_.join();
  exists = false;
}

void ProgressBar::erase() {
  if (std::exchange(drawn_, false)) put(erase_line);
}

void ProgressBar::keep_drawing() {
  std::unique_lock lock(mutex_);
  while (!wake_.wait_for(lock, between_drawings, [this] { return ending_; })) {
    const std::optional<Progress::Reading> reading = Progress::current();
    if (!reading || interrupt_requested) {
      erase();
    } else if (std::chrono::steady_clock::now() - last_output_ >= quiet_time && !in_background()) {
      put(std::string(erase_line) + bar_text(*reading, terminal_width(STDERR_FILENO)));
      drawn_ = true;
    }
  }
}

std::streamsize ProgressBar::Gate::xsputn(const char* text, std::streamsize count) {
  const std::lock_guard lock(bar_.mutex_);
  bar_.erase();
  const std::streamsize written = own_->sputn(text, count);
  bar_.last_output_ = std::chrono::steady_clock::now();
  return written;
}

ProgressBar::Gate::int_type ProgressBar::Gate::overflow(int_type character) {
  if (character == traits_type::eof()) return traits_type::not_eof(character);
  const char one = traits_type::to_char_type(character);
  return xsputn(&one, 1) == 1 ? character : traits_type::eof();
}

}  // namespace accrue
