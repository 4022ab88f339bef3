#include <fmt/format.h>

#include <algorithm>

#include "lang/member_words.hpp"
#include "runtime/formula/tracing.hpp"
#include "stdlib/actuarial/table_making.hpp"
#include "stdlib/builtins/built_in_tables.hpp"
#include "stdlib/builtins/library.hpp"
#include "stdlib/valuation/terms/assumption_checks.hpp"
#include "stdlib/valuation/terms/schedule_tables.hpp"

namespace accrue {
namespace {

using actuarial::oldest_in_table;

const actuarial::TableDefinition& definition(const Arguments& given, std::string_view name = "table") {
  return table_in(given, name).definition();
}

Joining joining_in(const Arguments& given) {
  Joining joining;
  if (given.has("between")) joining.between = static_cast<Between>(given.choice("between", {"linear", "log", "step"}));
  joining.holds_ends = given.has("beyond") && given.choice("beyond", {"nearest"}) == 0;
  return joining;
}

void refuse_joining(const Arguments& given) {
  for (const char* option : {"between", "beyond"}) {
    if (!given.has(option)) continue;
    throw Error(
        given.span(option), fmt::format("`{}` goes with a schedule of rates by age", option),
        R"(Write table({60: 0.6%, 70: 1.3%}, between: "log"), or table(schedule(AGES, RATES), between: "log").)");
  }
}

/// A schedule with no columns to choose from serves either sex, as a unisex table does.
Value table_from_samples(const Arguments& given, const std::string& sex) {
  const Span at = given.span("name");
  const Value rates =
      sex.empty() ? given["name"] : given["name"].as<Schedule>()->field(sex, at).value_or(given["name"]);
  if (!given.has("between") && !given.has("beyond")) return schedule_as_table(rates, at);
  const auto* schedule = rates.as<Schedule>();
  if (schedule == nullptr) throw wrong_kind(at, "the rates for one sex", "a schedule", rates);
  return make_table(table_of_schedule(*schedule, joining_in(given), at));
}

Value named_table(const Arguments& given) {
  if (std::ranges::any_of(given.given, [](const Arguments::Given& one) { return one.value.is(Kind::formula); })) {
    // A mistyped name is reported at once, and not for the first member who needs it.
    if (given["name"].is(Kind::text)) built_in_table(given.text("name"), "M", given.span("name"));
    return given.per_member({}, [](const Arguments& own, std::span<const Value> /*more*/) { return named_table(own); });
  }
  const std::optional<std::string> sex = given.has("sex") ? sex_code(given.text("sex")) : "";
  if (!sex) throw given.not_a("sex", R"("M" or "F")");
  const bool is_extended = given.has("extended") && given.truth("extended");
  if (given["name"].as<Schedule>() != nullptr) {
    if (!is_extended) return table_from_samples(given, *sex);
    throw Error(given.span("extended"), "`extended` goes with the name of a built-in table",
                R"(Give beyond: "nearest", or put another table first with spliced(young, old).)");
  }
  refuse_joining(given);
  return (is_extended ? extended_table : built_in_table)(given.text("name"), *sex, given.span("name"));
}

Value spliced_tables(const Arguments& given) {
  const actuarial::TableDefinition& young = definition(given, "young");
  const actuarial::TableDefinition& old = definition(given, "old");
  if (given.has("at")) return make_table(spliced(young, old, given.whole("at", 0, oldest_in_table)));
  if (young.first_age < old.first_age) return make_table(spliced(young, old, old.first_age));
  throw Error(given.span("young"),
              fmt::format("the table {} starts at {}, so it has no age below those of {}", young.name, young.first_age,
                          old.name),
              "Put the table for the younger ages first, or give the age at which to change, as in at: 62.");
}

Value life_table(const Arguments& given) {
  if (given.has("lives") == given.has("rates")) throw Error("`life_table` needs either `lives:` or `rates:`");
  if (const auto* schedule = given.has("rates") ? given["rates"].as<Schedule>() : nullptr) {
    if (given.has("from")) throw Error(given.span("from"), "a schedule has its own ages, so it takes no `from`");
    return make_table(table_of_schedule(*schedule, joining_in(given), given.span("rates")));
  }
  refuse_joining(given);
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

std::shared_ptr<const actuarial::ImprovementScale> scale_in(const Arguments& given, std::string_view name,
                                                            std::string_view wanted) {
  if (given[name].is(Kind::number)) {
    const double rate = rate_in(given, name);
    return ScaleValue({.name = actuarial::percent_text(rate) + " a year", .rates = {{rate}}}).scale;
  }
  if (const auto* schedule = given[name].as<Schedule>())
    return ScaleValue(scale_of_schedule(*schedule, {}, given.span(name))).scale;
  if (const auto* fitted = standing_for(given[name], "scale").as<ScaleValue>()) return fitted->scale;
  throw given.not_a(name, wanted);
}

Value at_least(const Arguments& given) {
  if (given["table"].is(Kind::number)) {
    Error error = given.not_a("table", "a table");
    error.hint = "For the greater of two rates, use max(a, b).";
    throw Error(std::move(error));
  }
  if (given["rate"].is(Kind::object)) return make_table(at_least(definition(given), definition(given, "rate")));
  return make_table(at_least(definition(given), given.number("rate", 0, 1)));
}

Value ultimate(const Arguments& given) {
  if (const auto* select = given["scale"].as<TableValue>()) return make_table(ultimate(select->table.definition()));
  return std::make_shared<ScaleValue>(ultimate(*scale_in(given, "scale", "an improvement scale or a select table")));
}

Value implied_improvement(const Arguments& given) {
  return std::make_shared<ScaleValue>(implied_improvement(definition(given, "earlier"), definition(given, "later"),
                                                          given.number("years", 1, oldest_in_table)));
}

Value improved(const Arguments& given) {
  const auto scale = scale_in(given, "by", "an improvement scale or a yearly rate");
  const auto to = given.has("to") ? std::optional(given.whole("to", 1, 9999)) : std::nullopt;
  return make_table(actuarial::improved(definition(given), scale, given.whole("from", 1, 9999), to));
}

void add_sources(const Topic& topic) {
  topic.add(
      {.signature = "table(name, sex?; between?, beyond?, extended?)",
       .meaning =
           "A built-in mortality table or improvement scale, by its name in any letter case. With "
           "`extended: true`, a retiree or survivor table falls back on its group's employee rates at younger ages, "
           "and then on any juvenile rates. An employee table also goes on with the retiree rates. To make a "
           "table from sample rates, give a schedule of rates by age in place of the name. `between` then "
           "fills in the ages between the samples: \"linear\", \"log\" or \"step\". `beyond: \"nearest\"` "
           "uses the first rate for all younger ages, and the last for all older ones.",
       .example = R"(table("PubG-2010 retiree", "F"))",
       .body = named_table,
       .in_formulas = InFormulas::itself});
  topic.add({.signature = "life_table(; from?, lives[]?, rates[]?, between?, beyond?)",
             .meaning = "A table from the numbers living, or the yearly rates, at each age from `from`. With `lives`, "
                        "everyone who reaches the last age in the list dies in that year. `rates` may instead be a "
                        "schedule by age, as in `table`.",
             .formula = "q(age) = 1 - lives(age + 1) / lives(age)",
             .example = "life_table(from: 97, lives: [100, 65, 38, 15])",
             .body = life_table});
  topic.add({.signature = "select_table(ultimate; from, rates[])",
             .meaning = "A select and ultimate table. `rates` has one list for each age at selection, starting at the "
                        "age `from`. Each list holds the rates for the first year after selection, the second, and so "
                        "on. The table `ultimate` applies after that.",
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
             .meaning = "The table with every rate multiplied by `factor`, and capped at 1. If the table ends in "
                        "certain death, it still does.",
             .formula = "q(age) = min(1, factor * the table's q(age))",
             .example = R"(table("1971 GAM", "M") |> scaled(75%))",
             .body = [](const Arguments& given) {
               return make_table(scaled(definition(given), given.not_negative("factor")));
             }});
  topic.add({.signature = "set_back(table, years)",
             .meaning = "The table with its ages set back: with 6 years, a life aged 65 has the table's rate for 59. "
                        "Negative years set it forward.",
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
  topic.add({.signature = "spliced(young, old, at?)",
             .meaning = "One table below the age `at`, and another from that age on. Without `at`, `old` is used at "
                        "every age that it has, and `young` below them.",
             .example = R"(spliced(table("Pri-2012 employee", "F"), table("Pri-2012 retiree", "F"), at: 62))",
             .body = spliced_tables});
  topic.add({.signature = "improved(table; by, from, to?)",
             .meaning = "The table with mortality improvement applied from its base year `from`. `by` is an "
                        "improvement scale, a schedule of rates or one yearly rate. With `to`, every age is projected "
                        "to that calendar year, which gives a static table. Without `to` the table is generational: "
                        "each age is projected to the year in which the life reaches it.",
             .formula = "q * product(1 - by(age, z)), for z from `from` + 1 to the year",
             .example = R"(table("Pri-2012 retiree", "M") |> improved(by: table("MP-2020", "M"), from: 2012))",
             .body = improved});
  topic.add({.signature = "at_least(table, rate)",
             .meaning = "The table with a floor under its rates: one rate, a schedule by age or another table. Put it "
                        "after `improved` for a floor that holds in every year.",
             .formula = "q(age) = max(rate, the table's q(age))",
             .example = R"(table("PubT-2010 retiree", "M") |> improved(by: 1%, from: 2010) |> at_least(4%))",
             .body = at_least});
  topic.add({.signature = "selected(table, at)",
             .meaning = "A select table's rates for a life selected at an age.",
             .example = R"(select_table(table("SULT"), from: 60, rates: [[0.2%, 0.3%]]) |> selected(at: 60))",
             .body = [](const Arguments& given) {
               return make_table(selected(definition(given), given.whole("at", 0, oldest_in_table)));
             }});
  topic.add({.signature = "closed(table)",
             .meaning = "The table with a rate of 1 at its last age, so that nobody outlives it. Use it for a table "
                        "that stops early, where reading past the end would be an error.",
             .example = R"(closed(table("PubG-2010 employee", "M")))",
             .body = [](const Arguments& given) { return make_table(closed(definition(given))); }});
  topic.add({.signature = "fractional(table, rule)",
             .meaning = "The table with a rule for how deaths fall within each year of age: \"uniform\", "
                        "\"constant_force\" or \"balducci\".",
             .formula = "survival for a part s of a year = 1 - s * q, (1 - q) ^ s, or (1 - q) / (1 - (1 - s) * q)",
             .example = R"(table("UP-94", "F") |> fractional("constant_force"))",
             .body = [](const Arguments& given) {
               const std::size_t rule = given.choice("rule", {"uniform", "constant_force", "balducci"});
               return make_table(fractional(definition(given), static_cast<actuarial::YearShape::Rule>(rule)));
             }});
}

void add_scales(const Topic& topic) {
  topic.add(
      {.signature = "improvement_scale(rates; between?, beyond?)",
       .meaning =
           "An improvement scale from a schedule by age, by calendar year, or by age and then year. `between` and "
           "`beyond` are as in `table`.",
       .example = R"(improvement_scale({62: 1.35%, 80: 1.1%, 95: 0.4%, 115: 0}, between: "linear", beyond: "nearest"))",
       .body = [](const Arguments& given) {
         return std::make_shared<ScaleValue>(scale_of_schedule(given.object<Schedule>("rates", "a schedule by age"),
                                                               joining_in(given), given.span("rates")));
       }});
  topic.add({.signature = "implied_improvement(earlier, later; years)",
             .meaning = "The improvement scale, by age, that turns one table into another in so many years.",
             .formula = "1 - (later q(age) / earlier q(age)) ^ (1 / years)",
             .example = R"(implied_improvement(table("1971 GAM", "M"), table("1983 GAM", "M"), years: 12))",
             .body = implied_improvement});
  topic.add({.signature = "ultimate(scale)",
             .meaning = "The ultimate rates of an improvement scale or a select table. For a scale, the rates of its "
                        "last year are used in all years.",
             .example = R"(ultimate(table("MP-2020", "F")))",
             .body = ultimate});
}

}  // namespace

void add_tables(const Topic& topic) {
  add_sources(topic);
  add_derivations(topic);
  add_scales(topic);
}

}  // namespace accrue
