#include "stdlib/builtins/read_options.hpp"

namespace accrue {

ReadOptions read_options(const Arguments& arguments, Session& session) {
  ReadOptions options;
  if (arguments.has("sheet")) options.sheet = arguments.text("sheet");
  if (arguments.has("dates"))
    options.dates = static_cast<DateOrder>(arguments.choice("dates", {"day first", "month first"}));
  if (arguments.has("decimal"))
    options.decimal = static_cast<DecimalMark>(arguments.choice("decimal", {"point", "comma"}));
  if (arguments.has("columns")) {
    const Record& columns = arguments.of_kind("columns", Kind::record).record();
    for (std::size_t i = 0; i < columns.shown(); ++i) {
      const Value heading = columns.at(i);
      if (!heading.is(Kind::text)) throw arguments.not_a("columns", R"(a record of headings, such as {salary: "Pay"})");
      options.columns.emplace_back(columns.names()[i], heading.text());
    }
  }
  options.warn = [&arguments, &session](Error warning) {
    warning.locate(arguments.call);
    session.warn(warning);
  };
  return options;
}

}  // namespace accrue
