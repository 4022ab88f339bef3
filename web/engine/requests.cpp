#include "web/engine/requests.hpp"

#include <sstream>

#include "cli/script_tests.hpp"
#include "stdlib/io/atomic_file.hpp"
#include "stdlib/io/text_file.hpp"
#include "web/engine/editing.hpp"
#include "web/engine/workbench.hpp"

namespace accrue::web {
namespace {

/// What `accrue test` prints, so that the page's engine can be held to the native program's golden files.
Json tested(const Words& paths) {
  std::ostringstream report;
  test_scripts({.action = Command::Action::test, .paths = paths}, report);
  return report.str();
}

Json answer_to(const Json& request) {
  static std::unique_ptr<Workbench> bench;
  const std::string kind = request.at("kind");
  if (kind == "check") return mistakes_in(request.at("script"));
  if (kind == "outline") return outline_of(request.at("script"));
  if (kind == "decode") return read_script_file(request.at("script").get<std::string>());
  if (kind == "test") return tested(request.at("paths"));
  if (kind == "run") bench.reset();  // First, so that two censuses are never held at once.
  if (!bench) bench = std::make_unique<Workbench>();
  if (kind == "run") return bench->run(request.at("script"), request.at("settings"));
  if (kind == "ask") return bench->ask(request.at("text"));
  if (kind == "complete") return completions(bench->session(), request.at("text").get<std::string>());
  if (kind == "reference") return reference_of(bench->session());
  if (kind == "report") return bench->report();
  if (kind != "workbook") throw Error("the engine has no request " + kind);
  const std::string file = "/report.xlsx";
  write_atomically(file, [&](std::ostream& stream) { stream << bench->workbook(); });
  tell_of_saved(file);
  return nullptr;
}

}  // namespace

void serve(const std::filesystem::path& request) {
  tell_of_progress();
  try {
    tell({{"kind", "answer"}, {"answer", answer_to(Json::parse(read_bytes(request)))}});
  } catch (const std::exception& fault) {
    tell({{"kind", "failure"}, {"message", errors_of(fault).front().message}});
  }
}

}  // namespace accrue::web
