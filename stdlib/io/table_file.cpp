#include "stdlib/io/table_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <pugixml.hpp>
#include <span>

#include "runtime/collections.hpp"
#include "stdlib/io/cell_values.hpp"
#include "stdlib/io/csv_cells.hpp"
#include "stdlib/io/row_faults.hpp"
#include "stdlib/io/text_file.hpp"

namespace accrue {
namespace {

using Part = TableFile::Part;

int key_of(std::string_view text, const std::string& place) {
  const double key = cell_number(trimmed(text));
  if (key != std::floor(key) || std::abs(key) > 10'000) {
    throw Error(fmt::format("{}: {} is not a whole age, year or duration", place, quoted_cell(text)));
  }
  return static_cast<int>(key);
}

void add_cell(Part& part, int row, int column, std::string_view text, const std::string& place) {
  if (trimmed(text).empty()) return;
  const double number = cell_number(trimmed(text));
  if (std::isnan(number)) throw Error(fmt::format("{}: {} at {} is not a number", place, quoted_cell(text), row));
  if (!part.cells[row].emplace(column, number).second) throw Error(fmt::format("{}: {} is given twice", place, row));
}

std::string source_of(std::string_view provider, std::string_view number) {
  return trimmed(number).empty() ? std::string(trimmed(provider))
                                 : fmt::format("{}, SOA table {}", trimmed(provider), trimmed(number));
}

Part xtbml_part(const pugi::xml_node& table, const std::string& place) {
  const pugi::xml_node about = table.child("MetaData");
  Part part{std::string(trimmed(about.child_value("TableDescription")))};
  if (about.child("ScalingFactor")) part.scaling = key_of(about.child_value("ScalingFactor"), place);
  for (const pugi::xml_node& axis : about.children("AxisDef")) {
    part.axes.push_back(lower_case(trimmed(axis.child_value("AxisName"))));
    if (part.axes.size() == 2) part.first_column = key_of(axis.child_value("MinScaleValue"), place);
  }
  for (const pugi::xml_node& outer : table.child("Values").children("Axis")) {
    // A second axis with one value may be left out of the figures.
    for (const pugi::xml_node& cell : outer.children("Y")) {
      add_cell(part, key_of(cell.attribute("t").value(), place), part.first_column, cell.child_value(), place);
    }
    for (const pugi::xml_node& cell : outer.child("Axis").children("Y")) {
      add_cell(part, key_of(outer.attribute("t").value(), place), key_of(cell.attribute("t").value(), place),
               cell.child_value(), place);
    }
  }
  return part;
}

class ExportReader {
 public:
  explicit ExportReader(const std::filesystem::path& file) : name_(file.string()) {
    CsvCells source(file);
    CellRows rows;
    while (const std::unique_ptr<TablePart> part = source.next_part()) {
      part->read(rows);
      for (const CellRows::Row& row : rows.rows) {
        add(std::span(rows.cells).subspan(row.first, row.width), fmt::format("{}, row {}", name_, row.number));
      }
    }
    end_part();
    result.source = source_of(provider_, number_);
  }

  TableFile result;

 private:
  void add(std::span<const std::string_view> cells, const std::string& place) {
    const std::string label = lower_case(cells.front());
    const std::string value(cells.size() > 1 ? cells[1] : "");
    if (label.starts_with("table #")) {
      end_part();
      result.parts.emplace_back();
    } else if (result.parts.empty()) {
      if (label == "table name:") result.name = value;
      if (label == "table identity:") number_ = value;
      if (label == "provider name:") provider_ = value;
      if (label == "content type:") result.content = value;
    } else if (columns_.empty()) {
      add_heading(result.parts.back(), label, cells.subspan(1), place);
    } else {
      last_row_ = key_of(cells.front(), place);
      for (std::size_t i = 1; i < cells.size(); ++i) {
        if (i > columns_.size() && !cells[i].empty()) throw Error(place + ": it has more cells than the header");
        if (i <= columns_.size()) add_cell(result.parts.back(), *last_row_, columns_[i - 1], cells[i], place);
      }
    }
  }

