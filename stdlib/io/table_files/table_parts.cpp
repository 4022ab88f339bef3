// What the parts of a table file mean.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "stdlib/actuarial/table_making.hpp"
#include "stdlib/io/table_files/table_file.hpp"

namespace accrue {
namespace {

using Part = TableFile::Part;
using actuarial::TableDefinition;

bool mentions(const std::string& text, std::string_view words) {
  return lower_case(text).find(lower_case(words)) != std::string::npos;
}

/// From the start of a word, so that "male" does not find "female", nor "smoker" "non-smoker".
bool has_words(const std::string& description, const std::string& words) {
  const std::string text = lower_case(description);
  const auto is_affirmed = [&](std::size_t at) { return at == 0 || !text.substr(0, at - 1).ends_with("non"); };
  return std::ranges::any_of(word_starts(text, lower_case(words)), is_affirmed);
}

bool is_scale(const TableFile& file) { return mentions(file.content, "projection scale"); }

/// The published files have "duation" too.
bool is_by_duration(const Part& part) {
  return part.axes.size() == 2 && part.axes[0] == "age" && part.axes[1].starts_with("du");
}
bool is_select(const Part& part) { return is_by_duration(part) && part.first_column <= 1; }

/// British files give the ultimate rates as one last duration.
bool is_by_age(const Part& part) {
  const auto one_column = [](const auto& row) { return row.second.size() == 1; };
  return part.axes == Words{"age"} ||
         (is_by_duration(part) && !is_select(part) && std::all_of(part.cells.begin(), part.cells.end(), one_column));
}

class Reader {
 public:
  Reader(const TableFile& file, std::size_t index)
      : file_(file), index_(index), part_(file.parts[index]), name_(file.name) {
    if (file.parts.size() > (has_ultimate() ? 2 : 1)) {
      name_ += part_.description.size() < 30 ? ", " + part_.description : fmt::format(", part {}", index + 1);
    }
  }

  std::variant<TableDefinition, actuarial::ImprovementScale> read() const {
    if (part_.cells.empty()) throw refusal("it has no figures");
    if (is_scale(file_)) return scale();
    if (mentions(file_.content, "factors") || mentions(file_.name, "factors"))
      throw refusal("it holds factors to multiply rates by");
    if (mentions(file_.content, "claim cost")) throw refusal("it holds the costs of claims");
    TableDefinition table = is_select(part_) ? select_table() : table_by_age(part_);
    table.name = name_;
    table.sources = {file_.source};
    return table;
  }

  [[nodiscard]] bool has_ultimate() const {
    return is_select(part_) && index_ + 1 < file_.parts.size() && is_by_age(file_.parts[index_ + 1]);
  }

 private:
  [[nodiscard]] Error refusal(const std::string& reason, std::string hint = {}) const {
    return Error(fmt::format("\"{}\" is not a table of rates by age: {}", name_, reason), std::move(hint));
  }

  void check_ages(const Part& part) const {
    if (part.cells.empty()) throw refusal("it has no figures");
    for (const int age : {part.cells.begin()->first, part.cells.rbegin()->first}) {
      if (age < 0 || age > actuarial::oldest_in_table) throw refusal(fmt::format("it has the age {}", age));
    }
  }

  [[nodiscard]] double rate(const Part& part, int age, double figure) const {
    const double rate = figure / std::pow(10.0, part.scaling);
    if (rate >= 0 && rate <= 1) return rate;
    throw refusal(fmt::format("at age {} it has {}, which is not from 0 to 1", age, number_text(rate)),
                  "For numbers living or rates per thousand, read it with read_rows and build it with life_table.");
  }

  [[nodiscard]] TableDefinition table_by_age(const Part& part) const {
    if (!is_by_age(part))
      throw refusal(fmt::format("its rates are by {}", part.axes.empty() ? "nothing" : listed(part.axes)));
    check_ages(part);
    const int first = part.cells.begin()->first;
    std::vector<double> rates(static_cast<std::size_t>(part.cells.rbegin()->first - first + 1), std::nan(""));
    if (part.cells.size() > 1 && 2 * part.cells.size() <= rates.size()) {
      throw refusal("it has rates only for bands of ages, or for every few years");
    }
    for (const auto& [age, row] : part.cells)
      rates[static_cast<std::size_t>(age - first)] = rate(part, age, row.begin()->second);
    return actuarial::from_rates(name_, first, std::move(rates));
  }

