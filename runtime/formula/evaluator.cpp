#include "runtime/formula/evaluator.hpp"

#include "lang/limits.hpp"
#include "runtime/formula/history.hpp"
#include "runtime/formula/search.hpp"

namespace accrue::formula {

namespace {

/// Times from this many half years ago to as many ahead are found without hashing.
constexpr int half_years = 2 * (limits::oldest_member + 2);

bool is_monotone(Op op) { return is_sum(op) || is_extreme(op); }

}  // namespace

Evaluator::Evaluator(const Program& program, Beyond beyond)
    : inputs(program.inputs.size()),
      program_(program),
      beyond_(beyond),
      half_year_is_fresh_(std::size_t{2} * half_years),
      calls_(program.size()),
      years_(program.size()),
      growth_reads_pay_(program.reads_pay(program.salary_growth)) {
  for (std::size_t node = 0; node < program.size(); ++node) {
    const Operation& operation = program[static_cast<Node>(node)];
    Instruction instruction{operation.op,
                            (operation.varies & by_time) == 0 ? Instruction::Scope::batch : Instruction::Scope::moment};
    std::copy_n(operation.operands.begin(), std::min(operation.operands.size(), instruction.operands.size()),
                instruction.operands.begin());
    if ((operation.varies & (by_time | by_member)) == by_time && operation.op != Op::time) {
      instruction.scope = Instruction::Scope::cohort;
      instruction.shared_place = static_cast<int>(shared_count_++);
    }
    const auto is_ranged = [&](Node operand) { return instructions_[static_cast<std::size_t>(operand)].ranged; };
    instruction.ranged =
        instruction.scope != Instruction::Scope::moment || operation.op == Op::time ||
        (is_monotone(operation.op) && is_ranged(instruction.operands[0]) && is_ranged(instruction.operands[1]));
    instruction.node = static_cast<Node>(node);
    if (operation.op == Op::time) time_ = instruction.node;
    choose_evaluation(instruction);
    instructions_.push_back(instruction);
  }
  add_frame(invariant_);
  add_frame(now_);
  clear_cache();
}

void Evaluator::add_frame(Frame& frame) const {
  frame.slots.resize(instructions_.size());
  frame.ranges.resize(instructions_.size());
}

void Evaluator::start_cohort() {
  shared_.clear();
  half_year_is_fresh_.assign(half_year_is_fresh_.size(), 0);
}

double* Evaluator::shared_at(double time) {
  const double place = 2 * time + half_years;
  const auto whole = static_cast<std::size_t>(static_cast<std::ptrdiff_t>(place));
  if (static_cast<double>(whole) != place || whole >= half_year_is_fresh_.size()) {
    return shared_.try_emplace(time, shared_count_, failed).first->second.data();
  }
  if (shared_by_half_year_.empty()) shared_by_half_year_.resize(half_year_is_fresh_.size() * shared_count_);
  double* results = shared_by_half_year_.data() + whole * shared_count_;
  if (std::exchange(half_year_is_fresh_[whole], 1) == 0) std::fill_n(results, shared_count_, failed);
  return results;
}

bool Evaluator::is_cache_full() const {
  constexpr std::size_t most_remembered = 50'000;
  return cached_ > most_remembered;
}

void Evaluator::clear_cache() {
  objects_ = program_.objects;
  texts_.clear();
  for (std::size_t i = 0; i < objects_.size(); ++i) {
    if (objects_[i].is(Kind::text)) texts_.emplace(objects_[i].text(), static_cast<double>(i));
  }
  for (Memo& memo : calls_) memo.clear();
  cached_ = 0;
  start_cohort();
}

void Evaluator::start_batch(std::size_t width) {
  width_ = width;
  clock_ = batch_end_;
  batch_end_ += std::uint64_t{1} << 32;
  invariant_.stamp = ++clock_;
  invariant_.calculator.reset(width);
  open_frames_ = 0;
  hire_.reset();
  pay_ahead_.clear();
  pay_behind_.clear();
  move_to(0);
}

double Evaluator::handle(const Value& value) {
  const auto next = static_cast<double>(objects_.size());
  if (value.is(Kind::text)) {
    const auto [known, is_new] = texts_.try_emplace(value.text(), next);
    if (!is_new) return known->second;
  }
  objects_.push_back(value);
  ++cached_;
  return next;
}

Value Evaluator::value(Node node, double lane) const {
  if (std::isnan(lane)) return {};
  return program_[node].type == Kind::object ? object(lane) : Value::of_plain(program_[node].type, lane);
}

Column Evaluator::read_at(Node node, double time, Calculator& keeper) {
  return at(time, [&](Frame& frame) { return keeper.copy(read(frame, node)); });
}

Evaluator::YearlySums& Evaluator::years_of(Node node) {
  YearlySums& years = years_[static_cast<std::size_t>(node)];
  if (std::exchange(years.stamp, invariant_.stamp) == invariant_.stamp) return years;
  years.amounts.clear();
  years.sums.clear();
  years.at_times.clear();
  const Operation& operation = program_[node];
  if (operation.op == Op::total) {
    const Operation& growth = program_[operation.operands[1]];
    years.grows = growth.op != Op::constant || growth.number != 0;
    years.is_plain_pay = !years.grows && program_[operation.operands[0]].op == Op::pay;
  }
  return years;
}

Error Evaluator::failure(Node node, std::size_t lane, double time) {
  blank_input_ = nullptr;
  failed_in_apply_ = false;
  return at(time, [&](Frame& frame) { return explain(frame, node, lane); });
}

// Follows the failed lane down to the operation whose own operands were sound.
Error Evaluator::explain(Frame& frame, Node node, std::size_t lane) {
  const Operation& operation = program_[node];
  if (operation.op == Op::at_current_time) return explain(now_, operation.operands[0], lane);
  if (operation.op == Op::today) return at(0, [&](Frame& then) { return explain(then, operation.operands[0], lane); });
  if (operation.op == Op::later)
    return at(frame.time + operation.number, [&](Frame& then) { return explain(then, operation.operands[0], lane); });
  if (operation.op == Op::highest || operation.op == Op::years_until || operation.op == Op::years_running)
    return Search(*this).explain(frame, node, lane);
  if (is_history(operation.op)) return History(*this).explain(frame, node, lane);
  std::vector<double> operands;
  for (const Node operand : operation.operands) {
    const bool not_taken = operation.op == Op::select && operands.size() == 1 && operands[0] == 0;
    operands.push_back(not_taken ? 0 : read(frame, operand)[lane]);
    const bool may_be_unread = operation.op == Op::apply && operands.size() > 1;
    if (std::isnan(operands.back()) && !may_be_unread) return explain(frame, operand, lane);
  }
  if (operation.op == Op::input) blank_input_ = &program_.inputs[static_cast<std::size_t>(operation.number)];
  try {
    if (operation.callback) run_callback(operation, operands);
  } catch (const FailedOperand& needed) {
    return explain(frame, operation.operands[needed.place], lane);
  } catch (Error& error) {
    failed_in_apply_ = operation.op == Op::apply && !error.notes.empty();
    error.locate(operation.span);
    return error;
  }
  return {operation.span, "the result is too large to hold"};
}

}  // namespace accrue::formula
