#pragma once

#include "runtime/collections.hpp"
#include "stdlib/io/cells.hpp"
#include "stdlib/io/row_faults.hpp"

namespace accrue {

/// Numbers and dates become a `PlainList`, text a `CodedList`, and ids, which are text that seldom
/// repeats, a `TextList`. A column of `any` type takes the one that most of its cells have.
enum class ColumnType : std::uint8_t { any, number, date, text, id };

/// A table read into typed columns. A bad cell is noted in `faults` and left blank.
struct Sheet {
  Fields columns;
  std::vector<std::uint32_t> row_numbers;
  RowFaults faults;

  /// Null when there is no such column.
  [[nodiscard]] Value* find(std::string_view name);
};

/// "Birth Date" and "BirthDate" are both `birth_date`.
std::string column_name(std::string_view heading);

/// The names in the header; "" for a column that has none. `table` is what an error calls the table.
Words read_header(CellSource& source, std::string_view table);

/// The rows below the header. `names` and `types` have an item for each of its cells.
Sheet read_sheet(CellSource& source, const Words& names, std::vector<ColumnType> types);

}  // namespace accrue
