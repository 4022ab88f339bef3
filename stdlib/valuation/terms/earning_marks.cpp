#include "stdlib/valuation/terms/earning_marks.hpp"

#include <algorithm>

#include "runtime/formula/rewriter.hpp"
#include "runtime/formula/tracing.hpp"
#include "runtime/operators.hpp"

namespace accrue {
namespace {

using formula::Node;
using formula::Op;

/// A mark differs by member and by time even on a constant, so that a function of the payment takes it from outside.
Node with_mark(formula::Program& program, EarningMark mark, std::vector<Node> operands, const Span& at) {
  const Kind type = program[operands[0]].type;
  return program.add({.op = Op::identity,
                      .type = type,
                      .varies = formula::by_time | formula::by_member,
                      .operands = std::move(operands),
                      .number = static_cast<double>(mark),
                      .span = at});
}

bool has_marks(const Value& value) {
  return value.is(Kind::formula) && program_of(value)->marks_earning &&
         program_of(value)->reads(node_of(*program_of(value), value, {}), is_earning_mark);
}

bool is_earned_product(const formula::Program& program, Node node) {
  const formula::Operation& operation = program[node];
  if (operation.op == Op::divide) return is_earned_product(program, operation.operands[0]);
  if (operation.op != Op::multiply) return is_marked(operation, EarningMark::earned);
  return std::ranges::any_of(operation.operands, [&](Node part) { return is_earned_product(program, part); });
}

}  // namespace

bool is_earning_mark(const formula::Operation& operation) {
  return operation.op == Op::identity && operation.number >= static_cast<double>(EarningMark::earned);
}

bool is_marked(const formula::Operation& operation, EarningMark mark) {
  return operation.op == Op::identity && operation.number == static_cast<double>(mark);
}

Value as_earned(formula::Program& program, const Value& amount, const Span& at) {
  if (!program.marks_earning) return amount;
  const auto reads_payment = [&](Node node) {
    return program.reads(node, [](const formula::Operation& operation) { return operation.op == Op::parameter; });
  };
  const auto marked = [&](Node node) { return with_mark(program, EarningMark::earned, {node}, at); };
  const Node whole = node_of(program, amount, at);
  if (!reads_payment(whole)) return program.value(marked(whole));
  // What reads the payment goes into a program of its own, so the marks go on the parts around it.
  formula::Rewriter parts(program, [&](Node node) {
    if (!reads_payment(node)) return program.changes_with_time(node) ? marked(node) : node;
    const formula::Operation test = program[node];
    if (!formula::is_comparison(test.op)) return formula::no_node;
    const Node left = parts(test.operands[0]);
    return with_mark(program, EarningMark::choice, {program.add(test.op, Kind::truth, {left, parts(test.operands[1])})},
                     at);
  });
  return operate(Operator::multiply, program.value(marked(program.constant(1.0))), program.value(parts(whole)), at);
}

Value as_prorated(formula::Program& program, const Value& amount, const Span& at) {
  if (!program.marks_earning) return amount;
  if (is_earned_product(program, node_of(program, amount, at))) {
    throw CertainError(at, "this is already counted only as far as it is earned, so `prorated` would cut it twice",
                       "To spread the whole benefit evenly over service, give the payment `attribute: service`.");
  }
  return operate(Operator::multiply,
                 program.value(with_mark(program, EarningMark::prorated, {program.constant(1.0)}, at)), amount, at);
}

Value as_attributed(formula::Program& program, const Value& amount, const Value& attribute, const Span& at) {
  if (!program.marks_earning) return amount;
  const Node share = with_mark(program, EarningMark::attributed,
                               {program.constant(1.0), node_of(program, read_whole(attribute), at)}, at);
  return operate(Operator::multiply, program.value(share), read_whole(amount), at);
}

Value following_amounts(const Value& test) {
  if (!has_marks(test)) return test;
  formula::Program& program = *program_of(test);
  return program.value(with_mark(program, EarningMark::choice, {node_of(program, test, {})}, {}));
}

Value read_whole(const Value& value) {
  if (!has_marks(value)) return value;
  formula::Program& program = *program_of(value);
  formula::Rewriter unmarked(program, [&](Node node) {
    return is_earning_mark(program[node]) ? unmarked(program[node].operands[0]) : formula::no_node;
  });
  return program.value(unmarked(node_of(program, value, {})));
}

Value with_tests_read_whole(const Value& amount) {
  if (!has_marks(amount)) return amount;
  formula::Program& program = *program_of(amount);
  formula::Rewriter tests(program, [&](Node node) {
    if (is_earning_mark(program[node])) return node;
    return formula::is_comparison(program[node].op) ? node_of(program, read_whole(program.value(node)), {})
                                                    : formula::no_node;
  });
  return program.value(tests(node_of(program, amount, {})));
}

}  // namespace accrue
