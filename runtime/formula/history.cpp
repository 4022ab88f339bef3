#include "runtime/formula/history.hpp"

#include "runtime/formula/paid_years.hpp"

namespace accrue::formula {
namespace {

/// A formula may fail in a year that a member did not work, and that is no error.
[[gnu::always_inline]] inline Column add_weighted(Calculator& calculator, Column amount, Column weight, Column sum) {
  return calculator.multiply_add(amount.has_failures() ? calculator.select(weight, amount, 0.0) : amount, weight, sum);
}

}  // namespace

void History::project_pay(int year) {
  std::vector<Column>& ahead = evaluator_.pay_ahead_;
  std::vector<Column>& behind = evaluator_.pay_behind_;
  Calculator& calculator = evaluator_.batch();
  if (ahead.empty()) ahead.push_back(evaluator_.read(evaluator_.invariant_, program_.salary));
  while (static_cast<int>(ahead.size()) <= year) {
    const Column growth = evaluator_.read_at(program_.salary_growth, static_cast<double>(ahead.size() - 1));
    ahead.push_back(calculator.multiply(ahead.back(), calculator.add(1.0, growth)));
  }
  while (static_cast<int>(behind.size()) < -year) {
    Column later = behind.empty() ? ahead.front() : behind.back();
    if (program_.passes_unpaid_years && !program_.known_pay.empty()) {
      later = ahead.front();
      for (std::size_t back = 0; back < behind.size(); ++back) {
        const Column rise = evaluator_.read_at(program_.salary_growth, -1 - static_cast<double>(back));
        later = calculator.select(behind[back], behind[back], calculator.divide(later, calculator.add(1.0, rise)));
      }
    }
    behind.push_back(later);
    behind.back() = pay_a_year_before(-static_cast<int>(behind.size()), later);
  }
}

Column History::pay_a_year_before(int year, Column later) {
  Calculator& calculator = evaluator_.batch();
  // When the rise depends on the pay that it is applied to, that pay is found by iteration. If no pay
  // fits, the guesses alternate, and an odd count ends on the rise that the later pay would get.
  constexpr int most_rounds = 25;
  Column& guess = evaluator_.pay_behind_.back();
  for (int round = 0; round < most_rounds; ++round) {
    const Column before = guess;
    guess = calculator.divide(later, calculator.add(1.0, evaluator_.read_at(program_.salary_growth, year)));
    if (!evaluator_.growth_reads_pay_ || calculator.apply(Op::equal, before, guess).is(1)) break;
  }
  const auto known = program_.known_pay.find(year);
  if (known == program_.known_pay.end()) return guess;
  const Column actual = evaluator_.read(evaluator_.invariant_, known->second);
  if (!actual.has_failures()) return actual;
  return calculator.each_lane([&](std::size_t lane) { return std::isnan(actual[lane]) ? guess[lane] : actual[lane]; });
}

Column History::smooth_pay(Evaluator::Frame& frame) {
  const int year = year_of(frame.time);
  const Column start = pay(year);
  if (frame.time == year) return start;
  Calculator& calculator = frame.calculator;
  const bool recorded = program_.known_pay.contains(year) || program_.known_pay.contains(year + 1);
  const Column rise = recorded ? calculator.ratio(pay(year + 1), start)
                               : calculator.add(1.0, evaluator_.read_at(program_.salary_growth, year));
  return calculator.multiply(start, calculator.power(rise, frame.time - year));
}

const History::Hire& History::hire() {
  if (evaluator_.hire_) return *evaluator_.hire_;
  Calculator& calculator = evaluator_.batch();
  Column service = evaluator_.read(evaluator_.invariant_, program_.service);
  const bool some_blank = service.has_failures();
  if (some_blank)
    service = calculator.each_lane([&](std::size_t lane) { return std::isnan(service[lane]) ? 0 : service[lane]; });
  const Bounds range = calculator.bounds(service);
  return evaluator_.hire_.emplace(Hire{service, year_of(-range.most), -year_of(range.least), some_blank});
}

/// The part of `year` between `from` and `to` that falls after hire.
Column History::worked(Calculator& calculator, const Hire& hire, int year, Column from, double to) {
  const double end = std::min<double>(to, year + 1);
  if (from.uniform() && year >= hire.whole_from && !from.has_failures())
    return std::max(0.0, end - std::max<double>(from.same, year));
  Column part = calculator.subtract(end, calculator.maximum(from, year));
  if (year < hire.whole_from) part = calculator.minimum(part, calculator.add(hire.service, end));
  return calculator.maximum(part, 0.0);
}

Column History::amount(Node node, const Hire& hire, int year) {
  const Node formula = program_[node].operands[0];
  if (program_[formula].op == Op::pay) return pay(year);
  std::vector<Column>& amounts = evaluator_.years_[static_cast<std::size_t>(node)].amounts;
  while (hire.first_year + static_cast<int>(amounts.size()) <= year) {
    const Column next = evaluator_.read_at(formula, hire.first_year + static_cast<double>(amounts.size()));
    amounts.push_back(next);
  }
  return amounts[static_cast<std::size_t>(year - hire.first_year)];
}

Column History::grown(Calculator& calculator, Column sum, Node growth, int year, double part) {
  if (sum.is(0)) return sum;
  const Operation& rate = program_[growth];
  if (rate.op == Op::constant && rate.number == 0) return sum;
  const Column factor = calculator.add(1.0, rate.op == Op::constant ? rate.number : evaluator_.read_at(growth, year));
  return add_weighted(calculator, part == 1 ? factor : calculator.power(factor, part), sum, 0.0);
}

/// What the years from `from_year` come to at `time`.
Column History::running_sum(Calculator& calculator, Node node, const Hire& hire, int from_year, double time) {
  if (time <= from_year) return 0.0;
  const Node growth = program_[node].operands[1];
  const bool is_plain_pay = evaluator_.years_[static_cast<std::size_t>(node)].is_plain_pay;
  const auto extended = [&](Calculator & with, Column sum, int year, double to) __attribute__((always_inline)) {
    if (is_plain_pay && year >= hire.whole_from) return with.multiply_add(pay(year), to - year, sum);
    return add_weighted(with, amount(node, hire, year), worked(with, hire, year, year, to),
                        grown(with, sum, growth, year, to - year));
  };
  std::vector<Column>& sums = evaluator_.years_[static_cast<std::size_t>(node)].sums;
  const int year = year_of(time);
  while (from_year + static_cast<int>(sums.size()) <= year) {
    const int done = from_year + static_cast<int>(sums.size()) - 1;
    const Column next = sums.empty() ? Column(0.0) : extended(evaluator_.batch(), sums.back(), done, done + 1);
    sums.push_back(next);
  }
  const Column at_start = sums[static_cast<std::size_t>(year - from_year)];
  return time == year ? at_start : extended(calculator, at_start, year, time);
}

Column History::year_by_year(Calculator& calculator, Node node, const Hire& hire, Column from, double to) {
  Column sum = 0.0;
  const double earliest =
      from.has_failures() ? hire.first_year : std::max<double>(hire.first_year, calculator.bounds(from).least);
  for (int year = year_of(earliest); year < to; ++year) {
    sum = grown(calculator, sum, program_[node].operands[1], year, std::min(1.0, to - year));
    sum = add_weighted(calculator, amount(node, hire, year), worked(calculator, hire, year, from, to), sum);
  }
  return sum;
}

Column History::total(Evaluator::Frame& frame, Node node) {
  const Operation& operation = program_[node];
  Calculator& calculator = frame.calculator;
  const Hire& hired = hire();
  const Evaluator::YearlySums& years = evaluator_.years_of(node);
  const auto checked = [&](Column sum) {
    return hired.some_blank ? calculator.inherit_failures(sum, evaluator_.read(evaluator_.invariant_, program_.service))
                            : sum;
  };
  if (operation.operands.size() == 2)
    return checked(running_sum(calculator, node, hired, hired.first_year, frame.time));

  const Column from = calculator.subtract(frame.time, evaluator_.read(frame, operation.operands[2]));
  if (from.uniform() && !from.has_failures() && !years.grows) {
    // The part year of hire stays out of the running sum, so that a count of whole years comes out exact.
    const auto whole_years = [&](double time) { return running_sum(calculator, node, hired, hired.whole_from, time); };
    Column sum = calculator.subtract(whole_years(frame.time), whole_years(from.same));
    if (from.same < hired.whole_from) {
      sum = calculator.add(sum,
                           year_by_year(calculator, node, hired, from, std::min<double>(frame.time, hired.whole_from)));
    }
    if (!sum.has_failures()) return checked(sum);
  }
  return checked(calculator.inherit_failures(year_by_year(calculator, node, hired, from, frame.time), from));
}

Column History::account(Evaluator::Frame& frame, Node node) {
  const std::vector<Node>& operands = program_[node].operands;
  if (operands.size() == 3 || frame.time < 0) return evaluator_.read(frame, operands[2]);
  Evaluator::YearlySums& years = evaluator_.years_of(node);
  const auto carried = [&](Calculator& calculator, std::size_t year, double part) {
    if (years.amounts.size() == year)
      years.amounts.push_back(evaluator_.read_at(operands[0], static_cast<double>(year)));
    return calculator.multiply_add(years.amounts[year], part,
                                   grown(calculator, years.sums[year], operands[1], static_cast<int>(year), part));
  };
  if (years.sums.empty()) years.sums.push_back(evaluator_.read_at(operands[3], 0));
  const auto year = static_cast<std::size_t>(frame.time);
  while (years.sums.size() <= year) years.sums.push_back(carried(evaluator_.batch(), years.sums.size() - 1, 1));
  const double part = frame.time - static_cast<double>(year);
  return part == 0 ? years.sums[year] : carried(frame.calculator, year, part);
}

Column History::average_without_zeros(Evaluator::Frame& frame, Node node) {
  const Operation& operation = program_[node];
  const Hire& hired = hire();
  evaluator_.years_of(node);
  const int latest = -year_of(-frame.time) - 1;
  std::vector<Column> amounts;
  for (int year = latest; year >= hired.first_year; --year) amounts.push_back(amount(node, hired, year));
  const Column service = evaluator_.read(evaluator_.invariant_, program_.service);
  const Column current = evaluator_.read(frame, operation.operands[0]);
  const Column last = evaluator_.read(frame, operation.operands[1]);
  const Column best = evaluator_.read(frame, operation.operands[2]);
  PaidYears paid;
  return frame.calculator.each_lane([&](std::size_t lane) {
    if (std::isnan(service[lane] + last[lane] + best[lane])) return failed;
    paid.clear();
    for (int year = latest; year >= hired.first_year && paid.length() < last[lane] - PaidYears::slack; --year) {
      const double part = std::min<double>(frame.time, year + 1) - std::max<double>(year, -service[lane]);
      if (part <= 0) break;
      const double rate = amounts[static_cast<std::size_t>(latest - year)][lane];
      if (std::isnan(rate)) return failed;
      if (rate != 0) paid.add(rate, std::min(part, last[lane] - paid.length()));
    }
    if (paid.length() == 0) return current[lane];
    return best[lane] == 0 ? paid.mean() : paid.best_mean(best[lane], operation.number != 0);
  });
}

Error History::explain(Evaluator::Frame& frame, Node node, std::size_t lane) {
  const Operation& operation = program_[node];
  std::vector<std::pair<Node, double>> suspects;
  if (operation.op == Op::account) {
    if (operation.operands.size() == 3 || frame.time < 0) return evaluator_.explain(frame, operation.operands[2], lane);
    suspects.emplace_back(operation.operands[3], 0);
    for (int year = 0; year < frame.time; ++year)
      suspects.insert(suspects.end(), {{operation.operands[0], year}, {operation.operands[1], year}});
  } else if (operation.op == Op::total) {
    suspects.emplace_back(program_.service, 0);
    double from = -hire().service[lane];
    if (operation.operands.size() == 3) {
      suspects.emplace_back(operation.operands[2], frame.time);
      from = std::max(from, frame.time - evaluator_.read(frame, operation.operands[2])[lane]);
    }
    for (int year = year_of(from); year < frame.time; ++year) {
      suspects.emplace_back(operation.operands[0], year);
      if (year > from) suspects.emplace_back(operation.operands[1], year);
    }
  } else if (operation.op == Op::average_without_zeros) {
    suspects = {{program_.service, 0}, {operation.operands[1], frame.time}, {operation.operands[2], frame.time}};
    for (int year = -year_of(-frame.time) - 1; year >= year_of(-hire().service[lane]); --year)
      suspects.emplace_back(operation.operands[0], year);
    suspects.emplace_back(operation.operands[0], frame.time);
  } else {
    suspects.emplace_back(program_.salary, 0);
    // The rise for a past year whose pay has failed cannot be read if it depends on that pay.
    for (int year = -1; year >= frame.time - 1 && !evaluator_.growth_reads_pay_; --year)
      suspects.emplace_back(program_.salary_growth, year);
    for (int year = 0; year < frame.time; ++year) suspects.emplace_back(program_.salary_growth, year);
  }
  for (const auto& suspect : suspects) {
    if (!std::isnan(evaluator_.read_at(suspect.first, suspect.second)[lane])) continue;
    return evaluator_.at(suspect.second,
                         [&](Evaluator::Frame& then) { return evaluator_.explain(then, suspect.first, lane); });
  }
  return {program_[program_.salary_growth].span, "pay cannot be worked out for a past year"};
}

}  // namespace accrue::formula
