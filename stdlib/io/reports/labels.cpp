#include "stdlib/io/reports/labels.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include "stdlib/io/rows/cell_values.hpp"
#include "stdlib/io/rows/cells.hpp"

namespace accrue {
namespace {

using Spelling = std::pair<std::string_view, std::string_view>;

/// Each way to typeset a sign, and the word that it is read as.
constexpr auto signs = std::to_array<Spelling>(
    {{"<=", "<="},   {"=<", "<="},   {"≤", "<="},   {"≦", "<="}, {">=", ">="}, {"=>", ">="}, {"≥", ">="},
     {"≧", ">="},    {"<", "<"},     {">", ">"},    {"+", "+"},  {"%", "%"},   {"&", "and"}, {"-", "-"},
     {"..", "-"},    {"~", "-"},     {"‐", "-"},    {"‑", "-"},  {"‒", "-"},   {"–", "-"},   {"—", "-"},
     {"−", "-"},     {"’", ""},      {"£", ""},     {"€", ""},   {"†", ""},    {"‡", ""},    {"\u00A0", ""},
     {"\u202F", ""}, {"\u2009", ""}, {"\u200B", ""}});

/// What may stand around a key without changing it.
bool is_key_noun(std::string_view word) {
  static const Words nouns{"age", "ages", "aged", "year", "years", "yr", "yrs", "yos", "service", "svc", "duration"};
  return contains(nouns, word);
}

bool is_key_filler(std::string_view word) {
  static const Words fillers{"of", "old", "attained", "completed", "credited", "current", "entry", "group", "band"};
  return is_key_noun(word) || contains(fillers, word);
}

/// Takes digits, with their thousands separators and decimals, from the front of `text`.
std::string take_number(std::string_view& text) {
  const auto digits_at = [&](std::size_t from) {
    const std::string_view rest = text.substr(from);
    return static_cast<std::size_t>(std::ranges::find_if_not(rest, is_digit) - rest.begin());
  };
  std::string number;
  while (true) {
    const std::size_t count = digits_at(0);
    number += text.substr(0, count);
    text.remove_prefix(count);
    if (text.starts_with('.') && digits_at(1) > 0) {
      number += '.';
    } else if (!text.starts_with(',') || digits_at(1) != 3 || number.starts_with('0')) {
      return number;
    }
    text.remove_prefix(1);
  }
}

bool is_among(std::string_view word, std::initializer_list<std::string_view> choices) {
  return std::ranges::find(choices, word) != choices.end();
}

/// The words before, between and after the numbers of a label.
struct Phrasing {
  explicit Phrasing(const Words& words) {
    for (const std::string& word : words) {
      if (is_digit(word.front())) {
        numbers.push_back(any_number(word));
        phrases.emplace_back();
      } else if (!is_key_filler(word) && word != "all") {
        phrases.back() += (phrases.back().empty() ? "" : " ") + word;
      }
    }
  }
  std::vector<double> numbers;
  Words phrases{""};
};

bool says_under(std::string_view phrase) {
  return is_among(phrase, {"<", "under", "below", "less than", "fewer than", "younger than", "before", "prior to"});
}

bool says_up_to(std::string_view phrase) {
  return is_among(phrase, {"<=", "to", "up to", "upto", "through", "thru", "at most", "not more than", "no more than",
                           "not over", "less than or equal to", "up to and including"});
}

bool says_over(std::string_view phrase) {
  return is_among(phrase, {">", "over", "above", "more than", "greater than", "older than", "after"});
}

bool says_from(std::string_view phrase) {
  return is_among(phrase, {">=", "from", "at least", "greater than or equal to"});
}

std::string_view without_joint(std::string_view phrase, std::initializer_list<std::string_view> joints) {
  for (const std::string_view joint : joints) {
    if (phrase.starts_with(joint)) return phrase.substr(joint.size());
  }
  return phrase;
}

std::optional<KeyBand> band_of_one(std::string_view before, double key, std::string_view after) {
  if (after.empty()) {
    if (before.empty()) return KeyBand{key, key};
    if (before == "-") return KeyBand{-key, -key};
    if (says_under(before)) return KeyBand{.high = key - 1, .under = true};
    if (says_up_to(before)) return KeyBand{.high = key};
    if (says_over(before)) return KeyBand{.low = key + 1, .over = true};
    if (says_from(before)) return KeyBand{.low = key};
  }
  if (!before.empty()) return std::nullopt;
  const std::string_view side = without_joint(after, {"and ", "or ", "- "});
  if (is_among(side, {"+", "plus", "over", "up", "more", "above", "older", "greater", "higher", "later", "after",
                      "beyond", "thereafter", "on", "onward", "onwards", "upward", "upwards", "longer"})) {
    return KeyBand{.low = key};
  }
  if (is_among(side, {"under", "less", "below", "younger", "fewer", "lower", "earlier", "before", "prior"})) {
    return KeyBand{.high = key};
  }
  return std::nullopt;
}

std::optional<KeyBand> band_of_two(std::string_view before, double low, std::string_view between, double high) {
  KeyBand band{low, high};
  // "5 <= service < 10" has lost its noun.
  const bool is_chain = between.starts_with("<= <") || between.starts_with("< <");
  band.over = says_over(before) || between.starts_with("< <");
  if (!band.over && !before.empty() && !says_from(before) && before != "between") return std::nullopt;
  const std::string_view limit =
      is_chain ? between.substr(between.find(' ') + 1) : without_joint(between, {"but ", "and ", "to ", "- "});
  band.under = says_under(limit);
  if (!band.under && limit != "-" && !says_up_to(limit) && !(before == "between" && limit == "and"))
    return std::nullopt;
  if (band.over) ++band.low;
  if (band.under) --band.high;
  // "5 to 9.99" is five completed years.
  if (!band.under && high - std::floor(high) > 0.89) band.high = std::floor(high);
  return band;
}

}  // namespace

std::string_view without_footnote(std::string_view text) {
  static constexpr auto marks = std::to_array<std::string_view>(
      {"*", "†", "‡", "§", "#", "⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹", "⁽", "⁾", "ᵃ", "ᵇ", "ᶜ", "ᵈ"});
  for (std::size_t before = 0; before != text.size();) {
    before = text.size();
    for (const std::string_view mark : marks) {
      if (text.ends_with(mark)) text.remove_suffix(mark.size());
    }
    if (const std::size_t sign = text.rfind('%'); sign != std::string_view::npos && sign > 0) {
      const std::string_view letter = trimmed(text.substr(sign + 1));
      if (letter.size() == 1 && letter[0] >= 'a' && letter[0] <= 'e') text = text.substr(0, sign + 1);
    }
    if (text.size() > 3) {
      const std::string_view end = text.substr(text.size() - 3);
      const bool is_bracketed = (end[0] == '(' && end[2] == ')') || (end[0] == '[' && end[2] == ']');
      const bool is_debt = without_padding(text.substr(0, text.size() - 3)) == "$";
      if (is_bracketed && !is_debt && (is_digit(end[1]) || (end[1] >= 'a' && end[1] <= 'e'))) text.remove_suffix(3);
    }
    text = without_padding(text);
  }
  return text;
}

Words label_words(std::string_view text) {
  const std::string lower = lower_case(without_footnote(text));
  Words words;
  bool in_word = false;
  for (std::string_view rest = lower; !rest.empty();) {
    const auto sign = std::ranges::find_if(signs, [&](const Spelling& one) { return rest.starts_with(one.first); });
    const bool is_word = sign == signs.end() && (is_letter(rest[0]) || static_cast<unsigned char>(rest[0]) >= 0x80);
    if (is_digit(rest[0])) {
      words.push_back(take_number(rest));
    } else if (sign != signs.end()) {
      if (!sign->second.empty()) words.emplace_back(sign->second);
      rest.remove_prefix(sign->first.size());
    } else if (rest.size() > 1 && rest[0] == '.' && is_digit(rest[1]) && !in_word) {
      words.push_back("0" + take_number(rest));
    } else {
      if (is_word && !in_word) words.emplace_back();
      if (is_word) words.back() += rest[0];
      rest.remove_prefix(1);
    }
    in_word = is_word;
  }
  words.erase(std::unique(words.begin(), words.end(), [](const auto& a, const auto& b) { return a == "-" && b == a; }),
              words.end());
  return words;
}

std::string spaced(const Words& words) { return fmt::format("{}", fmt::join(words, " ")); }

bool has_any(const Words& words, std::initializer_list<std::string_view> wanted) {
  return std::ranges::any_of(words, [&](const std::string& word) { return is_among(word, wanted); });
}

std::optional<KeyBand> key_band(const Words& words) {
  const auto [numbers, phrases] = Phrasing(words);
  std::optional<KeyBand> band;
  if (numbers.empty() && is_among(phrases[0], {"thereafter", "and thereafter", "ultimate", "ult"})) {
    return KeyBand{.rest = true};
  }
  if (numbers.size() == 1) band = band_of_one(phrases[0], numbers[0], phrases[1]);
  if (numbers.size() == 2 && phrases[2].empty()) band = band_of_two(phrases[0], numbers[0], phrases[1], numbers[1]);
  constexpr double farthest = 1e12;
  const auto is_whole = [](double key) {
    return std::isinf(key) || (key == std::floor(key) && std::abs(key) < farthest);
  };
  return band && is_whole(band->low) && is_whole(band->high) && band->low <= band->high ? band : std::nullopt;
}

bool names_keys(const Words& words) {
  return std::ranges::any_of(words, is_key_noun) && std::ranges::all_of(words, is_key_filler);
}

bool names_summary(const Words& words) {
  if (words.empty()) return false;
  return names_total(words) || is_among(words.back(), {"total", "totals", "average"}) ||
         is_among(words[0], {"subtotal", "subtotals", "average", "averages", "avg", "ave", "mean", "median", "weighted",
                             "percent", "percentage", "pct", "%", "cumulative"});
}

bool names_total(const Words& words) {
  // "All others" is a group of its own.
  if (words.empty() || has_any(words, {"other", "others", "remaining", "later", "older"})) return false;
  return is_among(words[0], {"total", "totals", "grand", "all", "sum", "overall"});
}

}  // namespace accrue
