// The evaluator's inner loop: one operation for one batch at one moment.

#include "runtime/formula/evaluator.hpp"
#include "runtime/formula/history.hpp"
#include "runtime/formula/search.hpp"

namespace accrue::formula {

inline std::uint64_t Evaluator::valid_until(const Frame& frame, const Instruction& instruction) const {
  if (instruction.scope != Instruction::Scope::batch) return frame.stamp;
  return instruction.op == Op::constant ? std::numeric_limits<std::uint64_t>::max() : batch_end_;
}

Bounds Evaluator::evaluate_range(Frame& frame, Node node) {
  const Instruction& instruction = instructions_[static_cast<std::size_t>(node)];
  Bounds found{};
  if (instruction.scope != Instruction::Scope::moment || node == time_) {
    const Column column = read(frame, node);
    found = column.has_failures() ? Bounds{failed, failed} : frame.calculator.bounds(column);
  } else {
    // Rounding never reverses an order, so these bound what the lanes would hold.
    const Bounds a = range(frame, instruction.operands[0]);
    const Bounds b =
        instruction.operands[1] == time_ ? Bounds{frame.time, frame.time} : range(frame, instruction.operands[1]);
    switch (instruction.op) {
      case Op::add: found = {a.least + b.least, a.most + b.most}; break;
      case Op::subtract: found = {a.least - b.most, a.most - b.least}; break;
      case Op::minimum: found = {std::min(a.least, b.least), std::min(a.most, b.most)}; break;
      default: found = {std::max(a.least, b.least), std::max(a.most, b.most)};
    }
    if (std::isunordered(a.least, b.least) || !std::isfinite(found.most - found.least)) found = {failed, failed};
  }
  frame.ranges[static_cast<std::size_t>(node)] = {found, valid_until(frame, instruction)};
  return found;
}

/// Like members mostly fall on the same side of a threshold, and then their lanes need not be read.
template <Op Which>
[[gnu::always_inline]] inline Column Evaluator::compare(Frame& frame, const Instruction& instruction) {
  const auto [left, right, unused] = instruction.operands;
  if (instructions_[static_cast<std::size_t>(left)].ranged && instructions_[static_cast<std::size_t>(right)].ranged) {
    const Bounds a = range(frame, left);
    const Bounds b = range(frame, right);
    const bool all_below = Which == Op::less ? a.most < b.least : a.most <= b.least;
    const bool all_above = Which == Op::less_equal ? a.least > b.most : a.least >= b.most;
    if (all_below || all_above) {
      if (is_comparison(Which)) return all_below ? 1.0 : 0.0;
      return read(frame, all_below == (Which == Op::minimum) ? left : right);
    }
  }
  return frame.calculator.apply(Which, read(frame, left), read(frame, right));
}

[[gnu::always_inline]] inline Column Evaluator::compute(Frame& frame, const Instruction& instruction, Op op) {
  const Node node = instruction.node;
  Calculator& calculator = frame.calculator;
  const auto operand = [&](std::size_t i) __attribute__((always_inline)) {
    return read(frame, instruction.operands[i]);
  };
  switch (op) {
    case Op::add: return calculator.apply(Op::add, operand(0), operand(1));
    case Op::subtract: return calculator.apply(Op::subtract, operand(0), operand(1));
    case Op::multiply: return calculator.apply(Op::multiply, operand(0), operand(1));
    case Op::divide: return calculator.apply(Op::divide, operand(0), operand(1));
    case Op::minimum: return compare<Op::minimum>(frame, instruction);
    case Op::maximum: return compare<Op::maximum>(frame, instruction);
    case Op::less: return compare<Op::less>(frame, instruction);
    case Op::less_equal: return compare<Op::less_equal>(frame, instruction);
    case Op::equal: return calculator.apply(Op::equal, operand(0), operand(1));
    case Op::time: return frame.time;
    case Op::parameter: return parameter;
    case Op::lookup: return look_up(frame, program_[node]);
    case Op::total: return History(*this).total(frame, node);
    case Op::pay: return History(*this).pay(year_of(frame.time));
    case Op::last_pay: return History(*this).pay(-year_of(-frame.time) - 1);
    case Op::select: {
      const Column test = operand(0);
      if (test.uniform()) return test.has_failures() ? test : operand(test.same != 0 ? 1 : 2);
      return calculator.select(test, operand(1), operand(2));
    }
    case Op::require: {
      const Column x = operand(0);
      const Bounds range = calculator.bounds(x);
      if (!x.has_failures() && range.least >= program_[node].number && range.most <= program_[node].most) return x;
      [[fallthrough]];
    }
    default: return compute_rare(frame, node);
  }
}

Column Evaluator::compute(Frame& frame, const Instruction& instruction) {
  return compute(frame, instruction, instruction.op);
}

template <Op Which>
Column Evaluator::evaluate_for_moment(Evaluator& evaluator, Frame& frame, const Instruction& instruction) {
  const Column result = evaluator.compute(frame, instruction, Which);
  frame.slots[static_cast<std::size_t>(instruction.node)] = {result, frame.stamp};
  return result;
}

Column Evaluator::evaluate_for_batch(Evaluator& evaluator, Frame& frame, const Instruction& instruction) {
  const Column result = &frame == &evaluator.invariant_ ? evaluator.compute(frame, instruction)
                                                        : evaluator.read(evaluator.invariant_, instruction.node);
  frame.slots[static_cast<std::size_t>(instruction.node)] = {result, evaluator.valid_until(frame, instruction)};
  return result;
}

Column Evaluator::evaluate_for_cohort(Evaluator& evaluator, Frame& frame, const Instruction& instruction) {
  if (frame.shared == nullptr) frame.shared = evaluator.shared_at(frame.time);
  double& known = frame.shared[instruction.shared_place];
  if (std::isnan(known)) known = evaluator.compute(frame, instruction)[0];
  return known;
}

void Evaluator::choose_evaluation(Instruction& instruction) {
  constexpr auto by_op = []<std::size_t... Ops>(std::index_sequence<Ops...>) {
    return std::array{&evaluate_for_moment<static_cast<Op>(Ops)>...};
  }
  (std::make_index_sequence<op_count>());
  instruction.evaluate = instruction.scope == Instruction::Scope::batch ? evaluate_for_batch
                         : instruction.scope == Instruction::Scope::cohort
                             ? evaluate_for_cohort
                             : by_op.at(static_cast<std::size_t>(instruction.op));
}

Column Evaluator::compute_rare(Frame& frame, Node node) {
  const Operation& operation = program_[node];
  Calculator& calculator = frame.calculator;
  const auto operand = [&](std::size_t i) { return read(frame, operation.operands[i]); };
  switch (operation.op) {
    case Op::constant: return operation.number;
    case Op::input: return inputs[static_cast<std::size_t>(operation.number)];
    case Op::not_equal: return calculator.apply(Op::not_equal, operand(0), operand(1));
    case Op::power: return calculator.power(operand(0), operand(1));
    case Op::floor: return calculator.floor(operand(0), operation.number);
    case Op::call: return call(frame, node);
    case Op::apply: return apply(frame, node);
    case Op::identity: return operand(0);
    case Op::index: return index(frame, node);
    case Op::account: return History(*this).account(frame, node);
    case Op::highest: return Search(*this).highest(frame, node);
    case Op::years_until: return Search(*this).years_until(frame, node);
    case Op::years_running: return Search(*this).years_running(frame, node);
    case Op::average_without_zeros: return History(*this).average_without_zeros(frame, node);
    case Op::today: return read_at(operation.operands[0], 0, calculator);
    case Op::later: return read_at(operation.operands[0], frame.time + operation.number, calculator);
    case Op::at_current_time: return read(now_, operation.operands[0]);
    case Op::smooth_pay: return History(*this).smooth_pay(frame);
    case Op::map: {
      const Column x = operand(0);
      if (x.uniform()) return Calculator::finite_or_failed(operation.function(x.same));
      return calculator.each_lane([&](std::size_t lane) { return operation.function(x[lane]); });
    }
    case Op::is_blank: {
      const Column x = operand(0);
      return x.has_failures() ? calculator.each_lane([&](std::size_t lane) { return std::isnan(x[lane]) ? 1.0 : 0.0; })
                              : 0.0;
    }
    case Op::require: {
      const Column x = operand(0);
      return calculator.each_lane([&](std::size_t lane) {
        return x[lane] >= operation.number && x[lane] <= operation.most ? x[lane] : failed;
      });
    }
    default: return failed;
  }
}

}  // namespace accrue::formula
