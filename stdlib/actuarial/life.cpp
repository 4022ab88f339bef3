#include "stdlib/actuarial/life.hpp"

#include <algorithm>

namespace accrue::actuarial {

bool Person::same_as(const Person& other) const {
  return std::abs(age - other.age) < 1e-9 && std::abs(time - other.time) < 1e-9 &&
         generation->same_as(*other.generation) &&
         (while_deferred && other.while_deferred
              ? std::abs(deferred_to - other.deferred_to) < 1e-9 && while_deferred->same_as(*other.while_deferred)
              : while_deferred == other.while_deferred);
}

double Person::outlives_deferment() const {
  return while_deferred ? Life({while_deferred, age, time}).alive(deferred_to) : 1;
}

double Person::horizon() const {
  const TableDefinition& table = *generation->table;
  // Past the end of an open table, so that whatever is summed this far meets its error.
  const int end = table.last_age + (table.closed ? 1 : 3);
  return time + std::max(while_deferred ? deferred_to - time : 0.0, end - age);
}

Person person_of(const LifeTable& table, double age, std::optional<int> year, double time, double factor) {
  const TableDefinition& definition = table.definition();
  if (age + 1e-9 < definition.first_age || age + 1e-9 >= definition.last_age + 1) definition.refuse(age);
  return {table.generation(age, year, factor), age, time};
}

Life::Life(Person person) : person_(std::move(person)) {
  double reached = 1;
  if (person_.while_deferred) {
    deferred_ = std::make_shared<const Life>(Person{person_.while_deferred, person_.age, person_.time});
    reached = deferred_->alive(person_.deferred_to);
    person_ = person_.alive_at(person_.deferred_to);
  }
  const Generation& generation = *person_.generation;
  const int age = completed_years(person_.age);
  const double part = std::max(0.0, person_.age - age);
  first_ = static_cast<std::size_t>(age - generation.table->first_age);
  since_birthday_ = part - person_.time;
  if (first_ >= generation.rates.size()) {
    birthdays_ = {0};
    span_ = -1;
    return;
  }
  rates_ = generation.rates.data() + first_;
  uniform_ = generation.uniform;
  const double so_far = staying(0, part);
  birthdays_.resize(generation.rates.size() - first_ + 1);
  birthdays_[0] = so_far == 0 ? 0 : reached / so_far;
  for (std::size_t year = 1; year < birthdays_.size(); ++year) {
    birthdays_[year] = birthdays_[year - 1] == 0 ? 0 : birthdays_[year - 1] * (1 - generation.rates[first_ + year - 1]);
  }
  span_ = static_cast<double>(birthdays_.size() - 1) - 2e-9;
}

double Life::past_the_end(double years) const {
  const bool covered =
      person_.generation->table->closed || years < span_ + 1e-8 || (span_ > 0 && birthdays_.back() == 0);
  if (!covered || std::isnan(birthdays_.back())) refuse();
  return birthdays_.back();
}

void Life::refuse() const {
  const std::vector<double>& rates = person_.generation->rates;
  std::size_t gap = first_;
  while (gap < rates.size() && !std::isnan(rates[gap])) ++gap;
  const TableDefinition& table = *person_.generation->table;
  table.refuse(table.first_age + static_cast<double>(gap));
}

double Life::time_of(double chance, double latest) const {
  double earliest = deferred_ ? deferred_->person_.time : person_.time;
  if (chance >= 1) return earliest;
  constexpr int halvings = 52;
  for (int i = 0; i < halvings; ++i) {
    const double middle = (earliest + latest) / 2;
    (alive(middle) > chance ? earliest : latest) = middle;
  }
  return latest;
}

double Life::density(double time) const {
  if (deferred_ && time < person_.time) return deferred_->density(time);
  const double years = time + since_birthday_;
  if (time < person_.time || years >= span_) return 0;
  const auto year = static_cast<std::size_t>(years);
  const Generation& generation = *person_.generation;
  return birthdays_[year] *
         generation.shapes[first_ + year].density(generation.rates[first_ + year], years - static_cast<double>(year));
}

}  // namespace accrue::actuarial
