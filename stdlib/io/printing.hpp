#pragma once

#include <string>
#include <vector>

#include "runtime/collections.hpp"

// Values as text. Only the `shown()` fields of records and rows are printed.
namespace accrue {

/// For people: rows as an aligned table, a record as names and values. Ends with a new line.
std::string printed(const Value& value);

/// The cells of one column as `printed` writes them.
struct PrintedColumn {
  std::string name;
  Words cells;
  bool numeric = false;
};
PrintedColumn printed_column(const std::string& name, const List& column);
/// A field of a record, on one line.
std::string printed_field(std::string_view name, const Value& value);
/// The value as rows, if it prints as a table.
std::shared_ptr<const Rows> as_table(const Value& value);

/// In full precision. Blank is null, a date is ISO text, and what JSON has no form for is its summary.
void append_json(std::string& text, const Value& value);
void append_json_text(std::string& text, std::string_view content);

/// In full precision, under a line of names. A record is one row, and any other value a column named `value`.
/// A record inside a row gives columns named `outer.inner`; a list inside one is written as JSON.
void append_csv(std::string& text, const Value& value);
void append_csv_text(std::string& text, std::string_view content);

}  // namespace accrue
