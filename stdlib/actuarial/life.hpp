// A life, and its chances of surviving.
#pragma once

#include <cmath>

#include "stdlib/actuarial/life_table.hpp"

namespace accrue::actuarial {

/// Someone who is known to be alive, aged `age`, at `time`.
struct Person {
  std::shared_ptr<const Generation> generation;
  double age = 0;
  double time = 0;
  /// If there is one, it takes the place of `generation` until the time `deferred_to`, which is after `time`.
  std::shared_ptr<const Generation> while_deferred = {};
  double deferred_to = 0;

  /// The same person, taken to be alive at a later time.
  [[nodiscard]] Person alive_at(double later) const {
    if (later <= time) return *this;
    return {generation, age + (later - time), later, later < deferred_to ? while_deferred : nullptr, deferred_to};
  }
  /// The chance of living until `generation` takes over.
  [[nodiscard]] double outlives_deferment() const;
  [[nodiscard]] bool same_as(const Person& other) const;
  /// A time by which the person has died, or by which an open table has run out.
  [[nodiscard]] double horizon() const;
  /// The first birthday from `start` on.
  [[nodiscard]] double birthday_from(double start) const { return time - age + std::ceil(age + start - time); }
};

/// The person at an age that the table covers.
Person person_of(const LifeTable& table, double age, std::optional<int> year, double time = 0, double factor = 1);

/// A person's chances of living on.
class Life {
 public:
  explicit Life(Person person);

  [[nodiscard]] double alive(double time) const {
    if (time <= person_.time) return deferred_ ? deferred_->alive(time) : 1;
    const double years = time + since_birthday_;
    if (years >= span_) return past_the_end(years);
    const int whole = completed_years(years);
    const auto year = static_cast<std::size_t>(whole);
    const double part = years - whole;
    const double chance = birthdays_[year] * (part < 1e-9 ? 1
                                              : uniform_  ? 1 - part * rates_[year]
                                                          : staying(year, part));
    if (std::isnan(chance)) refuse();
    return chance;
  }
  /// How fast `alive` falls.
  [[nodiscard]] double density(double time) const;
  /// When `alive` falls to `chance`, which it must have done by the time `latest`.
  [[nodiscard]] double time_of(double chance, double latest) const;

 private:
  [[nodiscard]] double staying(std::size_t year, double part) const {
    return person_.generation->shapes[first_ + year].staying(rates_[year], part);
  }
  [[nodiscard]] double past_the_end(double years) const;
  [[noreturn]] void refuse() const;

  std::shared_ptr<const Life> deferred_;  ///< The life before the time of `person_`, if that is on another table.
  Person person_;
  std::size_t first_ = 0;          ///< The place of the person's age among the rates.
  const double* rates_ = nullptr;  ///< From that age on.
  bool uniform_ = true;
  double since_birthday_ = 0;      ///< Add to a time for the years since the person's last birthday.
  double span_ = 0;                ///< The years from that birthday to the end of the table.
  std::vector<double> birthdays_;  ///< The chance of each birthday, for someone who is alive now.
};

}  // namespace accrue::actuarial
