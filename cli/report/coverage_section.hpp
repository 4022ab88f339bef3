// The part of a report's appendix that says what each valuation used.
#pragma once

#include "stdlib/actuarial/use_log.hpp"
#include "stdlib/valuation/coverage/coverage.hpp"

namespace accrue {

/// The questions that are asked while it lives.
class CoverageSection {
 public:
  /// A table for each plan and basis, on the most members that they were valued for. Empty when there were none.
  [[nodiscard]] std::string html() const;

 private:
  actuarial::UseLog<Question> questions_;
};

}  // namespace accrue
