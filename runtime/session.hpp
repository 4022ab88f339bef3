// Loads scripts and runs their statements.
#pragma once

#include <deque>
#include <filesystem>
#include <map>
#include <set>

#include "lang/checker.hpp"
#include "lang/use_chain.hpp"
#include "runtime/interpreter.hpp"
#include "runtime/live_values.hpp"
#include "runtime/prelude_index.hpp"

namespace accrue {

/// Where a script's results go.
class Output {
 public:
  virtual ~Output() = default;
  virtual void show(const std::string& title, const Value& value) = 0;
  virtual void plot(const std::string& title, const Value& rows) = 0;
  virtual void save(const Value& value, const std::filesystem::path& file) = 0;
  /// An `expect` statement, with its failure if it did not hold.
  virtual void checked(const Span& statement, const std::optional<Error>& failure) = 0;
  virtual void warn(const Error& warning) = 0;
  /// A warning that a golden file may be too old to hold.
  virtual void advise(const Error& advice) { warn(advice); }
};

/// The command line is wrong, not the script.
struct UsageError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// The scripts of one run, and the names they define. Values must not outlive it.
class Session {
 public:
  using ScriptReader = std::function<std::string(const std::filesystem::path&)>;

  Session(Output& output, ScriptReader read_script)
      : interpreter(*this), output_(output), read_script_(std::move(read_script)) {}

  /// These two make the library, which every script sees.
  void add_builtin(const std::shared_ptr<Builtin>& builtin);
  void add_prelude(std::string name, std::string_view text) { prelude_.add({std::move(name), text}); }
  /// A file of the prelude is loaded when a script names a word of it. This loads the rest, for `names` to list.
  void load_whole_prelude() { load_prelude(prelude_.take_rest()); }

  void run_file(const std::filesystem::path& file);
  /// Statements typed at a prompt, which see the names so far. A bare expression is shown. After an
  /// error the names are as they were.
  void run_interactive(const std::string& name, std::string text);

  /// Gives a name a value, as `let` does at a prompt.
  void define(const std::string& name, Value value);
  /// Makes a name stand for what it did before, or with null for nothing.
  void restore(const std::string& name, Symbol* before);
  /// Between runs, frees what only the names that are gone still held, such as the census of an earlier run.
  void free_unreachable();

  /// Values never change, so a basis keeps the rate that it was defined with when that name is given another.
  void warn_of_older_uses(const Symbol& before, const Value& now);

  /// Where a path that a script gave as text points.
  [[nodiscard]] std::filesystem::path path_of(const Value& text, const Span& at) const;
  /// Fails if writing the file would destroy one of `files_read`, under whatever name.
  void refuse_if_read(const std::filesystem::path& file, const Span& at = {}) const;
  /// The statement of the latest run that saved this file, under whatever name, or null.
  [[nodiscard]] const ast::Statement* saver_of(const std::filesystem::path& file) const;
  [[nodiscard]] const Scope& names() const { return names_; }
  /// The statements of every script but the prelude's.
  [[nodiscard]] std::vector<const std::vector<ast::Statement>*> own_scripts() const;
  void warn(const Error& warning) { output_.warn(warning); }
  /// Warns of what is legal but probably wrong, once for each place however often it is met. A line with the
  /// comment `# as meant` gets no advice.
  void advise(const Error& advice);
  /// The same, but only at the first place where it is met, as for a fault in data that several questions are given.
  void advise_once(const Error& advice);
  /// Forgets what was advised in a source that stands for a new place each time.
  void advise_afresh(const Source& source) {
    std::erase_if(advised_, [&](const auto& advice) { return std::get<0>(advice) == &source; });
  }

  Interpreter interpreter;
  std::map<std::string, std::string> settings;  ///< From --set.
  std::map<std::string, Value> inputs;          ///< The same, from a program that has them as values.
  std::filesystem::path tables_folder;          ///< From --tables.
  std::vector<std::filesystem::path> files_read;
  std::size_t failed_checks = 0;
  std::size_t searches = 0;    ///< The calls of `solve` and `minimize` that are under way.
  bool may_name_files = true;  ///< Otherwise `path_of` fails, so no data is read and nothing is saved.

 private:
  struct Script {
    Source source;
    std::vector<ast::Statement> statements;
    Scope scope;
    std::map<const ast::Statement*, Script*> uses;
    bool has_run = false;
  };

  void advise_unless_known(const Error& advice, std::size_t place, const std::string& words);
  void load_prelude(const std::vector<PreludeIndex::File>& files);
  Script& add_script(Source source, Scope scope, bool interactive);
  Script& load(const std::filesystem::path& file, const Span& used_at);
  [[nodiscard]] Words input_names(std::size_t first_script) const;
  void check_settings() const;
  void check_inputs(std::size_t first_script) const;
  void run(Script& script, bool definitions_only);
  void execute(const ast::Statement& statement, Script& script);
  void give_value(const Symbol& symbol, Value value);
  void save(const ast::Statement& statement, const Value& value, const Value& name);
  Value read_setting(const ast::Statement& input, const Value& fallback, const Script& script);

  Output& output_;
  ScriptReader read_script_;
  Symbols symbols_;
  PreludeIndex prelude_;
  Scope library_;
  Scope names_;
  std::deque<Script> scripts_;
  std::map<std::filesystem::path, Script*> files_;
  std::size_t scripts_tidied_ = 0;
  LiveValues live_;
  std::map<std::filesystem::path, const ast::Statement*> files_saved_;
  std::set<std::tuple<const Source*, std::size_t, std::string>> advised_;
  UseChain loading_;
  Source command_line_{"--set", "", "", false};
};

}  // namespace accrue
