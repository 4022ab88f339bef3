#include "lang/source.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "lang/words.hpp"

namespace accrue {

std::string_view Span::text() const { return std::string_view(source->text).substr(begin, end - begin); }

std::string Span::on_one_line() const {
  std::string line;
  bool in_text = false;
  const std::string_view whole = text();
  for (std::size_t i = 0; i < whole.size(); ++i) {
    if (!in_text && whole[i] == '#') i = std::min(whole.find('\n', i), whole.size());
    if (i == whole.size()) break;
    const bool is_break = !in_text && (whole[i] == ' ' || whole[i] == '\t' || whole[i] == '\n');
    if (!is_break || !line.ends_with(' ')) line += is_break ? ' ' : whole[i];
    if (whole[i] == '"') in_text = !in_text;
    if (whole[i] == '\\' && i + 1 < whole.size()) line += whole[++i];
  }
  return line;
}

std::size_t Span::line() const {
  const std::string_view before = std::string_view(source->text).substr(0, begin);
  return 1 + static_cast<std::size_t>(std::count(before.begin(), before.end(), '\n'));
}

std::string_view Span::text_before_in_line() const {
  const std::string_view before = std::string_view(source->text).substr(0, begin);
  return before.substr(before.rfind('\n') + 1);
}

std::size_t Span::column() const { return 1 + display_width(text_before_in_line()); }

std::string_view Span::line_text() const {
  const std::string_view rest = std::string_view(source->text).substr(begin - text_before_in_line().size());
  return rest.substr(0, rest.find('\n'));
}

std::string Span::place() const { return fmt::format("{}:{}:{}", source->name, line(), column()); }

}  // namespace accrue
