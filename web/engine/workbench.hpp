// One run of a script in the page, and the questions that are asked at the prompt after it.
#pragma once

#include "cli/report/report.hpp"
#include "web/engine/messages.hpp"

namespace accrue::web {

/// Results and messages go to the page as they come. `run` and `ask` give an `Ending` (web/page/protocol.ts).
class Workbench final : public Output {
 public:
  Workbench();

  Json run(const std::string& script, std::map<std::string, std::string> settings);
  Json ask(const std::string& text);
  /// The run's report with its coverage, and as a workbook. Each is slow for a long census, so it waits to be wanted.
  [[nodiscard]] std::string report() const;
  [[nodiscard]] std::string workbook() const;
  [[nodiscard]] const Session& session() const { return session_; }

  void show(const std::string& title, const Value& value) override;
  void plot(const std::string& title, const Value& rows) override;
  void save(const Value& value, const std::filesystem::path& file) override;
  void checked(const Span& statement, const std::optional<Error>& failure) override;
  void warn(const Error& warning) override;

 private:
  Json attempt(const std::function<void()>& work);
  /// Questions at the prompt are no part of the report.
  Report* open_report() { return report_ && !has_run_ ? &*report_ : nullptr; }

  Command command_;
  Session session_;
  std::optional<Report> report_;  ///< After the session, whose values it holds.
  bool has_run_ = false;
  bool finished_ = false;
};

}  // namespace accrue::web
