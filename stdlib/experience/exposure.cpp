#include "stdlib/experience/exposure.hpp"

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <unordered_map>

#include "lang/limits.hpp"
#include "runtime/interrupt.hpp"

namespace accrue {
namespace {

/// Numbers keys in the order that they are met: by a table if they are few, and otherwise by a hash.
class KeyNumbers {
 public:
  explicit KeyNumbers(std::uint64_t keys) : table_(keys <= (1U << 22U) ? keys : 0) {}
  std::uint32_t operator()(std::uint64_t key) {
    std::uint32_t& known = table_.empty() ? map_[key] : table_[key];
    if (known == 0) known = ++count;
    return known - 1;
  }
  std::uint32_t count = 0;

 private:
  std::vector<std::uint32_t> table_;
  std::unordered_map<std::uint64_t, std::uint32_t> map_;
};

/// The first day of each year, so that an anniversary costs an addition.
class StudyCalendar {
 public:
  StudyCalendar(Date from, Date to) : first_year_(from.year() - limits::oldest_member - 2) {
    const Date new_year = *Date::of(from.year(), 1, 1);
    for (int year = first_year_; year <= to.year() + 3; ++year)
      starts_.push_back(new_year.plus_months(12 * (year - from.year())).days);
  }
  [[nodiscard]] int start(int year) const { return starts_[static_cast<std::size_t>(year - first_year_)]; }
  [[nodiscard]] int year_of(int day) const {
    const int year = first_year_ + static_cast<int>((day - starts_.front() + 5) / 365.2425);
    return start(year) > day ? year - 1 : year;
  }
  /// 1 if the day of the year is from 29 February on, in a year that has none.
  [[nodiscard]] int missing_leap_day(int year, int day_of_year) const {
    return day_of_year >= 59 && start(year + 1) - start(year) == 365 ? 1 : 0;
  }

 private:
  int first_year_;
  std::vector<int> starts_;
};

/// The completed years since a date, as the days go by. The anniversary of 29 February may be the 28th.
class YearCounter {
 public:
  YearCounter() = default;
  YearCounter(const StudyCalendar& calendar, int origin, int today)
      : calendar_(&calendar), origin_year_(calendar.year_of(origin)) {
    day_of_leap_year_ = origin - calendar.start(origin_year_);
    day_of_leap_year_ += calendar.missing_leap_day(origin_year_, day_of_leap_year_);
    years = calendar.year_of(today) - origin_year_;
    if (anniversary(years) > today) --years;
    began = anniversary(years);
    ends = anniversary(years + 1);
  }
  void move_to(int day) {
    if (day == ends) began = std::exchange(ends, anniversary(++years + 1));
  }

  int years = 0;
  int began = 0;
  int ends = std::numeric_limits<int>::max();  ///< The first day of the next year.

 private:
  [[nodiscard]] int anniversary(int count) const {
    const int year = origin_year_ + count;
    return calendar_->start(year) + day_of_leap_year_ - calendar_->missing_leap_day(year, day_of_leap_year_);
  }

  const StudyCalendar* calendar_ = nullptr;
  int origin_year_ = 0;
  int day_of_leap_year_ = 0;
};

class ExposureTally {
 public:
  ExposureTally(const ObservedLives& lives, const LifeClasses& classes, StudyClocks clocks)
      : classes_(classes),
        clocks_(clocks),
        first_year_(lives.from.year()),
        ages_(clocks.age ? limits::oldest_member + 1 : 1),
        services_(clocks.service ? limits::oldest_member + 1 : 1),
        years_(clocks.year ? static_cast<std::uint64_t>(lives.to.year() - first_year_) + 1 : 1),
        places_(classes.count * ages_ * services_ * years_) {}

  void add(std::size_t life, int age, int service, int year, double exposure, double actual, double weight) {
    const auto part = [](bool is_kept, int value) { return static_cast<std::uint64_t>(is_kept ? value : 0); };
    std::uint64_t key = classes_.of_life[life] * ages_ + part(clocks_.age, age);
    key = (key * services_ + part(clocks_.service, service)) * years_ + part(clocks_.year, year - first_year_);
    const std::uint32_t place = places_(key);
    if (place == cells.size()) {
      cells.push_back({key, static_cast<std::uint32_t>(life), clocks_.age ? age : 0, clocks_.service ? service : 0,
                       clocks_.year ? year : 0});
    }
    ExposureCell& cell = cells[place];
    cell.lives_exposure += exposure;
    cell.lives_actual += actual;
    cell.exposure += weight * exposure;
    cell.actual += weight * actual;
    cell.squares += weight * weight * exposure;
  }

  void merge(const ExposureCell& more) {
    const std::uint32_t place = places_(more.key);
    if (place == cells.size()) return cells.push_back(more);
    ExposureCell& cell = cells[place];
    cell.lives_exposure += more.lives_exposure;
    cell.lives_actual += more.lives_actual;
    cell.exposure += more.exposure;
    cell.actual += more.actual;
    cell.squares += more.squares;
  }

  std::vector<ExposureCell> cells;

