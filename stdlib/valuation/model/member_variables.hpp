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
  /// The column `name`_2024 while `year` is 2024, and `otherwise` where that is missing or blank.
  Value history(const std::string& name, const Value& year, const Value& otherwise, const Span& at);
  Value age_of(const Value& born, const Span& at);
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
  /// The yearly rate that a past year's pay stands for. `year` counts from the valuation date.
  Node rate_of_pay(Node pay, int year);

  Model& model_;
  formula::Program& program_;
  const Members& members_;
  bool is_pay_read_ = false;
  std::map<const formula::Callback*, std::string> columns_;  ///< A column keeps its callback when its type is settled.
};

/// `member`. It lives only while the formulas are being read.
struct MemberRecord final : Object {
  explicit MemberRecord(MemberVariables& variables) : variables(variables) { mark_as_formulas(); }
  [[nodiscard]] std::string noun() const override { return "the whole member"; }
  [[nodiscard]] std::optional<Value> field(std::string_view name, const Span& at) const override;

  MemberVariables& variables;
};

}  // namespace accrue
