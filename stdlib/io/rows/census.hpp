// Reads a file of members, and works out their ages and service.
#pragma once

#include <optional>

#include "runtime/collections.hpp"
#include "stdlib/io/rows/rows_file.hpp"
#include "stdlib/io/rows/units.hpp"

namespace accrue {

enum class AgeRule : std::uint8_t { nearest, last };

/// In whole years.
double age_on(Date on, Date born, AgeRule rule);

/// Whether an age with a fraction is the one that the dates give, if only to one decimal.
bool is_exact_age(double age, Date on, Date born);

struct CensusOptions {
  std::optional<Date> on;
  AgeRule ages = AgeRule::nearest;
  bool has_chosen_ages = false;      ///< Then rounding is what was asked for, and needs no note.
  bool exact_inactive_ages = false;  ///< Members who are not active keep the fraction of their age.
  Scales scales;
  std::string past_pay;  ///< "rate" or "earned", if the script has said which.
  ReadOptions reading;
};

/// `Rows` that start with `id` and always have `status` and `age`, with the unshown columns `source` and,
/// if they are given, `on` and `past_pay`. A column that took a standard name is also there, unshown, under its own.
/// Blanks are let through: only the valuation knows which columns a plan uses.
Value read_census(const DataFile& file, const CensusOptions& options);
/// The same, from rows that a script has made. They keep the `on` and `source` that they have.
Value census_of_rows(const Rows& rows, const CensusOptions& options);

}  // namespace accrue
