#include "lang/syntax_hints.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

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
  return span;
}

std::string described(std::string_view token) {
  if (token.empty()) return "the end of the script";
  if (token == "\n") return "the end of the line";
  if (static_cast<unsigned char>(token.front()) < ' ') return "a control character";
  return fmt::format("`{}`", token);
}

}  // namespace

Error syntax_error(const Span& at, std::string_view expected) {
  Span found = at;
  found.begin = std::min(at.source->text.find_first_not_of(" \t", at.begin), at.source->text.size());
  found = token_at(found);
  return {found, fmt::format("expected {}, but found {}", expected, described(found.text()))};
}

}  // namespace accrue
