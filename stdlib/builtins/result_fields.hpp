// Finds a mistyped field of a question's result, without asking the question.
#pragma once

#include "lang/ast.hpp"
#include "lang/checker.hpp"

namespace accrue {

struct ResultFields {
  std::string_view path;  ///< The question, and then the field that holds these: "value.by_status".
  Words names;
  bool has_others = false;  ///< Which the plan, the basis or the census names.
  Words unlisted = {};      ///< No message lists these, so that a stored one still matches.
};

/// Null for what is not a question's result.
const ResultFields* result_fields(std::string_view path);

/// For an expression whose names are resolved. Where a result may have other fields, only a near miss is a warning.
void find_mistyped_fields(const ast::Expr& expr, Findings& findings);

}  // namespace accrue
