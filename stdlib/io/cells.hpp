#pragma once

#include <string_view>
#include <vector>

namespace accrue {

struct CellRow {
  std::size_t number = 0;  ///< As a spreadsheet counts: from 1, with the header and empty rows.
  std::vector<std::string_view> cells;
};

/// A table's cells as text with no space around it, whatever the format of its file.
class CellSource {
 public:
  virtual ~CellSource() = default;
  /// The next row that is not empty; false at the end. Its cells last until the next call.
  virtual bool next(CellRow& row) = 0;
  virtual void rewind() = 0;
  /// Roughly, so that room can be set aside.
  [[nodiscard]] virtual std::size_t expected_rows() const = 0;
};

}  // namespace accrue
