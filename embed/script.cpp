#include "embed/hidden.hpp"
#include "runtime/deep_stack.hpp"

namespace accrue {
inline namespace v1 {

Script Script::Hidden::run(const Options& options, const std::function<void(Session&)>& start) {
  // Freeing what a script made can recurse as deeply as making it did.
  const auto release = [](Hidden* hidden) {
    try {
      with_deep_stack([&] {
        delete std::exchange(hidden, nullptr);
        return 0;
      });
    } catch (const std::exception&) {
      delete hidden;
    }
  };
  const std::shared_ptr<Hidden> hidden(new Hidden, release);
  hidden->guarded([&] {
    install_library(hidden->session);
    hidden->session.settings = options.settings;
    hidden->session.tables_folder = options.tables;
    start(hidden->session);
  });
  return Script(hidden);
}

Script::Script(std::shared_ptr<Hidden> hidden) : hidden_(std::move(hidden)) {}

Script Script::run_file(const std::filesystem::path& file, const Options& options) {
  return Hidden::run(options, [&](Session& session) { session.run_file(file); });
}

Script Script::run_text(std::string_view text, const Options& options) {
  return Hidden::run(
      options, [&](Session& session) { session.run_interactive("script", decode_text(std::string(text), "script")); });
}

Value Script::operator[](std::string_view name) const {
  const std::scoped_lock lock(hidden_->turn);
  Words defined;
  for (const auto& [known, symbol] : hidden_->session.names()) {
    const inner::Value* value = symbol->in_library() ? nullptr : hidden_->session.interpreter.value_of(*symbol);
    if (value == nullptr) continue;
    if (known == name) return Value::Hidden{hidden_, {}}.wrap(*value);
    defined.push_back(known);
  }
  throw Error(render(inner::Error("the script does not define `" + std::string(name) + "`",
                                  defined.empty() ? "" : suggestion(name, defined, "It defines"))));
}

std::vector<Shown> Script::shown() const {
  std::vector<Shown> all;
  for (const auto& [title, value] : hidden_->shown) all.push_back({title, Value::Hidden{hidden_, {}}.wrap(value)});
  return all;
}

std::vector<std::string> Script::failed_checks() const { return hidden_->failed_checks; }

std::vector<std::string> Script::warnings() const {
  const std::scoped_lock lock(hidden_->turn);
  return hidden_->warnings;
}

}  // namespace v1
}  // namespace accrue
