#include "cli/diff.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "lang/words.hpp"

namespace accrue {
namespace {

constexpr std::size_t most_lines = 60;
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

}  // namespace

std::string line_diff(std::string_view before, std::string_view after) {
  const Words old_lines = split(before, '\n');
  const Words new_lines = split(after, '\n');
  std::string text;
  std::size_t differing = 0;
  const auto mark = [&](char sign, const Words& lines, std::size_t& at, std::size_t count) {
    for (; count > 0; --count, ++at) {
      if (++differing <= most_lines) text += fmt::format("{} {:4} | {}\n", sign, at + 1, lines[at]);
    }
  };
  for (std::size_t i = 0, j = 0; i < old_lines.size() || j < new_lines.size();) {
    if (i < old_lines.size() && j < new_lines.size() && old_lines[i] == new_lines[j]) {
      ++i;
      ++j;
      continue;
    }
    const auto [removed, added] = skips(old_lines, i, new_lines, j);
    mark('-', old_lines, i, removed);
    mark('+', new_lines, j, added);
  }
  if (differing > most_lines) text += fmt::format("and {} more\n", counted(differing - most_lines, "line"));
  return text;
}

}  // namespace accrue
