#include "stdlib/builtins/built_in_tables.hpp"

#include <fast_float/fast_float.h>
#include <fmt/format.h>

#include <mutex>

#include "stdlib/actuarial/table_making.hpp"
#include "stdlib/embedded.hpp"
#include "stdlib/valuation/assumptions.hpp"

namespace accrue {
namespace {

/// One table's part of a .rates file. stdlib/tables/README.md gives the format.
struct Section {
  std::string name, sex, source;
  bool is_scale = false;
  std::string_view figures;
  std::function<actuarial::TableDefinition()> formula;
  Value made;
};

std::vector<double> numbers_in(std::string_view line) {
  std::vector<double> numbers;
  for (const char* at = line.data(); at < line.data() + line.size();) {
    double number = 0;
    const auto [end, fault] = fast_float::from_chars(at, line.data() + line.size(), number);
    if (fault == std::errc()) numbers.push_back(number);
    at = fault == std::errc() ? end : at + 1;
  }
  return numbers;
}

Value make(const Section& section) {
  const std::string name = section.sex == "unisex" ? section.name : fmt::format("{} {}", section.name, section.sex);
  if (section.formula) {
    actuarial::TableDefinition table = section.formula();
    table.name = name;
    table.sources = {section.source};
    return make_table(std::move(table));
  }
  Words lines = split(trimmed(section.figures), '\n');
  actuarial::ImprovementScale scale{name, {section.source}};
  std::optional<double> units;
  if (lines.front().starts_with("years")) {
    scale.first_year = static_cast<int>(numbers_in(lines.front()).front());
    units = std::round(1 / numbers_in(lines.front()).back());
    lines.erase(lines.begin());
  }
  scale.first_age = static_cast<int>(numbers_in(lines.front()).front());
  std::vector<double> by_age;
  for (const std::string& line : lines) {
    std::vector<double> row = numbers_in(std::string_view(line).substr(line.find(':')));
    for (double& rate : row) {
      rate /= units.value_or(1);
      if (!units) by_age.push_back(rate);
    }
    if (units) scale.rates.push_back(std::move(row));
  }
  for (const double rate : by_age) scale.rates.push_back({rate});
  if (section.is_scale) return std::make_shared<ScaleValue>(std::move(scale));
  actuarial::TableDefinition table = actuarial::from_rates(name, scale.first_age, std::move(by_age));
  table.sources = {section.source};
  return make_table(std::move(table));
}

std::vector<Section> read_sections() {
  std::vector<Section> sections;
  for (const EmbeddedFile& file : table_files()) {
    for (std::string_view rest = file.text; !trimmed(rest).empty();) {
      const std::size_t end = std::min(rest.find("\n\n"), rest.size());
      const std::size_t figures = rest.find('\n');
      Words header = split(rest.substr(0, figures), '|');
      for (std::string& word : header) word = std::string(trimmed(word));
      sections.push_back({header.at(1), header.at(2), header.at(3) + ", " + header.at(4), header.at(0) == "scale",
                          rest.substr(figures, end - figures)});
      rest.remove_prefix(std::min(end + 2, rest.size()));
    }
  }
  sections.push_back({.name = "SULT",
                      .sex = "unisex",
                      .source = "Dickson, Hardy and Waters, Standard Ultimate Life Table",
                      .formula = [] { return actuarial::makeham(0.00022, 2.7e-6, 1.124, 20); }});
  sections.push_back({.name = "Illustrative Life Table",
                      .sex = "unisex",
                      .source = "Bowers and others, Actuarial Mathematics",
                      .formula = [] { return actuarial::makeham(0.0007, 0.00005, std::pow(10.0, 0.04), 13); }});

  // The publisher gives one table for several groups.
  const std::vector<std::pair<std::string, std::string>> aliases{{"PubG-2010 disabled", "PubNS-2010 disabled"},
                                                                 {"PubT-2010 disabled", "PubNS-2010 disabled"},
                                                                 {"PubG-2010 survivor", "Pub-2010 survivor"},
                                                                 {"PubT-2010 survivor", "Pub-2010 survivor"},
                                                                 {"PubS-2010 survivor", "Pub-2010 survivor"},
                                                                 {"PubNS-2010 survivor", "Pub-2010 survivor"},
                                                                 {"RP-2000", "RP-2000 combined"}};
  for (const auto& [alias, name] : aliases) {
    for (std::size_t i = 0; i < sections.size(); ++i) {
      if (sections[i].name != name) continue;
      sections.push_back(Section(sections[i]));
      sections.back().name = alias;
    }
  }
  return sections;
}

std::vector<Section>& sections() {
  static std::vector<Section> all = read_sections();
  return all;
}

std::string hint_for(std::string_view name) {
  Words names;
  Words longer;
  for (const BuiltInTable& table : built_in_tables()) {
    names.push_back(table.name);
    if (lower_case(table.name).starts_with(lower_case(name) + " ")) longer.push_back('"' + table.name + '"');
  }
  if (!longer.empty()) return fmt::format("Did you mean {}?", listed(longer, "or"));
  return suggestion(name, names, "The built-in tables are");
}

}  // namespace

const std::vector<BuiltInTable>& built_in_tables() {
  static const std::vector<BuiltInTable> tables = [] {
    std::vector<BuiltInTable> found;
    for (const Section& section : sections()) {
      if (section.sex != "F") found.push_back({section.name, section.sex == "M", section.is_scale});
    }
    return found;
  }();
  return tables;
}

Value built_in_table(std::string_view name, const std::string& sex, const Span& at) {
  static std::mutex mutex;
  const std::scoped_lock lock(mutex);
  const std::string wanted = lower_case(trimmed(name));
  for (Section& section : sections()) {
    if (section.name.size() != wanted.size() || lower_case(section.name) != wanted) continue;
    if (section.sex != "unisex" && sex.empty()) {
      throw Error(at, fmt::format("{} differs by sex", section.name),
                  fmt::format("Write table(\"{0}\", \"F\"), or in a basis table(\"{0}\", sex).", section.name));
    }
    if (section.sex != "unisex" && section.sex != sex) continue;
    if (section.made.is(Kind::blank)) section.made = make(section);
    return section.made;
  }
  throw CertainError(at, fmt::format("there is no built-in table \"{}\"", name), hint_for(name));
}

}  // namespace accrue
