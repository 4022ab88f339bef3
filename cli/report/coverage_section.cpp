#include "cli/report/coverage_section.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "stdlib/io/document/html.hpp"
#include "stdlib/io/printing/number_format.hpp"

namespace accrue {
namespace {

std::string coverage_table(const Value& rows) {
  html::Grid grid{
      {{"Kind"}, {"Name", "code"}, {"Line", "number"}, {"Members", "number"}, {"PV of benefits", "number"}, {"Note"}}};
  for (std::size_t i = 0; i < rows.list().size(); ++i) {
    const Value row = rows.list().at(i);
    const auto figure = [&](const char* name) {
      const Value cell = *row.record().field(name);
      return cell.is(Kind::blank) ? "" : fixed_text(cell.number(), cell.number() > 0 && cell.number() < 1 ? 2 : 0);
    };
    const auto words = [&](const char* name) { return row.record().field(name)->text(); };
    grid.rows.push_back(
        {words("kind"), words("name"), figure("line"), figure("members"), figure("pv_benefits"), words("note")});
  }
  return html::table(grid.columns, grid.rows);
}

std::string block_name(const Block& block) {
  const bool is_varied = std::ranges::any_of(block.entries, &Block::Entry::is_change);
  return block.summary() +
         (is_varied && block.span.in_user_script() ? fmt::format(" as varied at line {}", block.span.line()) : "");
}

}  // namespace

std::string CoverageSection::html() const {
  constexpr std::size_t most_shown = 12;
  std::vector<std::shared_ptr<const Question>> fullest;
  for (const auto& question : questions_.items()) {
    const auto like =
        std::ranges::find_if(fullest, [&](const auto& known) { return known->is_like(question->inputs); });
    like == fullest.end() ? fullest.push_back(question) : void(*like = question);
  }
  std::string page;
  for (std::size_t i = 0; i < std::min(fullest.size(), most_shown); ++i) {
    const ValuationInputs& inputs = fullest[i]->inputs;
    const Span& at = fullest[i]->at;
    const std::string place =
        at.in_user_script() ? fmt::format("Valued at {}, line {}. ", at.source->name, at.line()) : "";
    page +=
        html::article(fmt::format("Of {}, on {}", block_name(*inputs.plan), block_name(*inputs.basis)),
                      coverage_table(coverage(inputs)) +
                          html::text(R"(p class="note")",
                                     place + "A row's members are those to whom it applies with a chance above 0."));
  }
  return page + html::cut_note(fullest.size(), "valuations", most_shown);
}

}  // namespace accrue
