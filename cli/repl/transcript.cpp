#include "cli/repl/transcript.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "lang/checker.hpp"
#include "lang/grammar.hpp"
#include "lang/parser.hpp"

namespace accrue {
namespace {

namespace fs = std::filesystem;
using syntax::Tag;

fs::path whole_path(const fs::path& path) { return fs::weakly_canonical(fs::absolute(path.empty() ? "." : path)); }

std::string in_quotes(std::string_view text) {
  std::string result = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\' || c == '{' || c == '}' || c == '\n') result += '\\';
    result += c == '\n' ? 'n' : c;
  }
  return result + '"';
}

/// Checks the steps again, to learn what each name meant, then edits their text.
class ScriptWriter {
 public:
  ScriptWriter(const Transcript& transcript, const std::vector<fs::path>& files_read, const fs::path& folder)
      : transcript_(transcript), folder_(whole_path(folder)) {
    for (const fs::path& file : files_read) data_files_.insert(whole_path(file));
    for (const auto& [name, symbol] : transcript.library) library_[name] = &symbols_.add(name);
  }

  SavedScript write() {
    Scope names = library_;
    for (const Transcript::Step& step : transcript_.steps) add_step(step, names);
    for (Part& part : parts_) {
      std::vector<Error> none;
      for (const syntax::Node& node : syntax::read_statements(part.source, none)) survey(part, node, false);
    }
    choose_names();
    for (Part* part : order_) {
      for (const ast::Statement& statement : part->statements) adapt(*part, statement);
    }
    SavedScript script;
    for (const Part* part : order_) script.text += edited(*part);
    for (const fs::path& file : data_files_) {
      if (!moved_ || named_files_.contains(file)) continue;
      cautions_.insert(fmt::format("check the path by which the script reads {}", file.string()));
    }
    script.cautions = {cautions_.begin(), cautions_.end()};
    return script;
  }

 private:
  struct Edit {
    std::size_t end;
    std::string text;
  };
  struct Part {
    Source source;
    std::vector<ast::Statement> statements;
    Scope scope;
    const Transcript::Step* step = nullptr;
    bool definitions_only = false;
    std::map<std::size_t, Edit> edits;  ///< By where each begins. One that lies inside another is dropped.
    std::map<std::size_t, std::string> insertions;
    std::set<std::size_t> names_in_variants;
  };

  void add_step(const Transcript::Step& step, Scope& names) {
    loaded_.clear();
    for (const auto& [file, text] : step.scripts) data_files_.erase(whole_path(file));
    const Part& part = step.file.empty() ? add({"", step.text, ""}, names, step, false) : load(step.file, step, false);
    for (const auto& [name, symbol] : part.scope) {
      if (!symbol->in_library()) names[name] = symbol;
    }
  }

  Part& load(const fs::path& file, const Transcript::Step& step, bool definitions_only) {
    Part*& part = loaded_[whole_path(file)];
    if (part == nullptr) {
      const Source source{file.lexically_normal().string(), step.scripts.at(file), file.parent_path()};
      part = &add(source, library_, step, definitions_only);
    }
    return *part;
  }

  Part& add(const Source& source, const Scope& scope, const Transcript::Step& step, bool definitions_only) {
    Part& part = parts_.emplace_back();
    part.source = source;
    part.scope = scope;
    part.step = &step;
    part.definitions_only = definitions_only;
    part.statements = parse(part.source);
    const auto use = [&](const ast::Statement& statement) {
      return load(source.folder / statement.name.text, step, true).scope;
    };
    Findings known;
    check(part.statements, part.scope, symbols_, {true, use}, known);
    order_.push_back(&part);
    moved_ = moved_ || whole_path(source.folder) != folder_;
    return part;
  }

  /// The path from the new script, if the text names a file that was read.
  std::optional<std::string> moved_path(const fs::path& from, std::string_view text) {
    std::error_code not_a_path;
    const fs::path file = fs::weakly_canonical(whole_path(from) / text, not_a_path);
    if (!data_files_.contains(file)) return std::nullopt;
    named_files_.insert(file);
    return fs::path(text).is_absolute() ? std::string(text) : file.lexically_relative(folder_).string();
  }

  void survey(Part& part, const syntax::Node& node, bool in_variant) {
    if (node.tag == Tag::name) {
      taken_.emplace(node.span.text());
      if (in_variant) part.names_in_variants.insert(node.span.begin);
    }
    if (node.tag == Tag::text && node.children.size() == 1 && node.children[0].tag == Tag::characters) {
      if (const auto path = moved_path(part.source.folder, node.children[0].span.text())) {
        part.edits[node.span.begin] = {node.span.end, in_quotes(*path)};
      }
    }
    for (const syntax::Node& child : node.children) {
      if (node.tag == Tag::entries && child.tag == Tag::let) block_lets_.emplace(child.children[0].span.text());
      survey(part, child, in_variant || (node.tag == Tag::with && child.tag == Tag::entries));
    }
  }

