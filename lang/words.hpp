#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace accrue {

using Words = std::vector<std::string>;

std::string lower_case(std::string_view text);
std::string_view trimmed(std::string_view text);
Words split(std::string_view text, char separator);
bool contains(const Words& words, std::string_view word);

/// "a, b and c"
std::string listed(const Words& words, std::string_view last_joint = "and");
/// "1 row", "2 rows"
std::string counted(std::size_t count, std::string_view noun);

/// The candidate that `typed` is most likely a slip for, or "" when none is close.
std::string nearest(std::string_view typed, const Words& candidates);
/// "Did you mean `x`?" when a candidate is close, else `introduction` and the candidates.
std::string suggestion(std::string_view typed, const Words& candidates, std::string_view introduction = {});

}  // namespace accrue
