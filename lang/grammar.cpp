#include "lang/grammar.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <tao/pegtl.hpp>
#include <tao/pegtl/contrib/analyze.hpp>
#include <tao/pegtl/contrib/limit_depth.hpp>

#include "lang/limits.hpp"
#include "lang/rules.hpp"
#include "lang/syntax_hints.hpp"

namespace accrue::syntax {
namespace {

bool only_joins_operands(Tag tag) {
  return tag == Tag::chain || tag == Tag::power || tag == Tag::comparison || tag == Tag::range || tag == Tag::postfix ||
         tag == Tag::with;
}

void gather(Input& in, Tag tag, std::size_t first_child, const char* begin) {
  if (only_joins_operands(tag) && in.nodes.size() == first_child + 1) return;
  const auto first = in.nodes.begin() + static_cast<std::ptrdiff_t>(first_child);
  Node node{tag, in.span_from(begin), {std::make_move_iterator(first), std::make_move_iterator(in.nodes.end())}};
  in.nodes.erase(first, in.nodes.end());
  in.nodes.push_back(std::move(node));
}

/// Builds a node for each tagged rule. PEGTL's parse_tree allocates one for every rule tried, which costs
/// more than the rest of start-up.
template <class Rule>
struct Builder : pegtl::normal<Rule> {
  template <pegtl::apply_mode A, pegtl::rewind_mode M, template <class...> class Action,
            template <class...> class Control>
  static bool match(Input& in) {
    const std::size_t before = in.nodes.size();
    const char* begin = in.current();
    const bool matched = pegtl::normal<Rule>::template match<A, M, Action, Control>(in);
    if (!matched || A == pegtl::apply_mode::nothing) {
      in.keep_nodes(before);
    } else if constexpr (requires { Rule::tag; }) {
      gather(in, Rule::tag, before, begin);
    }
    return matched;
  }
};

template <class Rule>
struct Depth : pegtl::nothing<Rule> {};
template <>
struct Depth<rules::deeper> : pegtl::limit_depth<limits::nesting> {};

template <class Rule>
bool take(Input& in) {
  try {
    return pegtl::parse<Rule, Depth, Builder, pegtl::apply_mode::action, pegtl::rewind_mode::required>(in);
  } catch (const pegtl::parse_error& too_deep) {  // `need` raises every other failure
    const std::size_t at = too_deep.positions().front().byte;
    throw Error({in.script, at, at}, fmt::format("this is nested more than {} deep", limits::nesting),
                "Name the inner parts with `let`.");
  }
}

}  // namespace

void Input::keep_nodes(std::size_t count) {
  if (nodes.size() > count) nodes.erase(nodes.begin() + static_cast<std::ptrdiff_t>(count), nodes.end());
}

void Input::fail(std::string_view expected) const { throw syntax_error(span_from(current()), expected); }

std::vector<Node> read_statements(const Source& source, std::vector<Error>& errors) {
  constexpr std::size_t most_errors = 20;
  Input in(source);
  while (take<rules::separators>(in) && !in.empty() && errors.size() < most_errors) {
    const std::size_t before = in.nodes.size();
    const char* start = in.current();
    try {
      take<rules::statement>(in);
    } catch (const Error& error) {
      errors.push_back(error);
      in.keep_nodes(before);
      in.multiline = false;
      const char* resume = std::max(start + 1, source.text.data() + error.span.begin - (error.span.begin > 0 ? 1 : 0));
      in.iterator() = resume;
      take<rules::rest_of_statement>(in);
    }
  }
  return std::move(in.nodes);
}

std::size_t grammar_problems() { return pegtl::analyze<rules::statement>(); }

}  // namespace accrue::syntax
