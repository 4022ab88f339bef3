// Runs Accrue scripts from C++17 or later. Later versions only add to what is here.
#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

/// From Arrow's C stream interface.
struct ArrowArrayStream;

namespace accrue {
inline namespace v1 {

/// An error, a warning or a failed check, in its parts.
struct Diagnostic {
  std::string file;      ///< Empty if it has no place in a script.
  std::size_t line = 0;  ///< From 1, as is `column`.
  std::size_t column = 0;
  std::string message;
  std::string hint;
  std::string text;  ///< All of it, as the `accrue` command would print it.
};

/// A mistake in a script, its data or its settings, or a value read as what it is not.
/// `what()` is the text that the `accrue` command would print.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
  Error(const std::string& text, std::vector<Diagnostic> diagnostics);

  /// One for each mistake.
  [[nodiscard]] std::vector<Diagnostic> diagnostics() const;

 private:
  std::shared_ptr<const std::vector<Diagnostic>> diagnostics_;
};

/// Rows are a `list` of records. `other` is a function, a table, a plan and the like.
enum class Kind { blank, number, truth, date, text, list, record, other };

struct Date {
  int year = 0;
  int month = 0;
  int day = 0;
};

class Argument;
using NamedArguments = std::vector<std::pair<std::string, Argument>>;

/// Cheap to copy, and good for as long as it is kept, even after its `Script` has gone.
class Value {
 public:
  // Moving copies, so that no value is ever left empty.
  Value(const Value&) = default;
  Value& operator=(const Value&) = default;

  [[nodiscard]] Kind kind() const;

  [[nodiscard]] double number() const;
  [[nodiscard]] bool truth() const;
  [[nodiscard]] Date date() const;
  [[nodiscard]] std::string text() const;

  [[nodiscard]] std::size_t size() const;
  /// An item of a list, counted from 0.
  [[nodiscard]] Value operator[](std::size_t index) const;
  /// A whole list, which is much faster than item by item.
  [[nodiscard]] std::vector<Value> items() const;
  /// A list that holds only numbers. A blank is an error.
  [[nodiscard]] std::vector<double> numbers() const;

  /// A field of a record, or a column of rows.
  [[nodiscard]] Value operator[](std::string_view field) const;
  [[nodiscard]] std::vector<std::string> field_names() const;

  /// As `show` prints it.
  [[nodiscard]] std::string printed() const;
  /// As a report shows it, for the classes of `style_sheet`.
  [[nodiscard]] std::string html(const std::string& title = "") const;
  /// The chart that `plot` draws of rows, as an `<svg>` element.
  [[nodiscard]] std::string chart(const std::string& title = "") const;

  /// Whether it is a list of records.
  [[nodiscard]] bool is_rows() const;
  /// Those of `field_names` that `show` prints.
  [[nodiscard]] std::vector<std::string> shown_names() const;
  /// Fills `stream` with the shown columns of rows. The caller releases it, and it may outlive the script.
  /// Text is `large_string`, or `string_view` for a reader that would otherwise have to convert it.
  void to_frame(ArrowArrayStream& stream, bool text_as_views = false) const;

  [[nodiscard]] bool is_function() const;
  [[nodiscard]] Value call(const std::vector<Argument>& values) const;
  [[nodiscard]] Value call(const std::vector<Argument>& values, const NamedArguments& named) const;

 private:
  friend class Argument;
  friend class Script;
  struct Hidden;
  explicit Value(std::shared_ptr<const Hidden> hidden);
  std::shared_ptr<const Hidden> hidden_;
};

/// What a program hands to a script: an input, or an argument of a function.
class Argument {
 public:
  /// A blank.
  Argument();
  // NOLINTBEGIN(google-explicit-constructor)
  /// NaN is a blank, and an infinity is an error.
  Argument(double number);
  Argument(int number);
  Argument(bool truth);
  Argument(Date date);
  /// In UTF-8. As a path, it starts from the current folder.
  Argument(std::string text);
  Argument(const char* text);
  /// Another script's value is copied, so it cannot hold a function, a plan, a table or the like.
  Argument(const Value& value);
  // NOLINTEND(google-explicit-constructor)
  [[nodiscard]] static Argument list(std::vector<Argument> items);
  [[nodiscard]] static Argument record(const NamedArguments& fields);
  /// Reads and releases the stream. The rows may stand for a file of rows, which messages call `name`.
  [[nodiscard]] static Argument frame(ArrowArrayStream& stream, const std::string& name);

