#include "stdlib/actuarial/longevity.hpp"

#include <algorithm>

namespace accrue::actuarial {
namespace {

std::vector<double> path_of_source(LongevitySource::Form form, std::span<const double> draws) {
  std::vector<double> path(oldest_in_table);
  double walked = 0;
  for (std::size_t year = 0; year < path.size(); ++year) {
    switch (form) {
      case LongevitySource::Form::level: path[year] = draws[0]; break;
      case LongevitySource::Form::trend: path[year] = draws[0] * static_cast<double>(year); break;
      case LongevitySource::Form::drift: path[year] = draws[0] * static_cast<double>(year + 1); break;
      case LongevitySource::Form::walk: path[year] = walked += year < draws.size() ? draws[year] : 0; break;
    }
  }
  return path;
}

double held_at_edges(const std::vector<double>& figures, int place) {
  return figures[static_cast<std::size_t>(std::clamp(place, 0, static_cast<int>(figures.size()) - 1))];
}

}  // namespace

std::size_t LongevityModel::draws() const {
  std::size_t count = 0;
  for (const LongevitySource& source : sources) count += draws_of(source);
  return count;
}

MortalityShock::MortalityShock(const LongevityModel& model, std::span<const double> draws) : sources_(model.sources) {
  for (const LongevitySource& source : sources_) {
    paths_.push_back(path_of_source(source.form, draws.first(model.draws_of(source))));
    draws = draws.subspan(model.draws_of(source));
  }
}

double MortalityShock::applied(double rate, int age, int year) const {
  if (year < 0 || !(rate > 0 && rate < 1)) return rate;
  double change = 0;
  for (std::size_t i = 0; i < sources_.size(); ++i)
    change += held_at_edges(sources_[i].by_age, age - sources_[i].first_age) * held_at_edges(paths_[i], year);
  return std::min(1.0, rate * std::exp(change));
}

Person MortalityShock::applied(Person person) const {
  if (person.while_deferred)
    person.while_deferred = applied(Person{person.while_deferred, person.age, person.time}).generation;
  // A year of age belongs to the year that starts within it, as in a generational table.
  const auto age_today = static_cast<int>(std::floor(person.age - person.time + 1e-9));
  const std::scoped_lock lock(mutex_);
  std::shared_ptr<const Generation>& known = shocked_[{person.generation, age_today}];
  if (!known) {
    Generation made = *person.generation;
    int age = made.table->first_age;
    for (double& rate : made.rates) {
      rate = applied(rate, age, age - age_today);
      ++age;
    }
    made.count_lives();
    known = std::make_shared<const Generation>(std::move(made));
  }
  person.generation = known;
  return person;
}

}  // namespace accrue::actuarial
