#include "stdlib/actuarial/level_pension.hpp"

namespace accrue::actuarial {
namespace {

/// With uniform deaths, the chance of being alive is a straight line from one birthday to the next.
class Lines {
 public:
  static bool suit(const Person& person, double exit) {
    const Generation& generation = *person.generation;
    const int age =
        completed_years(person.while_deferred ? person.age + (person.deferred_to - person.time) : person.age);
    return generation.uniform && generation.table->closed && generation.table->last_age < oldest_in_table &&
           age >= generation.table->first_age && age <= generation.table->last_age && person.time >= exit;
  }

  /// From the time `start`, which is not within a deferment. With no person, the chance is always 0.
  Lines(const std::optional<Person>& person, double start) {
    if (!person) return;
    const Generation& generation = *person->generation;
    const double time = person->while_deferred ? person->deferred_to : person->time;
    const double exact_age = person->age + (time - person->time);
    const int age = completed_years(exact_age);
    const auto now = static_cast<std::size_t>(age - generation.table->first_age);
    const double part = std::max(0.0, exact_age - age);
    scale_ = person->outlives_deferment() / (generation.lives[now] - part * generation.deaths[now]);
    const auto waited = static_cast<std::size_t>(completed_years(start - time + part));
    since_birthday_ = start - time + part - static_cast<double>(waited);
    lives_ = std::span(generation.lives).subspan(std::min(now + waited, generation.lives.size()));
    deaths_ = std::span(generation.deaths).last(lives_.size());
  }

  /// In each year, the chance is `scale` * (lives - (`since_birthday` + the part of the year) * deaths).
  struct Line {
    const double* lives;
    const double* deaths;
    std::size_t years;
    double since_birthday, scale;
  };

  [[nodiscard]] double at_start() const {
    return lives_.empty() ? 0 : scale_ * (lives_[0] - since_birthday_ * deaths_[0]);
  }
  /// In each year, by this part of it.
  [[nodiscard]] std::size_t birthdays_by(double part) const {
    return static_cast<std::size_t>(completed_years(since_birthday_ + part));
  }
  [[nodiscard]] Line after(std::size_t birthdays, std::size_t most_years) const {
    if (lives_.size() <= birthdays) return {};
    return {&lives_[birthdays], &deaths_[birthdays], std::min(most_years, lives_.size() - birthdays),
            since_birthday_ - static_cast<double>(birthdays), scale_};
  }

