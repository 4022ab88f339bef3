// A column of ages, and columns of rates.

#include <fmt/format.h>

#include <algorithm>

#include "runtime/collections.hpp"
#include "stdlib/io/rows/cell_values.hpp"
#include "stdlib/io/table_files/formats.hpp"

namespace accrue {

TableFile read_plain_sheet(CellSource& cells, const std::filesystem::path& file, const ReadOptions& options) {
  const std::shared_ptr<const Rows> rows = as_rows(read_rows(cells, file.string(), options));
  Words names(rows->names().begin(), rows->names().begin() + static_cast<std::ptrdiff_t>(rows->shown()));
  const auto ages = std::find_if(names.begin(), names.end(), [](const std::string& name) {
    return contains({"age", "x", "age_x", "attained_age"}, name);
  });
  if (ages == names.end() || names.size() < 2) {
    throw Error(fmt::format("{} is not a table of rates by age", file.string()),
                "It must be XTbML, the Society of Actuaries' CSV export, or have a column `age` and one of rates.");
  }
  const Value age_column = *rows->field(*ages);
  names.erase(ages);
  // A column of notes is not a part. One with any rate in it is, and its other cells get their error below.
  const auto is_notes = [&](const std::string& name) {
    const Value column = *rows->field(name);
    const auto is_rate = [](const Value& cell) { return cell.is(Kind::text) && !std::isnan(cell_number(cell.text())); };
    const auto* words = column.as<CodedList>();
    return words != nullptr && std::ranges::none_of(words->dictionary, is_rate);
  };
  if (!std::all_of(names.begin(), names.end(), is_notes)) std::erase_if(names, is_notes);
  const bool by_year =
      std::all_of(names.begin(), names.end(), [](const std::string& name) { return cell_number(name) >= 1800; });
  TableFile result{file.stem().string(), file.filename().string(), by_year ? "Projection Scale" : ""};
  for (const std::string& name : names) {
    if (!by_year || result.parts.empty()) result.parts.push_back({name, by_year ? Words{"age", "year"} : Words{"age"}});
    const std::string place = fmt::format("{}, column `{}`", file.string(), name);
    const Value column = *rows->field(name);
    for (std::size_t i = 0; i < rows->size(); ++i) {
      const Value cell = column.list().at(i);
      const std::string text = cell.is(Kind::number)  ? fmt::format("{}", cell.number())
                               : cell.is(Kind::blank) ? ""
                                                      : to_text(cell);
      add_cell(result.parts.back(), key_of(to_text(age_column.list().at(i)), file.string()),
               by_year ? key_of(name, place) : 0, text, place);
    }
  }
  return result;
}

}  // namespace accrue
