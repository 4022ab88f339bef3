// The rates that a table or a basis expects in the cells of a study.
#pragma once

#include "runtime/block.hpp"
#include "stdlib/experience/exposure.hpp"

namespace accrue {

class ExpectedRates {
 public:
  /// `expected` is a basis, a table, a record of tables by sex, or one rate. `plan` may be null.
  ExpectedRates(Value expected, std::shared_ptr<const Block> plan, const ObservedLives& lives, const StudyScope& scope,
                Interpreter& interpreter, const Span& at);

  /// The cells must be told apart by `columns` and `clocks`.
  [[nodiscard]] std::vector<double> of(const std::vector<ExposureCell>& cells) const;

  Words columns;
  StudyClocks clocks;
  Words causes;       ///< Of a basis.
  Words other_kinds;  ///< Of retirement, if the study is of one.

 private:
  void read_basis();
  void read_table(const Value& table);
  [[nodiscard]] std::vector<double> from_tables(const std::vector<ExposureCell>& cells) const;
  [[nodiscard]] std::vector<double> from_basis(const std::vector<ExposureCell>& cells) const;

  Value expected_;
  std::shared_ptr<const Block> basis_, plan_;
  const ObservedLives& lives_;
  const StudyScope& scope_;
  Interpreter& interpreter_;
  Span at_;
  std::size_t cause_ = 0;
};

}  // namespace accrue
