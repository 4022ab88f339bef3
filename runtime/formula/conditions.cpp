#include "runtime/formula/conditions.hpp"

namespace accrue::formula {

bool Conditions::are_opposite(Node one, Node other) const {
  const auto denies = [&](Node a, Node b) {
    return program_[a].op == Op::select && program_[a].operands == std::vector{b, never, always};
  };
  return denies(one, other) || denies(other, one);
}

Node Conditions::choice(Node test, Node then, Node otherwise) {
  if (test == always || then == otherwise) return then;
  if (test == never) return otherwise;
  return then == always && otherwise == never ? test : program_.add(Op::select, Kind::truth, {test, then, otherwise});
}

Node Conditions::surely(Node test) { return choice(program_.add(Op::is_blank, Kind::truth, {test}), never, test); }

Node Conditions::is_positive(Node number) {
  if (program_[number].type == Kind::truth) return number;
  if (program_[number].op == Op::constant) return program_[number].number > 0 ? always : never;
  return compare(Op::less, program_.constant(0.0), number);
}

Node Conditions::later(Node node, double years) {
  if (years == 0 || !program_.changes_with_time(node)) return node;
  return program_.add({.op = Op::later, .type = program_[node].type, .operands = {node}, .number = years});
}

Node Conditions::held_before(Node test, Node last) {
  if (!program_.changes_with_time(test)) return test;
  const Node zero = program_.constant(0.0);
  std::vector<Node> operands{program_.add(Op::select, Kind::number, {surely(test), program_.constant(1.0), zero}),
                             zero};
  if (last != no_node) operands.push_back(last);
  return is_positive(program_.add(Op::total, Kind::number, std::move(operands)));
}

Node Conditions::holds_before(Node test, Node end) {
  if (test == never) return never;
  const auto years_until = [&](Node condition) { return program_.add(Op::years_until, Kind::number, {condition}); };
  return compare(Op::less, years_until(either(end, surely(test))), years_until(end));
}

Node Conditions::can_hold(Node test, const std::function<bool(Node)>& is_open) {
  // Whether each part can be true, and whether it can be false.
  std::map<Node, std::pair<Node, Node>> known;
  const std::function<std::pair<Node, Node>(Node)> outcomes = [&](Node node) -> std::pair<Node, Node> {
    if (const auto found = known.find(node); found != known.end()) return found->second;
    if (!is_open(node)) return known[node] = {node, negation(node)};
    if (program_[node].op != Op::select) return known[node] = {always, always};
    const std::vector<Node> parts = program_[node].operands;
    const auto [holds, fails] = outcomes(parts[0]);
    const std::pair<Node, Node> then = outcomes(parts[1]);
    const std::pair<Node, Node> otherwise = outcomes(parts[2]);
    return known[node] = {either(both(holds, then.first), both(fails, otherwise.first)),
                          either(both(holds, then.second), both(fails, otherwise.second))};
  };
  return outcomes(test).first;
}

}  // namespace accrue::formula
