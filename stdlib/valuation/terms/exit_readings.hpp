// Finds `age`, `year` or `time` inside a function of the payment, where the payment's own was probably meant.
#pragma once

#include "lang/ast.hpp"
#include "lang/error.hpp"

namespace accrue {

/// `parameter` is the one that the payment was given to. If the amount `rises` by `growth:` from the exit on, the
/// exit's year is where it should start.
void find_exit_readings(const ast::Function& function, std::size_t parameter, bool rises, std::vector<Error>& advice);

}  // namespace accrue
