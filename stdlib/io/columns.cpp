#include "stdlib/io/columns.hpp"

#include <fmt/format.h>
#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_pipeline.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <span>

#include "runtime/interrupt.hpp"
#include "runtime/large_pages.hpp"
#include "runtime/progress.hpp"

namespace accrue {
namespace {

std::string misfit(std::string_view cell, ColumnType type) {
  return quoted_cell(cell) +
         (type == ColumnType::date ? " is not a date, written as 1980-12-31" : " is not a number, written as 1234.5");
}

std::string wrong_width(std::size_t cells, std::size_t wanted) {
  return fmt::format("it has {}, but the header has {}{}", counted(cells, "cell"), wanted,
                     cells > wanted ? " (a cell with a comma in it needs quotes)" : "");
}

/// One part of a table on its way to the sheet.
struct Piece {
  struct Fault {
    std::size_t row;
    std::string_view column;
    std::string cause;
  };

  std::unique_ptr<TablePart> part;
  std::vector<ColumnReader> columns;
  std::vector<std::uint32_t> row_numbers;
  std::vector<Fault> faults;
  std::exception_ptr failure;  ///< Held back, so that the first in the file is the one reported.
};

/// What a thread keeps from one part to the next.
struct Workspace {
  CellRows table;
  std::vector<std::size_t> firsts;
  std::vector<std::string_view> column;
};

void read_piece(Piece& piece, const Header& header, const std::vector<ColumnType>& types, Workspace& space) {
  const Words& names = header.names;
  piece.part->read(space.table);
  space.firsts.clear();
  piece.row_numbers.reserve(space.table.rows.size());
  for (const CellRows::Row& row : space.table.rows) {
    if (row.number <= header.row) continue;
    if (row.width == names.size()) {
      piece.row_numbers.push_back(static_cast<std::uint32_t>(row.number));
      space.firsts.push_back(row.first);
    } else {
      piece.faults.push_back({row.number, "", wrong_width(row.width, names.size())});
    }
  }

  std::vector<std::string_view>& cells = space.column;
  cells.resize(space.firsts.size());
  piece.columns.reserve(names.size());
  for (std::size_t column = 0; column < names.size(); ++column) {
    std::transform(space.firsts.begin(), space.firsts.end(), cells.begin(),
                   [all = space.table.cells.data() + column](std::size_t first) { return all[first]; });
    ColumnReader& reader = piece.columns.emplace_back(types[column]);
    if (!names[column].empty()) {
      for (const std::size_t i : reader.read(cells)) {
        piece.faults.push_back({piece.row_numbers[i], names[column], misfit(cells[i], reader.type())});
      }
      continue;
    }
    for (std::size_t i = 0; i < cells.size(); ++i) {
      if (cells[i].empty()) continue;
      piece.faults.push_back({piece.row_numbers[i], "",
                              fmt::format("{} is in column {}, which has no name", quoted_cell(cells[i]), column + 1)});
    }
  }
}

/// Parts are read side by side and handed to `take` in order, so nothing depends on the number of threads.
void each_piece(CellSource& source, const Header& header, const std::vector<ColumnType>& types,
                const std::function<void(const Piece&)>& take) {
  using Token = std::shared_ptr<Piece>;
  tbb::enumerable_thread_specific<Workspace> spaces;
  const auto cut = [&](tbb::flow_control& flow) {
    stop_if_interrupted();
    Token piece = std::make_shared<Piece>();
    piece->part = source.next_part();
    if (!piece->part) flow.stop();
    return piece;
  };
  const auto read = [&](Token piece) {
    try {
      read_piece(*piece, header, types, spaces.local());
    } catch (const Error&) {
      piece->failure = std::current_exception();
    }
    piece->part.reset();
    return piece;
  };
  const auto join = [&](const Token& piece) {
    if (piece->failure) std::rethrow_exception(piece->failure);
    take(*piece);
  };
  source.rewind();
  tbb::parallel_pipeline(8 * static_cast<std::size_t>(tbb::this_task_arena::max_concurrency()),
                         tbb::make_filter<void, Token>(tbb::filter_mode::serial_in_order, cut) &
                             tbb::make_filter<Token, Token>(tbb::filter_mode::parallel, read) &
                             tbb::make_filter<Token, void>(tbb::filter_mode::serial_in_order, join));
}

}  // namespace

Value* Sheet::find(std::string_view name) {
  for (auto& [own_name, column] : columns) {
    if (own_name == name) return &column;
  }
  return nullptr;
}

std::string column_name(std::string_view heading) {
  const auto is_lower = [](char c) { return c >= 'a' && c <= 'z'; };
  const auto is_upper = [](char c) { return c >= 'A' && c <= 'Z'; };
  std::string name;
  bool new_word = false;
  for (std::size_t i = 0; i < heading.size(); ++i) {
    const char c = heading[i];
    const bool no_break_space = heading.substr(i).starts_with("\xC2\xA0");
    const bool in_word = is_lower(c) || is_upper(c) || (c >= '0' && c <= '9') || static_cast<unsigned char>(c) >= 0x80;
    if (no_break_space) ++i;
    if (no_break_space || !in_word) {
      new_word = true;
      continue;
    }
    if (!name.empty() && (new_word || (is_upper(c) && is_lower(heading[i - 1])))) name += '_';
    name += c;
    new_word = false;
  }
  return lower_case(name);
}

Header read_header(CellSource& source, std::string_view table) {
  CellRows top;
  std::unique_ptr<TablePart> part;
  source.rewind();
  while (top.rows.empty()) {
    part = source.next_part();
    if (!part) throw Error(fmt::format("{} is empty", table));
    part->read(top);
  }
  const CellRows::Row& row = top.rows.front();
  Words names;
  for (const std::string_view heading : std::span(top.cells).subspan(row.first, row.width)) {
    std::string name = column_name(heading);
    if (!name.empty() && contains(names, name)) {
      throw Error(fmt::format("{} has two columns named `{}`", table, name),
                  fmt::format("Row {} is read as the header, where each column needs a name of its own.", row.number));
    }
    names.push_back(std::move(name));
  }
  return {std::move(names), row.number};
}

Sheet read_sheet(CellSource& source, const Header& header, std::vector<ColumnType> types, std::string_view table) {
  const Words& names = header.names;
  const std::size_t room = source.expected_rows();
  // A column of any type is read as its first cells suggest. When most cells disagree, the table is read again.
  for (;;) {
    Progress progress(fmt::format("Reading {}", table), room);
    Sheet sheet;
    reserve_large(sheet.row_numbers, room);
    std::vector<ColumnReader> readers(types.begin(), types.end());
    each_piece(source, header, types, [&](const Piece& piece) {
      sheet.row_numbers.insert(sheet.row_numbers.end(), piece.row_numbers.begin(), piece.row_numbers.end());
      for (std::size_t i = 0; i < readers.size(); ++i) readers[i].append(piece.columns[i], room);
      for (const Piece::Fault& fault : piece.faults) sheet.faults.add(fault.row, fault.column, fault.cause);
      progress.advance(piece.row_numbers.size());
    });

    bool misjudged = false;
    for (std::size_t i = 0; i < types.size(); ++i) {
      if (types[i] != ColumnType::any || readers[i].type() == ColumnType::any) continue;
      types[i] = readers[i].commonest_type();
      misjudged = misjudged || !readers[i].holds_all_as(types[i]);
    }
    if (misjudged) continue;
    for (std::size_t i = 0; i < names.size(); ++i) {
      if (!names[i].empty()) sheet.columns.emplace_back(names[i], readers[i].finish());
    }
    return sheet;
  }
}

}  // namespace accrue
