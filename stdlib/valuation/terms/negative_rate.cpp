#include "stdlib/valuation/terms/negative_rate.hpp"

#include <algorithm>

#include "runtime/formula/tracing.hpp"
#include "runtime/schedule.hpp"

namespace accrue {
namespace {

bool may_give_negative(const formula::Program& program, formula::Node node, int depth) {
  using formula::Op;
  constexpr int deepest = 12;
  if (depth == deepest) return false;
  const formula::Operation& operation = program[node];
  const std::vector<formula::Node>& parts = operation.operands;
  const auto is_negative = [&](formula::Node part) { return may_give_negative(program, part, depth + 1); };
  // A test of the rate itself, as in `if rate < 0 then 0 else rate`, may be the floor.
  const auto is_untested = [&](formula::Node part) {
    return is_negative(part) && (program[part].op == Op::constant || !program.reads_any(parts[0], {&part, 1}));
  };
  switch (operation.op) {
    case Op::constant: return operation.type == Kind::number && operation.number < 0;
    case Op::lookup:
      return std::ranges::any_of(operation.object.as<Schedule>()->bands(),
                                 [](const Schedule::Band& band) { return band.value.number() < 0; });
    case Op::identity: return is_negative(parts[0]);
    case Op::select: return is_untested(parts[1]) || is_untested(parts[2]);
    default: return false;
  }
}

}  // namespace

bool shows_negative_rate(const Value& rate) {
  if (!rate.is(Kind::formula)) return rate.is(Kind::number) && rate.number() < 0;
  formula::Program& program = *program_of(rate);
  return may_give_negative(program, node_of(program, rate, {}), 0);
}

}  // namespace accrue
