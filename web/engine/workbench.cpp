#include "web/engine/workbench.hpp"

#include "cli/help.hpp"
#include "stdlib/builtins/library.hpp"
#include "stdlib/io/document/html.hpp"
#include "stdlib/io/document/shown_html.hpp"
#include "stdlib/io/saving.hpp"
#include "stdlib/io/text_file.hpp"

namespace accrue::web {
namespace {

namespace fs = std::filesystem;

void tell_result(const std::string& html) { tell({{"kind", "result"}, {"html", html}}); }

void tell_finding(const Error& error, std::string_view severity) {
  tell({{"kind", "finding"}, {"finding", finding_of(error, severity)}});
}

/// Settings come from fields here, not from a command line.
Error wrong_field(std::string_view message) {
  constexpr std::string_view flag = "--set ";
  if (!message.starts_with(flag)) return Error(std::string(message));
  const bool wants_date = message.find("must be a date") != std::string_view::npos;
  return Error("the input " + std::string(message.substr(flag.size())),
               wants_date ? "Write it as year-month-day." : "");
}

Error out_of_memory() {
  return Error("there is not enough memory to go on",
               "A browser allows 4 GB at most. Use fewer rows or trials, or run the script with the accrue command.");
}

}  // namespace

Workbench::Workbench()
    : session_(*this, [this](const fs::path& file) {
        std::string text = read_script_file(file);
        if (Report* report = open_report()) report->add_script(file, text);
        return text;
      }) {
  install_library(session_);
  session_.load_whole_prelude();
  session_.tables_folder = ".";
}

Json Workbench::attempt(const std::function<void()>& work) {
  const std::size_t failed_before = session_.failed_checks;
  const std::size_t read_before = session_.files_read.size();
  bool finished = false;
  try {
    work();
    finished = true;
  } catch (const UsageError& fault) {
    tell_finding(wrong_field(fault.what()), "error");
  } catch (const std::bad_alloc&) {
    tell_finding(out_of_memory(), "error");
  } catch (const std::exception& fault) {
    for (const Error& error : errors_of(fault)) tell_finding(error, "error");
  }
  session_.free_unreachable();
  Words read;
  for (std::size_t i = read_before; i < session_.files_read.size(); ++i)
    read.push_back(fs::weakly_canonical(fs::absolute(session_.files_read[i])).string());
  return {{"finished", finished}, {"failedChecks", session_.failed_checks - failed_before}, {"read", read}};
}

Json Workbench::run(const std::string& script, std::map<std::string, std::string> settings) {
  command_ = {.action = Command::Action::run, .subject = script, .settings = settings, .reports = {"report.xlsx"}};
  session_.settings = std::move(settings);
  Json pages;
  Json ending = attempt([&] {
    report_.emplace(command_);
    session_.run_file(script);
    pages["preview"] = report_->page(session_, false);
    command_.no_appendix = true;
    pages["withoutAppendix"] = report_->page(session_);
    command_.no_appendix = false;
    finished_ = true;
  });
  has_run_ = true;
  session_.settings.clear();
  if (finished_) ending["report"] = pages;
  return ending;
}

Json Workbench::ask(const std::string& text) {
  return attempt([&] {
    const std::string_view entry = trimmed(text);
    if (constexpr std::string_view help = ":help"; entry.starts_with(help))
      return tell_result(html::text("pre", help_text(session_, entry.substr(help.size()))));
    if (entry.starts_with(':')) throw Error("this prompt has one command, `:help NAME`");
    session_.run_interactive("prompt", (entry.starts_with("|>") ? "_ " : "") + decode_text(text, "the question"));
  });
}

std::string Workbench::report() const {
  if (!finished_) throw Error("there is no report, since no run has finished");
  return report_->page(session_);
}

std::string Workbench::workbook() const {
  if (!finished_) throw Error("there is no report, since no run has finished");
  return report_->workbook();
}

void Workbench::show(const std::string& title, const Value& value) {
  if (Report* report = open_report()) report->show(title, value);
  tell_result(html::shown(title, value));
}

void Workbench::plot(const std::string& title, const Value& rows) {
  const Chart chart = Chart::of(rows, title);
  if (Report* report = open_report()) report->plot(chart);
  tell_result(html::plotted(chart));
}

void Workbench::save(const Value& value, const fs::path& file) {
  const fs::path whole = fs::absolute(file);
  // Nobody can make a folder in the page.
  std::error_code left_to_the_save;
  fs::create_directories(whole.parent_path(), left_to_the_save);
  save_value(value, file);
  tell_of_saved(fs::weakly_canonical(whole));
}

void Workbench::checked(const Span& statement, const std::optional<Error>& failure) {
  if (Report* report = open_report()) report->checked(statement, failure);
  if (failure) tell_finding(*failure, "error");
}

void Workbench::warn(const Error& warning) {
  if (Report* report = open_report()) report->warn(warning);
  tell_finding(warning, "warning");
}

}  // namespace accrue::web
