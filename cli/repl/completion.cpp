#include "cli/repl/completion.hpp"

#include <algorithm>
#include <cctype>

#include "lang/block_rules.hpp"
#include "lang/syntax_hints.hpp"
#include "stdlib/builtins/built_in_tables.hpp"

namespace accrue {
namespace {

namespace fs = std::filesystem;

bool in_name(char c) { return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_'; }

std::string_view last_name(std::string_view text) {
  std::size_t start = text.size();
  while (start > 0 && in_name(text[start - 1])) --start;
  return text.substr(start);
}

void append(Words& words, const Words& more) { words.insert(words.end(), more.begin(), more.end()); }

Completion starting_with(std::string_view typed, Words words) {
  std::erase_if(words, [&](const std::string& word) { return !word.starts_with(typed); });
  std::ranges::sort(words);
  words.erase(std::unique(words.begin(), words.end()), words.end());
  return {typed.size(), std::move(words)};
}

/// The places of the brackets, quote and comment that are open at the end of the text, outermost first.
std::vector<std::size_t> still_open(std::string_view text) {
  std::vector<std::size_t> open;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    const char inside = open.empty() ? ' ' : text[open.back()];
    if (inside == '#') {
      if (c == '\n') open.pop_back();
    } else if (inside == '"') {
      if (c == '\\') ++i;
      if (c == '"') open.pop_back();
      if (c == '{') open.push_back(i);
    } else if (std::string_view("([{\"#").find(c) != std::string_view::npos) {
      open.push_back(i);
    } else if ((c == ')' || c == ']' || c == '}') && !open.empty()) {
      open.pop_back();
    }
  }
  return open;
}

/// The value of the `a.b.c` that ends the text. Only printed fields are followed: the others may be costly.
std::optional<Value> value_at_end(const Session& session, std::string_view text) {
  const std::string_view name = last_name(text);
  text.remove_suffix(name.size());
  if (!text.ends_with('.') || text.ends_with("..")) {
    const auto found = session.names().find(name);
    const Value* value = found == session.names().end() ? nullptr : session.interpreter.value_of(*found->second);
    return value != nullptr ? std::optional(*value) : std::nullopt;
  }
  const std::optional<Value> outer = value_at_end(session, text.substr(0, text.size() - 1));
  if (!outer || !outer->is(Kind::record)) return std::nullopt;
  const Record& record = outer->record();
  for (std::size_t i = 0; i < record.shown(); ++i) {
    if (record.names()[i] == name) return record.at(i);
  }
  return std::nullopt;
}

Words fields_of(const std::optional<Value>& value) {
  if (!value || value->object() == nullptr) return {};
  Words names = value->object()->field_names();
  if (names.empty() && value->is(Kind::list) && value->list().size() > 0) {
    if (const Value first = value->list().at(0); first.is(Kind::record)) names = first.record().names();
  }
  std::erase_if(names, [](const std::string& name) { return !std::ranges::all_of(name, in_name); });
  return names;
}

Words options_of(const std::optional<Value>& callee) {
  Words options;
  if (!callee || !callee->is(Kind::function)) return options;
  for (const Parameter& parameter : callee->function().signature().parameters) options.push_back(parameter.name + ": ");
  return options;
}

Words names_of(const Session& session) {
  Words names;
  for (const auto& [name, symbol] : session.names()) names.push_back(name);
  return names;
}

Completion table_names(std::string_view typed) {
  Completion found{typed.size(), {}};
  for (const BuiltInTable& table : built_in_tables()) {
    if (lower_case(table.name).starts_with(lower_case(typed))) found.choices.push_back(table.name + '"');
  }
  std::ranges::sort(found.choices);
  return found;
}

Completion file_names(std::string_view path, std::string_view ending) {
  const std::size_t start = path.rfind('/') + 1;
  Words names;
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(start == 0 ? "." : path.substr(0, start), ignored)) {
    const std::string name = entry.path().filename().string();
    if (!name.starts_with('.')) names.push_back(name + std::string(entry.is_directory(ignored) ? "/" : ending));
  }
  return starting_with(path.substr(start), std::move(names));
}

Completion complete_command(const Session& session, const Words& commands, std::string_view text) {
  const std::size_t space = text.find(' ');
  if (space == std::string_view::npos) return starting_with(text, commands);
  const std::string_view argument = trimmed(text.substr(space));
  if (text.starts_with(":help ")) return starting_with(argument, names_of(session));
  return text.starts_with(":load ") || text.starts_with(":save ") ? file_names(argument, "") : Completion{};
}

}  // namespace

Completion complete(const Session& session, const Words& commands, std::string_view text) {
  if (text.starts_with(':')) return complete_command(session, commands, text);
  const std::vector<std::size_t> open = still_open(text);
  const char inside = open.empty() ? ' ' : text[open.back()];
  const std::string_view outside = open.empty() ? "" : trimmed(text.substr(0, open.back()));
  if (inside == '#') return {};
  if (inside == '"') {
    const std::string_view typed = text.substr(open.back() + 1);
    const bool names_table = outside.ends_with('(') && last_name(outside.substr(0, outside.size() - 1)) == "table";
    return names_table ? table_names(typed) : file_names(typed, "\"");
  }

  const std::string_view typed = last_name(text);
  const std::string_view before = text.substr(0, text.size() - typed.size());
  if (before.ends_with('.') && !before.ends_with("..")) {
    return starting_with(typed, fields_of(value_at_end(session, before.substr(0, before.size() - 1))));
  }
  Words words;
  const std::size_t last_sign = before.find_last_not_of(" \t\n");
  if (inside == '(' && (before[last_sign] == '(' || before[last_sign] == ',')) {
    words = options_of(value_at_end(session, outside));
    if (typed.empty()) return starting_with(typed, words);
  }
  append(words, names_of(session));
  append(words, reserved_words());
  append(words, split("input use show plot save expect within as to basis plan method by", ' '));
  if (std::ranges::any_of(open, [&](std::size_t at) { return text[at] == '{'; })) {
    append(words, {"decrement", "contribute", "on", "when", "pay", "replace", "also"});
    append(words, member_variables());
    for (const auto kind : {ast::BlockKind::basis, ast::BlockKind::plan, ast::BlockKind::method}) {
      append(words, settings_of(kind));
    }
  }
  return starting_with(typed, std::move(words));
}

}  // namespace accrue
