#include "runtime/formula/program.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "lang/limits.hpp"

namespace accrue::formula {
namespace {

std::shared_ptr<const Callback> share(Callback callback) {
  return std::make_shared<const Callback>(std::move(callback));
}

}  // namespace

Node Program::add(Operation operation) {
  // An operation that can fail is shared only with itself, so that an error points at the right place.
  const void* identity = operation.callback.get();
  if (operation.op == Op::divide || operation.op == Op::power || operation.op == Op::years_until) {
    identity = operation.span.source != nullptr ? operation.span.text().data() : nullptr;
  }
  const auto [place, is_new] = known_.try_emplace(
      Key{operation.op, operation.type, operation.operands, operation.number, identity}, static_cast<Node>(size()));
  if (!is_new) return place->second;

  for (const Node operand : operation.operands) {
    operation.varies |= (*this)[operand].varies;
    operation.depth = std::max(operation.depth, (*this)[operand].depth + 1);
  }
  if (reads_other_times(operation.op)) operation.varies = by_time | by_cohort | by_member;
  if (operation.op == Op::today) operation.varies = by_cohort | by_member;
  if (size() >= limits::formula_operations || operation.depth > limits::formula_depth) {
    known_.erase(place);
    throw CertainError(fmt::format("the formulas come to more than {} operations, or {} inside each other",
                                   limits::formula_operations, limits::formula_depth));
  }
  operations_.push_back(std::move(operation));
  return place->second;
}

Node Program::add(Op op, Kind type, std::vector<Node> operands) {
  return add({.op = op, .type = type, .operands = std::move(operands)});
}

Node Program::constant(const Value& value) {
  if (value.is_plain()) return add({.op = Op::constant, .type = value.kind(), .number = value.number()});
  const auto same = [&](const Value& other) {
    return value.is(Kind::text) ? other.is(Kind::text) && other.text() == value.text()
                                : other.object() == value.object();
  };
  const auto handle = static_cast<std::size_t>(std::find_if(objects.begin(), objects.end(), same) - objects.begin());
  if (handle == objects.size()) objects.push_back(value);
  return add({.op = Op::constant, .type = Kind::object, .number = static_cast<double>(handle)});
}

Node Program::time() { return add({.op = Op::time, .type = Kind::number, .varies = by_time}); }

Node Program::input(const std::string& name, Kind type, bool shared, Callback when_blank) {
  for (const Input& known : inputs) {
    if (known.name == name) return known.node;
  }
  const Node node = add({.op = Op::input,
                         .type = type,
                         .varies = shared ? by_cohort : by_member,
                         .number = static_cast<double>(inputs.size()),
                         .callback = share(std::move(when_blank))});
  inputs.push_back({name, type, node});
  return node;
}

void Program::vary_by_member(Node input) {
  operations_[static_cast<std::size_t>(input)].varies = by_member;
  for (Operation& operation : operations_) {
    if (operation.op == Op::today) continue;
    for (const Node operand : operation.operands) operation.varies |= (*this)[operand].varies;
  }
}

void Program::release() {
  operations_.clear();
  objects.clear();
}

Node Program::fail(const Error& error, Kind type) {
  return add({.op = Op::fail, .type = type, .callback = share([error](std::span<const Value> /*operands*/) -> Value {
                                              throw Error(error);
                                            })});
}

Node Program::parameter() {
  return add({.op = Op::parameter,
              .type = Kind::number,
              .varies = by_time | by_member,
              .number = static_cast<double>(size())});
}

Node Program::convert_branch(Node node, Kind type, const std::string& what, const Span& at) {
  try {
    return convert(node, type, what, at);
  } catch (const CertainError&) {
    throw;
  } catch (const Error& error) {
    return fail(error, type);
  }
}

Node Program::convert(Node node, Kind type, const std::string& what, const Span& at) {
  Operation operation = (*this)[node];
  if (operation.type == type) return node;
  if (const auto known = converted_.find({node, type}); known != converted_.end()) return known->second;
  const auto checked = [type, what, at](const Value& value) {
    if (type != Kind::object && !value.is(type)) throw wrong_kind(at, what, accrue::noun(type), value);
    return value;
  };

  if (operation.op == Op::fail) {
    operation.type = type;
  } else if (type == Kind::object) {
    const Node boxed = add({.op = Op::call,
                            .type = type,
                            .operands = {node},
                            .span = at,
                            .callback = share([](std::span<const Value> operands) { return operands[0]; })});
    converted_[{boxed, operation.type}] = node;
    return converted_[{node, type}] = boxed;
  } else if (operation.op == Op::constant) {
    return constant(checked(operation.type == Kind::object ? objects[static_cast<std::size_t>(operation.number)]
                                                           : Value::of_plain(operation.type, operation.number)));
  } else if (operation.type != Kind::object) {
    throw Error(at, fmt::format("{} must be {}, but it is {}", what, accrue::noun(type), accrue::noun(operation.type)));
  } else if (operation.op == Op::select) {
    operation.type = type;
    for (std::size_t i = 1; i <= 2; ++i) operation.operands[i] = convert_branch(operation.operands[i], type, what, at);
  } else if (operation.op == Op::call || operation.op == Op::index) {
    operation.type = type;
    operation.callback = share([checked, callback = operation.callback](std::span<const Value> operands) {
      return checked((*callback)(operands));
    });
  } else {
    operation = {.op = Op::call,
                 .type = type,
                 .operands = {node},
                 .span = at,
                 .callback = share([checked](std::span<const Value> operands) { return checked(operands[0]); })};
  }
  return converted_[{node, type}] = add(std::move(operation));
}

bool Program::reads(Node node, const std::function<bool(const Operation&)>& test) const {
  if (node == no_node) return false;
  std::vector<bool> needed(static_cast<std::size_t>(node) + 1);
  needed.back() = true;
  for (Node at = node; at >= 0; --at) {
    if (!needed[static_cast<std::size_t>(at)]) continue;
    if (test((*this)[at])) return true;
    for (const Node operand : (*this)[at].operands) needed[static_cast<std::size_t>(operand)] = true;
  }
  return false;
}

bool Program::reads_any(Node node, std::span<const Node> parts) const {
  return reads(node, [&](const Operation& operation) {
    return std::any_of(parts.begin(), parts.end(), [&](Node part) { return &(*this)[part] == &operation; });
  });
}

bool Program::reads_pay(Node node) const {
  return reads(node, [](const Operation& operation) { return is_pay(operation.op); });
}

}  // namespace accrue::formula
