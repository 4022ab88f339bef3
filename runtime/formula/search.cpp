#include "runtime/formula/search.hpp"

#include "lang/limits.hpp"
#include "runtime/formula/history.hpp"

namespace accrue::formula {

/// Each year's result is the better of the year before's and one new candidate.
Column Search::highest_ever(Node node, double time) {
  std::map<double, Column>& known = evaluator_.years_of(node).at_times;
  const int first_year = History(evaluator_).hire().first_year;
  int back = 0;
  while (time - back > first_year && !known.contains(time - back)) ++back;
  Column best = time - back > first_year ? known[time - back] : no_candidate;
  while (back-- > 0) {
    best = evaluator_.batch().maximum(best, evaluator_.read_at(program_[node].operands[0], time - back));
    known[time - back] = best;
  }
  return best;
}

Column Search::highest(Evaluator::Frame& frame, Node node) {
  const std::vector<Node>& operands = program_[node].operands;
  const Operation& wanted = program_[operands[1]];
  if (operands.size() == 2 && wanted.op == Op::constant && wanted.number == 1) return highest_ever(node, frame.time);

  Calculator& calculator = frame.calculator;
  const auto most = [&](Column column) {
    const auto sound = [&](std::size_t lane) { return std::isnan(column[lane]) ? 0 : column[lane]; };
    return calculator.bounds(column.has_failures() ? calculator.each_lane(sound) : column).most;
  };
  const Column count = evaluator_.read(frame, operands[1]);
  const Column reach = operands.size() == 3 ? evaluator_.read(frame, operands[2]) : std::numeric_limits<double>::max();
  const double furthest = most(reach);
  const int first_year = History(evaluator_).hire().first_year;
  std::map<double, Column>& known = evaluator_.years_of(node).at_times;
  std::vector<Column> ranked(static_cast<std::size_t>(most(count)), no_candidate);
  for (int back = 0; back <= furthest && frame.time - back > first_year; ++back) {
    const auto [place, is_new] = known.try_emplace(frame.time - back);
    if (is_new) place->second = evaluator_.read_at(operands[0], place->first);
    Column next = calculator.select(calculator.apply(Op::less_equal, back, reach), place->second, no_candidate);
    for (Column& rank : ranked) {
      const Column before = std::exchange(rank, calculator.maximum(rank, next));
      if (&rank != &ranked.back()) next = calculator.minimum(before, next);
    }
  }
  Column sum = 0.0;
  for (std::size_t i = 0; i < ranked.size(); ++i) {
    const Column is_taken = calculator.apply(Op::less, static_cast<double>(i), count);
    sum = calculator.add(sum, calculator.select(is_taken, ranked[i], 0.0));
  }
  return calculator.inherit_failures(sum, count);
}

Column Search::years_until(Evaluator::Frame& frame, Node node) {
  std::map<double, Column>& known = evaluator_.years_of(node).at_times;
  std::vector<Column> holds;
  Column years = failed;
  for (int ahead = 0; frame.time + ahead <= limits::oldest_member && (holds.empty() || !holds.back().is(1)); ++ahead) {
    if (const auto found = known.find(frame.time + ahead); found != known.end()) {
      years = found->second;
      break;
    }
    holds.push_back(evaluator_.read_at(program_[node].operands[0], frame.time + ahead));
  }
  for (std::size_t ahead = holds.size(); ahead-- > 0;) {
    years = evaluator_.batch().select(holds[ahead], 0.0, evaluator_.batch().add(years, 1.0));
    known[frame.time + static_cast<double>(ahead)] = years;
  }
  return years;
}

Column Search::years_running(Evaluator::Frame& frame, Node node) {
  std::map<double, Column>& known = evaluator_.years_of(node).at_times;
  std::vector<Column> holds;
  Column years = 0.0;
  for (int back = 0; frame.time - back >= -limits::oldest_member && (holds.empty() || !holds.back().is(0)); ++back) {
    if (const auto found = known.find(frame.time - back); found != known.end()) {
      years = found->second;
      break;
    }
    holds.push_back(evaluator_.read_at(program_[node].operands[0], frame.time - back));
  }
  for (std::size_t back = holds.size(); back-- > 0;) {
    years = evaluator_.batch().select(holds[back], evaluator_.batch().add(years, 1.0), 0.0);
    known[frame.time - static_cast<double>(back)] = years;
  }
  return years;
}

Error Search::explain(Evaluator::Frame& frame, Node node, std::size_t lane) {
  const Operation& operation = program_[node];
  for (std::size_t i = 1; i < operation.operands.size(); ++i) {
    if (std::isnan(evaluator_.read(frame, operation.operands[i])[lane]))
      return evaluator_.explain(frame, operation.operands[i], lane);
  }
  const bool looks_ahead = operation.op == Op::years_until;
  for (int years = 0; years <= 2 * limits::oldest_member; ++years) {
    const double time = looks_ahead ? frame.time + years : frame.time - years;
    if (std::abs(time) > limits::oldest_member) break;
    if (!std::isnan(evaluator_.read_at(operation.operands[0], time)[lane])) continue;
    Error error = evaluator_.at(
        time, [&](Evaluator::Frame& then) { return evaluator_.explain(then, operation.operands[0], lane); });
    if (looks_ahead && years > 0)
      error.notes.push_back("`years_until` has looked " + counted(static_cast<std::size_t>(years), "year") + " ahead.");
    return error;
  }
  if (!looks_ahead) return {operation.span, "the result is too large to hold"};
  return {operation.span, "this condition never holds, however long the member stays",
          "Give it a limit, as in years_until(CONDITION or age >= 70)."};
}

}  // namespace accrue::formula