  [[nodiscard]] TableDefinition select_table() const {
    check_ages(part_);
    // The Continuous Mortality Investigation lays some tables out by the age reached, and says so like this.
    const bool by_attained_age = mentions(part_.description, "q[x-t]+t");
    const int first = part_.cells.begin()->first;
    int period = 0;
    for (const auto& [age, row] : part_.cells) {
      period = std::max(period, row.rbegin()->first - part_.first_column + 1);
      if (row.begin()->first < part_.first_column || period > actuarial::oldest_in_table)
        throw refusal("its durations are not years of selection");
    }
    const auto ages = static_cast<std::size_t>(part_.cells.rbegin()->first - first + 1);
    std::vector<std::vector<double>> rows(ages, std::vector<double>(static_cast<std::size_t>(period), std::nan("")));
    for (const auto& [age, row] : part_.cells) {
      for (const auto& [column, figure] : row) {
        const int duration = column - part_.first_column;
        const int place = age - first - (by_attained_age ? duration : 0);
        if (place >= 0)
          rows[static_cast<std::size_t>(place)][static_cast<std::size_t>(duration)] = rate(part_, age, figure);
      }
    }
    TableDefinition ultimate =
        has_ultimate() ? table_by_age(file_.parts[index_ + 1])
                       : actuarial::from_rates(name_, first, std::vector(ages + rows[0].size(), std::nan("")));
    ultimate.closed = ultimate.closed && has_ultimate();
    return with_select_rates(ultimate, first, std::move(rows));
  }

  [[nodiscard]] actuarial::ImprovementScale scale() const {
    if (part_.axes != Words{"age"} && part_.axes != Words{"age", "year"})
      throw refusal("it is a scale by " + listed(part_.axes));
    check_ages(part_);
    const auto& [first_age, first_row] = *part_.cells.begin();
    actuarial::ImprovementScale scale{name_, {file_.source}, first_age, first_row.begin()->first};
    for (const auto& [age, row] : part_.cells) {
      const bool is_whole = age == first_age + std::ssize(scale.rates) && row.size() == first_row.size() &&
                            row.begin()->first == scale.first_year &&
                            row.rbegin()->first - scale.first_year + 1 == std::ssize(row);
      if (!is_whole) throw refusal(fmt::format("it is an improvement scale with gaps, the first by age {}", age));
      std::vector<double>& rates = scale.rates.emplace_back();
      for (const auto& [year, figure] : row) {
        rates.push_back(figure / std::pow(10.0, part_.scaling));
        if (std::abs(rates.back()) >= 1)
          throw refusal(fmt::format("at age {} it improves by {} a year", age, number_text(rates.back())));
      }
    }
    return scale;
  }

  const TableFile& file_;
  std::size_t index_;
  const Part& part_;
  std::string name_;
};

Error which_part(const TableFile& file, const std::string& message) {
  Error error(message, "Choose one by its number or by words from its description, as in part: 1.");
  for (std::size_t i = 0; i < std::min(Error::most_listed, file.parts.size()); ++i) {
    error.notes.push_back(fmt::format("{}: {}", i + 1, file.parts[i].description));
  }
  error.count_the_rest(file.parts.size(), "part");
  return error;
}

std::size_t index_of(const TableFile& file, const Value& part) {
  const std::size_t count = file.parts.size();
  if (count == 0) throw Error(fmt::format("\"{}\" has no table in it", file.name));
  if (part.is(Kind::blank)) {
    if (count == 1 || (count == 2 && Reader(file, 0).has_ultimate())) return 0;
    const auto could_be_read = [&](const Part& one) { return is_scale(file) || is_by_age(one) || is_select(one); };
    if (std::none_of(file.parts.begin(), file.parts.end(), could_be_read)) return 0;
    throw which_part(file, fmt::format("\"{}\" has {} parts, so it needs `part:`", file.name, count));
  }
  std::vector<std::size_t> found;
  for (std::size_t i = 0; i < count; ++i) {
    const std::string& description = file.parts[i].description;
    if (part.is(Kind::text) && lower_case(description) == lower_case(part.text())) return i;
    if (part.is(Kind::text) ? has_words(description, part.text())
                            : part.is(Kind::number) && part.number() == static_cast<double>(i + 1))
      found.push_back(i);
  }
  if (found.size() == 1) return found.front();
  throw which_part(file, fmt::format("{} of \"{}\" is {}", found.empty() ? "no part" : "more than one part", file.name,
                                     describe(part)));
}

}  // namespace

std::variant<TableDefinition, actuarial::ImprovementScale> table_of(const TableFile& file, const Value& part) {
  return Reader(file, index_of(file, part)).read();
}

}  // namespace accrue
