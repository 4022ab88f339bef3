#include "stdlib/io/csv_cells.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "lang/error.hpp"

namespace accrue {
namespace {

constexpr std::string_view no_break_space = "\xC2\xA0";

bool is_visible_ascii(char c) { return c > ' ' && static_cast<unsigned char>(c) < 0x80; }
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

}  // namespace

CsvCells::CsvCells(std::string text, std::string name) : text_(std::move(text)), name_(std::move(name)) {
  // With a line end at the very end, no scan needs to watch for the end of the text.
  if (!text_.ends_with('\n')) text_ += '\n';
}

std::size_t CsvCells::expected_rows() const {
  const std::string_view sample = std::string_view(text_).substr(0, 1U << 16U);
  const auto lines = static_cast<std::size_t>(std::count(sample.begin(), sample.end(), '\n'));
  return lines * text_.size() / sample.size();
}

inline std::size_t CsvCells::end_of_cell(std::size_t from) const {
  while (text_[from] != ',' && text_[from] != '\n') ++from;
  return from;
}

inline std::string_view CsvCells::next_cell() {
  const std::size_t start = position_;
  position_ = end_of_cell(start);
  std::string_view cell(text_.data() + start, position_ - start);
  if (cell.empty()) return cell;
  if (!is_visible_ascii(cell.front()) || !is_visible_ascii(cell.back())) cell = without_padding(cell);
  return cell.starts_with('"') ? read_quoted(static_cast<std::size_t>(cell.data() - text_.data())) : cell;
}

std::string_view CsvCells::read_quoted(std::size_t quote) {
  const std::string_view text = text_;
  std::size_t close = text.find('"', quote + 1);
  bool doubled = false;
  while (close != std::string_view::npos && text[close + 1] == '"') {
    doubled = true;
    close = text.find('"', close + 2);
  }
  if (close != std::string_view::npos) position_ = end_of_cell(close);
  if (close == std::string_view::npos || !without_padding(text.substr(close + 1, position_ - close - 1)).empty()) {
    throw Error(fmt::format("{}, row {}: a cell starts with a quote but does not end with one", name_, rows_read_),
                R"(Inside a quoted cell, a quote is written twice: "Robert ""Bob"" Lee".)");
  }
  const std::string_view inside = text.substr(quote + 1, close - quote - 1);
  if (!doubled) return without_padding(inside);
  std::string& cell = unescaped_.emplace_back();
  for (std::size_t i = 0; i < inside.size(); i += inside[i] == '"' ? 2 : 1) cell += inside[i];
  return without_padding(cell);
}

bool CsvCells::next(CellRow& row) {
  if (!unescaped_.empty()) unescaped_.clear();
  while (position_ < text_.size()) {
    row.number = ++rows_read_;
    row.cells.clear();
    std::size_t characters = 0;
    do {
      const std::string_view cell = next_cell();
      characters += cell.size();
      row.cells.emplace_back(cell.data(), cell.size());
    } while (text_[position_++] != '\n');
    if (characters > 0) return true;
  }
  return false;
}

}  // namespace accrue