  /// The last definition of a name keeps it, unless that would hide a built-in name that is used.
  void choose_names() {
    std::map<std::string, const Symbol*> keeper;
    std::vector<const Symbol*> defined;
    for (const Part* part : order_) {
      for (const ast::Statement& statement : part->statements) {
        if (statement.symbol == nullptr ||
            (statement.kind == ast::Statement::Kind::expression && statement.symbol->uses.empty()))
          continue;
        defined.push_back(statement.symbol);
        if (statement.kind != ast::Statement::Kind::expression) keeper[statement.symbol->name] = statement.symbol;
      }
    }
    for (const Symbol* symbol : defined) {
      const auto hidden = library_.find(symbol->name);
      if (keeper[symbol->name] != symbol || (hidden != library_.end() && !hidden->second->uses.empty()))
        rename(*symbol);
    }
  }

  void rename(const Symbol& symbol) {
    std::string& name = new_names_[&symbol];
    for (int number = 1; name.empty() || library_.contains(name) || !taken_.insert(name).second; ++number) {
      name = fmt::format("{}_{}", symbol.name == "_" ? "result" : symbol.name, number);
    }
    for (const Span& use : symbol.uses) {
      Part& part = *std::ranges::find(parts_, use.source, [](const Part& each) { return &each.source; });
      if (block_lets_.contains(symbol.name) && part.names_in_variants.contains(use.begin)) {
        cautions_.insert(fmt::format("`{}` inside `with` is taken to be the block's own, not `{}`", symbol.name, name));
      } else {
        part.edits[use.begin] = {use.end, name};
      }
    }
  }

  void adapt(Part& part, const ast::Statement& statement) {
    const Span& span = statement.span;
    const auto renamed = new_names_.find(statement.symbol);
    const bool left_out = part.definitions_only ? statement.kind > ast::Statement::Kind::use
                                                : part.step->failed_checks.contains(span.begin);
    if (left_out || statement.kind == ast::Statement::Kind::use) {
      part.edits[span.begin] = {span.end, ""};
    } else if (statement.kind == ast::Statement::Kind::expression) {
      part.insertions[span.begin] = renamed == new_names_.end() ? "show " : "let " + renamed->second + " = ";
      if (renamed != new_names_.end()) part.insertions[span.end] = "\nshow " + renamed->second;
    } else if (renamed != new_names_.end()) {
      part.edits[statement.name.span.begin] = {statement.name.span.end, renamed->second};
    }
    const auto setting = transcript_.settings.find(statement.name.text);
    if (statement.kind == ast::Statement::Kind::input && setting != transcript_.settings.end()) {
      const auto& [text, needs_quotes] = setting->second;
      part.edits[statement.name.span.end] = {
          span.end, " = " + (needs_quotes ? in_quotes(moved_path("", text).value_or(text)) : text)};
    }
  }

  static std::string edited(const Part& part) {
    const std::string& old = part.source.text;
    std::string text;
    for (std::size_t at = 0; at <= old.size();) {
      if (const auto insertion = part.insertions.find(at); insertion != part.insertions.end())
        text += insertion->second;
      if (const auto edit = part.edits.find(at); edit != part.edits.end()) {
        text += edit->second.text;
        at = edit->second.end;
      } else {
        text += old.substr(at++, 1);
      }
    }
    text.erase(text.find_last_not_of(" \n") + 1);
    if (text.empty()) return text;
    return part.source.name.empty() ? text + "\n" : fmt::format("# From {}\n{}\n\n", part.source.name, text);
  }

  const Transcript& transcript_;
  fs::path folder_;
  bool moved_ = false;
  std::set<fs::path> data_files_;
  std::set<fs::path> named_files_;
  Symbols symbols_;
  Scope library_;
  std::deque<Part> parts_;
  std::vector<Part*> order_;  ///< A script comes after those that it uses.
  std::map<fs::path, Part*> loaded_;
  std::set<std::string> taken_;
  std::set<std::string> block_lets_;
  std::map<const Symbol*, std::string> new_names_;
  std::set<std::string> cautions_;
};

}  // namespace

SavedScript as_script(const Transcript& transcript, const std::vector<fs::path>& files_read, const fs::path& folder) {
  return ScriptWriter(transcript, files_read, folder).write();
}

}  // namespace accrue
