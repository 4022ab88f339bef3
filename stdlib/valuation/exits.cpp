#include "stdlib/valuation/exits.hpp"

#include "lang/limits.hpp"
#include "stdlib/valuation/competing.hpp"
#include "stdlib/valuation/within_year.hpp"

namespace accrue {

Column Exits::list(Future& future, int from, int to) {
  if (batch_.cause != Model::retirement) {
    batch_.move_to(0);
    future.leave({batch_.cause, 0, 1.0, 1.0});
    return 0.0;
  }
  at_work_.clear(batch_.width());
  at_work_.set(1.0);
  // Everyone has retired by the oldest age, unless a blank hides when.
  to = std::min(to, limits::oldest_member + 1 - batch_.age);
  for (int year = from; year < to && !at_work_.value().is(0); ++year) {
    year_.reset(batch_.width());
    batch_.move_to(year);
    if (retire(future, year)) pass_year(future, year);
  }
  return batch_.sheet.batch().copy(at_work_.value());
}

bool Exits::retire(Future& future, int year) {
  const Column& at_work = at_work_.value();
  const Column share = batch_.read(model_.causes[Model::retirement].rate, at_work);
  if (share.is(0)) return true;
  future.leave({Model::retirement, static_cast<double>(year), year_.multiply(at_work, share), share, year});
  at_work_.set(year_.multiply(at_work, year_.subtract(1.0, share)));
  if (year_.bounds(at_work).most == 0) at_work_.set(0.0);
  return !at_work.is(0);
}

void Exits::pass_year(Future& future, int year) {
  const Column& at_work = at_work_.value();
  for (std::size_t j = 0; j < rates_.size(); ++j)
    rates_[j] = year_.copy(batch_.read(model_.causes[1 + j].rate, at_work));
  const Column staying = compete(model_.competing, rates_, probabilities_, year_);
  if (model_.competing >= Competing::half && year_.bounds(staying).least < 0) {
    for (std::size_t lane = 0; lane < batch_.members.size(); ++lane) {
      if (staying[lane] >= 0 || at_work[lane] == 0) continue;
      batch_.blame(Error(model_.question.basis->setting("competing")->span(),
                         "the chances of leaving come to " + number_text(1 - staying[lane]) + ", which is more than 1"),
                   lane, year);
    }
  }

  if (model_.timing == Timing::continuous) {
    pass_continuously(future, year);
  } else {
    future.work(year, at_work);
    const double time = year + model_.exit_within_year();
    if (time != year) batch_.move_to(time);
    leave(future, year, time, probabilities_);
  }
  at_work_.set(year_.multiply(at_work, staying));
}

void Exits::pass_continuously(Future& future, int year) {
  const WithinYear within(batch_, year, parts_, rates_, probabilities_, year_);
  leave(future, year, year, within.at_once);
  for (std::size_t i = 0; i < within.points.size(); ++i) {
    const double time = within.points[i].at;
    batch_.move_to(time);
    future.work(time, year_.multiply(at_work_.value(), within.worked[i]));
    leave(future, year, time, std::span(within.leaving).subspan(i * rates_.size(), rates_.size()));
  }
}

void Exits::leave(Future& future, int year, double time, std::span<const Column> probabilities) {
  for (std::size_t j = 0; j < rates_.size(); ++j) {
    if (!probabilities[j].is(0))
      future.leave({1 + j, time, year_.multiply(at_work_.value(), probabilities[j]), rates_[j], year});
  }
}

}  // namespace accrue