 private:
  double since_birthday_ = 0;
  double scale_ = 0;
  std::span<const double> lives_, deaths_;
};

/// The instalments of a year that no birthday separates.
struct Run {
  std::size_t own_birthdays = 0, spouses_birthdays = 0;
  std::array<double, 3> moments{};  ///< Their discounts times each power of their time within the year.
};

/// A year's payment is own * A + spouses * S + both * A * S, where A and S are the chances that each is alive.
struct Shares {
  double own, spouses, both;
};

Shares shares_of(const PensionTerms& terms, double alive_at_start) {
  if (terms.to_spouse) return {0, 1, 0};
  const double survivor = terms.survivor.value_or(0);
  if (terms.reduces_on_first_death) return {survivor, survivor * alive_at_start, 1 - 2 * survivor};
  return {terms.pop_up, survivor * alive_at_start, 1 - terms.pop_up - survivor};
}

void add_one_life(const Lines::Line& life, double share, const Run& run, double* years) {
  const double per_life = share * life.scale * run.moments[0];
  const double per_death = share * life.scale * (life.since_birthday * run.moments[0] + run.moments[1]);
  for (std::size_t year = 0; year < life.years; ++year)
    years[year] += per_life * life.lives[year] - per_death * life.deaths[year];
}

void add_both_lives(const Lines::Line& own, const Lines::Line& other, double share, const Run& run, double* years) {
  const double scale = share * own.scale * other.scale;
  const auto [m0, m1, m2] = run.moments;
  const double a = own.since_birthday;
  const double b = other.since_birthday;
  const std::array<double, 4> weights{scale * m0, scale * (b * m0 + m1), scale * (a * m0 + m1),
                                      scale * (a * b * m0 + (a + b) * m1 + m2)};
  for (std::size_t year = 0; year < std::min(own.years, other.years); ++year) {
    years[year] += own.lives[year] * (weights[0] * other.lives[year] - weights[1] * other.deaths[year]) -
                   own.deaths[year] * (weights[2] * other.lives[year] - weights[3] * other.deaths[year]);
  }
}

bool is_whole(double years) { return std::abs(years - std::round(years)) < 1e-12; }

/// Every field is named, so that a new one does not compile until `value_by_year` allows for it or this refuses it.
bool is_plain(const Stream& stream) {
  // `pension_per_refund`, `deferred_to` and `by_year_of_death` belong to other forms, and `calendar` to amounts that
  // vary.
  const auto& [form, terms, exit, pension_per_refund, deferred_to, member, spouse, discounting, calendar, by_instalment,
               by_year_of_death] = stream;
  // The sum allows for `start`, `term`, `until` and `arrears`, and its callers for `growth` at the start of each year.
  // `elapsed` and `rises_on_valuation_date` only date the rises.
  const auto& [start, term, until, certain, per_year, arrears, growth, survivor, reduces_on_first_death, to_spouse,
               woolhouse, pop_up, elapsed, rises_on_valuation_date] = terms;
  const bool needs_spouse = to_spouse || reduces_on_first_death || survivor.value_or(0) != 0 || pop_up != 1;
  return form == Stream::Form::pension && !stream.has_steps() && (pop_up == 1 || certain == 0) && !woolhouse &&
         per_year != PensionTerms::continuous && is_whole(certain) && certain < oldest_in_table &&
         (member ? Lines::suit(*member, exit) : to_spouse) && (spouse ? Lines::suit(*spouse, exit) : !needs_spouse);
}

}  // namespace

std::optional<PensionValues> value_by_year(const Stream& stream, PensionYears& room) {
  const PensionTerms& terms = stream.terms;
  const Discounting& discounting = *stream.discounting;
  const std::optional<double> rate =
      (discounting.in_payment ? *discounting.in_payment : discounting.interest).flat_rate();
  if (!rate || !is_plain(stream)) return std::nullopt;
  const double span = std::max(0.0, stream.years_from(terms.start));
  if (span == terms.longest() && !is_whole(span)) return std::nullopt;
  const auto years = static_cast<std::size_t>(std::ceil(span - 1e-12));
  const Lines own(stream.member, terms.start);
  const Lines spouses(stream.spouse, terms.start);

  std::array<Run, 3> runs;
  std::size_t last = 0;
  const double per_year = terms.per_year;
  const double step = std::pow(1 + *rate, -1 / per_year);
  double discount = (terms.arrears ? step : 1) / per_year;
  double certain_year = 0;
  for (int k = 0; k < terms.per_year; ++k, discount *= step) {
    const double part = (k + (terms.arrears ? 1 : 0)) / per_year;
    const Run now{own.birthdays_by(part), spouses.birthdays_by(part)};
    if (k == 0) runs.front() = now;
    if (now.own_birthdays != runs.at(last).own_birthdays || now.spouses_birthdays != runs.at(last).spouses_birthdays)
      runs.at(++last) = now;
    std::array<double, 3>& moments = runs.at(last).moments;
    moments = {moments[0] + discount, moments[1] + discount * part, moments[2] + discount * part * part};
    certain_year += discount;
  }

  const Shares shares = shares_of(terms, own.at_start());
  std::fill_n(room.begin(), years, 0.0);
  for (const Run& run : std::span(runs).first(last + 1)) {
    const Lines::Line member = own.after(run.own_birthdays, years);
    const Lines::Line spouse = spouses.after(run.spouses_birthdays, years);
    add_one_life(member, shares.own, run, room.data());
    add_one_life(spouse, shares.spouses, run, room.data());
    add_both_lives(member, spouse, shares.both, run, room.data());
  }
  std::fill_n(room.begin(), std::min(years, static_cast<std::size_t>(std::round(terms.certain))),
              certain_year * (terms.to_spouse ? spouses : own).at_start());
  return PensionValues{std::span(room).first(years), discounting.interest.discount(terms.start), 1 / (1 + *rate)};
}

double with_rises(std::span<const double> by_year, double factor) {
  // Four sums at once, since each step of one waits for the step before.
  const double square = factor * factor;
  const double fourth = square * square;
  const std::size_t in_fours = by_year.size() / 4 * 4;
  std::array<double, 4> sums{};
  std::ranges::copy(by_year.subspan(in_fours), sums.begin());
  for (std::size_t end = in_fours; end > 0; end -= 4) {
    for (std::size_t i = 0; i < 4; ++i) sums[i] = sums[i] * fourth + by_year[end - 4 + i];
  }
  return sums[0] + factor * sums[1] + square * (sums[2] + factor * sums[3]);
}

}  // namespace accrue::actuarial
