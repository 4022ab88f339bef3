#pragma once

#include <ostream>

#include "cli/command.hpp"
#include "cli/held_text.hpp"
#include "runtime/session.hpp"

namespace accrue {

struct Streams {
  std::ostream& results;
  std::ostream& messages;
  bool colour = false;
};

/// Prints a script's results in one format, and its messages apart from them.
class Console final : public Output {
 public:
  Console(const Streams& streams, Format format) : streams_(streams), format_(format) {}

  void show(const std::string& title, const Value& value) override;
  void plot(const std::string& title, const Value& rows) override;
  void save(const Value& value, const std::filesystem::path& file) override;
  void checked(const Span& statement, const std::optional<Error>& failure) override;
  void warn(const Error& warning) override;

  void report(const Error& error, std::string_view severity = "error");
  /// The script ran to its end. JSON is held back until now, so that it is whole or absent.
  void finish();

 private:
  void show_text(const std::string& title, const Value& value);
  void show_json(const std::string& title, const Value& value);
  void show_csv(const Value& value);

  Streams streams_;
  Format format_;
  std::size_t shown_ = 0;
  bool last_was_tall_ = false;
  HeldText json_;
};

}  // namespace accrue
