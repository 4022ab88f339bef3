// A .help file is paragraphs. One that starts "# Title" opens a topic, and each of the others is an entry. A line
// starts with `names:`, `usage:`, `formula:`, `example:` or (in a topic's paragraph) `part of:`, or is meaning.
// The `##` comment above a definition in a script is read in the same way.
#include "cli/help/manual.hpp"

#include <algorithm>

#include "cli/command.hpp"
#include "stdlib/embedded.hpp"

namespace accrue {
namespace {

/// A longer one is shown as its signature, and so is one that leans on the prelude's private names.
constexpr std::size_t longest_definition_shown = 8;

std::optional<std::string> after(std::string_view line, std::string_view label) {
  if (!line.starts_with(label)) return std::nullopt;
  line.remove_prefix(label.size());
  return std::string(line.substr(line.starts_with(' ') ? 1 : 0));
}

void append(std::string& text, std::string_view more) { text.append(text.empty() ? "" : " ").append(trimmed(more)); }

void read_line(HelpEntry& entry, const std::string& line) {
  if (const auto names = after(line, "names:")) {
    entry.names = split(*names, ' ');
  } else if (const auto usage = after(line, "usage:")) {
    entry.usage.push_back(*usage);
  } else if (const auto formula = after(line, "formula:")) {
    append(entry.formula, *formula);
  } else if (const auto example = after(line, "example:")) {
    entry.example.push_back(*example);
  } else {
    append(entry.meaning, line);
  }
}

HelpTopic& topic_called(Manual& manual, std::string_view title) {
  const auto found = std::ranges::find(manual, title, &HelpTopic::title);
  return found != manual.end() ? *found : manual.emplace_back(HelpTopic{.title = std::string(title)});
}

void read_help_file(Manual& manual, std::string_view text) {
  HelpTopic* topic = nullptr;
  bool in_heading = false;
  bool paragraph_ended = true;
  for (const std::string& line : split(text, '\n')) {
    const bool opens = std::exchange(paragraph_ended, line.empty());
    if (line.empty()) continue;
    if (opens) in_heading = line.starts_with("# ");
    if (opens && in_heading) {
      topic = &topic_called(manual, line.substr(2));
    } else if (topic == nullptr) {
      throw Error("a .help file must start with `# Topic`");
    } else if (!in_heading) {
      read_line(opens ? topic->entries.emplace_back() : topic->entries.back(), line);
    } else if (const auto owners = after(line, "part of:")) {
      topic->part_of = split(*owners, ' ');
    } else {
      append(topic->introduction, line);
    }
  }
}

void add_library(Manual& manual, const Session& session) {
  std::vector<const Symbol*> symbols;
  for (const auto& [name, symbol] : session.names()) {
    if (symbol->in_library() && !name.starts_with('_')) symbols.push_back(symbol);
  }
  std::ranges::sort(symbols, {}, &Symbol::slot);
  for (const Symbol* symbol : symbols) {
    if (symbol->definition != nullptr) {
      const std::string_view file = symbol->definition->span.source->text;
      const std::string title = after(file.substr(0, file.find('\n')), "##").value_or("The prelude");
      topic_called(manual, title).entries.push_back(entry_of_definition(*symbol));
      continue;
    }
    const Builtin& builtin = *session.interpreter.value_of(*symbol)->as<Builtin>();
    const BuiltinDefinition& definition = builtin.definition;
    topic_called(manual, builtin.topic)
        .entries.push_back({.names = {symbol->name},
                            .usage = {builtin.signature().text()},
                            .meaning = std::string(definition.meaning),
                            .formula = std::string(definition.formula),
                            .example = split(definition.example, '\n')});
  }
}

/// A recipe opens with its help, as `##` lines. The rest of the script is its example.
void add_recipes(Manual& manual) {
  HelpTopic& topic = topic_called(manual, "Cookbook");
  topic.introduction = "Whole plans to copy. Each checks one member against a sum that is written out in full.";
  for (const EmbeddedFile& file : recipe_files()) {
    HelpEntry& entry = topic.entries.emplace_back();
    entry.usage = {"accrue run plans/cookbook/" + std::string(file.name)};
    for (const std::string& line : split(trimmed(file.text), '\n')) {
      if (line.starts_with("##") && entry.example.empty()) {
        read_line(entry, std::string(trimmed(std::string_view(line).substr(2))));
      } else if (!line.empty() || !entry.example.empty()) {
        entry.example.push_back(line);
      }
    }
  }
}

void add_commands(Manual& manual) {
  HelpTopic& topic = topic_called(manual, "Commands");
  for (const CommandHelp& command : command_help()) {
    Words usage;
    for (const std::string& line : split(command.usage, '\n')) {
      if (!trimmed(line).empty()) usage.push_back(line.substr(0, line.find_last_not_of(' ') + 1));
    }
    topic.entries.push_back({.names = {command.name}, .usage = usage, .meaning = command.meaning + "."});
  }
}

}  // namespace

std::string HelpTopic::key() const {
  std::string word = lower_case(title);
  std::ranges::replace(word, ' ', '-');
  return word;
}

HelpEntry entry_of_definition(const Symbol& symbol) {
  const Span& span = symbol.definition->span;
  const std::size_t line_start = span.begin - span.text_before_in_line().size();
  const Words above = split(std::string_view(span.source->text).substr(0, line_start), '\n');
  auto line = above.end();
  while (line != above.begin() && std::prev(line)->starts_with("##")) --line;

  HelpEntry entry;
  for (; line != above.end(); ++line) read_line(entry, std::string(trimmed(std::string_view(*line).substr(2))));
  entry.names = {symbol.name};
  if (!entry.usage.empty()) return entry;
  entry.usage = split(trimmed(span.text()), '\n');
  const bool is_obscure = entry.usage.size() > longest_definition_shown ||
                          (symbol.in_library() && span.text().find(" _") != std::string_view::npos);
  if (is_obscure && symbol.signature != nullptr) entry.usage = {symbol.signature->text()};
  return entry;
}

Manual manual_of(const Session& session) {
  Manual manual;
  for (const EmbeddedFile& file : help_files()) read_help_file(manual, file.text);
  add_library(manual, session);
  add_recipes(manual);
  add_commands(manual);
  return manual;
}

}  // namespace accrue
