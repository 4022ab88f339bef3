#include "web/engine/messages.hpp"

#include <chrono>

#include "runtime/progress.hpp"
#include "web/platform/browser.hpp"

namespace accrue::web {
namespace {

/// The editor counts lines from 0, and columns in its own way, so it is given the text to count.
Json position_of(const Source* source, std::size_t offset) {
  const Span at{source, offset, offset};
  return {{"line", at.line() - 1}, {"before", at.text_before_in_line()}};
}

}  // namespace

void tell(const Json& message) { accrue_tell(message.dump(-1, ' ', false, Json::error_handler_t::replace).c_str()); }

Json place_of(const Span& span) {
  return {{"file", span.source->name},
          {"from", position_of(span.source, span.begin)},
          {"to", position_of(span.source, span.end)}};
}

Json finding_of(const Error& error, std::string_view severity) {
  Json finding{
      {"severity", severity}, {"message", error.message}, {"hint", error.hint}, {"text", render(error, severity)}};
  if (error.span.source != nullptr) finding["place"] = place_of(error.span);
  return finding;
}

void tell_of_saved(const std::filesystem::path& file) { tell({{"kind", "saved"}, {"path", file.string()}}); }

void tell_of_progress() {
  process_run.on_progress = [] {
    using Clock = std::chrono::steady_clock;
    static Clock::time_point last;
    const Clock::time_point now = Clock::now();
    const std::optional<Progress::Reading> work = Progress::current();
    if (!work || (now - last < std::chrono::milliseconds(100) && work->done < work->total)) return;
    // `solve` may finish thousands of small valuations in a second.
    if (constexpr std::size_t worth_showing = 1'000; work->total < worth_showing && work->done == work->total) return;
    last = now;
    tell({{"kind", "progress"}, {"label", work->label}, {"done", work->done}, {"total", work->total}});
  };
}

}  // namespace accrue::web
