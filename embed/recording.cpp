#include "embed/hidden.hpp"
#include "lang/finally.hpp"

namespace accrue::inner {
namespace {

Diagnostic diagnostic_of(Error error, std::string_view severity) {
  if (error.span.source == &host_source()) error.span = {};
  std::erase_if(error.notes, [](const std::string& note) { return note.ends_with("called at the call:1:1"); });
  Diagnostic found{.message = error.message, .hint = error.hint, .text = render(error, severity)};
  if (error.span.source == nullptr) return found;
  found.file = error.span.source->name;
  found.line = error.span.line();
  found.column = error.span.column();
  return found;
}

}  // namespace

const Source& host_source() {
  static const auto* const source = new Source{"the call", "...", ""};
  return *source;
}

void throw_public(const std::vector<Error>& errors) {
  std::string text;
  std::vector<Diagnostic> diagnostics;
  for (const Error& error : errors) text += diagnostics.emplace_back(diagnostic_of(error, "error")).text;
  throw v1::Error(text, std::move(diagnostics));
}

void with_public_errors(const std::function<void()>& work, const Watcher& watcher) {
  const auto translated = [&] {
    try {
      work();
    } catch (const std::exception& fault) {
      throw_public(errors_of(fault));
    }
  };
  bool is_watchers = false;
  const Watcher noted = [&](const std::optional<Progress::Reading>& reading) {
    is_watchers = true;
    if (watcher) watcher(reading);
    is_watchers = false;
  };
  try {
    on_script_thread(translated, noted);
  } catch (const std::system_error& no_thread) {
    if (is_watchers) throw;
    throw_public(errors_of(no_thread));
  }
}

void Recording::guarded(const std::function<void()>& work) {
  if (whose_turn_ == std::this_thread::get_id()) throw_public({Error("a script cannot be used by its own watcher")});
  const Watcher watcher = [&](const std::optional<Progress::Reading>& reading) {
    if (const auto own = with_log([](const Log& log) { return log.watcher; }))
      own(reading ? Activity{reading->label, reading->done, reading->total} : Activity());
  };
  std::unique_lock turn(turn_, std::defer_lock);
  // ThreadSanitizer does not follow a lock that waits on the steady clock.
  while (!turn.try_lock_until(std::chrono::system_clock::now() + watching_interval)) watcher(std::nullopt);
  whose_turn_ = std::this_thread::get_id();
  const Finally done{[&] { whose_turn_ = std::thread::id(); }};
  with_public_errors(work, watcher);
}

void Recording::show(const std::string& title, const Value& value) {
  with_log([&](Log& log) {
    log.latest.shown.emplace_back(title, value);
    log.latest.plotted.push_back(false);
  });
}

void Recording::plot(const std::string& title, const Value& rows) {
  // What cannot be drawn is an error here too.
  static_cast<void>(Chart::of(rows, title));
  with_log([&](Log& log) {
    log.latest.shown.emplace_back(title, rows);
    log.latest.plotted.push_back(true);
  });
}

void Recording::save(const Value& value, const std::filesystem::path& file) { save_value(value, file); }

void Recording::checked(const Span& /*statement*/, const std::optional<Error>& failure) {
  if (failure) with_log([&](Log& log) { log.latest.failures.push_back(diagnostic_of(*failure, "error")); });
}

void Recording::warn(const Error& warning) {
  with_log([&](Log& log) {
    log.warnings.push_back(diagnostic_of(warning, "warning"));
    log.untaken.emplace_back(log.warnings.back(), whose_turn_.load());
  });
}

}  // namespace accrue::inner

namespace accrue {
inline namespace v1 {

Error::Error(const std::string& text, std::vector<Diagnostic> diagnostics)
    : runtime_error(text), diagnostics_(std::make_shared<const std::vector<Diagnostic>>(std::move(diagnostics))) {}

std::vector<Diagnostic> Error::diagnostics() const {
  return diagnostics_ ? *diagnostics_ : std::vector<Diagnostic>{{.message = what(), .text = what()}};
}

}  // namespace v1
}  // namespace accrue