  Argument(const Argument&) = default;
  Argument& operator=(const Argument&) = default;

 private:
  friend class Script;
  friend class Value;
  struct Hidden;
  explicit Argument(std::shared_ptr<const Hidden> hidden);
  std::shared_ptr<const Hidden> hidden_;
};

/// How far a long piece of work has got. `total` is 0 when that is not known.
struct Activity {
  std::string label;
  std::size_t done = 0;
  std::size_t total = 0;
};

/// The CSS for `Value::html`.
[[nodiscard]] std::string style_sheet();

struct Shown {
  std::string title;  ///< Empty if it has none.
  Value value;
};

/// What one run showed and checked, as `Script::shown`, `plotted` and `failures` give it.
struct RunResults {
  std::vector<Shown> shown;
  std::vector<bool> plotted;
  std::vector<Diagnostic> failures;
};

struct Options {
  /// For each `input` to override, what would follow `--set NAME=`.
  std::map<std::string, std::string> settings;
  /// As `--tables`.
  std::filesystem::path tables;
};

/// A script that has run to its end. It prints nothing, but `save` does write its file.
class Script {
 public:
  [[nodiscard]] static Script run_file(const std::filesystem::path& file, const Options& options = {});
  /// As `accrue eval`: a bare expression is shown, and paths start from the current folder.
  [[nodiscard]] static Script run_text(std::string_view text, const Options& options = {});

  /// One that has run nothing yet.
  [[nodiscard]] static Script empty(const Options& options = {});

  Script(const Script&) = default;
  Script& operator=(const Script&) = default;

  // These add to the script's names, and every copy sees them. What it has shown and checked starts afresh.
  void run_more_file(const std::filesystem::path& file, const NamedArguments& inputs = {});
  /// The text sees each of `names`, which also sets an `input` of that name. Errors call the text `title`.
  void run_more_text(std::string_view text, const NamedArguments& names = {}, const std::string& title = "script",
                     bool keeps_names = false);
  // Threads that share a script take turns, so by the time that one calls `shown`, another may have run. These give a
  // run its own results. They fill `results` even when they throw.
  void run_more_file(const std::filesystem::path& file, const NamedArguments& inputs, RunResults& results);
  void run_more_text(std::string_view text, const NamedArguments& names, const std::string& title, bool keeps_names,
                     RunResults& results);

  /// While a call on this script or its values waits, its thread calls `watcher` every 50 ms.
  /// To stop the work, throw: the call passes the exception on, and the script can still be used.
  void watch(std::function<void(const Activity&)> watcher);

  /// The value of a name that the script defines.
  [[nodiscard]] Value operator[](std::string_view name) const;
  /// In alphabetical order.
  [[nodiscard]] std::vector<std::string> names() const;
  /// Of the latest run, on any thread.
  [[nodiscard]] RunResults results() const;
  /// What `show` and `plot` were given, in order.
  [[nodiscard]] std::vector<Shown> shown() const;
  /// For each of `shown`, whether it came from `plot`.
  [[nodiscard]] std::vector<bool> plotted() const;
  /// The message of each `expect` that did not hold. These are not thrown.
  [[nodiscard]] std::vector<std::string> failed_checks() const;
  [[nodiscard]] std::vector<std::string> warnings() const;
  /// `failed_checks`, in their parts.
  [[nodiscard]] std::vector<Diagnostic> failures() const;
  /// The warnings that have not been taken yet. Reading a field or calling a function can bring more.
  [[nodiscard]] std::vector<Diagnostic> take_warnings();
  /// Only those that the calling thread's own calls brought.
  [[nodiscard]] std::vector<Diagnostic> take_own_warnings();

 private:
  struct Hidden;
  explicit Script(std::shared_ptr<Hidden> hidden);
  std::shared_ptr<Hidden> hidden_;
};

}  // namespace v1
}  // namespace accrue
