#include "stdlib/io/text_list.hpp"

#include <bit>
#include <limits>

namespace accrue {

Value TextList::at(std::size_t index) const {
  return text(index).empty() ? Value() : Value::of_text(std::string(text(index)));
}

bool TextList::ascends() const {
  for (std::size_t i = 1; i < size(); ++i) {
    const std::string_view before = text(i - 1);
    const std::string_view after = text(i);
    if (before.size() == after.size() ? before >= after : before.size() > after.size()) return false;
  }
  return true;
}

std::vector<TextList::Repeat> TextList::repeats() const {
  // Files are usually in order of id, which rules out repeats without a search.
  if (ascends()) return {};

  // Open addressing over indexes: a standard set would allocate for each of a million texts.
  constexpr std::uint32_t vacant = std::numeric_limits<std::uint32_t>::max();
  std::vector<std::uint32_t> slots(std::bit_ceil(2 * size()), vacant);
  const std::size_t mask = slots.size() - 1;
  std::vector<Repeat> found;
  for (std::size_t i = 0; i < size(); ++i) {
    if (text(i).empty()) continue;
    std::size_t slot = std::hash<std::string_view>()(text(i)) & mask;
    while (slots[slot] != vacant && text(slots[slot]) != text(i)) slot = (slot + 1) & mask;
    if (slots[slot] == vacant) {
      slots[slot] = static_cast<std::uint32_t>(i);
    } else {
      found.push_back({i, slots[slot]});
    }
  }
  return found;
}

}  // namespace accrue
