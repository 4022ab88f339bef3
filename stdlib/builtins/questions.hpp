// Reads the arguments that `value`, `loss` and the other questions share.
#pragma once

#include "stdlib/valuation/cost/valuation.hpp"

namespace accrue {

std::shared_ptr<const Block> block_in(const Arguments& given, std::string_view name, ast::BlockKind kind);
/// From the arguments `plan`, `basis`, `method` if there is one, and the one named `members`.
ValuationInputs inputs_in(const Arguments& given, std::string_view members = "members");
/// The record that `answer(inputs_in(given, members))` gives, with the question behind it for `coverage`.
Value answered(const Arguments& given, const std::function<Value(const ValuationInputs&)>& answer,
               std::string_view members = "members");
Funding funding_in(const Arguments& given);

struct Trials {
  std::size_t count;
  std::uint64_t seed;
  bool operator==(const Trials&) const = default;
};
/// From the options `trials` and `seed`.
Trials trials_in(const Arguments& given);
/// For a call that draws nothing at random. `purpose` is what those options are for.
void refuse_trials(const Arguments& given, std::string_view purpose, const std::string& hint);

/// The option `sex`, as "M" or "F".
Value sex_in(const Arguments& given);

}  // namespace accrue
