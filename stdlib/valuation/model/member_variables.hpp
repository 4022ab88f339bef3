// Gives formulas their `age`, `service`, `salary` and census columns.
#pragma once

#include "stdlib/valuation/model/model.hpp"

namespace accrue {

/// What a block's formulas see of the member, as formulas in a model's program.
class MemberVariables {
 public:
  explicit MemberVariables(Model& model);

  /// Any but `accrued` and `plan`, which come from the plan.
  Value read(const std::string& name, const Span& at);
  /// A missing column fails only for a member whose result needs it.
  Value column(const std::string& name, const Span& at);
  /// The name of the column that `node` is, whether or not the members have it. Empty for any other node.
  [[nodiscard]] std::string column_of(Node node) const;
  /// Call this last. Members need a salary, and their pay history counts, only if one of `results` reads pay.
  void settle_salary(const std::vector<Node>& results);

  [[nodiscard]] bool is_pay_read() const { return is_pay_read_; }
  /// Tells the interpreter's `reach`, if it has one, that the formula in hand reads this column.
  void note_reading(const std::string& column) const;

 private:
  /// The column `name`, or where that is missing or blank, the date so many years before the valuation date.
  Value date(const std::string& name, const Value& years_ago, const Span& at);
  void read_pay_history();

  Model& model_;
  formula::Program& program_;
  const Members& members_;
  bool is_pay_read_ = false;
  std::map<const formula::Callback*, std::string> columns_;  ///< A column keeps its callback when its type is settled.
};

}  // namespace accrue
