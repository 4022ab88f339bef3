#include "cli/run.hpp"

#include <tbb/global_control.h>

#include <optional>

#include "cli/report/report.hpp"
#include "runtime/interrupt.hpp"
#include "stdlib/builtins/library.hpp"
#include "stdlib/io/text_file.hpp"

namespace accrue {

RunOutcome run_script(const Command& command, const Streams& streams) {
  std::optional<tbb::global_control> threads;
  if (command.threads > 0) threads.emplace(tbb::global_control::max_allowed_parallelism, command.threads);

  // Errors point into the session's sources, so it outlives the handlers.
  Console console(streams, command.format);
  Session session(console, [&](const std::filesystem::path& file) {
    std::string text = read_script_file(file);
    console.script_read(file, text);
    return text;
  });
  std::optional<Report> page;
  int status = exit_status::fault;
  try {
    install_library(session);
    if (!command.reports.empty()) console.copy_to(page.emplace(command));
    session.settings = command.settings;
    session.tables_folder = command.tables;
    if (command.action == Command::Action::eval) {
      session.run_interactive("expression", decode_text(command.subject, "the expression"));
    } else {
      session.run_file(command.subject);
    }
    if (page) page->write(session);
    console.finish();
    if (session.failed_checks == 0) status = exit_status::success;
    return judged({status, session.failed_checks, console.warnings()}, command, streams);
  } catch (const UsageError& fault) {
    console.report(Error(fault.what()));
    status = exit_status::wrong_call;
  } catch (const Interrupted&) {
    throw;
  } catch (const std::exception& fault) {
    for (const Error& error : errors_of(fault)) console.report(error);
  }
  return {status, session.failed_checks, console.warnings()};
}

}  // namespace accrue
