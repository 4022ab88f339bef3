#include "stdlib/valuation/terms/spouse_advice.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "runtime/formula/tracing.hpp"
#include "stdlib/valuation/terms/assumptions.hpp"
#include "stdlib/valuation/terms/pension_options.hpp"

namespace accrue {
namespace {

const Words male_words{"M", "Male", "male", "Males", "males"};
const Words female_words{"F", "Female", "female", "Females", "females"};

Words words_of(std::string name) {
  std::ranges::replace_if(
      name, [](char c) { return !is_letter(c) && !is_digit(c); }, ' ');
  return split(name, ' ');
}

/// A table's name holds those of the tables that it was made from, so a blend names both sexes.
bool names_one_sex(const std::string& name) {
  const Words words = words_of(name);
  const auto has = [&](const Words& sex) { return std::ranges::find_first_of(words, sex) != words.end(); };
  return has(male_words) != has(female_words);
}

bool is_for_one_sex(const Value& table) {
  if (const auto* fixed = table.as<TableValue>()) return names_one_sex(fixed->table.definition().name);
  if (!table.is(Kind::formula)) return false;
  formula::Program& program = *program_of(table);
  return program.reads(node_of(program, table, {}), [&](const formula::Operation& operation) {
    return operation.op == formula::Op::input &&
           program.inputs[static_cast<std::size_t>(operation.number)].name == "sex";
  });
}

}  // namespace

std::string without_sex(const std::string& table_name) {
  Words words = words_of(table_name);
  std::erase_if(words, [](const std::string& word) {
    return word.empty() || contains(male_words, word) || contains(female_words, word);
  });
  return fmt::format(" {} ", fmt::join(words, " "));
}

void keep_spouse_age_for_review(const Value& age, const Value& spouse_age, const Span& at) {
  if (!age.is(Kind::formula) || !(spouse_age.is(Kind::number) || spouse_age.is(Kind::formula))) return;
  formula::Program& program = *program_of(age);
  if (program.changes_with_time(node_of(program, age, at)))
    program.to_review.push_back({"spouse_age", node_of(program, spouse_age, at), at});
}

void advise_on_spouse(Session& session, const Arguments& given, const Value& table, bool has_basis) {
  const bool has_survivor =
      given.has("survivor") && !(given["survivor"].is(Kind::number) && given.number("survivor") == 0);
  // The table that is given to a pension for the spouse alone is the spouse's.
  const bool takes_default = has_survivor || (has_basis && pays_spouse_alone(given) && !given.has("mortality"));
  if (!takes_default || !is_for_one_sex(table.is(Kind::blank) && given.has("mortality") ? given["mortality"] : table))
    return;
  session.advise(
      {given.span(has_survivor ? "survivor" : "to"), "the spouse is valued on the table of the member's own sex",
       has_basis
           ? R"(Give the basis the spouse's table, as in spouse_mortality = table(NAME, if sex == "M" then "F" else "M").)"
           : "Give the spouse's table as `spouse_mortality:`, even if it is the same one."});
}

}  // namespace accrue
