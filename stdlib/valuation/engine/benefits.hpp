// Lists the benefits that an exit may bring.
#pragma once

#include "stdlib/valuation/engine/exits.hpp"
#include "stdlib/valuation/terms/payment.hpp"

namespace accrue {

/// Calls `take(clause, benefit, chance, amount)` for each benefit that an exit may bring. `chance` is the
/// chance of that exit with that benefit.
template <class Take>
void each_benefit(Batch& batch, const Exit& exit, const Take& take) {
  for (const Clause& clause : batch.causes()[exit.cause].clauses) {
    for (const Alternative& alternative : clause.alternatives) {
      const Column share = batch.read(alternative.chance, exit.probability);
      if (share.is(0) && !alternative.may_be_earned) continue;
      const Column chance = share.is(1) ? exit.probability : batch.evaluator.now().multiply(exit.probability, share);
      for (const Benefit& benefit : alternative.benefits)
        take(clause, benefit, chance, batch.read(benefit.amount, chance));
    }
  }
}

}  // namespace accrue
