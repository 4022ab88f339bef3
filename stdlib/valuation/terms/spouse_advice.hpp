// Looks over how a spouse is valued: on what table, and at what age.
#pragma once

#include "runtime/session.hpp"

namespace accrue {

/// For the options of a pension or an annuity that has no table for the spouse. `table` is the member's, unless
/// the options give one.
void advise_on_spouse(Session& session, const Arguments& given, const Value& table, bool has_basis);

/// The other words of a table's name, each between spaces.
std::string without_sex(const std::string& table_name);

/// Keeps a spouse's age that goes with a member's changing `age`. Only the clause can say whether it should change too.
void keep_spouse_age_for_review(const Value& age, const Value& spouse_age, const Span& at);

}  // namespace accrue
