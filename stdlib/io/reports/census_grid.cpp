#include "stdlib/io/reports/census_grid.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "runtime/collections.hpp"
#include "stdlib/io/reports/grid_amounts.hpp"
#include "stdlib/io/reports/grid_axis.hpp"

namespace accrue {
namespace {

/// Members of one age, service and sex.
struct Cohort {
  int age;
  int service;
  std::string sex;
  double count;
  const PrintedCell* cell;
};

/// A measure whose cells can be found by age, service and sex.
class Lattice {
 public:
  /// Amounts printed among the counts have their bands, though a row with no amounts may have been left empty.
  Lattice(const Measure& own, const GridOptions& options, const Lattice* counts = nullptr)
      : measure(own),
        ages(lies_among(own, counts) ? counts->ages : GridAxis(own, &GridCell::age, options)),
        services(own, &GridCell::service, options) {
    for (const PrintedColumn* column : own.columns) own.table->require_figures(*column);
    for (const GridCell& cell : own.cells) {
      if (cell.value->is_figure() && (cell.value->figure < 0 || cell.value->is_percent)) {
        throw fault_at(file(), *cell.value,
                       cell.value->is_percent ? "is a percentage, not a count or an amount" : "is negative");
      }
      const std::tuple place(ages.place_of(*cell.age), cell.service ? services.place_of(*cell.service) : 0, cell.sex);
      const auto [known, is_new] = cells_.try_emplace(place, cell.value);
      if (is_new) continue;
      throw fault_at(file(), *cell.value, "is for the same members as " + known->second->name(),
                     "Correct its band, or keep one group of columns with `column:`.");
    }
  }

  [[nodiscard]] const std::string& file() const { return measure.table->file; }

  /// Null when no cell has them.
  [[nodiscard]] const PrintedCell* cell_of(const Cohort& cohort) const {
    const std::optional<std::size_t> age = ages.place_at(cohort.age);
    const std::optional<std::size_t> service = measure.is_by_service() ? services.place_at(cohort.service) : 0;
    if (!age || !service) return nullptr;
    const auto found = cells_.find({*age, *service, measure.is_by_sex() ? cohort.sex : ""});
    return found != cells_.end() ? found->second : nullptr;
  }

  const Measure& measure;
  GridAxis ages;
  GridAxis services;

 private:
  static bool lies_among(const Measure& own, const Lattice* counts) {
    const auto is_counted = [&](const GridCell& cell) { return counts->ages.has(*cell.age); };
    return counts != nullptr && counts->measure.table == own.table && std::ranges::all_of(own.cells, is_counted);
  }

