#include "stdlib/valuation/terms/pension_options.hpp"

#include <fmt/format.h>

#include "lang/limits.hpp"
#include "runtime/schedule.hpp"
#include "stdlib/valuation/terms/assumption_checks.hpp"
#include "stdlib/valuation/terms/schedule_tables.hpp"

namespace accrue {
namespace {

using actuarial::LifeTable;
using actuarial::PensionTerms;

const LifeTable* table_option(const Arguments& given, std::string_view name) {
  return given.has(name) ? &within_reach(table_in(given, name)) : nullptr;
}

const LifeTable* basis_table(const Value& value) {
  const auto* found = standing_for(value, "table").as<TableValue>();
  return found != nullptr ? &within_reach(found->table) : nullptr;
}

const LifeTable& first_table(std::initializer_list<const LifeTable*> candidates) {
  for (const LifeTable* table : candidates) {
    if (table != nullptr) return *table;
  }
  throw Error(
      "this pension has no mortality table",
      "Give the basis a `pensioner_mortality`, or a table for `decrement death`, or give the pension `mortality:`.");
}

/// A member who is on `waiting` from the exit to the time `start`, and then on `table`.
actuarial::Person deferred_member(const LifeTable& waiting, const LifeTable& table, double age, std::optional<int> year,
                                  const actuarial::Stream& stream, double factor) {
  const double first_age = age + (stream.terms.start - stream.exit);
  if (first_age + 1e-9 < table.definition().first_age) table.definition().refuse(first_age);
  return {table.generation(age, year, factor), age, stream.exit,
          person_of(waiting, age, year, stream.exit, factor).generation, stream.terms.start};
}

double pop_up_in(const Arguments& given) {
  constexpr double most = 10;
  const double share = given.number("pop_up");
  if (share >= 1 && share <= most) return share;
  throw Error(given.span("pop_up"),
              fmt::format("`pop_up` must be from 1 to {}, but it is {}", most, number_text(share)),
              "It is the whole pension after the spouse's death, as a share of the amount, as in pop_up: 110%.");
}

/// It catches a calendar year.
double age_in(const Arguments& given, std::string_view name) {
  const double age = given.not_negative(name);
  if (age <= 2 * limits::oldest_member) return age;
  throw Error(given.span(name), fmt::format("`{}` must be an age, but it is {}", name, number_text(age)),
              fmt::format("For a calendar year, write {}: age + {} - year.", name, age));
}

/// An option that would do nothing is a slip.
void check_spouse_options(const Arguments& given, const PensionTerms& terms) {
  if (terms.to_spouse && terms.survivor) {
    throw Error(given.span("survivor"), "a pension to the spouse alone has no survivor");
  }
  if (given.has("reduces_on") && !terms.survivor) {
    throw Error(given.span("reduces_on"), "`reduces_on` needs `survivor:`",
                "Give the share that continues, as in survivor: 50%.");
  }
  if (given.has("pop_up") && !terms.survivor) {
    throw Error(given.span("pop_up"), "`pop_up` needs `survivor:`",
                "Give the share that continues to the spouse, as in survivor: 50%.");
  }
  if (terms.pop_up != 1 && terms.reduces_on_first_death) {
    throw Error(given.span("pop_up"), "a pension cannot both pop up and reduce when the spouse dies",
                "Leave out `pop_up:` or `reduces_on:`.");
  }
  for (const char* name : {"spouse_age", "spouse_mortality"}) {
    if (!given.has(name) || terms.survivor || terms.to_spouse || given.has("early_death") ||
        given.has(reads_spouse_age))
      continue;
    throw Error(given.span(name), fmt::format("`{}` is given, but nothing is paid to a spouse", name),
                R"(Add survivor: 50%, or to: "spouse".)");
  }
}

}  // namespace

bool pays_spouse_alone(const Arguments& given) { return !given["to"].is(Kind::text) || given["to"].text() != "member"; }

int per_year_in(const Arguments& given) {
  constexpr int daily = 366;
  const Value& count = given["per_year"];
  if (count.is(Kind::text) && count.text() == "continuous") return PensionTerms::continuous;
  if (!count.is(Kind::number)) throw given.not_a("per_year", R"(a number, such as 12, or "continuous")");
  return given.whole("per_year", 1, daily);
}

PensionTerms terms_in(const Arguments& given) {
  PensionTerms terms;
  if (given.has("term")) terms.term = given.not_negative("term");
  terms.certain = given.number("certain", 0, longest_term);
  if (terms.certain > terms.term) throw Error(given.span("certain"), "`certain` is longer than `term`");
  terms.per_year = per_year_in(given);
  terms.arrears = given.truth("arrears");
  if (given["growth"].as<Schedule>() != nullptr) {
    Error error = given.not_a("growth", "a rate, or a function of the payment");
    error.hint = "Look it up for each rise, as in growth: p => {..10: 3%, 11..: 2%}[p.years].";
    throw Error(std::move(error));
  }
  terms.growth = rate_in(given, "growth");
  if (given.has("survivor")) terms.survivor = given.number("survivor", 0, 1);
  terms.reduces_on_first_death = given.choice("reduces_on", {"member_death", "first_death"}) == 1;
  terms.to_spouse = given.choice("to", {"member", "spouse"}) == 1;
  terms.woolhouse = given.has("approximation") && given.choice("approximation", {"woolhouse", "none"}) == 0;
  if (given.has("pop_up")) terms.pop_up = pop_up_in(given);
  terms.rises_on_valuation_date = given.choice("increase_on", {"anniversary", "valuation_date"}) == 1;
  check_spouse_options(given, terms);
  return terms;
}

double years_since_start(const Value& started, const Value& today, const Span& at) {
  if (!started.is(Kind::date)) throw wrong_kind(at, "`started`", "a date", started);
  if (!today.is(Kind::date)) {
    throw Error(at, "`started` needs a valuation date",
                "Give `on:` to `person` or `census`, or to `annuity` or `payment_value`, as in on: 2026-01-01.");
  }
  const Date from = started.date();
  const Date to = today.date();
  if (from > to) {
    throw Error(at, fmt::format("`started` is {}, which is after the valuation date, {}", from.iso(), to.iso()),
                "For a pension that has yet to start, leave out `started:` and give the age, as in from: 65.");
  }
  const int months = 12 * (to.year() - from.year()) + to.month() - from.month();
  return (from.plus_months(months) > to ? months - 1 : months) / 12.0;
}

actuarial::Stream deferred_sum(const Arguments& given, const ExitContext& context) {
  actuarial::Stream stream{.form = actuarial::Stream::Form::deferred_sum,
                           .exit = context.time.number(),
                           .discounting = context.discounting.as<DiscountingValue>()->discounting};
  const double age = context.age.number();
  stream.terms.start = stream.exit + (age_in(given, "from") - age);
  std::optional<int> year = context.valuation_year;
  if (year) *year += static_cast<int>(std::floor(stream.exit));
  const LifeTable* waiting = basis_table(context.deferred_table);
  const LifeTable& table = first_table({table_option(given, "mortality"), waiting, basis_table(context.table)});
  const double factor = context.mortality.factor;
  stream.member = context.mortality.shocked(&table == waiting && stream.terms.start > stream.exit
                                                ? deferred_member(table, table, age, year, stream, factor)
                                                : person_of(table, age, year, stream.exit, factor));
  return stream;
}

PensionOptions::PensionOptions(Arguments options)
    : given_(std::move(options)),
      terms_(terms_in(given_)),
      reads_spouse_age_(given_.has(reads_spouse_age)),
      gives_spouse_age_(given_.has("spouse_age")),
      pays_spouse_(terms_.to_spouse || terms_.survivor.value_or(0) != 0 || terms_.reduces_on_first_death ||
                   terms_.pop_up != 1) {
  if (given_.has("from")) from_ = given_.number("from", 0, longest_term);
  if (given_.has("until")) until_ = age_in(given_, "until");
  if (given_.has("mortality")) own_ = &table_in(given_, "mortality");
  if (given_.has("spouse_mortality") && pays_spouse_) spouses_ = &table_in(given_, "spouse_mortality");
}

double PensionOptions::spouse_age_at(const FixedExit& exit) const {
  const Value& age = exit.spouse_age;
  if (age.is(Kind::number) && age.number() >= 0 && age.number() <= longest_term) return age.number();
  if (!gives_spouse_age_) {
    throw Error("a pension for a spouse needs `spouse_age:`",
                "Give the spouse's age at the exit, as in spouse_age: age - 3. Give `spouse_mortality:` too, or the "
                "spouse has the member's table. In a plan, the basis may give both.");
  }
  Arguments wrong = given_;
  wrong.given = {{"spouse_age", age, given_.span("spouse_age")}};
  return wrong.number("spouse_age", 0, longest_term);
}

void PensionOptions::count_from_start(const FixedExit& exit, PensionTerms& terms) const {
  if (terms.start > exit.time) {
    throw Error(given_.span("from"),
                fmt::format("this pension has `started`, but `from` is {} and the member is only {}",
                            number_text(from_.value_or(0)), number_text(exit.age)),
                "Leave out `from:` for those whose pension has started, and `started:` for the rest.");
  }
  // The entry age look-back has exits from before that date.
  terms.elapsed = std::max(0.0, exit.since_start.number() + exit.time);
  terms.certain = std::max(0.0, terms.certain - terms.elapsed);
  terms.term = std::max(0.0, terms.term - terms.elapsed);
}

actuarial::Stream PensionOptions::stream(const FixedExit& exit) const {
  actuarial::Stream stream{
      .terms = terms_, .exit = exit.time, .discounting = exit.discounting.as<DiscountingValue>()->discounting};
  PensionTerms& terms = stream.terms;
  terms.start = exit.time + (from_ ? std::max(0.0, *from_ - exit.age) : 0);
  if (until_) terms.until = exit.time + (*until_ - exit.age);
  if (!exit.since_start.is(Kind::blank)) count_from_start(exit, terms);
  std::optional<int> year = exit.valuation_year;
  if (year) stream.calendar.year = *year;
  if (year) *year += static_cast<int>(std::floor(exit.time));
  stream.calendar.age = exit.age - exit.time;
  if (reads_spouse_age_ && (gives_spouse_age_ || !exit.spouse_age.is(Kind::blank)))
    stream.calendar.spouse_age = spouse_age_at(exit) - exit.time;

  const LifeTable* basis = basis_table(exit.table);
  const LifeTable* own = own_ != nullptr ? &within_reach(*own_) : nullptr;
  if (!terms.to_spouse) {
    const LifeTable* waiting = terms.start > exit.time + 1e-9 ? basis_table(exit.deferred_table) : nullptr;
    const LifeTable& table = first_table({own, basis});
    const double factor = exit.mortality.factor;
    stream.member =
        exit.mortality.shocked(waiting != nullptr ? deferred_member(*waiting, table, exit.age, year, stream, factor)
                                                  : person_of(table, exit.age, year, exit.time, factor));
  }
  if (!pays_spouse_) return stream;

  const double spouse_age = spouse_age_at(exit);
  const LifeTable* theirs = spouses_ != nullptr ? &within_reach(*spouses_) : nullptr;
  const LifeTable* spouses = basis_table(exit.spouse_table);
  const LifeTable& table =
      terms.to_spouse ? first_table({theirs, own, spouses, basis}) : first_table({theirs, spouses, basis, own});
  // A survivor is taken to be alive when the pension starts, and so needs no rates before that.
  const double alive_at = terms.to_spouse ? exit.time : terms.start;
  actuarial::Person spouse{table.generation(spouse_age, year, exit.mortality.factor),
                           spouse_age + (alive_at - exit.time), alive_at};
  const actuarial::TableDefinition& ages = table.definition();
  if (spouse.age + 1e-9 < ages.first_age || (alive_at == exit.time && spouse.age + 1e-9 >= ages.last_age + 1))
    ages.refuse(spouse.age);
  stream.spouse = exit.mortality.shocked(std::move(spouse));
  return stream;
}

}  // namespace accrue
