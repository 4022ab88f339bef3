// What the name of a cause or a status says of it. Only advice may rely on this: to a valuation a name is just a name.
#pragma once

#include <algorithm>
#include <cstdint>

#include "lang/words.hpp"

namespace accrue {

enum class Meaning : std::uint8_t { unknown, quitting, death, disability, survivor };

inline Meaning meaning_of(std::string_view name) {
  const auto says = [text = lower_case(name)](const Words& words) {
    return std::ranges::any_of(words, [&](const std::string& word) { return text.find(word) != std::string::npos; });
  };
  if (says({"surviv", "beneficiar", "widow", "dependant"})) return Meaning::survivor;
  if (says({"disab", "impair", "invalid", "ill_health", "ill health"})) return Meaning::disability;
  if (says({"death", "mortality"})) return Meaning::death;
  return says({"terminat", "withdraw", "turnover", "resign", "separat", "quit", "leav", "lapse"}) ? Meaning::quitting
                                                                                                  : Meaning::unknown;
}

}  // namespace accrue
