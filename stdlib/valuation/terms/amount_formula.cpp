#include "stdlib/valuation/terms/amount_formula.hpp"

#include <fmt/format.h>

#include "runtime/formula/subprogram.hpp"

namespace accrue {
namespace {

using formula::Column;
using formula::Evaluator;
using formula::no_node;
using formula::Node;
using formula::Op;

/// The inputs before the captured ones. They are the same for a cohort that leaves at one time.
enum OwnInput : std::uint8_t { age_input, spouse_age_input, year_input, start_input, rise_input, own_inputs };

/// So that a sum of fractions that falls a hair short of a birthday counts as on it.
constexpr double birthday_slack = 1e-9;

}  // namespace

AmountFormula::AmountFormula(const PaymentVariables& variables, Node amount, Rise rise, std::string_view noun)
    : noun_(noun) {
  using Field = PaymentVariables::Field;
  const auto is_read = [&](Field field) {
    return variables.program->reads_any(amount, {&variables.nodes.at(field), 1});
  };
  reads_age_ = is_read(Field::age);
  reads_spouse_age_ = is_read(Field::spouse_age);
  reads_year_ = is_read(Field::year);

  const auto completed = [&](const std::string& name, const Error& lacking) {
    const Node at_zero = program_->input(
        name, Kind::number, true, [lacking](std::span<const Value> /*operands*/) -> Value { throw Error(lacking); });
    return program_->add(Op::floor, Kind::number, {program_->add(Op::add, Kind::number, {at_zero, program_->time()})});
  };
  std::map<Node, Node> meanings;
  meanings[variables.nodes[Field::age]] = completed("age", Error("`p.age` has no value"));
  meanings[variables.nodes[Field::spouse_age]] =
      completed("spouse_age",
                Error("`p.spouse_age` needs the spouse's age", "Give `spouse_age` to the pension or to the basis."));
  meanings[variables.nodes[Field::year]] = completed(
      "year", Error("`p.year` needs a calendar year", "Give `on:` to `person` or `census`, or `year:` to `annuity`."));
  meanings[variables.nodes[Field::years]] = completed("start", Error("`p.years` has no value"));
  meanings[variables.nodes[Field::rise_number]] = completed("rise", Error("this rise has no number"));
  meanings[variables.nodes[Field::amount]] = program_->parameter();
  formula::Subprogram inner(*variables.program, program_, std::move(meanings));
  amount_ = inner.copy(amount);
  rise_ = {inner.copy(rise.plain),
           inner.copy(rise.fallback),
           {inner.copy(rise.capped.rate), inner.copy(rise.capped.cap)},
           inner.copy(rise.scale)};
  captured = std::move(inner.captured);
}

std::vector<double> AmountFormula::changes(const actuarial::Calendar& calendar) const {
  std::vector<double> times;
  if (reads_age_) times.push_back(-calendar.age);
  if (reads_spouse_age_ && !std::isnan(calendar.spouse_age)) times.push_back(-calendar.spouse_age);
  if (reads_year_) times.push_back(0);
  return times;
}

AmountFormula::ThreadState& AmountFormula::prepare(const actuarial::Steps& steps, const AtExit& exit,
                                                   std::size_t width) const {
  const bool reads_nearest = Evaluator::reads_nearest();
  ThreadState& state = states_.local().at(reads_nearest ? 1 : 0);
  if (!state.evaluator || state.evaluator->is_cache_full()) {
    state.evaluator =
        std::make_unique<Evaluator>(*program_, reads_nearest ? Evaluator::Beyond::nearest : Evaluator::Beyond::failure);
    state.handles.assign(captured.size(), {});
    state.by_start.clear();
  }
  Evaluator& evaluator = *state.evaluator;
  const std::array<double, 3> calendar{exit.calendar.age, exit.calendar.spouse_age, exit.calendar.year};
  const auto is_same = [](double a, double b) { return a == b || (std::isnan(a) && std::isnan(b)); };
  if (!std::equal(calendar.begin(), calendar.end(), state.calendar.begin(), is_same)) state.by_start.clear();
  state.calendar = calendar;
  evaluator.start_batch(width);
  for (std::size_t i = 0; i < calendar.size(); ++i) evaluator.inputs[i] = calendar.at(i) + birthday_slack;
  evaluator.inputs[start_input] = birthday_slack - steps.start + steps.elapsed;
  const double first_number = std::ceil(steps.elapsed + steps.first_rise - 1e-7);
  evaluator.inputs[rise_input] = birthday_slack - steps.start - steps.first_rise + first_number;

  for (std::size_t i = 0; i < captured.size(); ++i) {
    const Value& value = exit.values[i];
    Column& input = evaluator.inputs[own_inputs + i];
    if (!exit.columns.empty() && !exit.columns[i].uniform()) {
      input = exit.columns[i];
    } else if (value.is(Kind::blank) || program_->inputs[own_inputs + i].type != Kind::object) {
      input = value.is(Kind::blank) ? formula::failed : value.number();
    } else {
      // The same handle lets a table's rates be remembered from one exit to the next.
      auto& [latest, handle] = state.handles[i];
      if (value.object() == nullptr || value.object() != latest.object()) handle = evaluator.handle(latest = value);
      input = handle;
    }
  }
  state.rises.clear(width);
  state.rises.set(1.0);
  state.sum.clear(width);
  return state;
}

Column AmountFormula::capped_rise(Evaluator& evaluator, Column amount, Column rises) const {
  if (rise_.scale == no_node) return formula::failed;
  const Column scale = evaluator.read(rise_.scale);
  const Column rate = evaluator.read(rise_.capped.rate);
  const Column cap = evaluator.read(rise_.capped.cap);
  if (scale.uniform() || !rate.uniform() || !cap.uniform() || !amount.uniform()) return formula::failed;
  const bool is_in_range = std::abs(rate.same) < 1 && cap.same >= 0;
  if (!is_in_range || amount.has_failures() || rises.has_failures() || scale.has_failures()) return formula::failed;
  double* out = evaluator.now().allocate();
  double least = CappedRise::least_amount;
  for (std::size_t lane = 0, width = evaluator.now().width(); lane < width; ++lane) {
    const double pension = scale.lanes[lane] * (amount.same * rises[lane]);
    least = std::min(least, pension);
    out[lane] = std::min(rate.same, cap.same / pension);
  }
  return least < CappedRise::least_amount ? formula::failed : Column(out, false);
}

template <class Take, class Fail>
void AmountFormula::each_step(ThreadState& state, const actuarial::Steps& steps, std::span<const double> weights,
                              const Take& take, const Fail& fail) const {
  Evaluator& evaluator = *state.evaluator;
  formula::Calculator& calculator = evaluator.now();
  std::size_t end = steps.size();
  while (!weights.empty() && end > 0 && weights[end - 1] == 0) --end;
  Shared& shared = state.by_start[steps.start];
  if (shared.cuts != steps.cuts || shared.elapsed != steps.elapsed || shared.first_rise != steps.first_rise)
    shared = {steps.cuts, steps.elapsed, steps.first_rise};
  shared.results.resize(std::max(shared.results.size(), end * evaluator.shared_count()), formula::failed);
  const double first_risen = steps.rise_piece == 0 ? 1 : steps.cuts[steps.rise_piece];
  const bool rises_wait = rise_.plain != no_node && first_risen > steps.first_rise + birthday_slack;
  if (rises_wait)
    shared.at_rises.resize(std::max(shared.at_rises.size(), steps.years * evaluator.shared_count()), formula::failed);
  const auto amount_at = [&](double time, double* results) {
    evaluator.move_to(time, results);
    return amount_ == no_node ? Column(1.0) : evaluator.read(amount_);
  };
  const auto apply_rise = [&](const Column& amount, double time) {
    Column rise = capped_rise(evaluator, amount, state.rises.value());
    if (rise.has_failures()) {
      evaluator.parameter = calculator.multiply(amount, state.rises.value());
      rise = evaluator.read(rise_.plain);
    }
    if (rise.has_failures()) rise = evaluator.read(rise_.fallback);
    if (rise.has_failures()) fail(rise_.fallback, time);
    state.rises.add(state.rises.value(), rise);
  };
  std::size_t waited = 0;
  double year = -1;
  for (std::size_t step = 0, piece = 0; step < end; ++step, piece = piece + 1 == steps.cuts.size() ? 0 : piece + 1) {
    year += piece == 0 ? 1 : 0;
    const bool rises_now = rise_.plain != no_node && piece == steps.rise_piece && step > 0;
    const bool is_wanted = weights.empty() || weights[step] != 0;
    if (!rises_now && !is_wanted) continue;
    if (rises_now && rises_wait) {
      // A rise is worked out on its own date, though it is first paid with the next instalment.
      const double date = steps.start + steps.first_rise + static_cast<double>(waited);
      apply_rise(amount_at(date, shared.at_rises.data() + waited++ * evaluator.shared_count()), date);
    }
    const double time = steps.start + year + steps.cuts[piece];
    const Column amount = amount_at(time, shared.results.data() + step * evaluator.shared_count());
    if (amount.has_failures() && is_wanted) fail(amount_, time);
    if (rises_now && !rises_wait) apply_rise(amount, time);
    if (is_wanted) take(step, calculator.multiply(amount, state.rises.value()));
  }
}

std::vector<double> AmountFormula::amounts(const actuarial::Steps& steps, const AtExit& exit) const {
  std::vector<double> found(steps.size());
  each_step(
      prepare(steps, exit, formula::lane_group), steps, {},
      [&](std::size_t step, Column amount) { found[step] = amount.has_failures() ? 0 : amount.same; },
      [](Node /*node*/, double /*time*/) {});
  return found;
}

double AmountFormula::value(const actuarial::StepWeights& worth, const AtExit& exit) const {
  ThreadState& state = prepare(worth.steps, exit, formula::lane_group);
  double sum = 0;
  each_step(
      state, worth.steps, worth.weights,
      [&](std::size_t step, Column amount) { sum += worth.weights[step] * amount.same; },
      [&](Node node, double time) { refuse(state, node, time, exit); });
  if (!std::isfinite(sum)) throw Error("the result is too large to hold");
  return sum;
}

Column AmountFormula::values(const actuarial::StepWeights& worth, const AtExit& exit,
                             formula::Calculator& calculator) const {
  ThreadState& state = prepare(worth.steps, exit, calculator.width());
  each_step(
      state, worth.steps, worth.weights,
      [&](std::size_t step, Column amount) { state.sum.add(worth.weights[step], amount); },
      [](Node /*node*/, double /*time*/) {});
  return calculator.copy(state.sum.value());
}

void AmountFormula::refuse(ThreadState& state, Node node, double time, const AtExit& exit) const {
  state.evaluator->start_cohort();
  Error error = state.evaluator->failure(node, 0, time);
  if (const formula::Input* input = state.evaluator->blank_input()) {
    const auto place = static_cast<std::size_t>(input - program_->inputs.data());
    if (place >= own_inputs) throw formula::FailedOperand(1 + place - own_inputs);
  }
  if (error.hint.empty() && error.message.ends_with("it is a record"))
    error.hint = "The function is given the whole payment. Read its age or year, as in p => p.age.";
  error.notes.push_back(fmt::format("This is for the {} at age {}.", node == rise_.fallback ? "rise" : noun_,
                                    actuarial::completed_years(exit.calendar.age + time)));
  throw Error(std::move(error));
}

}  // namespace accrue
