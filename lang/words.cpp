#include "lang/words.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <utility>

namespace accrue {
namespace {

constexpr std::size_t longest_compared = 80;
constexpr std::size_t most_listed = 24;

// Edit distance in which swapping two neighbours is one slip.
std::size_t slips(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  std::vector<std::size_t> above = row;
  for (std::size_t i = 1; i <= a.size(); ++i) {
    const std::vector<std::size_t> two_above = std::exchange(above, row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({above[j] + 1, row[j - 1] + 1, above[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], two_above[j - 2] + 1);
      }
    }
  }
  return row.back();
}

}  // namespace

std::size_t display_width(std::string_view text) {
  return text.size() - static_cast<std::size_t>(std::count_if(text.begin(), text.end(), continues_character));
}

std::string lower_case(std::string_view text) {
  std::string result(text);
  for (char& c : result) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return result;
}

std::string_view trimmed(std::string_view text) {
  const auto is_space = [](char c) { return c == ' ' || c == '\t' || c == '\n' || c == '\r'; };
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

std::vector<std::size_t> word_starts(std::string_view text, std::string_view phrase) {
  std::vector<std::size_t> places;
  for (std::size_t at = text.find(phrase); at != std::string_view::npos; at = text.find(phrase, at + 1)) {
    if (at == 0 || !is_letter(text[at - 1])) places.push_back(at);
  }
  return places;
}

Words split(std::string_view text, char separator) {
  Words parts;
  while (!text.empty()) {
    const std::size_t end = std::min(text.find(separator), text.size());
    parts.emplace_back(text.substr(0, end));
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return parts;
}

Words wrapped(std::string_view text, std::size_t width) {
  Words lines{""};
  for (const std::string& word : split(text, ' ')) {
    if (!lines.back().empty() && display_width(lines.back()) + 1 + display_width(word) > width) lines.emplace_back();
    lines.back() += (lines.back().empty() ? "" : " ") + word;
  }
  return lines;
}

bool contains(const Words& words, std::string_view word) {
  return std::find(words.begin(), words.end(), word) != words.end();
}

std::string listed(const Words& words, std::string_view last_joint) {
  std::string text;
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (i == most_listed) return fmt::format("{} {} {} more", text, last_joint, words.size() - i);
    if (i > 0) text += i + 1 == words.size() ? fmt::format(" {} ", last_joint) : ", ";
    text += words[i];
  }
  return text;
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string nearest(std::string_view typed, const Words& candidates) {
  const std::string wanted = lower_case(typed.substr(0, longest_compared));
  const std::size_t allowed = (wanted.size() + 1) / 3;
  std::string best;
  std::size_t fewest = allowed + 2;
  for (const std::string& candidate : candidates) {
    const std::string name = lower_case(candidate.substr(0, longest_compared));
    std::size_t distance = slips(wanted, name);
    if (distance > allowed) {
      const bool abbreviates = wanted.size() >= 4 && (name.starts_with(wanted) || name.ends_with(wanted));
      distance = abbreviates ? allowed + 1 : allowed + 2;
    }
    if (distance < fewest) {
      fewest = distance;
      best = candidate;
    }
  }
  return best;
}

std::string suggestion(std::string_view typed, const Words& candidates, std::string_view introduction) {
  const std::string close = nearest(typed, candidates);
  if (!close.empty()) return fmt::format("Did you mean `{}`?", close);
  if (introduction.empty() || candidates.empty()) return {};
  return fmt::format("{} {}.", introduction, listed(candidates));
}

}  // namespace accrue
