// What the readers of a basis, a method and a plan share while a model is being compiled.
#pragma once

#include "runtime/formula/conditions.hpp"
#include "stdlib/valuation/model/member_variables.hpp"

namespace accrue {

class Compilation {
 public:
  explicit Compilation(Model& model);

  /// Reads a block's entries as formulas of this model.
  BlockReader reader(const Block& block);
  Node number(const Value& value, std::string_view what, const Span& at);
  /// `no_node` when the block leaves it out.
  Node number(BlockReader& block, std::string_view name);

  // These three read the basis.
  const Block::Entry& required(const char* name, const char* example);
  [[nodiscard]] double fixed_number(const std::string& name, double fallback, double least, double most) const;
  [[nodiscard]] double mortality_factor() const { return fixed_number("mortality_factor", 1, 0, 20); }

  void advise(const Error& advice) const;
  /// Adds to the model's doubts, unless it plainly does not hold.
  void doubt(Doubt doubt);
  /// The same, where any one member will do and the warning names none.
  void suspect(Node holds, std::size_t cause, const Error& warning);
  /// Whether `test` holds at any exit by the cause that a member can make. A member who has left has only today's.
  Node at_some_exit(std::size_t cause, Node test, bool or_in_look_back = false);
  /// Whether `test` holds, read at the start of any year in which an active member can still be at work.
  Node in_some_year(Node test);

  Model& model;
  formula::Program& program;
  formula::Conditions ask{program};
  MemberVariables variables;
  BlockReader basis;
  std::optional<BlockReader> plan;

 private:
  Value variable(const std::string& name, const Span& at);
};

}  // namespace accrue
