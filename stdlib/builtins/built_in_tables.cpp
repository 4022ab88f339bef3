#include "stdlib/builtins/built_in_tables.hpp"

#include <fast_float/fast_float.h>
#include <fmt/format.h>

#include <algorithm>
#include <mutex>

#include "runtime/schedule.hpp"
#include "stdlib/actuarial/table_making.hpp"
#include "stdlib/embedded.hpp"
#include "stdlib/valuation/terms/assumptions.hpp"

namespace accrue {
namespace {

/// One table's part of a .rates file. stdlib/tables/README.md gives the format.
struct Section {
  std::string_view kind = "table", name, sex, publisher, number;
  std::string_view figures;
  actuarial::TableDefinition (*formula)() = nullptr;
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

const std::vector<Section>& sections();
Value make(const Section& section, std::string_view title);

/// A section whose one line names a base table, a scale and the base year.
actuarial::TableDefinition generational_table(const Section& section) {
  const Words parts = split(trimmed(section.figures), '|');
  const auto part = [&](std::size_t index) {
    const std::string_view name = trimmed(parts.at(index));
    const auto found = std::ranges::find_if(
        sections(), [&](const Section& one) { return one.name == name && one.sex == section.sex; });
    if (found == sections().end()) throw std::logic_error(fmt::format("{} is made from no table", section.name));
    return make(*found, name);
  };
  const Value base = part(0);
  const Value scale = part(1);
  return improved(base.as<TableValue>()->table.definition(), scale.as<ScaleValue>()->scale,
                  static_cast<int>(numbers_in(parts.at(2)).front()), std::nullopt);
}

Value weights_by_age(int first_age, const std::vector<double>& weights) {
  std::vector<Schedule::Band> bands;
  for (const double weight : weights) {
    const double age = first_age + static_cast<double>(bands.size());
    bands.push_back({age, age, weight, {}});
  }
  return std::make_shared<Schedule>(std::move(bands));
}

/// `title` is the section's name, or another that it goes by.
Value make(const Section& section, std::string_view title) {
  const std::string name = section.sex == "unisex" ? std::string(title) : fmt::format("{} {}", title, section.sex);
  const std::string source = fmt::format("{}, {}", section.publisher, section.number);
  if (section.formula != nullptr || section.kind == "generational") {
    actuarial::TableDefinition table = section.formula != nullptr ? section.formula() : generational_table(section);
    table.name = name;
    table.sources = {source};
    return make_table(std::move(table));
  }
  Words lines = split(trimmed(section.figures), '\n');
  actuarial::ImprovementScale scale{name, {source}};
  std::optional<double> units;
  if (lines.front().starts_with("years")) {
    scale.first_year = static_cast<int>(numbers_in(lines.front()).front());
    if (lines.front().starts_with("years only")) scale.earliest_year = scale.first_year;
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
  if (section.kind == "scale") return std::make_shared<ScaleValue>(std::move(scale));
  if (section.kind == "weights") return weights_by_age(scale.first_age, by_age);
  actuarial::TableDefinition table = actuarial::from_rates(name, scale.first_age, std::move(by_age));
  table.sources = {source};
  return make_table(std::move(table));
}

/// Removes the text up to the next `mark` from `rest`, with the mark, and gives it.
std::string_view take_until(std::string_view& rest, std::string_view mark) {
  const std::string_view taken = rest.substr(0, rest.find(mark));
  rest.remove_prefix(std::min(taken.size() + mark.size(), rest.size()));
  return taken;
}

/// Makeham's law holds from 13. stdlib/tables/README.md credits the numbers living up to that age.
actuarial::TableDefinition illustrative_life_table() {
  const std::vector<double> lives{100'000,     97'957.83,   97'826.2628, 97'706.5528, 97'596.7404,
                                  97'495.0348, 97'399.7822, 97'309.5023, 97'222.8579, 97'138.6629,
                                  97'055.8813, 96'973.6264, 96'891.16,   96'807.8758};
  return spliced(actuarial::from_lives("", 0, lives), actuarial::makeham(0.0007, 0.00005, std::pow(10.0, 0.04), 13),
                 13);
}

/// Every script that names a table waits for this, so it copies no text and reads no figures.
std::vector<Section> read_sections() {
  std::vector<Section> sections;
  for (const EmbeddedFile& file : table_files()) {
    for (std::string_view rest = file.text; !rest.empty();) {
      Section& section = sections.emplace_back();
      for (std::string_view* field : {&section.kind, &section.name, &section.sex, &section.publisher})
        *field = trimmed(take_until(rest, "|"));
      section.number = trimmed(take_until(rest, "\n"));
      section.figures = take_until(rest, "\n\n");
    }
  }
  sections.push_back({.name = "SULT",
                      .sex = "unisex",
                      .publisher = "Dickson, Hardy and Waters",
                      .number = "Standard Ultimate Life Table",
                      .formula = [] { return actuarial::makeham(0.00022, 2.7e-6, 1.124, 20); }});
  sections.push_back({.name = "Illustrative Life Table",
                      .sex = "unisex",
                      .publisher = "Bowers and others",
                      .number = "Actuarial Mathematics",
                      .formula = illustrative_life_table});
  return sections;
}

const std::vector<Section>& sections() {
  static const std::vector<Section> all = read_sections();
  return all;
}

/// A name that a script may use, and the name of the sections that it stands for.
struct Naming {
  std::string title, section;
};

/// The publisher gives one table for several groups.
std::vector<Naming> aliases() {
  std::vector<Naming> all;
  for (const char* weight : {"", ".H"}) {
    for (const char* group : {"G", "T"})
      all.push_back(
          {fmt::format("Pub{}{}-2010 disabled", group, weight), fmt::format("PubNS{}-2010 disabled", weight)});
    for (const char* income : {"", "(A)", "(B)"}) {
      const std::string ending = fmt::format("{}-2010{} survivor", weight, income);
      for (const char* group : {"G", "T", "S", "NS"})
        all.push_back({fmt::format("Pub{}{}", group, ending), "Pub" + ending});
    }
  }
  all.push_back({"RP-2000", "RP-2000 combined"});
  all.push_back({"RP-2000 white collar", "RP-2000 combined white collar"});
  all.push_back({"RP-2000 blue collar", "RP-2000 combined blue collar"});
  all.push_back({"CPM2014Publ", "CPM2014 public"});
  all.push_back({"CPM2014Priv", "CPM2014 private"});
  return all;
}

/// What is left of a name without the differences between the Society's own spellings of it.
Words essence_of(std::string_view name) {
  std::string text = lower_case(name);
  if (const std::size_t space = text.find(" ("); space != std::string::npos) text.erase(space, 1);
  std::erase_if(text, [](char c) { return c == '(' || c == ')'; });
  Words words = split(text, ' ');
  std::erase(words, "");
  std::ranges::replace(words, std::string("nonannuitant"), std::string("non-annuitant"));
  if (contains(words, "survivor")) std::erase(words, "contingent");
  if (contains(words, "disabled")) std::erase(words, "retiree");
  if (contains(words, "retiree")) std::erase(words, "healthy");
  std::sort(words.begin(), words.end());
  return words;
}

std::optional<Naming> naming_of(std::string_view name) {
  const std::string wanted = lower_case(name);
  const auto own = [](const Section& section) { return Naming{std::string(section.name), std::string(section.name)}; };
  for (const Section& section : sections()) {
    if (section.name.size() == wanted.size() && lower_case(section.name) == wanted) return own(section);
  }
  const Words essence = essence_of(name);
  for (const Naming& alias : aliases()) {
    if (essence_of(alias.title) == essence) return alias;
  }
  for (const Section& section : sections()) {
    if (essence_of(section.name) == essence) return own(section);
  }
  return std::nullopt;
}

/// The Pub-2010 table that a report's words describe, as in "Pub-2010 general employee", or "".
std::string pub_table_described(const std::string& typed) {
  using Choices = std::vector<std::pair<std::string_view, std::string_view>>;
  const auto first_of = [&](const Choices& choices) {
    const auto found =
        std::ranges::find_if(choices, [&](const auto& one) { return !word_starts(typed, one.first).empty(); });
    return found != choices.end() ? found->second : "";
  };
  if (!typed.starts_with("pub") || typed.find("2010") == std::string::npos) return "";
  const std::string_view group = first_of({{"non-safety", "NS"},
                                           {"nonsafety", "NS"},
                                           {"non safety", "NS"},
                                           {"general", "G"},
                                           {"teacher", "T"},
                                           {"safety", "S"},
                                           {"police", "S"},
                                           {"fire", "S"}});
  const std::string_view status = first_of({{"disab", "disabled"},
                                            {"survivor", "survivor"},
                                            {"beneficiar", "survivor"},
                                            {"retire", "retiree"},
                                            {"annuitant", "retiree"},
                                            {"employee", "employee"},
                                            {"active", "employee"}});
  const std::string name =
      fmt::format("Pub{}{}-2010{} {}", group, first_of({{"headcount", ".H"}, {"h-2010", ".H"}}),
                  first_of({{"above", "(A)"}, {"a)", "(A)"}, {"below", "(B)"}, {"b)", "(B)"}}), status);
  return !group.empty() && naming_of(name) ? name : "";
}

/// Where the first run of four digits starts.
std::size_t year_in(std::string_view name) {
  for (std::size_t at = 0; at + 4 <= name.size(); ++at) {
    if (name.substr(at, 4).find_first_not_of("0123456789") == std::string_view::npos) return at;
  }
  return std::string_view::npos;
}

/// The built-in names that differ from this one only in their year, earliest first.
Words other_years_of(std::string_view name) {
  const auto undated = [](std::string text) {
    const std::size_t year = year_in(text);
    return year == std::string::npos ? Words() : essence_of(text.replace(year, 4, "0000"));
  };
  const Words wanted = undated(std::string(name));
  Words names;
  for (const BuiltInTable& table : built_in_tables()) {
    if (!wanted.empty() && undated(table.name) == wanted) names.push_back(table.name);
  }
  std::ranges::sort(names);
  return names;
}

std::string hint_for(std::string_view name) {
  const std::string typed = lower_case(name);
  // Another year's table is no stand-in, so it is not offered as a spelling.
  if (const Words others = other_years_of(name); !others.empty()) {
    return fmt::format(
        "Accrue has \"{}\"{}. For another year, save the publisher's rates in a file with a column `age`, and give "
        "read_table(FILE) in place of this table.",
        others.front(),
        others.size() > 1 ? fmt::format(" {} \"{}\"", others.size() > 2 ? "to" : "and", others.back()) : "");
  }
  if (const std::string meant = pub_table_described(typed); !meant.empty())
    return fmt::format("Did you mean \"{}\"?", meant);
  Words names;
  Words longer;
  for (const BuiltInTable& table : built_in_tables()) {
    names.push_back(table.name);
    if (lower_case(table.name).starts_with(typed + " ")) longer.push_back('"' + table.name + '"');
  }
  // A name that spells out its weighting or income is near many tables, and the nearest is seldom the one meant.
  const bool is_described =
      std::ranges::any_of(Words{"median", "above", "below", "headcount", "amount"},
                          [&](const std::string& word) { return typed.find(word) != std::string::npos; });
  constexpr std::size_t most_to_list = 6;
  // Nor can spelling choose a group for a name that has no group's letter.
  const std::string near = nearest(name, names);
  const bool lacks_group =
      typed.size() > 3 && typed.starts_with("pub") && !is_letter(typed[3]) && near.size() > 3 && is_letter(near[3]);
  const bool is_lost = typed == "pub-2010" || lacks_group || is_described || longer.size() > most_to_list ||
                       (longer.empty() && near.empty());
  if (is_lost && typed.starts_with("pub")) {
    return "Write \"PubG-2010 retiree\", with G, T or S for general, teachers or safety, and employee, retiree, "
           "disabled or survivor. \"PubG.H-2010 retiree\" is by headcount, and \"PubG-2010(A) retiree\" or (B) is "
           "above or below the median.";
  }
  if (is_lost && typed.starts_with("pri")) {
    return "Write \"Pri-2012 retiree\", or employee, disabled or survivor. \"Pri.H-2012 retiree\" is by headcount, and "
           "\"Pri-2012 retiree blue collar\" may be white collar, top quartile or bottom quartile.";
  }
  if (is_lost && (typed.starts_with("irs") || typed.starts_with("417"))) {
    return "Write \"IRS 2024 annuitant\", or non-annuitant or static, or \"IRS 417(e) 2024\", with the year that "
           "applies.";
  }
  if (!longer.empty()) return fmt::format("Did you mean {}?", listed(longer, "or"));
  return suggestion(name, names, "The built-in tables are");
}

/// The name of the table for another status in the same group, such as its employees', or "".
std::string name_for_status(std::string title, std::string_view status) {
  for (const std::string_view own : {"employee", "retiree", "survivor"}) {
    const std::size_t place = title.find(own);
    if (place != std::string::npos) return naming_of(title.replace(place, own.size(), status)) ? title : "";
  }
  return "";
}

}  // namespace

const std::vector<BuiltInTable>& built_in_tables() {
  static const std::vector<BuiltInTable> tables = [] {
    std::vector<BuiltInTable> found;
    for (const Section& section : sections()) {
      if (section.sex != "F") found.push_back({std::string(section.name), section.sex == "M", section.kind == "scale"});
    }
    for (const Naming& alias : aliases()) found.push_back({alias.title});
    return found;
  }();
  return tables;
}

Value built_in_table(std::string_view name, const std::string& sex, const Span& at) {
  static std::mutex mutex;
  static std::map<std::string, Naming> namings;
  static std::map<std::pair<std::string, std::string_view>, Value> made;
  const std::scoped_lock lock(mutex);
  const std::string typed(trimmed(name));
  if (!namings.contains(typed)) {
    const std::optional<Naming> found = naming_of(typed);
    if (!found) throw CertainError(at, fmt::format("there is no built-in table \"{}\"", name), hint_for(name));
    namings[typed] = *found;
  }
  const Naming& naming = namings[typed];
  for (const Section& section : sections()) {
    if (section.name != naming.section || (section.sex != "unisex" && section.sex != sex)) continue;
    Value& table = made[{naming.title, section.sex}];
    if (table.is(Kind::blank)) table = make(section, naming.title);
    return table;
  }
  throw Error(at, fmt::format("{} differs by sex", naming.title),
              fmt::format("Write table(\"{0}\", \"F\"), or in a basis table(\"{0}\", sex).", naming.title));
}

Value extended_table(std::string_view name, const std::string& sex, const Span& at) {
  const auto rates_of = [&](std::string_view title) {
    return built_in_table(title, sex, at).as<TableValue>()->table.definition();
  };
  built_in_table(name, sex, at);  // Reports a name or a sex that is wrong.
  const std::string title = naming_of(trimmed(name)).value_or(Naming()).title;
  const std::string employees = name_for_status(title, "employee");
  if (employees.empty()) {
    throw CertainError(
        at, fmt::format("{} has no employee table of its own to be extended by", title),
        "`extended` is for a group's employee, retiree or survivor table, such as \"PubG-2010 retiree\". "
        "Join any other two tables with spliced(young, old, at: AGE).");
  }
  actuarial::TableDefinition table = rates_of(title);
  const std::string own_name = table.name;
  Words younger{employees};
  if (title.starts_with("Pub")) younger.emplace_back("Pub-2010 juvenile");
  if (title.starts_with("Pri")) younger.emplace_back("Pri-2012 juvenile");
  for (const std::string& other : younger) {
    const actuarial::TableDefinition young = rates_of(other);
    if (young.first_age < table.first_age) table = spliced(young, table, table.first_age);
  }
  if (!table.closed) table = spliced(table, rates_of(name_for_status(title, "retiree")), table.last_age + 1);
  table.name = own_name + ", extended";
  return make_table(std::move(table));
}

}  // namespace accrue
