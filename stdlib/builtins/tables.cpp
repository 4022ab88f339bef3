#include <fmt/format.h>

#include "lang/member_words.hpp"
#include "runtime/formula/tracing.hpp"
#include "stdlib/actuarial/table_making.hpp"
#include "stdlib/builtins/built_in_tables.hpp"
#include "stdlib/builtins/library.hpp"
#include "stdlib/valuation/assumption_checks.hpp"

namespace accrue {
namespace {

using actuarial::oldest_in_table;

const actuarial::TableDefinition& definition(const Arguments& given, std::string_view name = "table") {
  return table_in(given, name).definition();
}

Value named_table(const Arguments& given) {
  if (given["name"].is(Kind::formula) || (given.has("sex") && given["sex"].is(Kind::formula))) {
    // A mistyped name is reported at once, and not for the first member who needs it.
    if (given["name"].is(Kind::text)) built_in_table(given.text("name"), "M", given.span("name"));
    return given.per_member({}, [](const Arguments& own, std::span<const Value> /*more*/) { return named_table(own); });
  }
  const std::optional<std::string> sex = given.has("sex") ? sex_code(given.text("sex")) : "";
  if (!sex) throw given.not_a("sex", R"("M" or "F")");
  return built_in_table(given.text("name"), *sex, given.span("name"));
}

Value life_table(const Arguments& given) {
  if (given.has("lives") == given.has("rates")) throw Error("`life_table` needs either `lives:` or `rates:`");
  const int from = given.whole("from", 0, oldest_in_table);
  const std::string name = fmt::format("life_table(from: {})", from);
  return make_table(given.has("lives") ? actuarial::from_lives(name, from, given.numbers("lives"))
                                       : actuarial::from_rates(name, from, given.numbers("rates")));
}

Value select_table(const Arguments& given) {
  std::vector<std::vector<double>> rows;
  Arguments one = given;
  for (std::size_t i = 0; i < given.list("rates").size(); ++i) {
    one.given = {{"rates", given.list("rates").at(i), given.span("rates")}};
    if (!one["rates"].is(Kind::list)) throw given.not_a("rates", "a list with a list of rates for each select age");
    rows.push_back(one.numbers("rates"));
  }
  return make_table(
      with_select_rates(definition(given, "ultimate"), given.whole("from", 0, oldest_in_table), std::move(rows)));
}

Value improved(const Arguments& given) {
  std::shared_ptr<const actuarial::ImprovementScale> scale;
  if (given["by"].is(Kind::number)) {
    const double rate = rate_in(given, "by");
    scale = ScaleValue({.name = actuarial::percent_text(rate) + " a year", .rates = {{rate}}}).scale;
  } else {
    scale = given.object<ScaleValue>("by", "an improvement scale or a yearly rate").scale;
  }
  const auto to = given.has("to") ? std::optional(given.whole("to", 1, 9999)) : std::nullopt;
  return make_table(actuarial::improved(definition(given), scale, given.whole("from", 1, 9999), to));
}

void add_sources(const Topic& topic) {
  topic.add({.signature = "table(name, sex?)",
             .meaning = "A built-in table or improvement scale. The name matches in any letter case.",
             .example = R"(table("PubG-2010 retiree", "F"))",
             .body = named_table,
             .in_formulas = InFormulas::itself});
  topic.add(
      {.signature = "life_table(; from, lives[]?, rates[]?)",
       .meaning = "A table from the numbers living, or the yearly rates, at each age. Nobody outlives a list of lives.",
       .formula = "q(age) = 1 - lives(age + 1) / lives(age)",
       .example = "life_table(from: 97, lives: [100, 65, 38, 15])",
       .body = life_table});
  topic.add({.signature = "select_table(ultimate; from, rates[])",
             .meaning = "A select and ultimate table. `rates` has a list, by duration, for each select age.",
             .example = R"(select_table(table("SULT"), from: 60, rates: [[0.2%, 0.3%], [0.25%, 0.35%]]))",
             .body = select_table});
  topic.add({.signature = "makeham(a, b, c)",
             .meaning = "Makeham's law, exact at every age.",
             .formula = "force of mortality = a + b * c ^ age",
             .example = "makeham(a: 0.00022, b: 2.7e-6, c: 1.124)",
             .body = [](const Arguments& given) {
               return make_table(actuarial::makeham(given.number("a"), given.number("b"), given.number("c")));
             }});
  topic.add({.signature = "gompertz(b, c)",
             .meaning = "Gompertz's law, exact at every age.",
             .formula = "force of mortality = b * c ^ age",
             .example = "gompertz(b: 0.0003, c: 1.07)",
             .body = [](const Arguments& given) {
               return make_table(actuarial::makeham(0, given.number("b"), given.number("c")));
             }});
}

void add_derivations(const Topic& topic) {
  topic.add({.signature = "scaled(table, factor)",
             .meaning = "The table with every rate multiplied, up to 1. Death at a last age stays certain.",
             .formula = "q(age) = min(1, factor * the table's q(age))",
             .example = R"(table("1971 GAM", "M") |> scaled(75%))",
             .body = [](const Arguments& given) {
               return make_table(scaled(definition(given), given.not_negative("factor")));
             }});
  topic.add({.signature = "set_back(table, years)",
             .meaning = "The table for lives who are like those so many years younger. Negative years set it forward.",
             .formula = "q(age) = the table's q(age - years)",
             .example = R"(table("1971 GAM", "M") |> set_back(6))",
             .body = [](const Arguments& given) {
               return make_table(set_back(definition(given), given.whole("years", -oldest_in_table, oldest_in_table)));
             }});
  topic.add({.signature = "blended(first, second, weight)",
             .meaning = "A weighted mean of two tables' rates.",
             .formula = "weight * first + (1 - weight) * second",
             .example = R"(blended(table("1983 GAM", "M"), table("1983 GAM", "F"), 50%))",
             .body = [](const Arguments& given) {
               return make_table(
                   blended(definition(given, "first"), definition(given, "second"), given.number("weight", 0, 1)));
             }});
  topic.add({.signature = "spliced(young, old, at)",
             .meaning = "One table below the age `at`, and another from that age on.",
             .example = R"(spliced(table("Pri-2012 employee", "F"), table("Pri-2012 retiree", "F"), at: 62))",
             .body = [](const Arguments& given) {
               return make_table(spliced(definition(given, "young"), definition(given, "old"),
                                         given.whole("at", 0, oldest_in_table)));
             }});
  topic.add({.signature = "improved(table; by, from, to?)",
             .meaning = "The table projected by a scale, or by one yearly rate, from its base year to the year `to`. "
                        "Without `to` it is generational: each age takes the year in which it is reached.",
             .formula = "q * product(1 - by(age, z)), for z from `from` + 1 to the year",
             .example = R"(table("Pri-2012 retiree", "M") |> improved(by: table("MP-2020", "M"), from: 2012))",
             .body = improved});
  topic.add({.signature = "selected(table, at)",
             .meaning = "A select table's rates for a life selected at an age.",
             .example = R"(select_table(table("SULT"), from: 60, rates: [[0.2%, 0.3%]]) |> selected(at: 60))",
             .body = [](const Arguments& given) {
               return make_table(selected(definition(given), given.whole("at", 0, oldest_in_table)));
             }});
  topic.add({.signature = "closed(table)",
             .meaning = "The table with certain death at its last age.",
             .example = R"(closed(table("PubG-2010 employee", "M")))",
             .body = [](const Arguments& given) { return make_table(closed(definition(given))); }});
  topic.add(
      {.signature = "fractional(table, rule)",
       .meaning =
           R"(The table with deaths within each year of age by the rule "uniform", "constant_force" or "balducci".)",
       .formula = "survival for a part s of a year = 1 - s * q, (1 - q) ^ s, or (1 - q) / (1 - (1 - s) * q)",
       .example = R"(table("UP-94", "F") |> fractional("constant_force"))",
       .body = [](const Arguments& given) {
         const std::size_t rule = given.choice("rule", {"uniform", "constant_force", "balducci"});
         return make_table(fractional(definition(given), static_cast<actuarial::YearShape::Rule>(rule)));
       }});
}

}  // namespace

void add_tables(const Topic& topic) {
  add_sources(topic);
  add_derivations(topic);
}

}  // namespace accrue
