#include "cli/check.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "lang/name_warnings.hpp"
#include "lang/parser.hpp"
#include "lang/walk.hpp"
#include "stdlib/builtins/library.hpp"
#include "stdlib/builtins/result_fields.hpp"
#include "stdlib/io/text_file.hpp"
#include "stdlib/valuation/model/static_check.hpp"

namespace accrue {
namespace {

namespace fs = std::filesystem;
using Body = std::function<Value(const Arguments&)>;

Value leave_unread(const Arguments& given) {
  if (given.has("on")) static_cast<void>(given.of_kind("on", Kind::date));
  if (given.has("file") && !given["file"].has_formulas() && !given["file"].is(Kind::list)) {
    const fs::path file = given.interpreter().session.path_of(given["file"], given.span("file"));
    std::error_code ignored;
    if (DryRun::current != nullptr && !fs::exists(file, ignored)) {
      DryRun::current->warnings.emplace_back(given.span("file"), fmt::format("there is no file {}", file.string()));
    }
  }
  throw NeedsData();
}

/// What a built-in function does in a dry run, or nothing if it does the same as ever.
Body dry_body(const Builtin& builtin) {
  const Signature& signature = builtin.signature();
  if (signature.find("file") != Signature::npos || signature.name == "soa") return leave_unread;
  if (signature.name != "fail") return nullptr;
  return [body = builtin.definition.body](const Arguments& given) {
    try {
      return body(given);
    } catch (const Error& error) {
      throw Refusal(error);
    }
  };
}

class Checker {
 public:
  explicit Checker(Session& session) : session_(session), run_(session.interpreter) {
    for (const auto& [name, symbol] : session.names()) {
      while (symbols_.size() <= symbol->slot) symbols_.add("");  // The library holds these slots.
      const Value* value = session.interpreter.value_of(*symbol);
      const auto* builtin = value != nullptr ? value->as<Builtin>() : nullptr;
      if (builtin == nullptr || !dry_body(*builtin)) continue;
      BuiltinDefinition definition = builtin->definition;
      definition.body = dry_body(*builtin);
      replaced_.push_back(*value);  // The symbol points at its signature.
      session.interpreter.define(*symbol, std::make_shared<Builtin>(std::move(definition), builtin->topic));
    }
  }

  Findings check_files(const Words& files, const Streams& streams) {
    std::vector<const Script*> asked;
    for (const std::string& file : files) asked.push_back(&load(file, {}));
    std::vector<const Statements*> all;
    for (const Script& script : scripts_) all.push_back(&script.statements);
    for (const Script* script : asked) {
      // A misspelt use would make its name look unused.
      if (!script->names_are_sound) continue;
      for (const Error& warning : name_warnings(script->statements, all)) run_.warnings.push_back(warning);
    }
    for (const Error& advice : run_.advice) {
      if (!streams.withholds(advice)) run_.warnings.push_back(advice);
    }
    return {run_.errors, run_.warnings};
  }

 private:
  struct Script {
    Source source;
    Statements statements;
    Scope scope;
    bool has_names = false;
    bool names_are_sound = false;
  };

  Script& load(const fs::path& file, const Span& used_at) {
    const fs::path identity = UseChain::identity(file);
    if (const auto known = files_.find(identity); known != files_.end()) return *known->second;
    loading_.enter(file, used_at);
    Script& script = scripts_.emplace_back();
    try {
      script.source = {file.lexically_normal().string(), read_script_file(file), file.parent_path()};
      script.statements = parse(script.source);
      examine(script);
    } catch (Error& error) {
      error.locate(used_at);
      run_.report(error);
    } catch (const Errors& errors) {
      for (const Error& error : errors.all) run_.report(error);
    } catch (const NeedsData&) {
      script.statements.clear();  // Without the names of a script that it uses, all else would be a false alarm.
    }
    loading_.leave();
    return *(files_[identity] = &script);
  }

