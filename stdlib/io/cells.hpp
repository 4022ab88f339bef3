#pragma once

#include <memory>
#include <string_view>
#include <vector>

namespace accrue {

/// Rows of cells, as text with no space around it. Empty rows are left out.
struct CellRows {
  struct Row {
    std::size_t number;  ///< As a spreadsheet counts: from 1, with the header and empty rows.
    std::size_t first;   ///< Its place in `cells`.
    std::size_t width;
  };
  std::vector<Row> rows;
  std::vector<std::string_view> cells;
};

/// A run of whole rows, which one thread can read while others read theirs.
class TablePart {
 public:
  virtual ~TablePart() = default;
  /// Replaces what `into` holds. The cells last as long as the part.
  virtual void read(CellRows& into) = 0;
};

/// A table, whatever the format of its file.
class CellSource {
 public:
  virtual ~CellSource() = default;
  /// Null at the end. Where the parts end must not depend on the number of threads.
  virtual std::unique_ptr<TablePart> next_part() = 0;
  virtual void rewind() = 0;
  /// So that room can be set aside. Too many costs less than too few.
  [[nodiscard]] virtual std::size_t expected_rows() const = 0;
};

}  // namespace accrue
