#pragma once

#include "lang/error.hpp"

namespace accrue {

/// The error for text at `at` that is not what the grammar `expected`.
Error syntax_error(const Span& at, std::string_view expected);

}  // namespace accrue
