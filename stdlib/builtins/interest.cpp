#include "runtime/schedule.hpp"
#include "stdlib/actuarial/single_life.hpp"
#include "stdlib/builtins/library.hpp"
#include "stdlib/valuation/terms/assumption_checks.hpp"
#include "stdlib/valuation/terms/pension_options.hpp"

namespace accrue {
namespace {

using actuarial::Interest;

Value curve(Interest interest) { return std::make_shared<CurveValue>(std::move(interest)); }

Value yearly(const Arguments& given) {
  std::vector<double> rates = given.numbers("rates");
  for (const double rate : rates) plausible_rate(rate, "rates", given.span("rates"));
  return curve(Interest::yearly(std::move(rates)));
}

Value spot(const Arguments& given) {
  std::vector<double> terms;
  std::vector<double> rates;
  for (const Schedule::Band& band : given.object<Schedule>("rates", "rates by term, as in {1: 4%, 10: 5%}").bands()) {
    const Span at = band.span.source != nullptr ? band.span : given.span("rates");
    if (band.low != band.high || band.low < 0) {
      throw Error(at, "a spot rate is for one term, of 0 years or more", "Write spot({1: 4%, 10: 5%}).");
    }
    if (!band.value.is(Kind::number)) throw wrong_kind(at, "a spot rate", "a number", band.value);
    terms.push_back(band.low);
    rates.push_back(plausible_rate(band.value.number(), "rates", at));
  }
  return curve(Interest::spot(std::move(terms), std::move(rates)));
}

Value segments(const Arguments& given) {
  const auto rate = [&](const char* name) { return rate_in(given, name); };
  return curve(Interest::segments(rate("first"), rate("second"), rate("third")));
}

}  // namespace

void add_interest(const Topic& topic) {
  topic.add({.signature = "yearly(rates[])",
             .meaning = "An interest curve with a rate for each coming year. The last rate applies to all later years.",
             .formula = "discount = 1 / ((1 + rates[0]) * (1 + rates[1]) * ...), over the years until the payment",
             .example = "yearly([3%, 4%, 5%])",
             .body = yearly});
  topic.add({.signature = "spot(rates)",
             .meaning = "Spot rates by term in years, joined by straight lines and flat beyond the ends.",
             .formula = "discount = (1 + rate(t)) ^ -t",
             .example = "spot({1: 4%, 10: 4.5%, 30: 5%})",
             .body = spot});
  topic.add({.signature = "segments(first, second, third)",
             .meaning = "Spot rates for payments due within 5 years, from 5 to 20 years, and later.",
             .formula = "discount = (1 + rate) ^ -t, at first if t < 5, second if t < 20, and otherwise third",
             .example = "segments(5.07%, 6.09%, 6.56%)",
             .body = segments});
  topic.add({.signature = "discount(interest, years)",
             .meaning = "The value today of 1 due after so many years. `interest` is a rate or a curve.",
             .formula = "(1 + interest) ^ -years",
             .example = "discount(5%, 10)",
             .body = [](const Arguments& given) { return interest_in(given).discount(given.number("years")); }});
  topic.add({.signature = "annuity_certain(interest, years; per_year = 1, arrears = false)",
             .meaning = "The value of 1 a year for so many years, whoever lives.",
             .formula = "(1 - v ^ years) / (1 - v) for yearly payments in advance, where v = 1 / (1 + interest)",
             .example = "annuity_certain(5%, 10, per_year: 12)",
             .body = [](const Arguments& given) {
               // First, so that `accrue check` sees these even when the interest needs data.
               const int per_year = per_year_in(given);
               const bool arrears = given.truth("arrears");
               const double years = given.number("years", 0, longest_term);
               return annuity_certain(interest_in(given), years, per_year, arrears);
             }});
}

}  // namespace accrue
