#include "web/engine/editing.hpp"

#include <sstream>

#include "cli/check.hpp"
#include "cli/help/manual.hpp"
#include "cli/repl/completion.hpp"
#include "lang/parser.hpp"
#include "stdlib/io/text_file.hpp"

namespace accrue::web {
namespace {

Json json_of(const HelpEntry& entry) {
  return {{"names", entry.names}, {"usage", entry.usage}, {"meaning", entry.meaning}};
}

/// The comment that ends a statement's last line, as in `input rate = 7%  # the discount rate`.
std::string_view comment_after(const Span& statement) {
  const std::string_view rest = std::string_view(statement.source->text).substr(statement.end);
  const std::string_view line = trimmed(rest.substr(0, rest.find('\n')));
  return line.starts_with('#') ? trimmed(line.substr(1)) : "";
}

struct Outline {
  void add_script(const std::filesystem::path& file) {
    if (!seen.insert(UseChain::identity(file)).second) return;
    const Source source{file.string(), read_script_file(file), file.parent_path()};
    for (const ast::Statement& statement : parse(source)) {
      if (statement.kind == ast::Statement::Kind::use) add_script(source.folder / statement.name.text);
      if (statement.kind > ast::Statement::Kind::input) continue;
      const HelpEntry entry = entry_of_definition({.name = statement.name.text, .definition = &statement});
      definitions.push_back(json_of(entry));
      if (statement.kind != ast::Statement::Kind::input) continue;
      inputs.push_back({{"name", statement.name.text},
                        {"place", place_of(statement.value->span)},
                        {"written", statement.value->span.text()},
                        {"meaning", entry.meaning.empty() ? comment_after(statement.span) : entry.meaning}});
    }
  }

  std::set<std::filesystem::path> seen;
  Json inputs = Json::array();
  Json definitions = Json::array();
};

}  // namespace

Json mistakes_in(const std::string& script) {
  Json findings = Json::array();
  std::ostringstream unread;
  find_mistakes({script}, {.results = unread, .messages = unread}, [&](const Error& error, std::string_view severity) {
    findings.push_back(finding_of(error, severity));
  });
  return findings;
}

Json outline_of(const std::string& script) {
  try {
    Outline outline;
    outline.add_script(script);
    return {{"inputs", outline.inputs}, {"definitions", outline.definitions}};
  } catch (const std::exception&) {
    return nullptr;  // A check or a run says what is wrong.
  }
}

Json completions(const Session& session, std::string_view text) {
  const Completion found = complete(session, {":help"}, text);
  return {{"typed", text.substr(text.size() - found.typed)}, {"choices", found.choices}};
}

Json reference_of(const Session& session) {
  Json entries = Json::array();
  for (const HelpTopic& topic : manual_of(session)) {
    for (const HelpEntry& entry : topic.entries) {
      Json described = json_of(entry);
      described["topic"] = topic.key();
      entries.push_back(std::move(described));
    }
  }
  return entries;
}

}  // namespace accrue::web
