#include "stdlib/io/rows/cells.hpp"

#include <fmt/format.h>

#include <array>

#include "lang/limits.hpp"
#include "lang/words.hpp"

namespace accrue {

std::string_view without_padding(std::string_view cell) {
  // Text pasted from a web page brings no-break and zero-width spaces.
  static constexpr std::array<std::string_view, 4> spaces{"\u00A0", "\u202F", "\u200B", "\uFEFF"};
  const auto is_plain = [](char c) { return static_cast<signed char>(c) > ' '; };
  for (std::size_t before = 0;
       !cell.empty() && cell.size() != before && !(is_plain(cell.front()) && is_plain(cell.back()));) {
    before = cell.size();
    cell = trimmed(cell);
    for (const std::string_view space : spaces) {
      if (cell.starts_with(space)) cell.remove_prefix(space.size());
      if (cell.ends_with(space)) cell.remove_suffix(space.size());
    }
  }
  return cell;
}

Error too_many_columns(std::string_view table, std::size_t row) {
  return Error(
      fmt::format("{}, row {}: it has more than the {} columns that can be read", table, row, limits::file_columns));
}

void check_table_size(std::size_t rows, std::size_t cells, std::string_view table) {
  if (rows > limits::file_rows) {
    throw Error(fmt::format("{} has more than the {} rows that can be read", table, limits::file_rows));
  }
  if (cells > limits::file_cells) {
    throw Error(fmt::format("{} has more than the {} cells that can be read", table, limits::file_cells));
  }
}

void check_cell_size(std::string_view cell, std::string_view table, std::size_t row) {
  if (cell.size() <= limits::cell_bytes) return;
  throw Error(
      fmt::format("{}, row {}: a cell has more than the {} bytes that can be read", table, row, limits::cell_bytes));
}

}  // namespace accrue
