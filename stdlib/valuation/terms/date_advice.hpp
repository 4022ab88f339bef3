// Warns of members whose age or service disagrees with their dates.
#pragma once

#include "runtime/session.hpp"
#include "stdlib/valuation/terms/members.hpp"

namespace accrue {

/// A row that `with` or `join` has given a new date keeps the age and service of the old one.
void advise_on_dates(Session& session, const Members& members, const Span& at);

}  // namespace accrue
