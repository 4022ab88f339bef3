#include "stdlib/valuation/engine/batch.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "runtime/interrupt.hpp"

namespace accrue {

void Batch::start(std::span<const Group> groups, std::span<const std::uint32_t> order) {
  groups_ = groups;
  order_ = order;
  blanks = {};
  // What a thread did before must not affect the digits.
  evaluator.clear_cache();
  members = {};
}

Column Batch::gather(const std::vector<double>& numbers) {
  double* lanes = evaluator.batch().allocate();
  for (std::size_t lane = 0; lane < members.size(); ++lane) lanes[lane] = numbers[members[lane]];
  std::fill(lanes + members.size(), lanes + width_, lanes[members.size() - 1]);
  bool same = true;
  bool blank = false;
  for (std::size_t lane = 0; lane < members.size(); ++lane) {
    same &= lanes[lane] == lanes[0];
    blank |= std::isnan(lanes[lane]);
  }
  return same ? Column(lanes[0]) : Column(lanes, blank);
}

Column Batch::gather_handles(const CodedList& column) {
  return evaluator.batch().each_lane([&](std::size_t lane) {
    const Value& value = column.dictionary[column.codes[member(lane)]];
    return value.is(Kind::blank) ? formula::failed : evaluator.handle(value);
  });
}

bool Batch::next() {
  if (groups_.empty()) return false;
  stop_if_interrupted();
  const Group group = groups_.front();
  groups_ = groups_.subspan(1);
  if (progress != nullptr) progress->advance(group.size);
  const bool afresh = members.empty() || group.starts_cohort || evaluator.is_cache_full();
  if (evaluator.is_cache_full()) evaluator.clear_cache();
  if (afresh) evaluator.start_cohort();

  const Members& all = *model.inputs.members;
  first = group.first;
  members = order_.subspan(group.first, group.size);
  cause = model.cause_of_status[all.statuses->codes[members.front()]];
  age = all.ages->numbers[members.front()];
  width_ = (group.size + formula::lane_group - 1) / formula::lane_group * formula::lane_group;
  time_ = 0;
  has_blank_.clear();
  looks_back = lenient_has_group_ = false;
  evaluator.start_batch(width_);

  for (std::size_t i = 0; i < handles_.size(); ++i) {
    const List& column = *model.input_columns[i];
    if (&column == all.ages) {
      evaluator.inputs[i] = age;
    } else if (model.program->inputs[i].type != Kind::object) {
      evaluator.inputs[i] = gather(static_cast<const PlainList&>(column).numbers);
    } else if (model.program->varies_by_member(model.program->inputs[i].node)) {
      evaluator.inputs[i] = gather_handles(static_cast<const CodedList&>(column));
    } else {
      if (afresh) {
        const Value value = column.at(members.front());
        handles_[i] = value.is(Kind::blank) ? formula::failed : evaluator.handle(value);
      }
      evaluator.inputs[i] = handles_[i];
    }
  }

  double* counts = evaluator.batch().allocate();
  lives_ = 0;
  for (std::size_t lane = 0; lane < members.size(); ++lane) {
    counts[lane] = all.count(members[lane]);
    lives_ += counts[lane];
  }
  std::fill(counts + members.size(), counts + width_, 0.0);
  count = {counts, false};
  return true;
}

Column Batch::read_at(Node node, double time, const Column& weight, Calculator& keeper) {
  const Column column = evaluator.read_at(node, time, keeper);
  return column.has_failures() ? report_failed_lanes(column, node, time, weight, keeper) : column;
}

formula::Evaluator& Batch::lenient_evaluator() {
  using formula::Evaluator;
  if (!lenient_) lenient_ = std::make_unique<Evaluator>(*model.program, Evaluator::Beyond::nearest);
  if (std::exchange(lenient_has_group_, true)) return *lenient_;
  if (lenient_->is_cache_full()) lenient_->clear_cache();
  lenient_->start_cohort();
  lenient_->start_batch(width_);
  for (std::size_t i = 0; i < handles_.size(); ++i) {
    const Column input = evaluator.inputs[i];
    const auto own_handle = [&](std::size_t lane) {
      return std::isnan(input[lane]) ? formula::failed : lenient_->handle(evaluator.object(input[lane]));
    };
    lenient_->inputs[i] = model.program->inputs[i].type != Kind::object ? input
                          : input.uniform()                             ? own_handle(0)
                                                                        : lenient_->batch().each_lane(own_handle);
  }
  return *lenient_;
}

Column Batch::read_leniently(const Column& column, Node node, double time, Calculator& calculator) {
  const LookBack& back = model.look_back;
  Column result = column;
  const auto fill_in = [&](Node source, double at, const auto& value_of) {
    if (!result.has_failures()) return;
    const Column found = lenient_evaluator().read_at(source, at, calculator);
    result = calculator.each_lane(
        [&](std::size_t lane) { return std::isnan(result[lane]) ? value_of(found[lane]) : result[lane]; });
  };
  fill_in(node, time, std::identity());
  if (const auto rate = back.true_rates.find(node); rate != back.true_rates.end())
    fill_in(rate->second, time, std::identity());
  if (back.unreal.empty()) return result;
  fill_in(back.unreal[year_and_cause.second], year_and_cause.first,
          [](double is_unreal) { return is_unreal == 1 ? 0 : formula::failed; });
  return result;
}

Column Batch::report_failed_lanes(Column column, Node node, double time, const Column& weight, Calculator& calculator) {
  has_blank_.resize(members.size());
  bool is_lenient = false;
  for (std::size_t lane = 0; lane < members.size(); ++lane) {
    if (!std::isnan(column[lane]) || weight[lane] == 0 || has_blank_[lane]) continue;
    if (looks_back && !std::exchange(is_lenient, true)) column = read_leniently(column, node, time, calculator);
    if (!std::isnan(column[lane])) continue;
    formula::Evaluator& source = is_lenient ? lenient_evaluator() : evaluator;
    Error error = source.failure(node, lane, time);
    if (source.failed_in_apply() && cause == Model::retirement) {
      error.notes.push_back(fmt::format("It follows the exit of {} by {} at age {:.6g}.",
                                        model.inputs.members->name(member(lane)),
                                        model.causes[year_and_cause.second].name, age + time));
      throw Error(std::move(error));
    }
    if (source.blank_input() == nullptr) blame(std::move(error), lane, time);
    // The run goes on, so that every blank is reported at once.
    blanks.add(members[lane], error.message + ", and the valuation needs it");
    has_blank_[lane] = true;
  }
  return calculator.each_lane([&](std::size_t lane) { return std::isnan(column[lane]) ? 0 : column[lane]; });
}

void Batch::blame(Error error, std::size_t lane, double time) const {
  error.notes.push_back(
      fmt::format("This is for {}, at age {:.6g}.", model.inputs.members->name(member(lane)), age + time));
  throw Error(std::move(error));
}

double Batch::sum(const Column& column) const {
  return column.uniform() ? column.same * lives_ : formula::kernels().dot(column, count, width_);
}

}  // namespace accrue
