#include "stdlib/valuation/engine/exits.hpp"

#include "lang/limits.hpp"
#include "stdlib/valuation/engine/competing.hpp"
#include "stdlib/valuation/engine/within_year.hpp"

namespace accrue {

Column Exits::list(ExitVisitor& visitor, int from, int to, Column at_work) {
  if (batch_.cause != Model::retirement) {
    batch_.move_to(0);
    visitor.leave({batch_.cause, 0, 1.0, 1.0});
    return 0.0;
  }
  at_work_.clear(batch_.width());
  at_work_.set(at_work);
  // Everyone has retired by the oldest age, unless a blank hides when.
  to = std::min(to, limits::oldest_member + 1 - static_cast<int>(batch_.age));
  for (int year = from; year < to && !at_work_.value().is(0); ++year) {
    year_.reset(batch_.width());
    batch_.move_to(year);
    batch_.year_and_cause = {year, Model::retirement};
    if (!retire(visitor, year)) break;
    model_.timing == Timing::continuous ? pass_continuously(visitor, year) : pass_year(visitor, year);
  }
  return batch_.evaluator.batch().copy(at_work_.value());
}

bool Exits::retire(ExitVisitor& visitor, int year) {
  const Column& at_work = at_work_.value();
  const Column share =
      batch_.read(batch_.looks_back ? model_.look_back.birthday_retirement : model_.birthday_retirement, at_work);
  if (share.is(0)) return true;
  const Exit exit{Model::retirement, static_cast<double>(year), year_.multiply(at_work, share), share, year};
  // Under timing by cause, these are only the members who have reached the retirement age.
  model_.timed_by_cause ? leave(visitor, exit) : leave_by_kind(visitor, exit);
  at_work_.set(year_.multiply(at_work, year_.subtract(1.0, share)));
  if (year_.bounds(at_work).most == 0) at_work_.set(0.0);
  return !at_work.is(0);
}

Column Exits::face(const Stage& stage, std::size_t first, int year, const Column& at_work) {
  const auto rates = std::span(rates_).subspan(first, stage.causes.size());
  for (std::size_t j = 0; j < rates.size(); ++j) {
    const Node rate = batch_.causes()[stage.causes[j]].rate;
    const bool is_read_later = stage.causes[j] == Model::retirement && stage.timing != Timing::start;
    rates[j] = is_read_later ? batch_.read_at(rate, year + within_year(stage.timing), at_work, year_)
                             : year_.copy(batch_.read(rate, at_work));
  }
  const Column staying =
      compete(model_.competing, rates, std::span(probabilities_).subspan(first, rates.size()), year_);
  if (acts_independently(model_.competing) || year_.bounds(staying).least >= 0) return staying;
  // The look-back's blend of two years' rates may pass 1 where no member's own rates do.
  const bool is_blended = batch_.looks_back && !model_.method.rounds_entry;
  const Column fraction = is_blended ? batch_.evaluator.read(model_.look_back.fraction) : 0.0;
  for (std::size_t lane = 0; lane < batch_.members.size(); ++lane) {
    if (staying[lane] >= 0 || at_work[lane] == 0 || fraction[lane] > 0) continue;
    batch_.blame(Error(model_.inputs.basis->setting("competing")->span(),
                       "the chances of leaving come to " + number_text(1 - staying[lane]) + ", which is more than 1"),
                 lane, year);
  }
  const Column leaving = year_.maximum(year_.subtract(1.0, staying), 1.0);
  for (Column& probability : std::span(probabilities_).subspan(first, rates.size()))
    probability = year_.divide(probability, leaving);
  return year_.maximum(staying, 0.0);
}

void Exits::pass_year(ExitVisitor& visitor, int year) {
  // Those at work as each stage begins. Pay at mid-year depends on the later stages, so all are faced first.
  std::array<Column, 4> at_work{at_work_.value()};
  Column worked = at_work.front();
  const bool start_is_unpaid = model_.timed_by_cause || model_.paid_mid_year;
  for (std::size_t i = 0, first = 0; i < model_.stages.size(); first += model_.stages[i++].causes.size()) {
    const Stage& stage = model_.stages[i];
    at_work.at(i + 1) = year_.multiply(at_work.at(i), face(stage, first, year, at_work.at(i)));
    if (stage.timing == Timing::start && start_is_unpaid) worked = at_work.at(i + 1);
    if (stage.timing == Timing::middle && model_.paid_mid_year)
      worked = year_.multiply(year_.add(worked, at_work.at(i + 1)), 0.5);
  }

  const Work work{static_cast<double>(year), worked, model_.paid_mid_year ? year + 0.5 : year};
  const std::size_t unpaid_stages = start_is_unpaid && model_.stages.front().timing == Timing::start ? 1 : 0;
  for (std::size_t i = 0, place = 0;; ++i) {
    if (i == unpaid_stages) visitor.work(work);
    if (i == model_.stages.size()) break;
    const Stage& stage = model_.stages[i];
    const double time = year + within_year(stage.timing);
    if (time != year) batch_.move_to(time);
    const double unworked = stage.timing == Timing::middle && model_.paid_mid_year ? 0.5 : 0;
    for (const std::size_t cause : stage.causes) {
      if (!probabilities_[place].is(0)) {
        const Exit exit{cause,         time, year_.multiply(at_work.at(i), probabilities_[place]),
                        rates_[place], year, unworked};
        cause == Model::retirement ? leave_by_kind(visitor, exit) : leave(visitor, exit);
      }
      ++place;
    }
  }
  at_work_.set(at_work.at(model_.stages.size()));
}

void Exits::pass_continuously(ExitVisitor& visitor, int year) {
  const Column& at_work = at_work_.value();
  const Column staying = face(model_.stages.front(), 0, year, at_work);
  const std::size_t count = model_.decrements;
  const WithinYear within(batch_, year, parts_, std::span(rates_).first(count), std::span(probabilities_).first(count),
                          year_);
  const auto leave_at = [&](double time, std::span<const Column> probabilities) {
    for (std::size_t j = 0; j < count; ++j) {
      if (!probabilities[j].is(0))
        leave(visitor, {1 + j, time, year_.multiply(at_work, probabilities[j]), rates_[j], year});
    }
  };
  leave_at(year, within.at_once);
  for (std::size_t i = 0; i < within.points.size(); ++i) {
    const double time = within.points[i].at;
    batch_.move_to(time);
    visitor.work({time, year_.multiply(at_work, within.worked[i]), time});
    leave_at(time, std::span(within.leaving).subspan(i * count, count));
  }
  at_work_.set(year_.multiply(at_work, staying));
}

void Exits::leave_by_kind(ExitVisitor& visitor, const Exit& exit) {
  if (model_.retirements.size() == 1) return leave(visitor, exit);
  for (const std::size_t kind : model_.retirements) {
    const Column share = batch_.read(batch_.causes()[kind].share, exit.probability);
    if (share.is(0)) continue;
    leave(visitor, {kind, exit.time, year_.multiply(exit.probability, share), year_.multiply(exit.rate, share),
                    exit.year, exit.unworked});
  }
}

void Exits::leave(ExitVisitor& visitor, const Exit& exit) {
  batch_.year_and_cause.second = exit.cause;
  visitor.leave(exit);
  batch_.year_and_cause.second = Model::retirement;
}

}  // namespace accrue
