// Warnings about a script's names, for `accrue check`, and the search for names that they rest on.
#pragma once

#include <optional>
#include <set>

#include "lang/error.hpp"
#include "lang/scope.hpp"

namespace accrue {

using Statements = std::vector<ast::Statement>;

/// The name in `x.name` or `x["name"]`.
std::optional<std::string> field_read_by(const ast::Expr& expr);
/// Which block a variant or a field stands on is known only in a run, so a `let` may be read if any of its name is.
std::set<std::string> entries_read(const std::vector<const Statements*>& all, bool only_as_fields = false);

/// The names in `script` that nothing reads, or that hide an entry's old value. `all` is every script that is
/// checked with it, itself included.
std::vector<Error> name_warnings(const Statements& script, const std::vector<const Statements*>& all);

}  // namespace accrue
