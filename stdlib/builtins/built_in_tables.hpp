// Finds the tables and improvement scales that come with Accrue.
#pragma once

#include "runtime/value.hpp"

namespace accrue {

struct BuiltInTable {
  std::string name;
  bool by_sex = true;
  bool is_scale = false;
};

/// In the order of their files.
const std::vector<BuiltInTable>& built_in_tables();
/// The name matches in any letter case. `sex` is "M", "F", or empty when it was not given.
Value built_in_table(std::string_view name, const std::string& sex, const Span& at);
/// The same, with its group's employee, juvenile and retiree rates at the ages that it lacks.
Value extended_table(std::string_view name, const std::string& sex, const Span& at);

}  // namespace accrue
