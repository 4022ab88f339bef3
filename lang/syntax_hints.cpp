#include "lang/syntax_hints.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "lang/corrections.hpp"
#include "lang/words.hpp"

namespace accrue {
namespace {

bool in_word(char c) {
  const auto byte = static_cast<unsigned char>(c);
  return std::isalnum(byte) != 0 || c == '_' || byte >= 0x80U;
}

Span token_at(Span span) {
  constexpr std::size_t longest = 40;
  const std::string& text = span.source->text;
  span.end = span.begin;
  while (span.end < text.size() && span.end - span.begin < longest && in_word(text[span.end])) ++span.end;
  if (span.end == span.begin && span.end < text.size()) ++span.end;
  while (span.end < text.size() && continues_character(text[span.end])) ++span.end;
  return span;
}

std::string described(std::string_view token) {
  if (token.empty()) return "the end of the script";
  if (token == "\n") return "the end of the line";
  if (static_cast<unsigned char>(token.front()) < ' ') return "a control character";
  return fmt::format("`{}`", token);
}

/// What someone who wrote this most likely meant.
std::string hint_for(const Span& found, std::string_view expected) {
  const std::string_view rest = std::string_view(found.source->text).substr(found.begin);
  const std::string_view before = found.text_before_in_line();
  const auto starts = [&](std::initializer_list<std::string_view> signs) {
    return std::any_of(signs.begin(), signs.end(), [&](std::string_view sign) { return rest.starts_with(sign); });
  };
  const bool digit_next = rest.size() > 1 && is_digit(rest[1]);

  if (expected == "`else`") return "Every `if` has a value either way: if a then b else c.";
  if (expected == "a name" && contains(reserved_words(), found.text()))
    return "That word is reserved. Choose another name.";
  if (std::string line = corrected_syntax(found); !line.empty()) return line;
  if (starts({"&", "||"})) return "Write `and` and `or`.";
  if (starts({"!"}) && !starts({"!="})) return "Write `not`.";
  if (starts({"'", "“", "‘"})) return "Text goes in straight double quotes: \"like this\".";
  if (starts({"$", "£", "€"})) return "Write an amount with no currency sign: 50_000.";
  if (starts({"//", "/*"}) || (starts({"/"}) && before.ends_with('/'))) return "A comment starts with #.";
  if (starts({"*"}) && before.ends_with('*')) return "A power is written with ^.";
  if (starts({">"}) && before.ends_with('<')) return "Write != for \"is not equal to\".";
  if (starts({"%"})) return "Write a percentage with no space, as in 5%. For a remainder, use mod(x, divisor).";
  if (starts({","}) && digit_next && !before.empty() && is_digit(before.back())) {
    return "Thousands are separated with _, as in 50_000.";
  }
  if (starts({"."}) && digit_next) return "A number starts with a digit: 0.5.";
  if (starts({"="}) && !starts({"==", "=>"})) {
    return "Compare with ==, name a value with `let x = 1`, and give an option as `name: value`.";
  }
  if (starts({"+", "*", "/", "^"}) && trimmed(before).empty()) {
    return "To continue a line, put the operator at the end of the line before.";
  }
  return "";
}

}  // namespace

Error syntax_error(const Span& at, std::string_view expected) {
  Span found = at;
  found.begin = std::min(at.source->text.find_first_not_of(" \t", at.begin), at.source->text.size());
  found = token_at(found);
  return {found, fmt::format("expected {}, but found {}", expected, described(found.text())),
          hint_for(found, expected)};
}

const Words& reserved_words() {
  static const Words words = split("let if then else and or not for in with true false", ' ');
  return words;
}

}  // namespace accrue
