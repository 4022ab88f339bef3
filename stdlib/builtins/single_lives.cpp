#include "runtime/formula/tracing.hpp"
#include "stdlib/actuarial/single_life.hpp"
#include "stdlib/actuarial/use_log.hpp"
#include "stdlib/builtins/library.hpp"
#include "stdlib/valuation/model/outcomes.hpp"
#include "stdlib/valuation/terms/assumption_checks.hpp"
#include "stdlib/valuation/terms/negative_rate.hpp"
#include "stdlib/valuation/terms/pension_options.hpp"
#include "stdlib/valuation/terms/schedule_tables.hpp"
#include "stdlib/valuation/terms/spouse_advice.hpp"

namespace accrue {
namespace {

actuarial::Person person_in(const Arguments& given) {
  const actuarial::LifeTable& table = within_reach(table_in(given, "table"));
  const double age = given.not_negative("age");
  if (age > table.definition().last_age + 1) placed_at(given.span("age"), [&] { table.definition().refuse(age); });
  return person_of(table, age, year_in(given));
}

double survival(const Arguments& given) { return actuarial::Life(person_in(given)).alive(given.not_negative("years")); }

Value rate(const Arguments& given) {
  if (const auto* scale = given["table"].as<ScaleValue>()) {
    actuarial::UseLog<actuarial::ImprovementScale>::note(scale->scale);
    const int year = scale->scale->varies_by_year() ? given.whole("year", 1, 9999) : 0;
    return scale->scale->rate(given.whole("age", 0, longest_term), year);
  }
  const double age = given.number("age", 0, longest_term);
  if (age != std::floor(age) && !given.has("duration")) return 1 - actuarial::Life(person_in(given)).alive(1);
  const int duration =
      given.has("duration") ? given.whole("duration", 0, longest_term) : actuarial::TableDefinition::ultimate;
  return within_reach(table_in(given, "table")).rate(given.whole("age", 0, longest_term), year_in(given), duration);
}

Value insurance(const Arguments& given) {
  const actuarial::Person person = person_in(given);
  const double start = given.has("from") ? std::max(0.0, given.number("from", 0, longest_term) - person.age) : 0;
  const double term = given.has("term") ? given.not_negative("term") : actuarial::forever;
  return actuarial::insurance(person, interest_in(given), start, term, per_year_in(given),
                              given.whole("moment", 1, 20));
}

/// `read(given)`, for each member if the argument `name` differs by member.
Value from_argument(const Arguments& given, std::string_view name, Value (*read)(const Arguments&)) {
  if (program_of(given[name]) == nullptr) return read(given);
  Arguments one = given;
  std::erase_if(one.given, [&](const Arguments::Given& option) { return option.name != name; });
  return one.per_member({}, [read](const Arguments& own, std::span<const Value> /*more*/) { return read(own); });
}

/// On the table, age, interest, year and date that are given.
Value value_of_payment(const Value& payment, const Arguments& given) {
  const Value table = from_argument(given, "table", [](const Arguments& own) {
    table_in(own, "table");
    return schedule_as_table(own["table"], own.span("table"));
  });
  const Value age =
      from_argument(given, "age", [](const Arguments& own) { return Value(own.number("age", 0, longest_term)); });
  const auto discounting_in = [](const Arguments& own) {
    return Value(std::make_shared<DiscountingValue>(actuarial::Discounting{interest_in(own)}));
  };
  const Value discounting =
      given["interest"].is(Kind::number) ? discounting_in(given) : from_argument(given, "interest", discounting_in);
  ExitContext context{0.0, age, std::nullopt, table, discounting};
  // `annuity` may be running for one member on another thread, and gives its advice beforehand.
  if (given.has("payment")) context.session = &given.interpreter().session;
  if (given.has("on")) {
    if (given.has("year")) throw Error(given.span("year"), "`on` gives the year, so leave out `year:`");
    context.today = from_argument(given, "on", [](const Arguments& own) { return own.of_kind("on", Kind::date); });
    context.year = lift({context.today}, given.span("on"),
                        [](std::span<const Value> on) { return Value(on[0].date().year() * 1.0); });
  } else if (given.has("year")) {
    context.year =
        from_argument(given, "year", [](const Arguments& own) { return Value(year_in(own).value_or(0) * 1.0); });
  }
  return worth(outcomes_of(payment, context, nullptr, given.has("payment") ? given.span("payment") : given.call),
               given.call);
}

/// A function is traced once, so it cannot wait to be called for each member.
bool has_functions_or_formulas(const Arguments& given) {
  return std::any_of(given.given.begin(), given.given.end(), [](const Arguments::Given& option) {
    return holds_function(option.value) || (addable_in(option.value) != nullptr && !option.value.is_fixed());
  });
}

void advise_on_annuity(const Arguments& given) {
  if (given.has("spouse_age")) keep_spouse_age_for_review(given["age"], given["spouse_age"], given.span("spouse_age"));
  if (!given.has("spouse_mortality")) advise_on_spouse(given.interpreter().session, given, given["table"], false);
}

Value field_or(const Arguments& given) {
  const Value& record = given["record"];
  return (record.is(Kind::record) ? record.record().field(given.text("name")) : std::nullopt)
      .value_or(given["otherwise"]);
}

Value commutation(const Arguments& given) {
  const actuarial::LifeTable& table = table_in(given, "table");
  const actuarial::Interest interest = interest_in(given);
  if (!interest.flat_rate()) throw given.not_a("interest", "one rate");
  const int age = given.has("age") ? given.whole("age", 0, longest_term) : table.definition().first_age;
  actuarial::Commutation all =
      actuarial::commutation(person_of(table, age, year_in(given)), interest, given.not_negative("radix"));
  return make_rows({{"age", make_numbers(std::move(all.age))},
                    {"lives", make_numbers(std::move(all.lives))},
                    {"deaths", make_numbers(std::move(all.deaths))},
                    {"D", make_numbers(std::move(all.d))},
                    {"N", make_numbers(std::move(all.n))},
                    {"S", make_numbers(std::move(all.s))},
                    {"C", make_numbers(std::move(all.c))},
                    {"M", make_numbers(std::move(all.m))},
                    {"R", make_numbers(std::move(all.r))}});
}

}  // namespace

void add_single_lives(const Topic& topic) {
  static const std::string annuity_signature =
      "annuity(table, age, interest; year?, on?, amount = 1, " + std::string(pension_options) + ")";
  topic.add({.signature = "rate(table, age; year?, duration?)",
             .meaning = "The chance of dying within a year, or a scale's rate of improvement. `duration` is the "
                        "completed years since selection.",
             .formula = "1 - survival(table, age, 1)",
             .example = R"(rate(table("1971 GAM", "M"), 65))",
             .body = rate});
  topic.add({.signature = "survival(table, age, years; year?)",
             .meaning = "The chance of living so many more years.",
             .formula = "l(age + years) / l(age)",
             .example = R"(survival(table("SULT"), 40, 25))",
             .body = survival});
  topic.add({.signature = "life_expectancy(table, age; year?)",
             .meaning = "The curtate expectation of life: the expected number of whole years still to live.",
             .formula = "sum(survival(table, age, k)), for k from 1",
             .example = R"(life_expectancy(table("1971 GAM", "M"), 65))",
             .body = [](const Arguments& given) { return curtate_expectation(person_in(given)); }});
  topic.add({.signature = "pure_endowment(table, age, interest, years; year?)",
             .meaning = "The value of 1 due after so many years, if the life is alive then.",
             .formula = "discount(interest, years) * survival(table, age, years)",
             .example = R"(pure_endowment(table("SULT"), 40, 5%, 20))",
             .body = [](const Arguments& given) {
               return survival(given) * interest_in(given).discount(given.number("years"));
             }});
  topic.add({.signature = "insurance(table, age, interest; term?, from?, per_year = 1, moment = 1, year?)",
             .meaning = "The value of 1 paid at the end of the year of death, or of the month with `per_year: 12`. "
                        "Cover starts now, or at the age `from`. It lasts for life, or for `term` years from its "
                        "start. `moment: 2` gives the second moment of the present value.",
             .formula = "sum(v ^ (moment * (k + 1)) * the chance of dying in year k)",
             .example = R"(insurance(table("SULT"), 60, 5%))",
             .body = insurance});
  topic.add(
      {.signature = annuity_signature,
       .meaning =
           "The value of a pension of 1 a year, or of `amount`, which may be a function of each payment. The other "
           "options are those of `pension`. `started:` needs today's date, which `on` gives in place of `year`.",
       .formula = "sum(v ^ t * survival(table, age, t)) / per_year, over the instalments",
       .example = R"(annuity(table("SULT"), 65, 5%, per_year: 12, certain: 10))",
       .body = [](const Arguments& given) { return value_of_payment(make_pension(given), given); },
       .advise = advise_on_annuity,
       .takes_formulas = has_functions_or_formulas});
  topic.add({.signature = "payment_value(payment, table, age, interest; year?, on?)",
             .meaning = "The value of a `pension`, a `lump_sum` or any other payment, for a life that leaves at `age`, "
                        "on the table and interest that you give. It does not use a basis, so give a spouse's age and "
                        "table as options of the pension. A spouse with no table of their own is valued on `table`. "
                        "`started:` needs today's date, which `on` gives in place of `year`.",
             .formula = "sum(each payment * its discount * the chance that it is paid)",
             .example = R"(payment_value(pension(9_000) + lump_sum(5_000, from: 70), table("SULT"), 65, 5%))",
             .body = [](const Arguments& given) { return value_of_payment(given["payment"], given); },
             .in_formulas = InFormulas::itself});
  topic.add({.signature = "_field_or(record, name, otherwise)",
             .meaning = "For the prelude: a field that a payment has only with some options.",
             .body = field_or,
             .in_formulas = InFormulas::itself});
  topic.add({.signature = "_shows_negative(rate[])",
             .meaning = "For the prelude: whether the script shows that a rate is, or may be, below 0.",
             .body = [](const Arguments& given) { return Value::of_truth(shows_negative_rate(given["rate"])); },
             .in_formulas = InFormulas::itself});
  topic.add({.signature = "commutation(table, interest; radix = 100000, age?, year?)",
             .meaning = "Commutation columns, as rows `age lives deaths D N S C M R`. They start at the table's first "
                        "age, or at `age`, with `radix` lives.",
             .formula = "D = v ^ age * lives; C = v ^ (age + 1) * deaths; N, S, M and R sum D, N, C and M to the end",
             .example = R"(commutation(table("SULT"), 5%)[45])",
             .body = commutation});
}

}  // namespace accrue
