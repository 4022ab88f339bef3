#include <fmt/format.h>

#include <algorithm>

#include "embed/hidden.hpp"
#include "lang/finally.hpp"

namespace accrue {
inline namespace v1 {
namespace {

using Log = inner::Recording::Log;

Words texts_of(const std::vector<Diagnostic>& diagnostics) {
  Words texts;
  for (const Diagnostic& diagnostic : diagnostics) texts.push_back(diagnostic.text);
  return texts;
}

Words own_names(const Session& session) {
  Words names;
  for (const auto& [name, symbol] : session.names()) {
    if (!symbol->in_library() && session.interpreter.value_of(*symbol) != nullptr) names.push_back(name);
  }
  return names;
}

Symbol* symbol_called(const Session& session, const std::string& name) {
  const auto found = session.names().find(name);
  return found == session.names().end() ? nullptr : found->second;
}

template <class Wanted>
std::vector<Diagnostic> take_from(Log& log, const Wanted& is_wanted) {
  std::vector<Diagnostic> taken;
  for (const auto& [warning, thread] : log.untaken) {
    if (is_wanted(thread)) taken.push_back(warning);
  }
  std::erase_if(log.untaken, [&](const auto& warning) { return is_wanted(warning.second); });
  return taken;
}

}  // namespace

void Script::Hidden::run(const NamedArguments& inputs, RunResults& results, const std::function<void()>& start) {
  results = {};
  std::map<std::string, inner::Value> values;
  for (const auto& [name, argument] : inputs) values[name] = argument.hidden_->value_for(*this);
  guarded([&] {
    // Freed outside the log's lock, since freeing a frame may wait for a thread that is reading the log.
    with_log([](Log& log) { return std::exchange(log.latest, {}); });
    session.inputs = std::move(values);
    std::exception_ptr fault;
    try {
      start();
    } catch (...) {
      fault = std::current_exception();
    }
    session.inputs.clear();
    session.free_unreachable();
    results = latest_results();
    if (fault) std::rethrow_exception(fault);
  });
}

RunResults Script::Hidden::latest_results() {
  const Run latest = with_log([](const Log& log) { return log.latest; });
  RunResults results{.shown = {}, .plotted = latest.plotted, .failures = latest.failures};
  for (const auto& [title, value] : latest.shown)
    results.shown.push_back({title, Value::Hidden{shared_from_this(), {}}.wrap(value)});
  return results;
}

Script::Script(std::shared_ptr<Hidden> hidden) : hidden_(std::move(hidden)) {}

Script Script::empty(const Options& options) {
  // Freeing what a script made can recurse as deeply as making it did.
  const auto release = [](Hidden* hidden) {
    try {
      on_script_thread([&] { delete std::exchange(hidden, nullptr); });
    } catch (const std::exception&) {
      delete hidden;
    }
  };
  const std::shared_ptr<Hidden> hidden(new Hidden, release);
  hidden->guarded([&] {
    install_library(hidden->session);
    hidden->session.settings = options.settings;
    hidden->session.tables_folder = options.tables;
  });
  return Script(hidden);
}

Script Script::run_file(const std::filesystem::path& file, const Options& options) {
  Script script = empty(options);
  script.run_more_file(file);
  return script;
}

Script Script::run_text(std::string_view text, const Options& options) {
  Script script = empty(options);
  script.run_more_text(text);
  return script;
}

void Script::run_more_file(const std::filesystem::path& file, const NamedArguments& inputs) {
  RunResults unread;
  run_more_file(file, inputs, unread);
}

void Script::run_more_file(const std::filesystem::path& file, const NamedArguments& inputs, RunResults& results) {
  hidden_->run(inputs, results, [&] { hidden_->session.run_file(file); });
}

void Script::run_more_text(std::string_view text, const NamedArguments& names, const std::string& title,
                           bool keeps_names) {
  RunResults unread;
  run_more_text(text, names, title, keeps_names, unread);
}

void Script::run_more_text(std::string_view text, const NamedArguments& names, const std::string& title,
                           bool keeps_names, RunResults& results) {
  hidden_->run(names, results, [&] {
    Session& session = hidden_->session;
    std::vector<std::pair<Symbol*, Symbol*>> replaced;
    const Finally put_back{[&] {
      for (const auto& [before, given] : replaced) {
        if (!keeps_names && symbol_called(session, given->name) == given) session.restore(given->name, before);
      }
    }};
    for (const auto& [name, value] : session.inputs) {
      Symbol* before = symbol_called(session, name);
      session.define(name, value);
      replaced.emplace_back(before, symbol_called(session, name));
    }
    session.run_interactive(title, decode_text(std::string(text), title));
    for (const auto& [before, given] : replaced) {
      if (before != nullptr) session.warn_of_older_uses(*before, session.inputs.at(given->name));
    }
  });
}

void Script::watch(std::function<void(const Activity&)> watcher) {
  hidden_->with_log([&](Log& log) { log.watcher = std::move(watcher); });
}

Value Script::operator[](std::string_view name) const {
  inner::Value found;
  hidden_->guarded([&] {
    const Session& session = hidden_->session;
    const Words defined = own_names(session);
    if (!contains(defined, name)) {
      throw inner::Error("the script does not define `" + std::string(name) + "`",
                         defined.empty() ? "" : suggestion(name, defined, "It defines"));
    }
    found = *session.interpreter.value_of(*session.names().find(name)->second);
  });
  return Value::Hidden{hidden_, {}}.wrap(std::move(found));
}

std::vector<std::string> Script::names() const {
  Words names;
  hidden_->guarded([&] { names = own_names(hidden_->session); });
  return names;
}

RunResults Script::results() const { return hidden_->latest_results(); }

std::vector<Shown> Script::shown() const { return results().shown; }

std::vector<bool> Script::plotted() const {
  return hidden_->with_log([](const Log& log) { return log.latest.plotted; });
}

std::vector<Diagnostic> Script::failures() const {
  return hidden_->with_log([](const Log& log) { return log.latest.failures; });
}

std::vector<std::string> Script::failed_checks() const { return texts_of(failures()); }

std::vector<std::string> Script::warnings() const {
  return hidden_->with_log([](const Log& log) { return texts_of(log.warnings); });
}

std::vector<Diagnostic> Script::take_warnings() {
  return hidden_->with_log([](Log& log) { return take_from(log, [](std::thread::id) { return true; }); });
}

std::vector<Diagnostic> Script::take_own_warnings() {
  const auto is_own = [](std::thread::id thread) { return thread == std::this_thread::get_id(); };
  return hidden_->with_log([&](Log& log) { return take_from(log, is_own); });
}

}  // namespace v1
}  // namespace accrue
