#include "lang/error.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "lang/words.hpp"

namespace accrue {
namespace {

constexpr std::size_t excerpt_reach = 100;

std::string printable(std::string_view text) {
  std::string result(text);
  std::replace_if(
      result.begin(), result.end(), [](char c) { return static_cast<unsigned char>(c) < ' '; }, ' ');
  return result;
}

std::string excerpt(const Span& span) {
  const std::string_view line = span.line_text();
  const std::size_t at = span.text_before_in_line().size();
  std::size_t from = at > excerpt_reach ? at - excerpt_reach : 0;
  std::size_t to = std::min(line.size(), at + excerpt_reach);
  while (from < at && continues_character(line[from])) ++from;
  while (to < line.size() && continues_character(line[to])) ++to;

  const std::string number = std::to_string(span.line());
  const std::string_view marked = line.substr(at, std::min(span.end - span.begin, to - at));
  return fmt::format("  {} | {}\n  {} | {}{}\n", number, printable(line.substr(from, to - from)),
                     std::string(number.size(), ' '), std::string(display_width(line.substr(from, at - from)), ' '),
                     std::string(std::max<std::size_t>(1, display_width(marked)), '^'));
}

}  // namespace

Error::Error(Span span, std::string message, std::string hint)
    : span(span), message(std::move(message)), hint(std::move(hint)) {}

Error::Error(std::string message, std::string hint) : message(std::move(message)), hint(std::move(hint)) {}

void Error::locate(const Span& place) {
  if (!span.in_user_script() && place.source != nullptr) span = place;
}

void Error::count_the_rest(std::size_t count, std::string_view noun) {
  if (count > most_listed) notes.push_back("and " + counted(count - most_listed, fmt::format("more {}", noun)));
}

std::vector<Error> errors_of(const std::exception& fault) {
  if (const auto* error = dynamic_cast<const Error*>(&fault)) return {*error};
  if (const auto* errors = dynamic_cast<const Errors*>(&fault)) return errors->all;
  if (dynamic_cast<const std::bad_alloc*>(&fault) != nullptr) return {Error("there is not enough memory to go on")};
  return {Error(fault.what())};
}

std::string render(const Error& error, std::string_view severity, bool colour) {
  const bool placed = error.span.source != nullptr;
  std::string text = placed ? error.span.place() + ": " : "";
  text += colour ? fmt::format("\x1b[1;31m{}\x1b[0m", severity) : std::string(severity);
  text += fmt::format(": {}\n", error.message);
  if (placed) text += excerpt(error.span);
  for (const std::string& note : error.notes) text += fmt::format("  {}\n", note);
  if (!error.hint.empty()) text += fmt::format("  {}\n", error.hint);
  return text;
}

}  // namespace accrue
