#pragma once

#include "runtime/collections.hpp"
#include "stdlib/io/cells.hpp"
#include "stdlib/io/column_reader.hpp"
#include "stdlib/io/row_faults.hpp"

namespace accrue {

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

struct Header {
  Words names;  ///< "" for a column that has none.
  std::size_t row;
};

/// The first row that is not empty. `table` is what an error calls the table.
Header read_header(CellSource& source, std::string_view table);

/// The rows below the header, read on every core. `types` has an item for each of its cells.
Sheet read_sheet(CellSource& source, const Header& header, std::vector<ColumnType> types, std::string_view table);

}  // namespace accrue
