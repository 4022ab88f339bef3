#include "stdlib/io/rows_file.hpp"

#include "stdlib/io/columns.hpp"
#include "stdlib/io/csv_cells.hpp"

namespace accrue {

Value read_rows(const std::filesystem::path& file, const ReadOptions& /*options*/) {
  CsvCells cells(file);
  const Header header = read_header(cells, file.string());
  Sheet sheet = read_sheet(cells, header, std::vector(header.names.size(), ColumnType::any), file.filename().string());
  sheet.faults.throw_if_any(file.string());
  return std::make_shared<Rows>(sheet.row_numbers.size(), std::move(sheet.columns));
}

}  // namespace accrue
