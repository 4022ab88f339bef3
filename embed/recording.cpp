#include "embed/hidden.hpp"
#include "runtime/deep_stack.hpp"

namespace accrue::inner {

void Recording::guarded(const std::function<void()>& work) {
  const std::scoped_lock lock(turn);
  std::string message;
  try {
    with_deep_stack([&] {
      work();
      return 0;
    });
    return;
  } catch (const std::exception& fault) {
    for (const Error& error : errors_of(fault)) message += render(error);
  }
  throw v1::Error(message);
}

void Recording::show(const std::string& title, const Value& value) { shown.emplace_back(title, value); }

void Recording::plot(const std::string& title, const Value& rows) {
  // What cannot be drawn is an error here too.
  static_cast<void>(Chart::of(rows, title));
  show(title, rows);
}

void Recording::save(const Value& value, const std::filesystem::path& file) { save_value(value, file); }

void Recording::checked(const Span& /*statement*/, const std::optional<Error>& failure) {
  if (failure) failed_checks.push_back(render(*failure));
}

void Recording::warn(const Error& warning) { warnings.push_back(render(warning, "warning")); }

}  // namespace accrue::inner
