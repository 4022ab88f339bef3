// Warns of members whose age, service or past pay disagrees with their dates.
#pragma once

#include "runtime/session.hpp"
#include "stdlib/valuation/terms/members.hpp"

namespace accrue {

/// A row that `with` or `join` has given a new date keeps the age and service of the old one.
void advise_on_dates(Session& session, const Members& members, const Span& at);
/// Past pay is taken as a yearly rate, but payroll often gives what was paid in the part year of hire.
void advise_on_pay_at_hire(Session& session, const Members& members, const Span& at);

}  // namespace accrue
