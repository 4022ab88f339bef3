#include "stdlib/io/csv_cells.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <deque>
#include <utility>

#include "lang/error.hpp"
#include "stdlib/io/text_file.hpp"

namespace accrue {
namespace {

constexpr std::string_view no_break_space = "\xC2\xA0";

constexpr std::size_t nowhere = std::string_view::npos;

/// Neither padding nor a quote.
bool is_ordinary(char c) { return static_cast<signed char>(c) > '"'; }
bool is_space(char c) { return c == ' ' || c == '\t' || c == '\n'; }

std::string_view without_padding(std::string_view cell) {
  while (!cell.empty()) {
    if (is_space(cell.front())) {
      cell.remove_prefix(1);
    } else if (is_space(cell.back())) {
      cell.remove_suffix(1);
    } else if (cell.starts_with(no_break_space)) {
      cell.remove_prefix(no_break_space.size());
    } else if (cell.ends_with(no_break_space)) {
      cell.remove_suffix(no_break_space.size());
    } else {
      break;
    }
  }
  return cell;
}

std::size_t closing_quote(std::string_view text, std::size_t opening) {
  std::size_t close = text.find('"', opening + 1);
  while (close != nowhere && close + 1 < text.size() && text[close + 1] == '"') close = text.find('"', close + 2);
  return close;
}

bool ends_cell(char c) { return c == ',' || c == '\n'; }

std::size_t end_of_cell(std::string_view text, std::size_t from) {
  while (from < text.size() && !ends_cell(text[from])) ++from;
  return from;
}

struct WholeRows {
  std::size_t count = 0;
  std::size_t bytes = 0;
};

/// The rows that end within `text`, which starts with a row. A line end in a quoted cell ends none.
WholeRows whole_rows(std::string_view text) {
  WholeRows rows;
  for (std::size_t from = 0; from < text.size();) {
    const std::size_t quote = text.find('"', from);
    const std::string_view unquoted = text.substr(from, quote - from);
    if (const std::size_t last = unquoted.rfind('\n'); last != nowhere) {
      rows.count += count_of('\n', unquoted);
      rows.bytes = from + last + 1;
    }
    if (quote == nowhere) break;
    std::size_t cell = quote;
    while (cell > from && !ends_cell(text[cell - 1])) --cell;
    const bool opens = without_padding(text.substr(cell, quote - cell)).empty();
    from = end_of_cell(text, opens ? closing_quote(text, quote) : quote);
  }
  return rows;
}

constexpr std::size_t window = 64;

/// A bit for each comma or line end in the window at `text`. The first loop becomes vector code.
std::uint64_t separators_at(const char* text) {
  static_assert(std::endian::native == std::endian::little);
  std::array<std::uint8_t, window> flags{};
  for (std::size_t i = 0; i < window; ++i) flags[i] = static_cast<std::uint8_t>(ends_cell(text[i]));
  std::uint64_t bits = 0;
#pragma GCC unroll 8
  for (std::size_t i = 0; i < window; i += 8) {
    constexpr std::uint64_t gathers_in_top_byte = 0x0102040810204080;
    std::uint64_t eight = 0;
    std::memcpy(&eight, &flags[i], sizeof eight);
    bits |= (eight * gathers_in_top_byte >> 56U) << i;
  }
  return bits;
}

/// Cells point into the text, so none is copied.
class CsvPart final : public TablePart {
 public:
  /// `text` ends with a line end. `name` is what an error calls the file.
  CsvPart(std::string text, std::size_t rows_before, std::string_view name)
      : text_(std::move(text)), rows_before_(rows_before), name_(name) {
    text_.append(window, ' ');  // So that the last window is whole.
  }

  void read(CellRows& into) override {
    into.rows.clear();
    const std::string_view text = text_;
    std::size_t row = rows_before_ + 1;
    std::size_t first = 0;
    std::size_t count = 0;
    std::size_t characters = 0;
    std::size_t start = 0;
    for (std::size_t base = 0; base + window < text.size(); base += window) {
      if (into.cells.size() < count + window) into.cells.resize(2 * count + window);
      std::string_view* const cells = into.cells.data();
      for (std::uint64_t bits = separators_at(&text[base]); bits != 0; bits &= bits - 1) {
        std::size_t end = base + static_cast<std::size_t>(std::countr_zero(bits));
        if (end < start) continue;  // It was inside quotes.
        std::string_view cell(&text[start], end - start);
        if (!cell.empty() && !(is_ordinary(cell.front()) && is_ordinary(cell.back()))) [[unlikely]] {
          const Cell whole = read_with_care(cell, row);
          cell = whole.text;
          end = whole.end;
        }
        cells[count++] = {cell.data(), cell.size()};
        characters += cell.size();
        start = end + 1;
        if (text[end] != '\n') continue;
        if (characters > 0) into.rows.emplace_back() = {row, first, count - first};
        first = count;
        characters = 0;
        ++row;
      }
    }
  }

 private:
  struct Cell {
    std::string_view text;
    std::size_t end;  ///< The place of the separator after it.
  };

  /// `start` is the cell as far as the first separator, which may be inside quotes.
  Cell read_with_care(std::string_view start, std::size_t row) {
    const auto place = [&](std::string_view part) { return static_cast<std::size_t>(part.data() - text_.data()); };
    const std::string_view bare = without_padding(start);
    if (!bare.starts_with('"')) return {bare, place(start) + start.size()};

    const std::string_view text = text_;
    const std::size_t quote = place(bare);
    const std::size_t close = closing_quote(text, quote);
    const std::size_t end = end_of_cell(text, close);
    if (close == nowhere || !without_padding(text.substr(close + 1, end - close - 1)).empty()) {
      throw Error(fmt::format("{}, row {}: a cell starts with a quote but does not end with one", name_, row),
                  R"(Inside a quoted cell, a quote is written twice: "Robert ""Bob"" Lee".)");
    }
    const std::string_view inside = text.substr(quote + 1, close - quote - 1);
    if (inside.find('"') == nowhere) return {without_padding(inside), end};
    std::string& cell = unescaped_.emplace_back();
    for (std::size_t i = 0; i < inside.size(); i += inside[i] == '"' ? 2 : 1) cell += inside[i];
    return {without_padding(cell), end};
  }

  std::string text_;
  std::size_t rows_before_;
  std::string_view name_;
  std::deque<std::string> unescaped_;  ///< The cells that had doubled quotes.
};

}  // namespace

std::unique_ptr<TablePart> CsvCells::next_part() {
  std::string text = std::exchange(unfinished_row_, {});
  text.reserve(text.size() + part_bytes_ + window);
  WholeRows rows;
  while (rows.count == 0 && text_.read(text, std::max(part_bytes_, text.size()))) rows = whole_rows(text);
  if (text.empty()) return nullptr;
  if (rows.count == 0) {
    text += '\n';
  } else {
    unfinished_row_ = text.substr(rows.bytes);
    text.resize(rows.bytes);
  }
  return std::make_unique<CsvPart>(std::move(text), std::exchange(rows_before_, rows_before_ + rows.count), name_);
}

void CsvCells::rewind() {
  text_.rewind();
  unfinished_row_.clear();
  rows_before_ = 0;
}

}  // namespace accrue
