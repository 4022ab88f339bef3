#include "runtime/formula/worksheet.hpp"

#include <cstring>

#include "runtime/formula/history.hpp"
#include "runtime/schedule.hpp"

namespace accrue::formula {

Worksheet::Worksheet(const Program& program)
    : inputs(program.inputs.size()),
      program_(program),
      frames_(1),
      shared_place_(program.size(), -1),
      calls_(program.size()),
      years_(program.size()),
      growth_reads_pay_(program.reads_pay(program.salary_growth)) {
  lasting_.slots.resize(program.size());
  frames_.front().slots.resize(program.size());
  for (std::size_t node = 0; node < program.size(); ++node) {
    const Operation& operation = program[static_cast<Node>(node)];
    if ((operation.varies & (by_time | by_member)) == by_time && operation.op != Op::time) {
      shared_place_[node] = static_cast<int>(shared_count_++);
    }
  }
  forget_objects();
}

void Worksheet::start_cohort() { shared_.clear(); }

bool Worksheet::is_crowded() const {
  constexpr std::size_t most_remembered = 50'000;
  return remembered_ > most_remembered;
}

void Worksheet::forget_objects() {
  objects_ = program_.objects;
  texts_.clear();
  for (std::size_t i = 0; i < objects_.size(); ++i) {
    if (objects_[i].is(Kind::text)) texts_.emplace(objects_[i].text(), static_cast<double>(i));
  }
  for (Memo& memo : calls_) memo.clear();
  remembered_ = 0;
  start_cohort();
}

void Worksheet::start_batch(std::size_t width) {
  width_ = width;
  lasting_.stamp = ++clock_;
  lasting_.calculator.reset(width);
  open_frames_ = 1;
  pay_ahead_.clear();
  pay_behind_.clear();
  move_to(0);
}

void Worksheet::move(Frame& frame, double time) {
  frame.time = time;
  frame.stamp = ++clock_;
  frame.calculator.reset(width_);
  frame.shared = nullptr;
}

double Worksheet::handle(const Value& value) {
  const auto next = static_cast<double>(objects_.size());
  if (value.is(Kind::text)) {
    const auto [known, is_new] = texts_.try_emplace(value.text(), next);
    if (!is_new) return known->second;
  }
  objects_.push_back(value);
  ++remembered_;
  return next;
}

Value Worksheet::value(Node node, double lane) const {
  if (std::isnan(lane)) return {};
  return program_[node].type == Kind::object ? object(lane) : Value::of_plain(program_[node].type, lane);
}

Column Worksheet::read_at(Node node, double time) {
  return at(time, [&](Frame& frame) { return batch().copy(read(frame, node)); });
}

Column Worksheet::refresh(Frame& frame, Node node) {
  const auto index = static_cast<std::size_t>(node);
  Column result;
  if (&frame != &lasting_ && (program_[node].varies & by_time) == 0) {
    result = read(lasting_, node);
  } else if (shared_place_[index] >= 0) {
    if (frame.shared == nullptr)
      frame.shared = shared_.try_emplace(frame.time, shared_count_, failed).first->second.data();
    double& known = frame.shared[shared_place_[index]];
    if (std::isnan(known)) known = compute(frame, node)[0];
    result = known;
  } else {
    result = compute(frame, node);
  }
  frame.slots[index] = {result, frame.stamp};
  return result;
}

Column Worksheet::compute(Frame& frame, Node node) {
  const Operation& operation = program_[node];
  Calculator& calculator = frame.calculator;
  const auto operand = [&](std::size_t i) { return read(frame, operation.operands[i]); };
  switch (operation.op) {
    case Op::constant: return operation.number;
    case Op::time: return frame.time;
    case Op::input: return inputs[static_cast<std::size_t>(operation.number)];
    case Op::fail: return failed;
    case Op::power: return calculator.power(operand(0), operand(1));
    case Op::floor: return calculator.floor(operand(0));
    case Op::lookup: return look_up(frame, operation);
    case Op::call: return call(frame, node);
    case Op::total: return History(*this).total(frame, node);
    case Op::pay: return History(*this).pay(static_cast<int>(std::floor(frame.time)));
    case Op::last_pay: return History(*this).pay(static_cast<int>(std::ceil(frame.time)) - 1);
    case Op::smooth_pay: return History(*this).smooth_pay(frame);
    case Op::select: {
      const Column test = operand(0);
      if (test.uniform()) return test.faulty ? test : operand(test.same != 0 ? 1 : 2);
      return calculator.select(test, operand(1), operand(2));
    }
    case Op::map: {
      const Column x = operand(0);
      if (x.uniform()) return Calculator::finite_or_failed(operation.function(x.same));
      return calculator.each_lane([&](std::size_t lane) { return operation.function(x[lane]); });
    }
    case Op::is_blank: {
      const Column x = operand(0);
      return x.faulty ? calculator.each_lane([&](std::size_t lane) { return std::isnan(x[lane]) ? 1.0 : 0.0; }) : 0.0;
    }
    case Op::require: {
      const Column x = operand(0);
      const auto allowed = [&](double number) { return number >= operation.number && number <= operation.most; };
      const Bounds range = calculator.bounds(x);
      if (!x.faulty && allowed(range.least) && allowed(range.most)) return x;
      return calculator.each_lane([&](std::size_t lane) { return allowed(x[lane]) ? x[lane] : failed; });
    }
    default: return calculator.apply(operation.op, operand(0), operand(1));
  }
}

Column Worksheet::look_up(Frame& frame, const Operation& operation) {
  const auto& schedule = static_cast<const Schedule&>(*operation.object.object());
  const Column key = read(frame, operation.operands[0]);
  const auto amount = [](const Schedule::Band* band) { return band != nullptr ? band->value.number() : failed; };
  if (!key.faulty) {
    const Bounds range = frame.calculator.bounds(key);
    const Schedule::Band* band = schedule.find(range.least);
    if (band != nullptr && std::floor(range.most) <= band->high) return amount(band);
  }
  return frame.calculator.each_lane([&](std::size_t lane) { return amount(schedule.find(key[lane])); });
}

Value Worksheet::run_host(const Operation& operation, std::span<const double> operands) const {
  std::vector<Value> values;
  values.reserve(operands.size());
  for (std::size_t i = 0; i < operands.size(); ++i) values.push_back(value(operation.operands[i], operands[i]));
  return (*operation.host)(values);
}

double Worksheet::call_once(Node node, std::span<const double> operands) {
  if (std::any_of(operands.begin(), operands.end(), [](double x) { return std::isnan(x); })) return failed;
  Memo& memo = calls_[static_cast<std::size_t>(node)];
  const std::string_view key(reinterpret_cast<const char*>(operands.data()),
                             operands.size_bytes());  // NOLINT: as bytes
  if (const auto known = memo.find(key); known != memo.end()) return known->second;
  double result = failed;
  try {
    const Value returned = run_host(program_[node], operands);
    result = program_[node].type == Kind::object ? handle(returned) : returned.number();
  } catch (const Error&) {
    // `explain` runs it again if a member's result depends on it.
  }
  ++remembered_;
  return memo.emplace(key, result).first->second;
}

Column Worksheet::call(Frame& frame, Node node) {
  const std::vector<Node>& nodes = program_[node].operands;
  std::vector<double> operands(nodes.size());
  bool uniform = true;
  for (const Node operand : nodes) uniform = read(frame, operand).uniform() && uniform;
  const auto one = [&](std::size_t lane) {
    for (std::size_t i = 0; i < nodes.size(); ++i) operands[i] = read(frame, nodes[i])[lane];
    return call_once(node, operands);
  };
  return uniform ? Column(one(0)) : frame.calculator.each_lane(one);
}

Error Worksheet::failure(Node node, std::size_t lane, double time) {
  blank_input_ = nullptr;
  return at(time, [&](Frame& frame) { return explain(frame, node, lane); });
}

// Follows the failed lane down to the operation whose own operands were sound.
Error Worksheet::explain(Frame& frame, Node node, std::size_t lane) {
  const Operation& operation = program_[node];
  if (operation.op >= Op::total) return History(*this).explain(frame, node, lane);
  std::vector<double> operands;
  for (const Node operand : operation.operands) {
    const bool not_taken = operation.op == Op::select && operands.size() == 1 && operands[0] == 0;
    operands.push_back(not_taken ? 0 : read(frame, operand)[lane]);
    if (std::isnan(operands.back())) return explain(frame, operand, lane);
  }
  if (operation.op == Op::input) blank_input_ = &program_.inputs[static_cast<std::size_t>(operation.number)];
  try {
    if (operation.host) run_host(operation, operands);
  } catch (Error& error) {
    error.locate(operation.span);
    return error;
  }
  return {operation.span, "the result is too large to hold"};
}

}  // namespace accrue::formula
