#include "stdlib/actuarial/random.hpp"

#include <algorithm>
#include <numeric>

namespace accrue::actuarial {

void fill_random_bits(std::span<Bits> bits, const Bits& counter, std::uint64_t seed) {
  const auto [first, second, third, fourth] = counter;
  for (std::size_t i = 0; i < bits.size(); ++i) {
    bits[i] = random_bits({first + static_cast<std::uint32_t>(i), second, third, fourth}, seed);
  }
}

Lottery::Lottery(std::span<const double> chances) : slots_(chances.size()) {
  const double scale = static_cast<double>(chances.size()) / std::accumulate(chances.begin(), chances.end(), 0.0);
  std::vector<double> fill(chances.size());
  std::vector<std::uint32_t> under;
  std::vector<std::uint32_t> over;
  for (std::uint32_t i = 0; i < fill.size(); ++i) {
    fill[i] = chances[i] * scale;
    slots_[i] = {0, i};
    (fill[i] < 1 ? under : over).push_back(i);
  }
  while (!under.empty() && !over.empty()) {
    const std::uint32_t slot = under.back();
    const std::uint32_t giver = over.back();
    under.pop_back();
    slots_[slot] = {static_cast<std::uint32_t>(std::max(0.0, fill[slot]) * 0x1p32), giver};
    fill[giver] -= 1 - fill[slot];
    if (fill[giver] >= 1) continue;
    over.pop_back();
    under.push_back(giver);
  }
}

}  // namespace accrue::actuarial
