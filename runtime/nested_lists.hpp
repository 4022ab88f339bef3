#pragma once

#include <span>

#include "runtime/value.hpp"

namespace accrue {

/// The items of the lists among `values`, at any depth. Throws if they are more than one list may have.
/// Rows are not counted, since a census may be longer than a list.
std::size_t count_nested_items(std::span<const Value> values);

}  // namespace accrue