  void add_heading(Part& part, const std::string& label, std::span<const std::string_view> values,
                   const std::string& place) {
    while (!values.empty() && values.back().empty()) values = values.first(values.size() - 1);
    if (values.empty()) return;
    if (label == "table description:") part.description = values[0];
    if (label == "scaling factor:") part.scaling = key_of(values[0], place);
    if (label.ends_with("minscalevalue:") && values.size() > 1) part.first_column = key_of(values[1], place);
    if (label.ends_with("maxscalevalue:")) promised_row_ = key_of(values[0], place);
    if (label.ends_with("increment:")) step_ = key_of(values[0], place);
    for (const std::string_view value : values) {
      if (label.ends_with("axisname:")) part.axes.push_back(lower_case(value));
      if (label == "row\\column") columns_.push_back(part.axes.size() > 1 ? key_of(value, place) : 0);
    }
  }

  void end_part() {
    if (!result.parts.empty() && (!last_row_ || *last_row_ + std::max(step_, 1) <= promised_row_)) {
      throw Error(fmt::format("{} is cut short: its table {} does not go on to {}, as its heading says", name_,
                              result.parts.size(), promised_row_));
    }
    columns_.clear();
    last_row_.reset();
  }

  std::string name_, provider_, number_;
  std::vector<int> columns_;
  std::optional<int> last_row_;
  int promised_row_ = 0;
  int step_ = 1;
};

/// Each column beside the ages is a part, unless they are years, which make an improvement scale.
TableFile read_plain_sheet(const std::filesystem::path& file, const ReadOptions& options) {
  const std::shared_ptr<const Rows> rows = as_rows(read_rows(file, options));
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
  // A column of notes is not a part. One of rates with a stray word in it is, and gets its error below.
  const auto is_notes = [&](const std::string& name) { return rows->field(name)->as<PlainList>() == nullptr; };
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

}  // namespace

TableFile parse_xtbml(const std::string& text, const std::string& file) {
  pugi::xml_document document;
  const pugi::xml_parse_result parsed =
      document.load_buffer(text.data(), text.size(), pugi::parse_default, pugi::encoding_utf8);
  if (!parsed) {
    const auto end = text.begin() + std::min<std::ptrdiff_t>(parsed.offset, std::ssize(text));
    throw Error(fmt::format("{}, line {}: the XML is damaged or cut short ({})", file,
                            1 + std::count(text.begin(), end, '\n'), lower_case(parsed.description())));
  }
  const pugi::xml_node root = document.child("XTbML");
  if (!root) throw Error(fmt::format("{} is XML, but not an XTbML table", file));
  const pugi::xml_node about = root.child("ContentClassification");
  TableFile result{std::string(trimmed(about.child_value("TableName"))),
                   source_of(about.child_value("ProviderName"), about.child_value("TableIdentity")),
                   std::string(trimmed(about.child_value("ContentType")))};
  for (const pugi::xml_node& table : root.children("Table")) {
    result.parts.push_back(xtbml_part(table, fmt::format("{}, table {}", file, result.parts.size() + 1)));
  }
  return result;
}

TableFile read_table_file(const std::filesystem::path& file, const ReadOptions& options) {
  std::string bytes = read_bytes(file);
  // Workbooks, old and new, are not text.
  if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xD0\xCF\x11\xE0")) return read_plain_sheet(file, options);
  const std::string text = decode_text(std::move(bytes), file.string());
  const std::string start = lower_case(trimmed(std::string_view(text).substr(0, 200)));
  TableFile result;
  if (start.starts_with('<')) {
    result = parse_xtbml(text, file.string());
  } else if (start.find("table name:") != std::string::npos) {
    result = ExportReader(file).result;
  } else {
    return read_plain_sheet(file, options);
  }
  if (!options.sheet.empty()) throw Error(fmt::format("{} is not a workbook, so it has no `sheet:`", file.string()));
  if (result.name.empty()) result.name = file.stem().string();
  if (result.source.empty()) result.source = file.filename().string();
  return result;
}

}  // namespace accrue
