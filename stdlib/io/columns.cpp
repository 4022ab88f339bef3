#include "stdlib/io/columns.hpp"

#include <fmt/format.h>

#include <array>
#include <unordered_map>

#include "runtime/interrupt.hpp"
#include "stdlib/io/cell_values.hpp"
#include "stdlib/io/text_list.hpp"

namespace accrue {
namespace {

ColumnType type_of(std::string_view cell) {
  if (!std::isnan(cell_number(cell))) return ColumnType::number;
  return std::isnan(cell_date(cell)) ? ColumnType::text : ColumnType::date;
}

/// Gives each different text a code, in order of first sight.
class Dictionary {
 public:
  std::uint32_t code(std::string_view text) {
    // Most columns of text have a handful of values, which are quicker to try than to hash.
    std::uint32_t& guess = recent_[text.empty() ? 0 : static_cast<unsigned char>(text.front())];
    if (guess < values.size() && texts_[guess] == text) return guess;
    const auto [entry, is_new] = codes_.try_emplace(std::string(text), values.size());
    if (is_new) {
      texts_.emplace_back(entry->first);
      values.push_back(text.empty() ? Value() : Value::of_text(entry->first));
      types.push_back(text.empty() ? ColumnType::any : type_of(text));
    }
    return guess = entry->second;
  }

  std::vector<Value> values;
  std::vector<ColumnType> types;

 private:
  std::unordered_map<std::string, std::uint32_t> codes_;
  std::vector<std::string_view> texts_;
  std::array<std::uint32_t, 256> recent_{};
};

/// Stores cells as one type, and counts the types that they turn out to have.
class ColumnReader {
 public:
  ColumnReader(ColumnType type, std::size_t room) : type_(type), room_(room) { make_room(); }

  /// False when the cell is not of the column's type.
  bool add(std::string_view cell) {
    switch (type_) {
      case ColumnType::number: return add_plain(cell, cell_number(cell));
      case ColumnType::date: return add_plain(cell, cell_date(cell));
      case ColumnType::text:
        codes_.push_back(dictionary_.code(cell));
        ++tally(dictionary_.types[codes_.back()]);
        return true;
      case ColumnType::id: ids_->add(cell); return true;
      case ColumnType::any: break;
    }
    if (cell.empty()) {
      ++leading_blanks_;
      return true;
    }
    settle(type_of(cell));
    return add(cell);
  }

  [[nodiscard]] ColumnType type() const { return type_; }

  /// Text wins only with a majority, so a stray word in a column of numbers is a fault and not a label.
  ColumnType commonest_type() {
    const ColumnType plain =
        tally(ColumnType::date) > tally(ColumnType::number) ? ColumnType::date : ColumnType::number;
    return tally(ColumnType::text) > tally(plain) ? ColumnType::text : plain;
  }

  Value finish() {
    if (type_ == ColumnType::any) settle(ColumnType::number);
    if (type_ == ColumnType::id) return ids_;
    if (type_ == ColumnType::text) return std::make_shared<CodedList>(std::move(dictionary_.values), std::move(codes_));
    return std::make_shared<PlainList>(std::move(numbers_), type_ == ColumnType::date ? Kind::date : Kind::number);
  }

 private:
  std::size_t& tally(ColumnType type) { return tallies_[static_cast<std::size_t>(type)]; }

  bool add_plain(std::string_view cell, double number) {
    numbers_.push_back(number);
    if (cell.empty()) return true;
    const bool fits = !std::isnan(number);
    ++tally(fits ? type_ : type_of(cell));
    return fits;
  }

  void settle(ColumnType type) {
    type_ = type;
    make_room();
    for (std::size_t i = 0; i < leading_blanks_; ++i) add({});
  }

  void make_room() {
    if (type_ == ColumnType::number || type_ == ColumnType::date) numbers_.reserve(room_);
    if (type_ == ColumnType::text) codes_.reserve(room_);
    if (type_ == ColumnType::id) ids_->reserve(room_);
  }

