#include "stdlib/valuation/model/text_advice.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "lang/member_words.hpp"
#include "runtime/dry_run.hpp"

namespace accrue {
namespace {

/// A text that a column is tested for.
struct TestedCode {
  std::string text;
  Span at;
};

std::string letters_of(std::string_view text) {
  std::string letters = lower_case(text);
  std::erase_if(letters, [](char c) { return c == ' ' || c == '-' || c == '_' || c == '.'; });
  return letters;
}

std::map<std::string, std::vector<TestedCode>> tested_codes(const Compilation& compilation) {
  const formula::Program& program = compilation.program;
  std::map<std::string, std::vector<TestedCode>> codes;
  for (const formula::Written& test : program.written) {
    if (test.code->op != ast::Operator::equal && test.code->op != ast::Operator::not_equal) continue;
    const bool text_leads = program[test.left].op == formula::Op::constant;
    const formula::Operation& fixed = program[text_leads ? test.left : test.right];
    const std::string column = compilation.variables.column_of(text_leads ? test.right : test.left);
    if (column.empty() || fixed.op != formula::Op::constant || fixed.type != Kind::object) continue;
    codes[column].push_back({program.objects[static_cast<std::size_t>(fixed.number)].text(),
                             (text_leads ? test.code->left : test.code->right)->span});
  }
  return codes;
}

Words codes_in(const CodedList& column) {
  std::vector<bool> is_used(column.dictionary.size());
  for (const std::uint32_t code : column.codes) is_used[code] = true;
  Words codes;
  for (std::size_t i = 0; i < is_used.size(); ++i) {
    if (is_used[i] && column.dictionary[i].is(Kind::text)) codes.push_back(column.dictionary[i].text());
  }
  return codes;
}

/// Whether a cell that no formula tests for looks like `code`. `is_in_census` says that some cell is just `code`.
bool looks_like(const std::string& column, const std::string& cell, const std::string& code, bool is_in_census) {
  if (column == "sex") return sex_code(code) == cell;
  if (letters_of(cell) == letters_of(code)) return true;
  for (const Words& answers : {Words{"y", "yes", "true"}, Words{"n", "no", "false"}}) {
    if (contains(answers, letters_of(cell)) && contains(answers, letters_of(code))) return true;
  }
  // "Tier 1" is no slip for "Tier 2", nor "Class A" for "Class B".
  const auto is_one_word = [](const std::string& text) {
    return text.size() >= 5 && std::ranges::all_of(text, is_letter);
  };
  const bool ends_alike = lower_case(cell).back() == lower_case(code).back() || cell.size() != code.size();
  return !is_in_census && is_one_word(cell) && is_one_word(code) && ends_alike &&
         lower_case(cell)[0] == lower_case(code)[0] && std::abs(std::ssize(cell) - std::ssize(code)) <= 1 &&
         !nearest(code, {cell}).empty();
}

Error misspelt_warning(const Members& members, const std::string& name, const TestedCode& code, const std::string& cell,
                       bool is_in_census) {
  const CodedList& column = *dynamic_cast<const CodedList*>(members.column(name));
  std::vector<bool> is_it;
  for (const Value& entry : column.dictionary) is_it.push_back(entry.is(Kind::text) && entry.text() == cell);
  MemberList found;
  for (std::uint32_t i = 0; i < column.size(); ++i) {
    if (is_it[column.codes[i]]) found.push_back(i);
  }
  Error warning(
      code.at,
      fmt::format(R"(`{}` is "{}" for {}, which is not "{}")", name, cell, counted(found.size(), "member"), code.text),
      is_in_census ? fmt::format(R"(Mend the census, or give `census` the option codes: {{{}: {{"{}": "{}"}}}}.)", name,
                                 cell, code.text)
                   : fmt::format(R"(Write "{}" here.)", cell));
  if (is_in_census) list_members(warning, members, found, [](std::size_t /*member*/) { return ""; });
  return warning;
}

}  // namespace

void review_texts(Compilation& compilation) {
  const Members& members = *compilation.model.inputs.members;
  for (const auto& [name, codes] : tested_codes(compilation)) {
    const auto* column = dynamic_cast<const CodedList*>(members.column(name));
    if (column == nullptr) continue;
    const Words cells = codes_in(*column);
    for (const std::string& cell : cells) {
      if (cell.empty() || std::ranges::count(codes, cell, &TestedCode::text) > 0) continue;
      for (const TestedCode& code : codes) {
        const bool is_in_census = contains(cells, code.text);
        if (code.text.empty() || !looks_like(name, cell, code.text, is_in_census)) continue;
        // `check` has only stand-ins to count.
        if (DryRun::current == nullptr) compilation.advise(misspelt_warning(members, name, code, cell, is_in_census));
        break;
      }
    }
  }
}

}  // namespace accrue
