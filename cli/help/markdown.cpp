#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cli/help/manual.hpp"

namespace accrue {
namespace {

constexpr std::string_view notice = "<!-- Made by scripts/make-reference, from the help beside each definition. -->\n";

std::string anchor_of(std::string_view heading) {
  std::string anchor = lower_case(heading);
  std::erase(anchor, '.');
  return anchor;
}

}  // namespace

std::string markdown_page(const HelpTopic& topic) {
  std::string page = fmt::format("{}# {}\n\n[All topics](README.md)\n", notice, topic.title);
  if (!topic.introduction.empty()) page += fmt::format("\n{}\n", topic.introduction);
  for (const HelpEntry& entry : topic.entries) {
    page += fmt::format("\n## {}\n\n```text\n{}\n```\n\n{}\n", entry.names.front(), fmt::join(entry.usage, "\n"),
                        entry.meaning);
    if (!entry.formula.empty()) page += fmt::format("\nFormula: ``{}``\n", entry.formula);
    if (!entry.example.empty())
      page += fmt::format("\nExample:\n\n```accrue\n{}\n```\n", fmt::join(entry.example, "\n"));
  }
  return page;
}

std::string markdown_index(const Manual& manual) {
  std::string page = fmt::format(
      "{}# Reference\n\n`accrue help NAME` prints the same text, and so does `:help NAME` at the prompt.\n\n"
      "An entry opens with how the word is written. A name with a colon, such as `per_year: 1`, is an option that you "
      "give by that name.\nAny value after the colon is its default.\n\n"
      "| Topic | Names |\n|---|---|\n",
      notice);
  for (const HelpTopic& topic : manual) {
    page += fmt::format("| [{}]({}.md) |", topic.title, topic.key());
    for (const HelpEntry& entry : topic.entries) {
      page += fmt::format(" [`{}`]({}.md#{})", entry.names.front(), topic.key(), anchor_of(entry.names.front()));
    }
    page += " |\n";
  }
  return page;
}

}  // namespace accrue
