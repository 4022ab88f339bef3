#pragma once

#include "stdlib/valuation/model.hpp"

namespace accrue {

/// What a block's formulas see of the member, as formulas in a model's program.
class MemberVariables {
 public:
  explicit MemberVariables(Model& model);

  /// Any but `accrued`, which is the plan's.
  Value read(const std::string& name, const Span& at);
  /// A missing column fails only for a member whose result needs it.
  Value column(const std::string& name, const Span& at);
  /// Call this last. Members need a salary, and their pay history counts, only if one of `results` reads pay.
  void settle_salary(const std::vector<Node>& results);

 private:
  void read_pay_history();

  Model& model_;
  formula::Program& program_;
  const Members& members_;
};

}  // namespace accrue
