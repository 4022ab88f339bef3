#include "cli/console.hpp"

#include <stdexcept>
#include <utility>

#include "cli/report/report.hpp"
#include "runtime/interrupt.hpp"
#include "stdlib/io/document/parts.hpp"
#include "stdlib/io/printing/printing.hpp"
#include "stdlib/io/saving.hpp"

namespace accrue {

RunOutcome judged(RunOutcome outcome, const Command& command, const Streams& streams) {
  if (!command.strict || outcome.warnings == 0) return outcome;
  streams.results.flush();
  const Error reason(counted(outcome.warnings, "warning") + ", and --strict makes every warning a failure");
  streams.messages << render(reason, "error", streams.colour);
  outcome.status = exit_status::fault;
  return outcome;
}

void check_written(const std::ostream& results) {
  // Not an `Error`: the fault lies in no line of the script.
  if (!results) throw std::runtime_error("cannot write the results to standard output");
}

void Console::show(const std::string& title, const Value& value) {
  stop_if_interrupted();
  if (page_ != nullptr) page_->show(title, value);
  switch (format_) {
    case Format::text: show_text(title, value); break;
    case Format::json: show_json(title, value); break;
    case Format::csv: show_csv(value); break;
  }
  ++shown_;
  check_written(streams_.results.flush());
}

void Console::show_text(const std::string& title, const Value& value) {
  bool begun = false;
  const auto write = [&](std::string_view text) {
    if (!std::exchange(begun, true)) {
      const bool tall = text.find('\n') + 1 < text.size() || value.is(Kind::record) || as_part(value) != nullptr;
      if (shown_ > 0 && (tall || last_was_tall_)) streams_.results << '\n';
      if (!title.empty()) streams_.results << title << (tall ? "\n" : ": ");
      last_was_tall_ = tall;
    }
    check_written(streams_.results << text);
  };
  write(printed(value, write, streams_.width()));
}

void Console::show_json(const std::string& title, const Value& value) {
  std::string text = shown_ == 0 ? "\n  {\"title\": " : ",\n  {\"title\": ";
  append_json(text, title.empty() ? Value() : Value::of_text(title));
  text += ", \"value\": ";
  append_json(text, value, [this](std::string_view part) { json_.append(part); });
  json_.append(text + '}');
}

void Console::show_csv(const Value& value) {
  std::string text = shown_ == 0 ? "" : "\n";
  append_csv(text, value, [this](std::string_view part) { check_written(streams_.results << part); });
  streams_.results << text;
}

void Console::plot(const std::string& title, const Value& rows) {
  const Chart chart = Chart::of(rows, title);
  stop_if_interrupted();
  if (page_ != nullptr) page_->plot(chart);
  switch (format_) {
    case Format::text:
      streams_.results << (shown_ > 0 ? "\n" : "") << chart_text(chart, streams_.charts);
      last_was_tall_ = true;
      break;
    case Format::json: show_json(title, rows); break;
    case Format::csv: show_csv(rows); break;
  }
  ++shown_;
  check_written(streams_.results.flush());
}

void Console::save(const Value& value, const std::filesystem::path& file) { save_value(value, file); }

void Console::checked(const Span& statement, const std::optional<Error>& failure) {
  if (page_ != nullptr) page_->checked(statement, failure);
  if (failure) report(*failure);
}

void Console::warn(const Error& warning) {
  if (page_ != nullptr) page_->warn(warning);
  ++warnings_;
  report(warning, "warning");
}

void Console::advise(const Error& advice) {
  if (!streams_.withholds(advice)) warn(advice);
}

void Console::script_read(const std::filesystem::path& file, const std::string& text) {
  if (page_ != nullptr) page_->add_script(file, text);
}

void Console::report(const Error& error, std::string_view severity) {
  streams_.messages << render(error, severity, streams_.colour);
}

void Console::finish() {
  if (format_ != Format::json) return;
  stop_if_interrupted();
  streams_.results << '[';
  json_.write_to(streams_.results);
  streams_.results << (shown_ == 0 ? "]\n" : "\n]\n");
}

}  // namespace accrue
