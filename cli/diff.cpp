#include "cli/diff.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

#include "lang/literals.hpp"
#include "lang/words.hpp"

namespace accrue {
namespace {

constexpr std::size_t most_lines = 60;
constexpr std::size_t context = 2;
constexpr std::size_t reach = 200;

/// How many lines to skip on each side, as few as can be, for the two to agree again.
std::pair<std::size_t, std::size_t> skips(const Words& before, std::size_t i, const Words& after, std::size_t j) {
  for (std::size_t distance = 1; distance <= reach; ++distance) {
    for (std::size_t removed = 0; removed <= distance; ++removed) {
      const std::size_t added = distance - removed;
      if (i + removed < before.size() && j + added < after.size() && before[i + removed] == after[j + added]) {
        return {removed, added};
      }
    }
  }
  return {std::min<std::size_t>(1, before.size() - i), std::min<std::size_t>(1, after.size() - j)};
}

struct Line {
  char sign;
  std::size_t number;
  std::string_view text;
};

std::vector<Line> aligned(const Words& before, const Words& after) {
  std::vector<Line> lines;
  const auto take = [&](char sign, const Words& side, std::size_t& at, std::size_t count) {
    for (; count > 0; --count, ++at) lines.push_back({sign, at + 1, side[at]});
  };
  for (std::size_t i = 0, j = 0; i < before.size() || j < after.size();) {
    if (i < before.size() && j < after.size() && before[i] == after[j]) {
      take(' ', after, j, 1);
      ++i;
      continue;
    }
    const auto [removed, added] = skips(before, i, after, j);
    take('-', before, i, removed);
    take('+', after, j, added);
  }
  return lines;
}

struct Figure {
  std::string_view text;
  double value = std::nan("");
  std::size_t digits = 0;
  bool has_point = false;
};

/// A number, or else one character.
Figure take_figure(std::string_view& text) {
  Figure figure{text.substr(0, 1)};
  if (is_digit(text.front())) {
    const Decimal number = leading_decimal(text);
    figure.text = text.substr(0, number.length);
    if (number.value) figure.value = *number.value;
    figure.digits = static_cast<std::size_t>(std::ranges::count_if(figure.text, is_digit));
    figure.has_point = figure.text.find('.') != std::string_view::npos;
  }
  text.remove_prefix(figure.text.size());
  return figure;
}

}  // namespace

std::string line_diff(std::string_view before, std::string_view after) {
  const Words old_lines = split(before, '\n');
  const Words new_lines = split(after, '\n');
  const std::vector<Line> lines = aligned(old_lines, new_lines);
  const auto differs = [](const Line& line) { return line.sign != ' '; };
  const auto differing = static_cast<std::size_t>(std::ranges::count_if(lines, differs));
  std::string text;
  std::size_t shown = 0;
  std::size_t next = 0;
  for (std::size_t i = 0; i < lines.size() && shown < most_lines; ++i) {
    const std::size_t first = i - std::min(i, context);
    const std::size_t end = std::min(i + context + 1, lines.size());
    if (std::ranges::none_of(std::span(lines).subspan(first, end - first), differs)) continue;
    const Line& line = lines[i];
    if (!text.empty() && i != next) text += "   ...\n";
    const bool unseen = differs(line) && (line.text.ends_with(' ') || line.text.ends_with('\t'));
    text += fmt::format("{} {:4} | {}{}\n", line.sign, line.number, line.text, unseen ? "<- ends in a space" : "");
    if (differs(line)) ++shown;
    next = i + 1;
  }
  if (differing > shown) text += fmt::format("and {} more\n", counted(differing - shown, "line"));
  return text;
}

bool differ_only_by_rounding(std::string_view before, std::string_view after) {
  while (!before.empty() && !after.empty()) {
    const Figure old = take_figure(before);
    const Figure now = take_figure(after);
    constexpr std::size_t in_full = 15;
    // A duration is a difference of two valuations, and so has only about ten sound digits.
    const bool is_rounding = std::max(old.digits, now.digits) >= in_full && (old.has_point || now.has_point) &&
                             std::abs(old.value - now.value) <= 1e-9 * std::abs(old.value);
    if (old.text != now.text && !is_rounding) return false;
  }
  return before.empty() && after.empty();
}

}  // namespace accrue
