#include "stdlib/actuarial/survivors.hpp"

#include "stdlib/builtins/library.hpp"
#include "stdlib/valuation/terms/assumption_checks.hpp"
#include "stdlib/valuation/terms/pension_options.hpp"

namespace accrue {
namespace {

constexpr int most_lives = 100'000'000;

actuarial::InverseMomentRule rule_in(const Arguments& given) {
  return static_cast<actuarial::InverseMomentRule>(
      given.choice("by", {"exact", "mendenhall_lehman", "walker1", "walker2", "walker3"}));
}

double above_zero(const Arguments& given, std::string_view name, double most) {
  if (given.number(name) <= 0) throw given.not_a(name, "above 0");
  return given.number(name, 0, most);
}

Value inverse_moment(const Arguments& given) {
  const int lives = given.whole("n", 1, most_lives);
  const double surviving = above_zero(given, "p", 1);
  return actuarial::inverse_moment({lives, surviving, 1 - surviving}, given.whole("order", 1, 20), rule_in(given));
}

Value survivor_share(const Arguments& given) {
  const actuarial::LifeTable& table = table_in(given, "table");
  const actuarial::SharedFund fund{
      .lives = given.whole("lives", 1, most_lives),
      .years = above_zero(given, "years", longest_term),
      .deposits = static_cast<actuarial::Deposits>(given.choice("deposits", {"single", "yearly"})),
      .interest = interest_in(given)};
  const actuarial::Person person = person_of(table, given.number("age", 0, longest_term), year_in(given));
  const actuarial::SurvivorShare share = actuarial::survivor_share(person, fund, rule_in(given));
  return make_record({{"mean", share.mean},
                      {"traditional", share.traditional},
                      {"ratio", share.mean / share.traditional},
                      {"sd", share.sd}});
}

}  // namespace

void add_survivors(const Topic& topic) {
  topic.add(
      {.signature = R"(survivor_share(table; lives, age, years, interest, deposits = "single", by = "exact", year?))",
       .meaning =
           "What each survivor can expect from a fund that a group pays into, and that those still alive divide after "
           "`years`. Each life deposits 1 at the start, or with `deposits: \"yearly\"` at the start of each year "
           "lived. The result has the `mean` and `sd` of a survivor's share, which counts as 0 if nobody survives. "
           "`traditional` is the share if deaths are exactly as expected, and `ratio` is `mean` over `traditional`. "
           "`by` may name one of the approximations of `inverse_moment`, but `sd` is always exact.",
       .formula = "share = fund / survivors",
       .example = R"(survivor_share(table("SULT"), lives: 10, age: 40, years: 25, interest: 5%))",
       .body = survivor_share});
  topic.add({.signature = R"(inverse_moment(n, p; order = 1, by = "exact"))",
             .meaning = "The mean of 1 / survivors ^ order in a group of n lives, given that at least one survives. "
                        "Each life survives with chance p. `by` may name an approximation, which fits a scaled beta "
                        "variable to the number of survivors. \"mendenhall_lehman\" matches two moments of the "
                        "binomial, and \"walker1\" three. \"walker2\" and \"walker3\" match two and three moments, "
                        "respectively, of the binomial with the case of no survivors left out.",
             .formula = "sum(chance of k survivors / k ^ order) / (1 - (1 - p) ^ n), for k from 1 to n",
             .example = "inverse_moment(10, 80%)",
             .body = inverse_moment});
}

}  // namespace accrue