  std::map<std::tuple<std::size_t, std::size_t, std::string>, const PrintedCell*> cells_;
};

bool is_positive(const PrintedCell* cell) { return cell != nullptr && cell->is_figure() && cell->figure > 0; }

void check_count_totals(const Measure& counts) {
  const auto sum_within = [](const std::vector<GridCell>& cells, const GridCell& total) {
    double sum = 0;
    for (const GridCell& cell : cells)
      sum += cell.value->is_figure() && is_within(cell, total) ? cell.value->figure : 0;
    return sum;
  };
  std::map<std::tuple<std::string, std::string, std::string>, std::vector<GridCell>> alike;
  for (const GridCell& total : counts.totals) {
    const auto name = [](const PrintedCell* key) { return key != nullptr ? spaced(key->words) : ""; };
    alike[{name(total.age), name(total.service), total.sex}].push_back(total);
  }
  for (const auto& [keys, totals] : alike) {
    // A table over several pages may have a total on each, and one for both sexes may end the second's part.
    const GridCell& last = totals.back();
    const double sum = sum_within(counts.cells, last);
    const double both_sexes = sum_within(counts.cells, {last.age, last.service, "", nullptr});
    const auto is_near = [&](double a, double b) { return std::abs(a - b) < 0.5; };
    double parts = 0;
    for (const GridCell& total : totals) parts += total.value->figure;
    if (is_near(last.value->figure, sum) || is_near(parts, sum) || is_near(last.value->figure, both_sexes)) continue;
    throw fault_at(counts.table->file, *last.value,
                   fmt::format("is a total, but its cells add up to {}", number_text(sum)),
                   R"(Check the figures against the report. If the report is wrong, add totals: "ignore".)");
  }
}

/// The whole ages and services that a cell's members can have.
std::vector<std::pair<int, int>> points_of(const GridCell& cell, const Lattice& counts, const GridOptions& options) {
  const std::vector<int> ages = counts.ages.years_of(*cell.age, options.youngest, options.oldest);
  const std::vector<int> services =
      cell.service != nullptr ? counts.services.years_of(*cell.service, 0, options.longest_service) : std::vector{0};
  std::vector<std::pair<int, int>> points;
  for (const int age : ages) {
    for (const int service : services) {
      if (cell.service == nullptr || age - service >= options.youngest_hire) points.emplace_back(age, service);
    }
  }
  if (!points.empty()) return points;
  if (ages.empty() || services.empty()) {
    throw fault_at(
        counts.file(), *cell.value,
        "has members, but nothing is left of " + (ages.empty() ? cell.age : cell.service)->name(),
        ages.empty() ? "Check `youngest:`, `oldest:` and `overlap:`." : "Check `longest_service:` and `overlap:`.");
  }
  if (options.keeps_early_hires && ages.back() >= services.front()) return {{ages.back(), services.front()}};
  throw fault_at(counts.file(), *cell.value,
                 fmt::format("has members, but at {} with {} years of service they were hired before age {}",
                             ages.back(), services.front(), options.youngest_hire),
                 "Check the cell, or lower `youngest_hire:`.");
}

std::vector<Cohort> spread_members(const Lattice& counts, const GridOptions& options) {
  if (options.male_share && counts.measure.is_by_sex()) {
    throw Error(fmt::format("{} has counts for each sex", counts.file()), "Leave out `male_share:`.");
  }
  std::vector<Cohort> cohorts;
  for (const GridCell& cell : counts.measure.cells) {
    if (!is_positive(cell.value)) continue;
    std::vector<std::pair<std::string, double>> shares{{cell.sex, 1}};
    if (options.male_share) shares = {{"M", *options.male_share}, {"F", 1 - *options.male_share}};
    const std::vector<std::pair<int, int>> points = points_of(cell, counts, options);
    for (const auto& [age, service] : points) {
      for (const auto& [sex, share] : shares) {
        const double count = cell.value->figure * share / static_cast<double>(points.size());
        if (count > 0) cohorts.push_back({age, service, sex, count, cell.value});
      }
    }
  }
  if (cohorts.empty()) throw Error(fmt::format("{} has no members", counts.file()));
  std::ranges::stable_sort(cohorts, {}, [](const Cohort& cohort) { return std::pair(cohort.age, cohort.service); });
  return cohorts;
}

/// An open band beside a wide one reaches back into childhood.
void warn_of_children(const Cohort& youngest, const Lattice& counts, const GridOptions& options) {
  const auto cell = std::ranges::find(counts.measure.cells, youngest.cell, &GridCell::value);
  if (options.youngest || youngest.age >= youngest_worker || std::isfinite(cell->age->key->low)) return;
  options.reading.warn(
      fault_at(counts.file(), *cell->age,
               fmt::format("is taken to be as wide as the next band, which makes active members aged {}", youngest.age),
               "Say where it starts, as in youngest: 20."));
}

void require_same_shape(const Lattice& counts, const Lattice& money) {
  counts.ages.require_bands_in(money.ages);
  money.ages.require_bands_in(counts.ages);
  counts.services.require_bands_in(money.services);
  money.services.require_bands_in(counts.services);
}

Heads heads_in(const Lattice& money, const Lattice& counts, const std::vector<Cohort>& cohorts,
               const GridOptions& options) {
  const bool is_margin = money.measure.table == counts.measure.table && !money.measure.is_by_service();
  if (!options.aligns_by_key && !is_margin) require_same_shape(counts, money);
  if (money.measure.is_by_service() && !counts.measure.is_by_service()) {
    throw Error(fmt::format("{} is by service, but {} is by age alone", money.file(), counts.file()));
  }
  if (money.measure.is_by_sex() && cohorts.front().sex.empty()) {
    throw Error(fmt::format("{} has amounts for each sex, but the counts have none", money.file()),
                "Add `male_share:`.");
  }
  Heads heads;
  for (const Cohort& cohort : cohorts) {
    const PrintedCell* cell = money.cell_of(cohort);
    if (is_positive(cell)) heads[cell] += cohort.count;
    if (is_positive(cell) || options.blank) continue;
    const char* hint = "If the report withholds it, give those members a yearly amount, as in blank: 50_000.";
    if (cell == nullptr)
      throw fault_at(counts.file(), *cohort.cell, "has members, but " + money.file() + " has no amount for them", hint);
    throw fault_at(money.file(), *cell,
                   fmt::format("has no amount for the members in {}, {}", counts.file(), cohort.cell->name()), hint);
  }
  for (const GridCell& cell : money.measure.cells) {
    if (options.aligns_by_key || !is_positive(cell.value) || heads.contains(cell.value)) continue;
    throw fault_at(money.file(), *cell.value,
                   fmt::format("is an amount, but {} counts no members there", counts.file()),
                   R"(Check that the two line up, or add align: "keys" to pass over such cells.)");
  }
  return heads;
}

std::vector<double> amounts_for(const std::vector<Cohort>& cohorts, const Lattice& counts, const ChosenMeasures& chosen,
                                const GridOptions& options) {
  std::vector<Money> candidates;
  for (const Measure* measure : chosen.money) {
    candidates.push_back({measure, heads_in(Lattice(*measure, options, &counts), counts, cohorts, options)});
  }
  const Money money = settle_money(std::move(candidates), options);
  const Lattice lattice(*money.measure, options, &counts);
  std::vector<double> amounts;
  for (const Cohort& cohort : cohorts) {
    const PrintedCell* cell = lattice.cell_of(cohort);
    amounts.push_back(is_positive(cell) ? money.yearly_average(*cell) : *options.blank);
  }
  return amounts;
}

/// A list may give each band's average service.
Value average_services(const std::vector<Cohort>& cohorts, const Measure& measure, const GridOptions& options) {
  const Lattice lattice(measure, options);
  return make_numbers(cohorts.size(), [&](std::size_t i) {
    const PrintedCell* cell = lattice.cell_of(cohorts[i]);
    if (cell != nullptr && cell->is_figure()) return cell->figure;
    throw fault_at(lattice.file(), *cohorts[i].cell, "has members, but no average service");
  });
}

std::string amount_name(const ChosenMeasures& chosen, const GridOptions& options) {
  if (!options.amount_name.empty()) return options.amount_name;
  if (chosen.money.empty()) return "";
  const Measure& money = *chosen.money.front();
  if (money.says_benefit() || money.says_pay()) return money.says_benefit() ? "benefit" : "salary";
  const bool is_active = options.status.empty() ? chosen.count->is_by_service() : options.status == "active";
  return is_active ? "salary" : "benefit";
}

template <class TextOf>
Value texts_for(const std::vector<Cohort>& cohorts, const TextOf& text_of) {
  std::vector<Value> texts;
  for (const Cohort& cohort : cohorts) texts.push_back(Value::of_text(text_of(cohort)));
  return make_list(std::move(texts));
}

Value grid_members(const Lattice& counts, const ChosenMeasures& chosen, const GridOptions& options) {
  const std::vector<Cohort> cohorts = spread_members(counts, options);
  const std::size_t size = cohorts.size();
  std::vector<double> amounts;
  if (!chosen.money.empty()) amounts = amounts_for(cohorts, counts, chosen, options);
  if (options.checks_totals) check_count_totals(counts.measure);
  const std::string name = amount_name(chosen, options);
  const std::string status = !options.status.empty() ? options.status : name == "benefit" ? "retired" : "active";
  if (status == "active") warn_of_children(cohorts.front(), counts, options);
  const bool is_by_service = counts.measure.is_by_service();

  const auto id = [&](const Cohort& one) {
    return fmt::format("{}-{}{}{}", status, one.age, is_by_service ? fmt::format("-{}", one.service) : "", one.sex);
  };
  Fields columns{{"id", texts_for(cohorts, id)}, {"status", make_repeated(Value::of_text(status), size)}};
  if (!cohorts.front().sex.empty())
    columns.emplace_back("sex", texts_for(cohorts, [](const Cohort& one) { return one.sex; }));
  columns.emplace_back("age", make_numbers(size, [&](std::size_t i) { return cohorts[i].age; }));
  if (is_by_service) {
    columns.emplace_back("service",
                         make_numbers(size, [&](std::size_t i) { return cohorts[i].service + options.part_year; }));
  } else if (chosen.service != nullptr) {
    columns.emplace_back("service", average_services(cohorts, *chosen.service, options));
  }
  columns.emplace_back("count", make_numbers(size, [&](std::size_t i) { return cohorts[i].count; }));
  if (!amounts.empty()) columns.emplace_back(name, make_numbers(amounts));
  if (options.raise) {
    if (amounts.empty())
      throw Error(fmt::format("{} has no pay to raise", counts.file()), "Give `salary:`, or leave out `raise:`.");
    const Rows before(size, columns);
    columns.back().second =
        make_numbers(size, [&](std::size_t i) { return amounts[i] * (1 + options.raise(before.at(i))); });
  }

  Fields unshown;
  if (options.on) unshown.emplace_back("on", make_repeated(*options.on, size));
  const std::string file = std::filesystem::path(counts.file()).filename();
  unshown.emplace_back("source",
                       texts_for(cohorts, [&](const Cohort& one) { return file + ", " + one.cell->place(); }));
  return std::make_shared<Rows>(size, std::move(columns), std::move(unshown));
}

}  // namespace

Value read_census_grid(const DataFile& file, const GridOptions& options) {
  const bool has_whole_figures = !options.unit;
  PrintedTable table = read_printed_table(file, options.reading, has_whole_figures);
  if (options.column) table = table.narrowed(*options.column);
  const std::vector<Measure> measures = measures_of(table, true);
  PrintedTable amount_table;
  std::vector<Measure> separate;
  if (options.amount_file) {
    ReadOptions reading = options.reading;
    reading.sheet = options.amount_sheet;
    amount_table = read_printed_table(*options.amount_file, reading, has_whole_figures);
    if (options.column) amount_table = amount_table.narrowed(*options.column);
    separate = measures_of(amount_table, false);
  }
  const ChosenMeasures chosen = choose_measures(measures, separate, options);
  return grid_members(Lattice(*chosen.count, options), chosen, options);
}

}  // namespace accrue
