// Takes a payment apart, into the ways in which it can turn out.
#pragma once

#include "stdlib/valuation/model/model.hpp"
#include "stdlib/valuation/terms/payment.hpp"

namespace accrue {

/// Whatever depends on the member comes out as a formula. `model` is null outside a valuation. With
/// `counts_vested`, each amount is cut to the share that its `vested:` gives.
std::vector<Outcome> outcomes_of(const Value& payment, const ExitContext& context, Model* model, const Span& at,
                                 bool counts_vested = false);
/// The outcomes with each chance multiplied by `share`, or made 0 where the truth `share` is false.
std::vector<Outcome> scale_chances(std::vector<Outcome> outcomes, const Value& share, const Span& at);
/// What the outcomes are worth at the valuation date. One that cannot happen need have no value.
Value worth(const std::vector<Outcome>& outcomes, const Span& at);

}  // namespace accrue
