// The tree that the grammar makes of a script's text, for the parser to read.
#pragma once

#include <vector>

#include "lang/error.hpp"

namespace accrue::syntax {

enum class Tag {
  // Tokens
  name,
  number,
  date,
  truth,
  characters,
  escape,
  op,
  // Expressions
  text,
  chain,
  power,
  comparison,
  range,
  negation,
  postfix,
  with,
  group,
  conditional,
  lambda,
  parameters,
  parameter,
  arguments,
  named,
  index,
  field,
  list,
  comprehension,
  each,
  filter,
  record,
  schedule,
  band,
  local,
  block,
  entries,
  // Entries
  setting,
  decrement,
  contribute,
  on,
  status,
  amendment,
  names,
  // Statements
  let,
  input,
  use,
  show,
  plot,
  save,
  expect,
  declaration,
  expression
};

struct Node {
  Tag tag;
  Span span;
  std::vector<Node> children;
};

/// The statements that parse. After a mistake, reading goes on at the next statement.
std::vector<Node> read_statements(const Source& source, std::vector<Error>& errors);

/// The number of rules that PEGTL finds could loop without consuming input.
std::size_t grammar_problems();

}  // namespace accrue::syntax
