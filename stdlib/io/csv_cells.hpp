#pragma once

#include <deque>
#include <string>

#include "stdlib/io/cells.hpp"

namespace accrue {

/// Comma-separated text, quoted as in RFC 4180. Cells point into the text, so none is copied.
class CsvCells final : public CellSource {
 public:
  /// `text` has "\n" line ends. `name` is what an error calls it.
  CsvCells(std::string text, std::string name);

  bool next(CellRow& row) override;
  void rewind() override { position_ = rows_read_ = 0; }
  [[nodiscard]] std::size_t expected_rows() const override;

 private:
  std::string_view next_cell();
  std::string_view read_quoted(std::size_t quote);
  [[nodiscard]] std::size_t end_of_cell(std::size_t from) const;

  std::string text_;
  std::string name_;
  std::size_t position_ = 0;
  std::size_t rows_read_ = 0;
  std::deque<std::string> unescaped_;  ///< This row's cells that had doubled quotes.
};

}  // namespace accrue
