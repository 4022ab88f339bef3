#include "stdlib/io/column_reader.hpp"

#include <algorithm>
#include <cstring>

#include "runtime/large_pages.hpp"
#include "stdlib/io/cell_values.hpp"

namespace accrue {
namespace {

ColumnType type_of(std::string_view cell) {
  if (cell.empty()) return ColumnType::any;
  if (!std::isnan(cell_number(cell))) return ColumnType::number;
  return std::isnan(cell_date(cell)) ? ColumnType::text : ColumnType::date;
}

std::size_t place(ColumnType type) { return static_cast<std::size_t>(type); }

/// For short words this is quicker than a call to the library.
inline bool same_text(std::string_view a, std::string_view b) {
  const std::size_t size = a.size();
  if (size != b.size()) return false;
  if (size > 8) return a == b;
  if (size >= 4) return std::memcmp(a.data(), b.data(), 4) == 0 && std::memcmp(&a[size - 4], &b[size - 4], 4) == 0;
  return size == 0 || (a[0] == b[0] && a[size / 2] == b[size / 2] && a[size - 1] == b[size - 1]);
}

}  // namespace

inline std::uint32_t Dictionary::code(std::string_view text) {
  // Most columns of text have a handful of values, which are quicker to try than to hash.
  std::uint32_t& guess = recent_[text.empty() ? 0 : static_cast<unsigned char>(text.front())];
  if (guess >= texts_.size() || !same_text(texts_.text(guess), text)) guess = look_up(text);
  return guess;
}

std::uint32_t& Dictionary::slot_of(std::string_view text) {
  const std::size_t mask = slots_.size() - 1;
  std::size_t slot = std::hash<std::string_view>()(text) & mask;
  while (slots_[slot] != 0 && texts_.text(slots_[slot] - 1) != text) slot = (slot + 1) & mask;
  return slots_[slot];
}

std::uint32_t Dictionary::look_up(std::string_view text) {
  if (2 * texts_.size() >= slots_.size()) {
    slots_.assign(std::max<std::size_t>(64, 4 * slots_.size()), 0);
    for (std::uint32_t code = 0; code < texts_.size(); ++code) slot_of(texts_.text(code)) = code + 1;
  }
  std::uint32_t& slot = slot_of(text);
  if (slot == 0) {
    texts_.add(text);
    slot = static_cast<std::uint32_t>(texts_.size());
  }
  return slot - 1;
}

template <class Parse>
std::vector<std::size_t> ColumnReader::read_plain(std::span<const std::string_view> cells, const Parse& parse) {
  std::vector<std::size_t> misfits;
  std::size_t fitting = 0;
  numbers_.resize(cells.size());
  for (std::size_t i = 0; i < cells.size(); ++i) {
    numbers_[i] = parse(cells[i]);
    if (!std::isnan(numbers_[i])) {
      ++fitting;
    } else if (!cells[i].empty()) {
      ++tallies_[place(type_of(cells[i]))];
      misfits.push_back(i);
    }
  }
  tallies_[place(type_)] += fitting;
  return misfits;
}

void ColumnReader::read_text(std::span<const std::string_view> cells) {
  codes_.resize(cells.size());
  for (std::size_t i = 0; i < cells.size(); ++i) codes_[i] = dictionary_.code(cells[i]);
  std::vector<std::size_t> uses(dictionary_.texts().size());
  for (const std::uint32_t code : codes_) ++uses[code];
  for (std::size_t code = 0; code < uses.size(); ++code) {
    tallies_[place(type_of(dictionary_.texts().text(code)))] += uses[code];
  }
}

std::vector<std::size_t> ColumnReader::read(std::span<const std::string_view> cells) {
  for (std::size_t i = 0; i < cells.size() && type_ == ColumnType::any; ++i) type_ = type_of(cells[i]);
  switch (type_) {
    case ColumnType::number: return read_plain(cells, [](std::string_view cell) { return cell_number(cell); });
    case ColumnType::date: return read_plain(cells, cell_date);
    case ColumnType::text: read_text(cells); break;
    case ColumnType::id: ids_.add(cells); break;
    case ColumnType::any: blanks_ = cells.size(); break;
  }
  return {};
}

void ColumnReader::store_blanks() {
  if (blanks_ == 0) return;
  if (type_ == ColumnType::text) {
    codes_.insert(codes_.end(), blanks_, dictionary_.code({}));
  } else {
    if (numbers_.capacity() == 0) reserve_large(numbers_, blanks_);
    numbers_.insert(numbers_.end(), blanks_, no_number);
  }
  blanks_ = 0;
}

void ColumnReader::append(const ColumnReader& part, std::size_t room) {
  for (std::size_t i = 0; i < tallies_.size(); ++i) tallies_[i] += part.tallies_[i];
  blanks_ += part.blanks_;
  if (part.type_ == ColumnType::any) return;
  if (type_ == ColumnType::any) type_ = part.type_;
  parts_disagree_ = parts_disagree_ || type_ != part.type_;
  if (parts_disagree_) return;

  if (type_ == ColumnType::id) {
    ids_.append(part.ids_, room);
  } else if (type_ == ColumnType::text) {
    if (codes_.capacity() == 0) reserve_large(codes_, room);
    store_blanks();
    std::vector<std::uint32_t> recoded(part.dictionary_.texts().size());
    for (std::size_t i = 0; i < recoded.size(); ++i) recoded[i] = dictionary_.code(part.dictionary_.texts().text(i));
    codes_.resize(codes_.size() + part.codes_.size());
    std::transform(part.codes_.begin(), part.codes_.end(), std::span(codes_).last(part.codes_.size()).begin(),
                   [&](std::uint32_t code) { return recoded[code]; });
  } else {
    if (numbers_.capacity() == 0) reserve_large(numbers_, room);
    store_blanks();
    numbers_.insert(numbers_.end(), part.numbers_.begin(), part.numbers_.end());
  }
}

ColumnType ColumnReader::commonest_type() const {
  const auto tally = [&](ColumnType type) { return tallies_[place(type)]; };
  const ColumnType plain = tally(ColumnType::date) > tally(ColumnType::number) ? ColumnType::date : ColumnType::number;
  // Text wins only with a majority, so a stray word in a column of numbers is a fault and not a label.
  return tally(ColumnType::text) > tally(plain) ? ColumnType::text : plain;
}

Value ColumnReader::finish() {
  store_blanks();
  if (type_ == ColumnType::id) return std::make_shared<TextList>(std::move(ids_));
  if (type_ != ColumnType::text) {
    return std::make_shared<PlainList>(std::move(numbers_), type_ == ColumnType::date ? Kind::date : Kind::number);
  }
  std::vector<Value> words(dictionary_.texts().size());
  for (std::size_t code = 0; code < words.size(); ++code) words[code] = dictionary_.texts().at(code);
  return std::make_shared<CodedList>(std::move(words), std::move(codes_));
}

}  // namespace accrue
