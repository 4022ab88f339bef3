// Warns of a formula that is read once, at the exit, where the author probably meant each payment.
#pragma once

#include "runtime/formula/tracing.hpp"
#include "stdlib/valuation/model/model.hpp"
#include "stdlib/valuation/terms/payment.hpp"

namespace accrue {

// Those that give a truth say whether they warned.

/// Of a `growth:` or a function of the payment that reads the exit's clock, and of an amount that drops to 0 at an age.
bool advise_on_pension(const Model& model, const Payment& pension);
/// Of a pension for life that is paid only on an exit below some age, where a supplement was probably meant.
bool advise_on_choice(const Model& model, const Choice& choice);
/// Of an age that is probably a count of years.
void advise_on_age(const Model& model, const Arguments& given, std::string_view option, const std::string& hint);
/// `amount` is one that the pension's `early_death:` pays.
void advise_on_early_death(const Model& model, const Payment& pension, const Value& amount);

}  // namespace accrue
