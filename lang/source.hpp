// A script's text, and places in it.
#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

namespace accrue {

/// The text of one script, in UTF-8 with "\n" line ends.
struct Source {
  std::string name;
  std::string text;
  std::filesystem::path folder;  ///< What the paths written in it are relative to.
  bool is_prelude = false;
};

struct Span {
  const Source* source = nullptr;
  std::size_t begin = 0;
  std::size_t end = 0;

  [[nodiscard]] std::string_view text() const;
  /// The text without its comments, and with one space wherever it has a break.
  [[nodiscard]] std::string on_one_line() const;
  [[nodiscard]] Span through(const Span& last) const { return {source, begin, last.end}; }
  [[nodiscard]] bool in_user_script() const { return source != nullptr && !source->is_prelude; }

  [[nodiscard]] std::size_t line() const;
  [[nodiscard]] std::size_t column() const;
  [[nodiscard]] std::string_view line_text() const;
  [[nodiscard]] std::string_view text_before_in_line() const;
  /// "file:line:column"
  [[nodiscard]] std::string place() const;
};

}  // namespace accrue
