#include "cli/report/report.hpp"

#include <fmt/format.h>
#include <sha2.h>

#include <array>
#include <set>

#include "cli/report/html.hpp"
#include "runtime/interrupt.hpp"
#include "stdlib/io/atomic_file.hpp"
#include "stdlib/io/printing/number_format.hpp"

namespace accrue {
namespace {

namespace fs = std::filesystem;

std::string article(const std::string& heading, const std::string& html, std::string_view tag = "article") {
  return html::element(tag, (heading.empty() ? "" : html::text("h3", heading)) + html);
}

std::string messages(const Words& texts, std::string_view tag, std::string_view noun) {
  std::string page;
  for (std::size_t i = 0; i < std::min(texts.size(), html::most_rows); ++i) page += html::text(tag, trimmed(texts[i]));
  return page + html::cut_note(texts.size(), noun);
}

/// Its size and its SHA-256, unless reading it again would not give the bytes that the run read.
std::pair<std::string, std::string> fingerprint(const fs::path& file, fs::file_time_type started) {
  std::error_code fault;
  if (!fs::is_regular_file(file, fault)) return {"", "none: it is not a file that can be read again"};
  std::array<char, SHA256_DIGEST_STRING_LENGTH> digest{};
  if (SHA256File(file.c_str(), digest.data()) == nullptr)
    throw Error(fmt::format("cannot read {} again, for the report", file.string()));
  const fs::file_time_type written = fs::last_write_time(file);
  if (started < written && written <= fs::file_time_type::clock::now()) return {"", "none: it changed during the run"};
  return {fixed_text(static_cast<double>(fs::file_size(file)), 0), digest.data()};
}

}  // namespace

Report::Report(const Command& command) : command_(command) {
  const fs::path file = command.report;
  std::error_code ignored;
  if (file.has_parent_path() && !fs::is_directory(file.parent_path(), ignored))
    throw UsageError(fmt::format("--report {}: there is no folder {}", command.report, file.parent_path().string()));
  if (fs::is_directory(file, ignored)) throw UsageError(fmt::format("--report {}: that is a folder", command.report));
}

void Report::show(const std::string& title, const Value& value) { results_ += article(title, html::value(value)); }

void Report::plot(const Chart& chart) {
  results_ += article(chart.title, chart_svg(chart, false), R"(article class="chart")");
}

void Report::checked(const Span& statement, const std::optional<Error>& failure) {
  if (failure) {
    failed_.push_back(render(*failure, "failed"));
  } else {
    passed_.push_back({std::to_string(statement.line()), std::string(statement.text())});
  }
}

void Report::warn(const Error& warning) { warnings_.push_back(render(warning, "warning")); }

void Report::add_script(const fs::path& file, const std::string& text) {
  scripts_.push_back({file.lexically_normal().string(), text});
}

std::string Report::title() const {
  return command_.action == Command::Action::run ? "Report on " + fs::path(command_.subject).stem().string() : "Report";
}

std::string Report::verdict() const {
  const std::size_t count = passed_.size() + failed_.size();
  std::string words = fmt::format("Worked out with Accrue {}. ", version());
  if (!failed_.empty()) {
    words +=
        html::text(R"(span class="failed")", fmt::format("{} of {} failed.", failed_.size(), counted(count, "check")));
  } else if (count > 0) {
    words += html::text(R"(span class="passed")", counted(count, "check") + " passed.");
  } else {
    words += "The script has no checks. ";
  }
  if (!warnings_.empty()) words += html::text(R"(span class="failed")", counted(warnings_.size(), "warning") + ".");
  return html::element(R"(p class="note")", words);
}

std::string Report::checks() const {
  return (failed_.empty() ? "" : article("Failed", messages(failed_, R"(pre class="failed")", "failures"))) +
         (passed_.empty() ? "" : article("Passed", html::table({{"Line", "name number"}, {"Check", "code"}}, passed_)));
}

std::string Report::settings() const {
  std::vector<Words> rows;
  for (const auto& [name, text] : command_.settings) rows.push_back({name, text});
  return rows.empty() ? ""
                      : article("Set for this run, in place of the script's values",
                                html::table({{"Input", "name"}, {"Value", "code"}}, rows));
}

std::string Report::fingerprints(const std::vector<fs::path>& inputs) const {
  std::vector<Words> rows;
  std::set<fs::path> known;
  for (const fs::path& file : inputs) {
    stop_if_interrupted();
    if (!known.insert(file.lexically_normal()).second) continue;
    const auto [size, digest] = fingerprint(file, started_);
    rows.push_back({file.lexically_normal().string(), size, digest});
  }
  return rows.empty() ? "" : article("", html::table({{"File"}, {"Bytes", "number"}, {"SHA-256", "hash"}}, rows));
}

std::string Report::scripts() const {
  std::string page =
      command_.action == Command::Action::eval ? article("Expression", html::text("pre", command_.subject)) : "";
  for (const Script& script : scripts_) page += article(script.name, html::text("pre", script.text));
  return page;
}

void Report::write(const Session& session) const {
  session.refuse_if_read(command_.report);
  const std::vector<std::pair<std::string, std::string>> sections{
      {"Results", results_},
      {"Checks", checks()},
      {"Warnings", messages(warnings_, R"(pre class="warning")", "warnings")},
      {"Assumptions", settings() + assumptions_.html()},
      {"Inputs", fingerprints(session.files_read)},
      {"Scripts", scripts()}};
  std::string links;
  std::string body;
  for (const auto& [heading, content] : sections) {
    if (content.empty()) continue;
    links += html::text(fmt::format(R"(a href="#{}")", lower_case(heading)), heading);
    body += html::element(fmt::format(R"(section id="{}")", lower_case(heading)), html::text("h2", heading) + content);
  }
  const std::string header =
      html::element("header", html::text("h1", title()) + verdict() + html::element("nav", links));
  const std::string page = html::page(title(), header + html::element("main", body));
  stop_if_interrupted();
  write_atomically(command_.report, [&](std::ostream& stream) { stream << page; });
}

}  // namespace accrue