 private:
  const LifeClasses& classes_;
  StudyClocks clocks_;
  int first_year_;
  std::uint64_t ages_, services_, years_;
  KeyNumbers places_;
};

void expose_life(const ObservedLives& lives, std::size_t life, const StudyCalendar& calendar, StudyClocks clocks,
                 double count, double weight, ExposureTally& tally) {
  int day = lives.first_days[life];
  const int end = lives.last_days[life] + 1;
  const auto since = [&](bool is_needed, const std::shared_ptr<const PlainList>& dates) {
    return is_needed ? YearCounter(calendar, static_cast<int>(dates->numbers[life]), day) : YearCounter();
  };
  YearCounter age = since(clocks.age || !clocks.rates_by_service, lives.births);
  YearCounter service = since(clocks.service || clocks.rates_by_service, lives.hires);
  const YearCounter& rate_year = clocks.rates_by_service ? service : age;
  int year = calendar.year_of(day);
  while (day < end) {
    const int new_year = clocks.year ? calendar.start(year + 1) : end;
    const int stop = std::min({end, age.ends, service.ends, new_year});
    const bool leaves = stop == end && lives.endings[life] == ObservedLives::Ending::studied_cause;
    // The rest of the year goes to the cell of the exit, so that no cell has exposure only because of another's exits.
    const bool is_other_kind = stop == end && lives.endings[life] == ObservedLives::Ending::other_kind;
    const double days = (leaves || is_other_kind ? rate_year.ends : stop) - day;
    tally.add(life, age.years, service.years, year, count * days / (rate_year.ends - rate_year.began),
              leaves ? count : 0, weight);
    day = stop;
    age.move_to(day);
    service.move_to(day);
    if (day == new_year) ++year;
  }
}

bool is_exposed(const ObservedLives& lives, std::size_t life) {
  return lives.is_from_censuses() || lives.first_days[life] <= lives.last_days[life];
}

/// Only the lives that are exposed need a value.
std::shared_ptr<const PlainList> filled_column(const ObservedLives& lives, const std::string& name, Kind kind,
                                               const Span& at) {
  auto column = lives.plain(name, kind, at);
  LifeFaults faults;
  for (std::size_t i = 0; i < lives.size(); ++i) {
    const double cell = column->numbers[i];
    if ((kind == Kind::date ? !std::isnan(cell) : cell >= 0) || !is_exposed(lives, i)) continue;
    faults.add([&] { return fmt::format("{}: `{}` is {}", lives.name(i), name, cell < 0 ? "negative" : "blank"); });
  }
  faults.throw_if_any(at);
  return column;
}

}  // namespace

void LifeClasses::refine(const CodedList& column) {
  const std::uint64_t codes = column.dictionary.size();
  KeyNumbers numbers(count * codes);
  for (std::size_t i = 0; i < of_life.size(); ++i) of_life[i] = numbers(of_life[i] * codes + column.codes[i]);
  count = numbers.count;
}

std::vector<ExposureCell> exposure_cells(const ObservedLives& lives, const LifeClasses& classes, StudyClocks clocks,
                                         const std::string& weight, const Span& at) {
  const bool is_yearly = lives.is_from_censuses();
  const auto needed = [&](bool is_needed, const std::string& name, Kind kind) {
    return is_needed ? filled_column(lives, name, kind, at) : nullptr;
  };
  const auto weights = needed(!weight.empty(), weight, Kind::number);
  const auto has_counts = [](const auto& rows) { return contains(rows->names(), "count"); };
  const auto counts = needed(std::ranges::any_of(lives.parts, has_counts), "count", Kind::number);
  const auto ages = needed(is_yearly, "age", Kind::number);
  const auto services = needed(is_yearly && clocks.service, "service", Kind::number);
  needed(!is_yearly && (clocks.age || !clocks.rates_by_service), "birth_date", Kind::date);
  needed(!is_yearly && (clocks.service || clocks.rates_by_service), "hire_date", Kind::date);

  const StudyCalendar calendar(lives.from, lives.to);
  const std::size_t run = std::max<std::size_t>(1U << 16U, lives.size() / 8 + 1);
  std::vector<std::vector<ExposureCell>> found((lives.size() + run - 1) / run);
  tbb::parallel_for(std::size_t{0}, found.size(), [&](std::size_t task) {
    stop_if_interrupted();
    ExposureTally tally(lives, classes, clocks);
    for (std::size_t i = task * run; i < std::min(lives.size(), (task + 1) * run); ++i) {
      const double count = counts ? counts->numbers[i] : 1;
      const double amount = weights ? weights->numbers[i] : 1;
      if (!is_exposed(lives, i) || count == 0) continue;
      if (is_yearly) {
        // An exact age counts at the nearest birthday.
        tally.add(i, static_cast<int>(std::lround(ages->numbers[i])),
                  services ? static_cast<int>(services->numbers[i]) : 0, lives.census_years[i],
                  count * lives.year_shares[i], lives.endings[i] == ObservedLives::Ending::studied_cause ? count : 0,
                  amount);
      } else {
        expose_life(lives, i, calendar, clocks, count, amount, tally);
      }
    }
    found[task] = std::move(tally.cells);
  });
  ExposureTally all(lives, classes, clocks);
  for (const std::vector<ExposureCell>& cells : found) {
    for (const ExposureCell& cell : cells) all.merge(cell);
  }
  return std::move(all.cells);
}

}  // namespace accrue
