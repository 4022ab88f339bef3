// What a plan, a basis and a method may each hold.
#pragma once

#include <vector>

#include "lang/ast.hpp"
#include "lang/error.hpp"

namespace accrue {

std::string_view block_word(ast::BlockKind kind);

/// The names that every formula in a block can read.
const Words& member_variables();
/// Further names that a block sees, unless the script has its own.
const Words& yielding_variables();
/// The `NAME = ...` entries that this kind of block takes.
const Words& settings_of(ast::BlockKind kind);

/// Entries that do not belong in this kind of block, or that appear twice.
std::vector<Error> entry_mistakes(const ast::Block& block, ast::BlockKind kind);

}  // namespace accrue
