// What a printed census cannot always say for itself.
#pragma once

#include <filesystem>

#include "runtime/value.hpp"
#include "stdlib/io/reports/bands.hpp"

namespace accrue {

enum class Amounts : std::uint8_t { averages, totals };

struct GridOptions {
  /// Its `columns` name the headings of `count`, `salary`, `benefit` and `service`.
  ReadOptions reading;
  std::optional<std::string> column;
  std::optional<DataFile> amount_file;
  std::string amount_sheet;
  std::string amount_name;  ///< "salary" or "benefit", if the script says.

  std::optional<Amounts> amounts;
  std::optional<int> per_year;
  std::optional<double> unit;
  std::optional<double> blank;  ///< The average for a cell whose own is withheld.
  /// The rise to apply to a member's amount.
  std::function<double(const Value& member)> raise;

  std::optional<int> youngest;
  std::optional<int> oldest;
  std::optional<int> longest_service;
  int youngest_hire = 0;
  bool keeps_early_hires = false;  ///< In a cell that `youngest_hire` would leave with no place for its members.
  double part_year = 0;
  std::optional<double> male_share;
  std::string status;  ///< Empty to go by the amounts.
  std::optional<Date> on;

  Overlap overlap = Overlap::refuse;
  bool allows_gaps = false;
  bool aligns_by_key = false;
  bool checks_totals = true;
};

}  // namespace accrue
