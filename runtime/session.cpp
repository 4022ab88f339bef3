#include "runtime/session.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "lang/finally.hpp"
#include "lang/literals.hpp"
#include "lang/parser.hpp"
#include "runtime/dry_run.hpp"
#include "runtime/expectation.hpp"

namespace accrue {

namespace fs = std::filesystem;
using StatementKind = ast::Statement::Kind;

namespace {

bool says_as_meant(const Span& at) {
  const std::string_view line = at.line_text();
  const std::size_t mark = line.find("# as meant");
  return mark != std::string_view::npos && (mark + 10 == line.size() || !is_letter(line[mark + 10]));
}

/// Rows may stand for the name of a file of rows.
const Value& checked_input(const ast::Statement& input, const Value& given, const Value& fallback) {
  if (noun(given) == noun(fallback) || (fallback.is(Kind::text) && as_rows(given))) return given;
  throw wrong_kind(input.span, fmt::format("`{}`", input.name.text), noun(fallback) + ", like its default", given);
}

}  // namespace

void Session::add_builtin(const std::shared_ptr<Builtin>& builtin) {
  Symbol& symbol = symbols_.add(builtin->signature().name);
  symbol.signature = &builtin->signature();
  interpreter.define(symbol, builtin);
  names_[symbol.name] = library_[symbol.name] = &symbol;
}

void Session::load_prelude(const std::vector<PreludeIndex::File>& files) {
  for (const PreludeIndex::File& file : files) {
    Script& script = add_script({file.name, std::string(file.text), "", true}, library_, false);
    run(script, true);
    library_ = std::move(script.scope);
    names_.insert(library_.begin(), library_.end());
  }
}

Session::Script& Session::add_script(Source source, Scope scope, bool interactive) {
  if (!source.is_prelude) load_prelude(prelude_.take_for(source.text));
  Script& script = scripts_.emplace_back();
  script.source = std::move(source);
  script.scope = scope;
  script.scope.insert(library_.begin(), library_.end());
  script.statements = parse(script.source);
  const auto use = [&](const ast::Statement& statement) {
    Script& used = load(script.source.folder / statement.name.text, statement.name.span);
    script.uses[&statement] = &used;
    return used.scope;
  };
  Findings findings;
  check(script.statements, script.scope, symbols_, {interactive, use}, findings);
  if (!findings.errors.empty() && !script.source.is_prelude) {
    // The hint for a misspelt name must be able to suggest any word.
    if (const std::vector<PreludeIndex::File> rest = prelude_.take_rest(); !rest.empty()) {
      load_prelude(rest);
      return add_script(script.source, std::move(scope), interactive);
    }
  }
  for (const Error& warning : findings.warnings) output_.warn(warning);
  if (!findings.errors.empty()) throw Errors(std::move(findings.errors));
  return script;
}

Session::Script& Session::load(const fs::path& file, const Span& used_at) {
  const fs::path identity = UseChain::identity(file);
  if (const auto known = files_.find(identity); known != files_.end()) return *known->second;
  loading_.enter(file, used_at);
  const Finally leave{[&] { loading_.leave(); }};
  try {
    Script& script =
        add_script({file.lexically_normal().string(), read_script_(file), file.parent_path()}, library_, false);
    files_read.push_back(file);
    return *(files_[identity] = &script);
  } catch (Error& error) {
    error.locate(used_at);
    throw;
  }
}

Words Session::input_names(std::size_t first_script) const {
  Words names;
  for (std::size_t i = first_script; i < scripts_.size(); ++i) {
    for (const ast::Statement& statement : scripts_[i].statements) {
      if (statement.kind == StatementKind::input) names.push_back(statement.name.text);
    }
  }
  return names;
}

void Session::check_settings() const {
  if (settings.empty()) return;
  const Words inputs = input_names(0);
  for (const auto& [name, text] : settings) {
    if (contains(inputs, name)) continue;
    throw UsageError(fmt::format("--set {0}: the script has no `input {0}`. {1}", name,
                                 inputs.empty() ? "It has no inputs." : suggestion(name, inputs, "Its inputs are")));
  }
}

void Session::check_inputs(std::size_t first_script) const {
  const Words known = input_names(first_script);
  for (const auto& [name, value] : inputs) {
    if (contains(known, name)) continue;
    throw Error(fmt::format("the script has no `input {}`", name),
                known.empty() ? "It has no inputs." : suggestion(name, known, "Its inputs are"));
  }
}

void Session::define(const std::string& name, Value value) {
  const auto in_name = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
  if (name.empty() || !std::ranges::all_of(name, in_name)) throw Error(fmt::format("`{}` cannot be a name", name));
  // A name is a script's own only if a statement defines it.
  Script& script = add_script({name, fmt::format("let {} = []", name), ""}, names_, true);
  script.has_run = true;
  give_value(*script.statements.front().symbol, std::move(value));
  names_ = script.scope;
}

void Session::restore(const std::string& name, Symbol* before) {
  names_.erase(name);
  if (before != nullptr) names_[name] = before;
  names_.insert(library_.begin(), library_.end());
}

void Session::give_value(const Symbol& symbol, Value value) {
  interpreter.define(symbol, std::move(value));
  if (!symbol.in_library()) live_.track(symbol);
}

void Session::free_unreachable() {
  // A script's text stays, for messages to point at. Its copy of the library's names is far larger.
  for (; scripts_tidied_ < scripts_.size(); ++scripts_tidied_) scripts_[scripts_tidied_].scope.clear();
  live_.free_the_rest(interpreter, names_);
}

void Session::warn_of_older_uses(const Symbol& before, const Value& now) {
  const Value* was = before.in_library() ? nullptr : interpreter.value_of(before);
  // A table that is handed over again is seldom new.
  if (was == nullptr || !(was->is_plain() || was->is(Kind::text))) return;
  if (was->kind() == now.kind() && (was->is_plain() ? was->number() == now.number() : was->text() == now.text()))
    return;
  for (const auto& [name, symbol] : names_) {
    if (symbol->in_library() || name == "_" || name == before.name) continue;
    const Span& statement = symbol->definition->span;
    const auto is_inside = [&](const Span& use) {
      return use.source == statement.source && use.begin >= statement.begin && use.end <= statement.end;
    };
    const auto use = std::ranges::find_if(before.uses, is_inside);
    if (use == before.uses.end()) continue;
    return warn(
        Error(*use, fmt::format("`{}` was defined with the earlier `{}`, and still uses it", name, before.name),
              fmt::format("Define `{}` again, or run the script again with the new value as its input.", name)));
  }
}

std::vector<const std::vector<ast::Statement>*> Session::own_scripts() const {
  std::vector<const std::vector<ast::Statement>*> found;
  for (const Script& script : scripts_) {
    if (!script.source.is_prelude) found.push_back(&script.statements);
  }
  return found;
}

void Session::advise_once(const Error& advice) {
  advise_unless_known(advice, std::string::npos, fmt::format("{} {}", advice.message, fmt::join(advice.notes, " ")));
}

void Session::advise(const Error& advice) { advise_unless_known(advice, advice.span.begin, advice.message); }

void Session::advise_unless_known(const Error& advice, std::size_t place, const std::string& words) {
  if (!advice.span.in_user_script() || !advised_.emplace(advice.span.source, place, words).second ||
      says_as_meant(advice.span))
    return;
  DryRun::current != nullptr ? DryRun::current->advice.push_back(advice) : output_.advise(advice);
}

void Session::run_file(const fs::path& file) {
  files_.clear();
  files_saved_.clear();
  const std::size_t first_script = scripts_.size();
  Script& script = load(file, {});
  check_settings();
  check_inputs(first_script);
  run(script, false);
  for (const auto& [name, symbol] : script.scope) {
    if (!symbol->in_library()) names_[name] = symbol;
  }
}

void Session::run_interactive(const std::string& name, std::string text) {
  files_.clear();
  files_saved_.clear();
  Script& script = add_script({name, std::move(text), ""}, names_, true);
  check_settings();
  run(script, false);
  const Scope earlier = std::exchange(names_, std::move(script.scope));
  names_.insert(library_.begin(), library_.end());
  for (const ast::Statement& statement : script.statements) {
    const auto before = statement.kind <= StatementKind::input ? earlier.find(statement.name.text) : earlier.end();
    if (before != earlier.end()) warn_of_older_uses(*before->second, *interpreter.value_of(*statement.symbol));
  }
}

void Session::run(Script& script, bool definitions_only) {
  if (std::exchange(script.has_run, true)) return;
  for (const ast::Statement& statement : script.statements) {
    if (definitions_only && statement.kind > StatementKind::use) continue;
    try {
      execute(statement, script);
    } catch (Error& error) {
      error.locate(statement.span);
      throw;
    }
  }
}

fs::path Session::path_of(const Value& text, const Span& at) const {
  if (!text.is(Kind::text)) throw wrong_kind(at, "a file's name", "text in quotes", text);
  if (!may_name_files) throw Error(at, "this run may not read or write files");
  const Source* origin = text.as<Text>()->origin;
  return ((origin != nullptr ? origin : at.source)->folder / text.text()).lexically_normal();
}

void Session::refuse_if_read(const fs::path& file, const Span& at) const {
  for (const fs::path& input : files_read) {
    std::error_code absent;
    if (!fs::equivalent(file, input, absent)) continue;
    throw Error(at, fmt::format("this would overwrite {}, which this run has read", input.lexically_normal().string()),
                "Save under another name.");
  }
}

const ast::Statement* Session::saver_of(const fs::path& file) const {
  for (const auto& [saved, statement] : files_saved_) {
    if (std::error_code absent; fs::equivalent(file, saved, absent)) return statement;
  }
  return nullptr;
}

void Session::save(const ast::Statement& statement, const Value& value, const Value& name) {
  const fs::path file = path_of(name, statement.detail->span);
  refuse_if_read(file, statement.detail->span);
  const Error replaces(statement.span, "this replaces what the script has already saved to " + file.filename().string(),
                       "For several sheets in one workbook, save a record: save {summary: a, detail: b} to FILE.");
  if (files_saved_.contains(file)) {
    warn(replaces);
  } else if (saver_of(file) != nullptr) {
    advise(replaces);
  }
  output_.save(value, file);
  files_saved_[file] = &statement;
}

Value Session::read_setting(const ast::Statement& input, const Value& fallback, const Script& script) {
  const std::string& text = settings.at(input.name.text);
  std::optional<Value> value;
  if (fallback.is(Kind::text)) {
    value = Value::of_text(text, &command_line_);
  } else if (fallback.is(Kind::number)) {
    value = number_literal(trimmed(text));
  } else if (fallback.is(Kind::date)) {
    value = Date::from_iso(trimmed(text));
  } else if (fallback.is(Kind::truth)) {
    if (text == "true" || text == "false") value = Value::of_truth(text == "true");
  } else {
    const Script& typed = add_script({"--set " + input.name.text, text, ""}, script.scope, true);
    if (typed.statements.size() == 1 && typed.statements[0].kind == StatementKind::expression) {
      value = interpreter.evaluate(*typed.statements[0].value, live_.locals_for(typed.statements[0]));
    }
  }
  if (value && noun(*value) == noun(fallback)) return *value;
  throw UsageError(fmt::format("--set {}={}: it must be {}, like its default, {}", input.name.text, text,
                               noun(fallback), input.value->span.text()));
}

void Session::execute(const ast::Statement& statement, Script& script) {
  if (statement.kind == StatementKind::use) return run(*script.uses.at(&statement), true);
  if (statement.kind == StatementKind::expect) {
    const std::optional<Error> failure = unmet_expectation(interpreter, statement);
    if (failure) ++failed_checks;
    return output_.checked(statement.span, failure);
  }
  const Value value =
      interpreter.evaluate(*statement.value, script.source.is_prelude ? nullptr : live_.locals_for(statement));
  const Value detail = statement.detail ? interpreter.evaluate(*statement.detail, nullptr) : Value::of_text("");
  if (!detail.is(Kind::text)) throw wrong_kind(statement.detail->span, "this", "text in quotes", detail);
  if (statement.kind == StatementKind::expression) give_value(*statement.symbol, value);
  switch (statement.kind) {
    case StatementKind::let: return give_value(*statement.symbol, value);
    case StatementKind::input:
      if (const auto given = inputs.find(statement.name.text); given != inputs.end())
        return give_value(*statement.symbol, checked_input(statement, given->second, value));
      return give_value(*statement.symbol,
                        settings.contains(statement.name.text) ? read_setting(statement, value, script) : value);
    case StatementKind::plot: return output_.plot(detail.text(), value);
    case StatementKind::save: return save(statement, value, detail);
    default: return output_.show(detail.text(), value);
  }
}

}  // namespace accrue
