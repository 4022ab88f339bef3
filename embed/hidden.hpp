// What lies behind the classes of the public header.
#pragma once

#include <mutex>
#include <thread>

#include "runtime/collections.hpp"
#include "runtime/script_thread.hpp"
#include "runtime/session.hpp"
#include "runtime/text_list.hpp"
#include "stdlib/builtins/library.hpp"
#include "stdlib/io/charts/chart.hpp"
#include "stdlib/io/document/html.hpp"
#include "stdlib/io/document/shown_html.hpp"
#include "stdlib/io/frames/frame.hpp"
#include "stdlib/io/printing/printing.hpp"
#include "stdlib/io/saving.hpp"
#include "stdlib/io/text_file.hpp"

/// The public header reuses these names, so it comes after them, and after every header that uses them.
namespace accrue::inner {
using accrue::Date;
using accrue::Error;
using accrue::Kind;
using accrue::Value;
}  // namespace accrue::inner

#include <accrue/accrue.hpp>

namespace accrue::inner {

/// Does `work` on a script's thread, and turns every fault into the public `Error`.
void with_public_errors(const std::function<void()>& work, const Watcher& watcher = {});
[[noreturn]] void throw_public(const std::vector<Error>& errors);

/// What the program's own text and calls are written in. Its paths start from the current folder.
const Source& host_source();

/// A session, and all that its script gave out.
class Recording : private Output {
 public:
  Recording() : session(*this, read_script_file) {}

  /// Does anything that may run the script's code, as reading a list or a field can: on a deep stack, for one
  /// thread at a time, and with every fault turned into the public `Error`.
  void guarded(const std::function<void()>& work);

  struct Run {
    Fields shown;
    std::vector<bool> plotted;
    std::vector<Diagnostic> failures;
  };
  struct Log {
    Run latest;
    std::vector<Diagnostic> warnings;
    /// Each with the thread whose call brought it.
    std::vector<std::pair<Diagnostic, std::thread::id>> untaken;
    std::function<void(const Activity&)> watcher;
  };
  /// Any thread may use the log, even while the script runs.
  template <class Use>
  auto with_log(const Use& use) {
    const std::scoped_lock lock(log_mutex_);
    return use(log_);
  }

  Session session;

 private:
  void show(const std::string& title, const Value& value) override;
  void plot(const std::string& title, const Value& rows) override;
  void save(const Value& value, const std::filesystem::path& file) override;
  void checked(const Span& statement, const std::optional<Error>& failure) override;
  void warn(const Error& warning) override;

  std::timed_mutex turn_;
  std::atomic<std::thread::id> whose_turn_;
  std::mutex log_mutex_;
  Log log_;
};

}  // namespace accrue::inner

namespace accrue {
inline namespace v1 {

struct Script::Hidden final : inner::Recording, std::enable_shared_from_this<Script::Hidden> {
  /// One run of a file or of text, with these values for its inputs.
  void run(const NamedArguments& inputs, RunResults& results, const std::function<void()>& start);
  [[nodiscard]] RunResults latest_results();
};

struct Argument::Hidden {
  /// As a value for that script. It may wait for another script, so it is called before `guarded`.
  [[nodiscard]] inner::Value value_for(const inner::Recording& recording) const;

  inner::Value plain;
  std::optional<Value> borrowed;
  std::optional<std::vector<Argument>> parts;  ///< Of a list or a record.
  std::optional<Words> names;
  std::size_t depth = 0;
};

struct Value::Hidden {
  /// Throws the public `Error` unless the value is of this kind.
  [[nodiscard]] const inner::Value& require(inner::Kind kind) const;
  [[nodiscard]] Value wrap(inner::Value part) const;

  std::shared_ptr<inner::Recording> recording;  ///< First, so that it outlives the value.
  inner::Value value;
};

}  // namespace v1
}  // namespace accrue
