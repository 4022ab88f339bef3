#include "runtime/arranging.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "runtime/interrupt.hpp"
#include "runtime/text_list.hpp"

namespace accrue {
namespace {

constexpr double blank_rank = std::numeric_limits<double>::infinity();

/// Values that no item has any more are dropped, or a valuation would ask for a clause for a status that nobody has.
Value pick_codes(const CodedList& list, const Positions& positions) {
  constexpr std::uint32_t unused = std::numeric_limits<std::uint32_t>::max();
  std::vector<std::uint32_t> recoded(list.dictionary.size(), unused);
  std::vector<Value> dictionary;
  std::vector<std::uint32_t> codes;
  codes.reserve(positions.size());
  for (const std::uint32_t position : positions) {
    const std::uint32_t code = list.codes[position];
    if (recoded[code] == unused) {
      recoded[code] = static_cast<std::uint32_t>(dictionary.size());
      dictionary.push_back(list.dictionary[code]);
    }
    codes.push_back(recoded[code]);
  }
  return std::make_shared<CodedList>(std::move(dictionary), std::move(codes));
}

Value pick(const Value& list, const std::shared_ptr<const Positions>& positions) {
  stop_if_interrupted();
  const std::size_t count = positions->size();
  if (const auto* rows = list.as<Rows>()) {
    Fields shown;
    Fields unshown;
    for (std::size_t i = 0; i < rows->names().size(); ++i)
      (i < rows->shown() ? shown : unshown).emplace_back(rows->names()[i], pick(rows->column(i), positions));
    return std::make_shared<Rows>(count, std::move(shown), std::move(unshown));
  }
  if (const auto* numbers = list.as<RowNumbers>()) {
    return std::make_shared<RowNumbers>(
        count, [item = numbers->item, positions](std::size_t i) { return item((*positions)[i]); });
  }
  if (const auto* plain = list.as<PlainList>()) {
    std::vector<double> numbers(count);
    std::ranges::transform(*positions, numbers.begin(), [&](std::uint32_t at) { return plain->numbers[at]; });
    return std::make_shared<PlainList>(std::move(numbers), plain->item_kind);
  }
  if (const auto* coded = list.as<CodedList>()) return pick_codes(*coded, *positions);
  if (const auto* repeated = list.as<RepeatedList>()) return make_repeated(repeated->item, count);
  if (list.as<ComputedList>() != nullptr || list.as<TextList>() != nullptr) {
    return std::make_shared<ComputedList>(count,
                                          [list, positions](std::size_t i) { return list.list().at((*positions)[i]); });
  }
  std::vector<Value> items;
  items.reserve(count);
  for (const std::uint32_t position : *positions) items.push_back(list.list().at(position));
  return make_list(std::move(items));
}

/// Sorts as people expect: without regard to case, and with "A9" before "A10". Unlike texts have unlike keys.
std::string sort_key(const std::string& text) {
  constexpr std::size_t longest_number = 100;
  const std::string lower = lower_case(text);
  std::string key;
  for (std::size_t at = 0; at < lower.size();) {
    if (lower[at] < '0' || lower[at] > '9') {
      key += lower[at++];
      continue;
    }
    const std::size_t end = std::min(lower.find_first_not_of("0123456789", at), lower.size());
    const std::size_t start = std::min(lower.find_first_not_of('0', at), end);
    key += '0';
    key += static_cast<char>(std::min(end - start, longest_number));
    key.append(lower, start, end - start);
    at = end;
  }
  key += '\0';
  return key += text;
}

/// Numbers that are in the order of the items, and equal only where those are.
std::vector<double> ranks_of(const std::string& name, const Value& key, const Span& at) {
  const List& list = key.list();
  std::vector<double> ranks(list.size(), blank_rank);
  if (const auto* coded = key.as<CodedList>()) {
    const std::vector<double> by_code = ranks_of(name, make_list(coded->dictionary), at);
    std::ranges::transform(coded->codes, ranks.begin(), [&](std::uint32_t code) { return by_code[code]; });
    return ranks;
  }
  Kind kind = Kind::blank;
  std::vector<std::pair<std::string, std::size_t>> texts;
  for (std::size_t i = 0; i < list.size(); ++i) {
    stop_if_interrupted();
    const Value item = list.at(i);
    if (item.is(Kind::blank)) continue;
    if (!item.is_plain() && !item.is(Kind::text))
      throw wrong_kind(at, fmt::format("each `{}`", name), "a number, text, a date, or true or false", item);
    if (kind != Kind::blank && kind != item.kind())
      throw Error(at, fmt::format("`{}` has both {} and {}, which have no order", name, noun(kind), noun(item)));
    kind = item.kind();
    if (item.is_plain()) {
      ranks[i] = item.number();
    } else {
      texts.emplace_back(sort_key(item.text()), i);
    }
  }
  std::sort(texts.begin(), texts.end());
  double rank = 0;
  for (std::size_t i = 0; i < texts.size(); ++i) {
    if (i > 0 && texts[i].first != texts[i - 1].first) ++rank;
    ranks[texts[i].second] = rank;
  }
  return ranks;
}

}  // namespace

Value picked(const Value& list, Positions positions) {
  return pick(list, std::make_shared<const Positions>(std::move(positions)));
}

Ordering::Ordering(const Fields& keys, bool descending, const Span& at) {
  for (const auto& [name, key] : keys) {
    for (double& rank : ranks_.emplace_back(ranks_of(name, key, at))) {
      if (descending && rank != blank_rank) rank = -rank;
    }
  }
  // The last key first: each stable pass keeps the order of those before it among its ties.
  std::vector<std::pair<double, std::uint32_t>> order(ranks_.front().size());
  for (std::uint32_t i = 0; i < order.size(); ++i) order[i].second = i;
  for (std::size_t key = ranks_.size(); key-- > 0;) {
    stop_if_interrupted();
    for (auto& [rank, position] : order) rank = ranks_[key][position];
    std::stable_sort(order.begin(), order.end(), [](const auto& a, const auto& b) { return a.first < b.first; });
  }
  positions_.reserve(order.size());
  for (const auto& item : order) positions_.push_back(item.second);
}

bool Ordering::ties(std::uint32_t one, std::uint32_t other) const {
  return std::all_of(ranks_.begin(), ranks_.end(), [&](const auto& ranks) { return ranks[one] == ranks[other]; });
}

}  // namespace accrue
