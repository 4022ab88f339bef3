// Prints a script's results and messages, as text, JSON or CSV.
#pragma once

#include <ostream>

#include "cli/command.hpp"
#include "cli/held_text.hpp"
#include "runtime/session.hpp"
#include "stdlib/io/charts/chart.hpp"

namespace accrue {

class Report;

struct Streams {
  std::ostream& results;
  std::ostream& messages;
  bool colour = false;  ///< Of messages.
  TextStyle charts = {};
  /// If it is set, advice is printed only when this says so.
  std::function<bool(const Error&)> wants_advice = nullptr;
  /// The width of the terminal that shows results, or 0. It is asked each time, since a window may be resized.
  std::function<std::size_t()> width = [] { return std::size_t{0}; };

  [[nodiscard]] bool withholds(const Error& advice) const { return wants_advice && !wants_advice(advice); }
};

/// Prints a script's results in one format, and its messages apart from them.
class Console final : public Output {
 public:
  Console(const Streams& streams, Format format) : streams_(streams), format_(format) {}

  void show(const std::string& title, const Value& value) override;
  void plot(const std::string& title, const Value& rows) override;
  void save(const Value& value, const std::filesystem::path& file) override;
  void checked(const Span& statement, const std::optional<Error>& failure) override;
  void warn(const Error& warning) override;
  void advise(const Error& advice) override;

  /// From now on the page gets all that is printed, too.
  void copy_to(Report& page) { page_ = &page; }
  void script_read(const std::filesystem::path& file, const std::string& text);
  void report(const Error& error, std::string_view severity = "error");
  /// The script ran to its end. JSON is held back until now, so that it is whole or absent.
  void finish();
  [[nodiscard]] std::size_t warnings() const { return warnings_; }

 private:
  void show_text(const std::string& title, const Value& value);
  void show_json(const std::string& title, const Value& value);
  void show_csv(const Value& value);

  Streams streams_;
  Format format_;
  Report* page_ = nullptr;
  std::size_t shown_ = 0;
  std::size_t warnings_ = 0;
  bool last_was_tall_ = false;
  HeldText json_;
};

/// How a run or a check ended.
struct RunOutcome {
  int status = exit_status::success;
  std::size_t failed_checks = 0;
  std::size_t warnings = 0;
};

/// Under --strict, turns an outcome that has warnings into a failure, and says so.
RunOutcome judged(RunOutcome outcome, const Command& command, const Streams& streams);

/// Ends the run when the disk is full or the pipe is closed.
void check_written(const std::ostream& results);

}  // namespace accrue
