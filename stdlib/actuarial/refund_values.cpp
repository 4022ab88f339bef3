#include "stdlib/actuarial/refund_values.hpp"

#include <stdexcept>

namespace accrue::actuarial {
namespace {

const Person& payee_of(const Stream& pension) {
  return (pension.terms.to_spouse ? pension.spouse : pension.member).value();
}

}  // namespace

// Every field is named, so that a new one does not compile until `extend` allows for it or this refuses it.
bool RefundValues::suit(const Stream& pension) {
  const auto& [form, terms, exit, pension_per_refund, deferred_to, member, spouse, discounting, calendar, by_instalment,
               by_year_of_death] = pension;
  // A refund is the same whatever `survivor`, `reduces_on_first_death`, `pop_up` and `woolhouse` are.
  // `PaidSoFar` allows for the dates of the rises.
  const auto& [start, term, until, certain, per_year, arrears, growth, survivor, reduces_on_first_death, to_spouse,
               woolhouse, pop_up, elapsed, rises_on_valuation_date] = terms;
  return !by_instalment && per_year != PensionTerms::continuous;
}

RefundValues::RefundValues(Stream pension)
    : pension_(std::move(pension)), life_(payee_of(pension_).alive_at(pension_.exit)), paid_by_(pension_) {}

bool RefundValues::extend() {
  const PensionTerms& terms = pension_.terms;
  const double start = terms.start + years_;
  if (fault_ || start >= payee_of(pension_).horizon()) return false;
  const double discount = pension_.discount(start + 1);
  const double per_year = terms.per_year;
  for (int k = 0; k < terms.per_year && !fault_; ++k) {
    const double paid = paid_by_(std::max(terms.certain, years_ + (k + (terms.arrears ? 0 : 1)) / per_year));
    double deaths = std::nan("");
    try {
      deaths = discount * (life_.alive(start + k / per_year) - life_.alive(start + (k + 1) / per_year));
    } catch (const std::domain_error&) {
      fault_ = std::current_exception();
    }
    const Corner before = corners_.back();
    corners_.push_back({paid, before.deaths + deaths, before.deaths_times_paid + deaths * paid});
  }
  ++years_;
  return true;
}

}  // namespace accrue::actuarial
