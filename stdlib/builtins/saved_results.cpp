// Results that an earlier run saved.

#include "stdlib/builtins/library.hpp"
#include "stdlib/io/result_file.hpp"

namespace accrue {

void add_saved_results(const Topic& topic) {
  topic.add({.signature = "read_result(file)",
             .meaning = "Reads back a result that `save X to \"NAME.json\"` wrote, with no rounding. Text that looks "
                        "like a date, such as 2026-06-30, is read as a date, and `null` is read as a blank.",
             .example = R"(read_result("gasb_2025.json").net_liability)",
             .body =
                 [](const Arguments& given) {
                   Session& session = given.interpreter().session;
                   const std::filesystem::path file = session.path_of(given["file"], given.span("file"));
                   Value result = read_result_file(file);
                   session.files_read.push_back(file);
                   return result;
                 },
             .in_formulas = InFormulas::never});
}

}  // namespace accrue
