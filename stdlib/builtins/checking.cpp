// What a script needs to check its own arguments.

#include <algorithm>
#include <set>
#include <sstream>

#include "runtime/formula/tracing.hpp"
#include "runtime/interpreter.hpp"
#include "stdlib/builtins/library.hpp"
#include "stdlib/valuation/terms/fitted.hpp"

namespace accrue {
namespace {

Value fail(const Arguments& given) { throw Error(given.text("message"), given.has("hint") ? given.text("hint") : ""); }

Value warn(const Arguments& given) {
  Interpreter& interpreter = given.interpreter();
  interpreter.session.advise(Error(interpreter.place_in_script(given.call), given.text("message"),
                                   given.has("hint") ? given.text("hint") : ""));
  return given["value"];
}

bool is_number_formula(const Arguments& given) {
  return given["x"].is(Kind::formula) && type_of(given["x"]) == Kind::number;
}

Value kind(const Arguments& given) {
  if (is_number_formula(given)) return Value::of_text("number");
  const std::string name = given["x"].is(Kind::truth) ? "truth" : noun(given["x"]);
  return Value::of_text(name.substr(name.starts_with("a ") ? 2 : name.starts_with("an ") ? 3 : 0));
}

Value name_words(const Arguments& given) {
  const Value& table = given["table"];
  const bool is_known = noun(table) == "a table" && !table.has_formulas();
  const std::optional<Value> name = is_known ? table.object()->field("name", given.call) : std::nullopt;
  std::istringstream text(name ? name->text() : "");
  std::vector<Value> words;
  for (std::string word; text >> word;) words.push_back(Value::of_text(word));
  return make_list(std::move(words));
}

Value record_of(const Arguments& given) {
  const List& entries = given.list("entries");
  Fields fields;
  std::set<std::string> names;
  for (std::size_t i = 0; i < entries.size(); ++i) {
    const Value entry = entries.at(i);
    const std::optional<Value> name = entry.is(Kind::record) ? entry.record().field("name") : std::nullopt;
    const std::optional<Value> value = name ? entry.record().field("value") : std::nullopt;
    if (!value || !name->is(Kind::text))
      throw wrong_kind(given.span("entries"), "each entry", "a record {name: TEXT, value: ...}", entry);
    if (!names.insert(name->text()).second)
      throw Error(given.span("entries"), "two entries have the name " + describe(*name));
    fields.emplace_back(name->text(), *value);
  }
  return make_record(std::move(fields));
}

}  // namespace

void add_checking(const Topic& topic) {
  topic.add({.signature = "fail(message; hint?)",
             .meaning = "Stops the script with an error of your own. In a plan or basis, it stops the script only if "
                        "the formula takes that branch for some member.",
             .example = R"(if 3% < 5% then 5% - 3% else fail("growth must be below interest"))",
             .body = fail});
  topic.add({.signature = "warn(value[], message; hint?)",
             .meaning = "Prints a warning of your own, and gives back `value` unchanged. The script goes on.",
             .example = R"(if 3% < 20% then 3% else warn(3%, "this is a high rate of growth"))",
             .body = warn,
             .in_formulas = InFormulas::never});
  topic.add(
      {.signature = "kind(x[])",
       .meaning =
           R"(What sort of value x is, as text: "number", "text", "list", "record", "plan", "basis", "table" and so on.)",
       .example = "kind(sample_plan)",
       .body = kind,
       .takes_formulas = is_number_formula});
  topic.add({.signature = "_name_words(table[])",
             .meaning = "For the prelude: the words of a table's name, or none if the table depends on the member.",
             .body = name_words,
             .in_formulas = InFormulas::itself});
  topic.add({.signature = "_holds(record, name)",
             .meaning = "For the prelude: whether a record has a field, even one that `show` leaves out.",
             .body = [](const Arguments& given) {
               const auto& names = given.of_kind("record", Kind::record).record().names();
               return Value::of_truth(std::ranges::find(names, given.text("name")) != names.end());
             }});
  topic.add({.signature = "_member_age()",
             .meaning = "For the prelude: `age`, as the plan that calls the function would read it.",
             .body = [](const Arguments& given) { return given.interpreter().member_variable("age", given.call); },
             .in_formulas = InFormulas::itself});
  topic.add({.signature = "_as_fitted(record)",
             .meaning = "For the prelude: a fit's record, which is refused if one of its figures is later replaced.",
             .body = [](const Arguments& given) { return as_fitted(given.of_kind("record", Kind::record).record()); }});
  topic.add({.signature = "entries(record)",
             .meaning = "A record's fields, as a list of {name:, value:}.",
             .example = "entries({low: 4%, high: 6%})",
             .body = [](const Arguments& given) {
               const Record& record = given.of_kind("record", Kind::record).record();
               std::vector<Value> items;
               for (std::size_t i = 0; i < record.shown(); ++i) {
                 items.push_back(make_record({{"name", Value::of_text(record.names()[i])}, {"value", record.at(i)}}));
               }
               return make_list(std::move(items));
             }});
  topic.add({.signature = "record_of(entries[])",
             .meaning = "A record from a list of {name:, value:}. Use it when the script has to work out the fields' "
                        "names. It is the reverse of `entries`.",
             .example = R"(record_of([{name: "age_{x}", value: rate(table("SULT"), x)} for x in [60, 65]]))",
             .body = record_of});
}

}  // namespace accrue