  void examine(Script& script) {
    const auto use = [&](const ast::Statement& statement) {
      const Script& used = load(script.source.folder / statement.name.text, statement.name.span);
      if (!used.has_names) throw NeedsData();
      return used.scope;
    };
    Findings findings;
    script.scope = session_.names();
    check(script.statements, script.scope, symbols_, {false, use}, findings);
    script.has_names = true;
    script.names_are_sound = findings.errors.empty();
    run_.errors.insert(run_.errors.end(), findings.errors.begin(), findings.errors.end());
    run_.warnings.insert(run_.warnings.end(), findings.warnings.begin(), findings.warnings.end());

    std::vector<Value> values;
    for (const ast::Statement& statement : script.statements) {
      const bool is_wrong = std::any_of(findings.errors.begin(), findings.errors.end(),
                                        [&](const Error& error) { return ast::is_within(error.span, statement.span); });
      const Value value = is_wrong || !statement.value ? DryRun::unknown() : attempt(statement);
      if (statement.symbol != nullptr) session_.interpreter.define(*statement.symbol, value);
      values.push_back(value);
    }
    for (const Value& value : values) rehearse_alone(value.share<Block>());
    for (const ast::Statement& statement : script.statements) {
      if (statement.value) run_.explore(*statement.value);
    }
    Findings fields;
    for (const ast::Statement& statement : script.statements) {
      if (statement.value) find_mistyped_fields(*statement.value, fields);
      if (statement.detail) find_mistyped_fields(*statement.detail, fields);
    }
    for (const Error& error : fields.errors) run_.report(error);
    run_.advice.insert(run_.advice.end(), fields.warnings.begin(), fields.warnings.end());
  }

  Value attempt(const ast::Statement& statement) {
    Value value = run_.attempt(*statement.value);
    if (!statement.detail) return value;
    const Value detail = run_.attempt(*statement.detail);
    if (statement.kind != ast::Statement::Kind::expect && !detail.is(Kind::text) && !DryRun::is_unknown(detail)) {
      run_.report(wrong_kind(statement.detail->span, "this", "text in quotes", detail));
    }
    return value;
  }

  void rehearse_alone(const std::shared_ptr<const Block>& block) {
    if (!block) return;
    const auto as = [&](ast::BlockKind kind) { return block->block_kind == kind ? block : nullptr; };
    check_statically(
        {&session_.interpreter, as(ast::BlockKind::plan), as(ast::BlockKind::basis), as(ast::BlockKind::method)}, run_);
  }

  Session& session_;
  DryRun run_;
  Symbols symbols_;
  std::vector<Value> replaced_;
  std::deque<Script> scripts_;
  std::map<fs::path, Script*> files_;
  UseChain loading_;
};

}  // namespace

void find_mistakes(const Words& files, const Streams& streams, const FindingReader& read) {
  Console console(streams, Format::text);
  Session session(console, [](const fs::path& file) { return read_script_file(file); });
  install_library(session);
  session.load_whole_prelude();
  Checker checker(session);
  const Findings findings = checker.check_files(files, streams);

  // In the order of the text. An error outranks a warning at the same place.
  std::map<std::tuple<std::string, std::size_t, std::string>, std::pair<const Error*, const char*>> sorted;
  const auto add = [&](const Error& error, const char* severity) {
    const bool placed = error.span.source != nullptr;
    sorted.try_emplace({placed ? error.span.source->name : "", error.span.begin, error.message}, &error, severity);
  };
  for (const Error& error : findings.errors) add(error, "error");
  for (const Error& warning : findings.warnings) add(warning, "warning");
  for (const auto& [place, found] : sorted) read(*found.first, found.second);
}

RunOutcome check_scripts(const Command& command, const Streams& streams) {
  std::size_t errors = 0;
  std::size_t warnings = 0;
  find_mistakes(command.paths, streams, [&](const Error& finding, std::string_view severity) {
    ++(severity == "error" ? errors : warnings);
    streams.messages << render(finding, severity, streams.colour);
  });
  streams.results << fmt::format("{}, {}\n", counted(errors, "error"), counted(warnings, "warning"));
  return judged({.status = errors == 0 ? exit_status::success : exit_status::fault, .warnings = warnings}, command,
                streams);
}

}  // namespace accrue
