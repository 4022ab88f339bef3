// What `--report` writes, gathered as the script runs. It holds values, so it must not outlive the session.
#pragma once

#include "cli/command.hpp"
#include "cli/report/assumptions.hpp"
#include "cli/report/coverage_section.hpp"
#include "runtime/session.hpp"
#include "stdlib/io/charts/chart.hpp"
#include "stdlib/io/document/parts.hpp"

namespace accrue {

class Report {
 public:
  /// Throws `UsageError` if a report could not be written where the command says.
  explicit Report(const Command& command);

  void show(const std::string& title, const Value& value);
  void plot(const Chart& chart);
  void checked(const Span& statement, const std::optional<Error>& failure);
  void warn(const Error& warning);
  void add_script(const std::filesystem::path& file, const std::string& text);

  /// The appendix's coverage takes longer than the valuations did, so a page that is only a preview leaves it out.
  [[nodiscard]] std::string page(const Session& session, bool with_coverage = true) const;
  /// Its bytes. The command must have named a workbook.
  [[nodiscard]] std::string workbook() const;
  /// Writes each file that the command names.
  void write(const Session& session) const;

 private:
  struct Script {
    std::string name, text;
  };

  [[nodiscard]] bool has_faults() const { return !failed_.empty() || !warnings_.empty(); }
  [[nodiscard]] std::string title() const;
  [[nodiscard]] std::string verdict() const;
  [[nodiscard]] std::string checks() const;
  [[nodiscard]] std::string settings() const;
  [[nodiscard]] std::string fingerprints(const std::vector<std::filesystem::path>& inputs) const;
  [[nodiscard]] std::string scripts() const;

  const Command& command_;
  std::filesystem::file_time_type started_ = std::filesystem::file_time_type::clock::now();
  AssumptionsUsed assumptions_;
  CoverageSection coverage_;
  std::shared_ptr<const ReportTitle> title_;
  bool has_headings_ = false;
  std::size_t parts_ = 0;
  std::string links_;  ///< To the script's main headings.
  std::string results_;
  Fields shown_;  ///< By title, for a workbook.
  std::vector<Words> passed_;
  Words failed_;
  Words warnings_;
  std::vector<Script> scripts_;
};

}  // namespace accrue
