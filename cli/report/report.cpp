#include "cli/report/report.hpp"

#include <fmt/format.h>
#include <sha2.h>

#include <algorithm>
#include <array>
#include <set>
#include <sstream>

#include "runtime/interrupt.hpp"
#include "stdlib/io/atomic_file.hpp"
#include "stdlib/io/document/html.hpp"
#include "stdlib/io/document/shown_html.hpp"
#include "stdlib/io/printing/number_format.hpp"
#include "stdlib/io/printing/write_workbook.hpp"

namespace accrue {
namespace {

namespace fs = std::filesystem;

using html::article;

/// Sections by heading, and links to them. An empty one is left out.
std::string sections(const std::vector<std::pair<std::string, std::string>>& contents, std::string& links) {
  std::string page;
  for (const auto& [heading, content] : contents) {
    if (content.empty()) continue;
    links += html::text(fmt::format(R"(a href="#{}")", lower_case(heading)), heading);
    page += html::element(fmt::format(R"(section id="{}")", lower_case(heading)), html::text("h2", heading) + content);
  }
  return page;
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
  for (const std::string& name : command.reports) {
    const fs::path file = name;
    std::error_code ignored;
    if (file.has_parent_path() && !fs::is_directory(file.parent_path(), ignored))
      throw UsageError(fmt::format("--report {}: there is no folder {}", name, file.parent_path().string()));
    if (fs::is_directory(file, ignored)) throw UsageError(fmt::format("--report {}: that is a folder", name));
    if (fs::is_regular_file(file, ignored) && fs::equivalent(file, "/dev/stdout", ignored))
      throw UsageError(fmt::format("--report {}: the results are being printed to that file", name));
    for (const std::string& other : command.reports) {
      // One report under two names loses nothing.
      if (names_workbook(other) != names_workbook(name) && destination(other) == destination(file))
        throw UsageError(fmt::format("--report {}: that is the same file as {}", name, other));
    }
  }
}

void Report::show(const std::string& title, const Value& value) {
  if (title.empty() && is_list_of_parts(value)) {
    for (std::size_t i = 0; i < value.list().size(); ++i) show("", value.list().at(i));
    return;
  }
  if (std::ranges::any_of(command_.reports, names_workbook)) shown_.emplace_back(title, value);
  if (!title_ && value.as<ReportTitle>() != nullptr) {
    title_ = value.share<ReportTitle>();
    return;
  }
  const auto* heading = value.as<SectionHeading>();
  has_headings_ = has_headings_ || heading != nullptr;
  if (heading != nullptr && heading->level == 1) {
    const std::string id = fmt::format("part-{}", ++parts_);
    links_ += html::text(fmt::format(R"(a href="#{}")", id), heading->text);
    results_ += html::element(fmt::format(R"(div id="{}")", id), html::shown(title, value));
  } else {
    results_ += html::shown(title, value);
  }
}

void Report::plot(const Chart& chart) { results_ += html::plotted(chart); }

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
  if (title_) return title_->text;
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
  return html::element(has_faults() ? R"(p class="note notice")" : R"(p class="note")", words);
}

std::string Report::checks() const {
  return (failed_.empty() ? "" : article("Failed", messages(failed_, R"(pre class="failed")", "failures"))) +
         (passed_.empty() || command_.no_appendix
              ? ""
              : article("Passed", html::table({{"Line", "name number"}, {"Check", "code"}}, passed_)));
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

std::string Report::page(const Session& session, bool with_coverage) const {
  // A script with a title or headings of its own has said how its report should open.
  const bool is_dressed = title_ || has_headings_;
  std::string links = links_;
  std::string body =
      is_dressed ? html::element(R"(section id="results")", results_) : sections({{"Results", results_}}, links);
  const bool checks_lead = !failed_.empty();
  body += sections({{"Checks", checks_lead ? checks() : ""},
                    {"Warnings", messages(warnings_, R"(pre class="warning")", "warnings")},
                    {"Assumptions", settings() + assumptions_.html()}},
                   links);
  const bool verdict_leads = !is_dressed || has_faults();
  if (!command_.no_appendix) {
    const std::string appendix = sections({{"Checks", checks_lead ? "" : checks()},
                                           {"Coverage", with_coverage ? coverage_.html() : ""},
                                           {"Inputs", fingerprints(session.files_read)},
                                           {"Scripts", scripts()}},
                                          links);
    body += html::element(R"(div class="appendix")",
                          html::text("h1", "Appendix") + (verdict_leads ? "" : verdict()) + appendix);
  }
  const std::string header = (title_ ? html::shown("", title_) : html::text("h1", title())) +
                             (verdict_leads ? verdict() : "") + html::element("nav", links);
  return html::page(title(), html::element("header", header) + html::element("main", body));
}

std::string Report::workbook() const {
  Words faults = failed_;
  faults.insert(faults.end(), warnings_.begin(), warnings_.end());
  std::ostringstream book;
  write_report_workbook(book, shown_, faults);
  return std::move(book).str();
}

void Report::write(const Session& session) const {
  // All are made before any is written, so that an error does not leave a new page beside an old workbook.
  Words contents;
  for (const std::string& file : command_.reports) {
    session.refuse_if_read(file);
    if (const ast::Statement* saver = session.saver_of(file)) {
      throw Error(saver->span, fmt::format("--report {} would overwrite what this has saved", file),
                  "The saved file is kept, and no report is written. Give the report another name.");
    }
    contents.push_back(names_workbook(file) ? workbook() : page(session));
  }
  stop_if_interrupted();
  for (std::size_t i = 0; i < contents.size(); ++i)
    write_atomically(command_.reports[i], [&](std::ostream& stream) { stream << contents[i]; });
}

}  // namespace accrue
