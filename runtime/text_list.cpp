#include "runtime/text_list.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>

#include "runtime/interrupt.hpp"
#include "runtime/large_pages.hpp"

namespace accrue {

Value TextList::at(std::size_t index) const {
  return text(index).empty() ? Value() : Value::of_text(std::string(text(index)));
}

void TextList::add(std::span<const std::string_view> texts) {
  std::size_t place = size();
  starts_.resize(starts_.size() + texts.size());
  for (std::size_t i = 0; i < texts.size(); ++i) starts_[place + i + 1] = starts_[place + i] + texts[i].size();
  characters_.resize(starts_.back());
  for (const std::string_view text : texts) text.copy(characters_.data() + starts_[place++], text.size());
}

void TextList::append(const TextList& more, std::size_t room) {
  if (size() == 0 && more.size() > 0) {
    constexpr std::size_t longest_expected = 64;
    reserve_large(starts_, room + 1);
    // Later ids are often longer, and room that is not used costs no memory.
    reserve_large(characters_, room * std::min(longest_expected, more.characters_.size() / more.size() + 8));
  }
  const std::size_t before = starts_.size();
  const std::size_t shift = characters_.size();
  characters_ += more.characters_;
  starts_.insert(starts_.end(), more.starts_.begin() + 1, more.starts_.end());
  for (std::size_t& start : std::span(starts_).subspan(before)) start += shift;
}

bool TextList::ascends() const {
  constexpr std::size_t step = 1U << 16U;
  std::atomic<bool> so_far = true;
  tbb::parallel_for(std::size_t{1}, std::max<std::size_t>(size(), 1), step, [&](std::size_t first) {
    for (std::size_t i = first, end = std::min(first + step, size()); i < end; ++i) {
      const std::string_view before = text(i - 1);
      const std::string_view after = text(i);
      if (before.size() == after.size() ? before < after : before.size() < after.size()) continue;
      so_far = false;
      return;
    }
  });
  return so_far;
}

std::vector<TextList::Repeat> TextList::repeats() const {
  // Files are usually in order of id, which rules out repeats without a search.
  if (ascends()) return {};

  // Open addressing: a standard set would allocate for each of a million texts. A slot has an index plus 1
  // in its low bits, and in the rest enough of the hash that unlike texts are seldom compared.
  const std::size_t mask = std::bit_ceil(2 * size()) - 1;
  std::vector<std::uint32_t> slots;
  reserve_large(slots, mask + 1);
  slots.resize(mask + 1);
  const auto index_bits = static_cast<std::uint32_t>(mask);
  std::vector<Repeat> found;
  std::array<std::uint64_t, 64> hashes{};
  for (std::size_t first = 0; first < size(); first += hashes.size()) {
    stop_if_interrupted();
    const std::size_t end = std::min(first + hashes.size(), size());
    for (std::size_t i = first; i < end; ++i) {
      hashes[i - first] = std::hash<std::string_view>()(text(i));
      __builtin_prefetch(&slots[hashes[i - first] & mask]);
    }
    for (std::size_t i = first; i < end; ++i) {
      if (text(i).empty()) continue;
      const std::uint32_t tag = static_cast<std::uint32_t>(hashes[i - first] >> 32U) & ~index_bits;
      const auto differs = [&](std::uint32_t entry) {
        return (entry & ~index_bits) != tag || text((entry & index_bits) - 1) != text(i);
      };
      std::size_t slot = hashes[i - first] & mask;
      while (slots[slot] != 0 && differs(slots[slot])) slot = (slot + 1) & mask;
      if (slots[slot] == 0) {
        slots[slot] = tag | static_cast<std::uint32_t>(i + 1);
      } else {
        found.push_back({i, (slots[slot] & index_bits) - 1});
      }
    }
  }
  return found;
}

}  // namespace accrue