  ColumnType type_;
  std::size_t room_;
  std::size_t leading_blanks_ = 0;
  std::array<std::size_t, 5> tallies_{};
  std::vector<double> numbers_;
  Dictionary dictionary_;
  std::vector<std::uint32_t> codes_;
  std::shared_ptr<TextList> ids_ = std::make_shared<TextList>();
};

std::string misfit(std::string_view cell, ColumnType type) {
  return quoted_cell(cell) +
         (type == ColumnType::date ? " is not a date, written as 1980-12-31" : " is not a number, written as 1234.5");
}

std::string wrong_width(std::size_t cells, std::size_t wanted) {
  return fmt::format("it has {}, but the header has {}{}", counted(cells, "cell"), wanted,
                     cells > wanted ? " (a cell with a comma in it needs quotes)" : "");
}

void read_rows(CellSource& source, const Words& names, std::vector<ColumnReader>& readers, Sheet& sheet) {
  CellRow row;
  source.rewind();
  source.next(row);
  while (source.next(row)) {
    stop_if_interrupted();
    if (row.cells.size() != names.size()) {
      sheet.faults.add(row.number, "", wrong_width(row.cells.size(), names.size()));
      continue;
    }
    sheet.row_numbers.push_back(static_cast<std::uint32_t>(row.number));
    for (std::size_t i = 0; i < row.cells.size(); ++i) {
      const std::string_view cell = row.cells[i];
      if (names[i].empty()) {
        if (cell.empty()) continue;
        sheet.faults.add(row.number, "",
                         fmt::format("{} is in column {}, which has no name", quoted_cell(cell), i + 1));
      } else if (!readers[i].add(cell)) {
        sheet.faults.add(row.number, names[i], misfit(cell, readers[i].type()));
      }
    }
  }
}

}  // namespace

Value* Sheet::find(std::string_view name) {
  for (auto& [own_name, column] : columns) {
    if (own_name == name) return &column;
  }
  return nullptr;
}

std::string column_name(std::string_view heading) {
  const auto is_lower = [](char c) { return c >= 'a' && c <= 'z'; };
  const auto is_upper = [](char c) { return c >= 'A' && c <= 'Z'; };
  std::string name;
  bool new_word = false;
  for (std::size_t i = 0; i < heading.size(); ++i) {
    const char c = heading[i];
    const bool no_break_space = heading.substr(i).starts_with("\xC2\xA0");
    const bool in_word = is_lower(c) || is_upper(c) || (c >= '0' && c <= '9') || static_cast<unsigned char>(c) >= 0x80;
    if (no_break_space) ++i;
    if (no_break_space || !in_word) {
      new_word = true;
      continue;
    }
    if (!name.empty() && (new_word || (is_upper(c) && is_lower(heading[i - 1])))) name += '_';
    name += c;
    new_word = false;
  }
  return lower_case(name);
}

Words read_header(CellSource& source, std::string_view table) {
  CellRow row;
  source.rewind();
  if (!source.next(row)) throw Error(fmt::format("{} is empty", table));
  Words names;
  for (const std::string_view heading : row.cells) {
    std::string name = column_name(heading);
    if (!name.empty() && contains(names, name)) {
      throw Error(fmt::format("{} has two columns named `{}`", table, name),
                  fmt::format("Row {} is read as the header, where each column needs a name of its own.", row.number));
    }
    names.push_back(std::move(name));
  }
  return names;
}

Sheet read_sheet(CellSource& source, const Words& names, std::vector<ColumnType> types) {
  const std::size_t room = source.expected_rows() * 9 / 8;
  // A column of any type is read as its first cell suggests. When most cells disagree, the table is read again.
  for (;;) {
    Sheet sheet;
    sheet.row_numbers.reserve(room);
    std::vector<ColumnReader> readers;
    readers.reserve(types.size());
    for (const ColumnType type : types) readers.emplace_back(type, room);
    read_rows(source, names, readers, sheet);

    bool misjudged = false;
    for (std::size_t i = 0; i < types.size(); ++i) {
      if (types[i] != ColumnType::any || readers[i].type() == ColumnType::any) continue;
      types[i] = readers[i].commonest_type();
      misjudged = misjudged || types[i] != readers[i].type();
    }
    if (misjudged) continue;
    for (std::size_t i = 0; i < names.size(); ++i) {
      if (!names[i].empty()) sheet.columns.emplace_back(names[i], readers[i].finish());
    }
    return sheet;
  }
}

}  // namespace accrue
