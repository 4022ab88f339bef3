#include "lang/parser.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "lang/corrections.hpp"
#include "lang/error.hpp"
#include "lang/grammar.hpp"
#include "lang/limits.hpp"
#include "lang/literals.hpp"
#include "lang/misreadings.hpp"
#include "lang/words.hpp"

namespace accrue {
namespace {

using ast::ExprPtr;
using syntax::Node;
using syntax::Tag;

ExprPtr expression(const Node& node);

template <class Kind>
ExprPtr make(const Span& span, Kind kind) {
  return std::make_unique<ast::Expr>(ast::Expr{span, std::move(kind)});
}

ExprPtr optional_child(const Node& node, std::size_t index) {
  return index < node.children.size() ? expression(node.children[index]) : nullptr;
}

ExprPtr number(const Node& node) {
  const std::string_view text = node.span.text();
  if (text.size() > 1 && text[0] == '0' && is_digit(text[1])) {
    std::string hint = date_hint(node.span);
    if (hint.empty()) hint = corrected_syntax(node.span);
    throw Error(node.span, "a number does not start with 0",
                hint.empty() ? "Write a thousand as 1_000 or 1000, and a date as 2026-01-31." : hint);
  }
  const std::optional<double> value = number_literal(text);
  if (!value) throw Error(node.span, "this number is too large or too small to hold");
  return make(node.span, ast::Number{*value});
}

ExprPtr date(const Node& node) {
  const std::optional<Date> value = Date::from_iso(node.span.text());
  if (!value) throw Error(node.span, "there is no such date", "A date is written year-month-day: 2026-01-31.");
  return make(node.span, *value);
}

bool is_plain_text(const Node& node) { return node.tag == Tag::characters || node.tag == Tag::escape; }

std::string characters(const Node& node) {
  const std::string_view text = node.span.text();
  if (node.tag == Tag::characters) return std::string(text);
  if (text[1] == 'n') return "\n";
  return text[1] == 't' ? "\t" : std::string(text.substr(1));
}

ast::Identifier identifier(const Node& node) {
  if (node.tag == Tag::name) return {std::string(node.span.text()), node.span};
  ast::Identifier result{"", node.span};
  for (const Node& part : node.children) {
    if (!is_plain_text(part)) throw Error(part.span, "this text must be fixed", "Write \\{ for a brace.");
    result.text += characters(part);
  }
  return result;
}

ExprPtr text(const Node& node) {
  if (std::all_of(node.children.begin(), node.children.end(), is_plain_text)) {
    return make(node.span, ast::Text{identifier(node).text});
  }
  ast::Interpolation result;
  for (const Node& part : node.children) {
    result.parts.push_back(is_plain_text(part) ? make(part.span, ast::Text{characters(part)}) : expression(part));
  }
  return make(node.span, std::move(result));
}

ExprPtr function(const Span& span, std::string name, const Node& parameters, ExprPtr body) {
  ast::Function result;
  result.signature.name = std::move(name);
  const auto add = [&](const Node& parameter_name, ExprPtr fallback) {
    Parameter parameter;
    parameter.name = parameter_name.span.text();
    if (result.signature.find(parameter.name) != Signature::npos) {
      throw Error(parameter_name.span, fmt::format("there are two parameters named `{}`", parameter.name));
    }
    parameter.required = fallback == nullptr;
    if (fallback) parameter.default_text = fallback->span.text();
    result.signature.parameters.push_back(std::move(parameter));
    result.parameter_spans.push_back(parameter_name.span);
    result.defaults.push_back(std::move(fallback));
  };
  if (parameters.tag == Tag::name) add(parameters, nullptr);
  for (const Node& parameter : parameters.children) add(parameter.children[0], optional_child(parameter, 1));
  result.body = std::move(body);
  return make(span, std::move(result));
}

ast::Definition definition(const Node& node) {
  ast::Definition result{identifier(node.children.front()), expression(node.children.back())};
  if (node.children.size() == 3) {
    result.value = function(node.span, result.name.text, node.children[1], std::move(result.value));
  }
  return result;
}

ast::Operator binary_operator(std::string_view sign) {
  // In the order of ast::Operator.
  static constexpr std::array<std::string_view, 13> signs{
      "+", "-", "*", "/", "^", "==", "!=", "<", "<=", ">", ">=", "and", "or"};
  return static_cast<ast::Operator>(std::find(signs.begin(), signs.end(), sign) - signs.begin());
}

// `x |> f(a).b` is `f(x, a).b`, and `x |> f` is `f(x)`.
ExprPtr piped(ExprPtr value, ExprPtr target) {
  const Span span = value->span.through(target->span);
  ast::Expr* at = target.get();
  while (at->as<ast::Field>() != nullptr || at->as<ast::Index>() != nullptr) {
    at = (at->as<ast::Field>() != nullptr ? at->as<ast::Field>()->target : at->as<ast::Index>()->target).get();
  }
  if (at->as<ast::Call>() == nullptr) {
    if (at->as<ast::Name>() == nullptr && at->as<ast::Function>() == nullptr) {
      throw Error(target->span, "`|>` must be followed by a function or a call",
                  "It binds most loosely of all, so put it in brackets: (x |> f(1)) + 2.");
    }
    target = make(span, ast::Call{std::move(target), {}, {}});
    at = target.get();
  }
  auto& call = std::get<ast::Call>(at->node);
  call.labels.insert(call.labels.begin(), {"", value->span});
  call.arguments.insert(call.arguments.begin(), std::move(value));
  target->span = span;
  return target;
}

void check_length(const Node& node, std::size_t links) {
  if (links <= limits::operator_chain) return;
  throw Error(node.span, fmt::format("more than {} operations are chained here", limits::operator_chain),
              "Put the terms in a list and use `sum`, or name the parts with `let`.");
}

ExprPtr chain(const Node& node) {
  if (node.tag == Tag::comparison && node.children.size() > 3) {
    throw Error(node.children[3].span, "comparisons do not chain", "Write a < b and b < c.");
  }
  check_length(node, node.children.size() / 2);
  ExprPtr left = expression(node.children[0]);
  for (std::size_t i = 1; i < node.children.size(); i += 2) {
    const Span sign = node.children[i].span;
    ExprPtr right = expression(node.children[i + 1]);
    const Span span = node.span.through(right->span);
    left = sign.text() == "|>"
               ? piped(std::move(left), std::move(right))
               : make(span, ast::Binary{binary_operator(sign.text()), sign, std::move(left), std::move(right)});
  }
  return left;
}

ExprPtr negation(const Node& node) {
  check_length(node, node.children.size() - 1);
  ExprPtr operand = expression(node.children.back());
  for (std::size_t i = 1; i < node.children.size(); ++i) {
    operand = make(node.span, ast::Negation{node.children[0].span.text() == "not", std::move(operand)});
  }
  return operand;
}

ast::Call call(ExprPtr callee, const Node& arguments) {
  ast::Call result{std::move(callee), {}, {}};
  for (const Node& argument : arguments.children) {
    ArgumentLabel label{"", argument.span};
    if (argument.tag == Tag::named) {
      label = {identifier(argument.children[0]).text, argument.children[0].span};
      const auto same = [&](const ArgumentLabel& earlier) { return earlier.name == label.name; };
      if (std::any_of(result.labels.begin(), result.labels.end(), same)) {
        throw Error(label.span, fmt::format("`{}` is given twice", label.name));
      }
    }
    result.labels.push_back(std::move(label));
    result.arguments.push_back(expression(argument.tag == Tag::named ? argument.children[1] : argument));
  }
  return result;
}

ast::Record record(ExprPtr base, const Node& node) {
  ast::Record result{std::move(base), {}};
  Words names;
  for (const Node& field : node.children) {
    const ast::Identifier& name = result.fields.emplace_back(definition(field)).name;
    if (contains(names, name.text)) throw Error(name.span, fmt::format("`{}` is given twice", name.text));
    names.push_back(name.text);
  }
  return result;
}

ast::Entry entry(const Node& node) {
  using Kind = ast::Entry::Kind;
  if (node.tag == Tag::amendment) {
    ast::Entry clause = entry(node.children[1]);
    clause.effect = node.children[0].span.text() == "also" ? ast::Entry::Effect::also : ast::Entry::Effect::replace;
    return clause;
  }
  ast::Entry result{Kind::contribute, node.span, {}, nullptr, nullptr};
  if (node.tag == Tag::contribute) {
    result.names.push_back({"contribute", node.span});
    result.formula = expression(node.children[0]);
  } else if (node.tag == Tag::on || node.tag == Tag::status) {
    result.kind = node.tag == Tag::on ? Kind::on : Kind::status;
    for (const Node& name : node.children[0].children) result.names.push_back(identifier(name));
    if (node.children.size() == 3) result.condition = expression(node.children[1]);
    result.formula = expression(node.children.back());
  } else {
    result.kind = node.tag == Tag::let ? Kind::let : Kind::setting;
    if (node.tag == Tag::decrement) result.kind = Kind::decrement;
    ast::Definition defined = definition(node);
    result.names.push_back(std::move(defined.name));
    result.formula = std::move(defined.value);
  }
  return result;
}

ast::Block block(ExprPtr base, const Node& entries) {
  ast::Block result{std::nullopt, "", std::move(base), {}};
  for (const Node& child : entries.children) result.entries.push_back(entry(child));
  return result;
}

ExprPtr new_block(const Node& node, std::string name) {
  ast::Block result = block(nullptr, node.children.back());
  const Span keyword = node.children[0].span;
  result.kind = keyword.text() == "basis" ? ast::BlockKind::basis : ast::BlockKind::plan;
  if (keyword.text() == "method") result.kind = ast::BlockKind::method;
  result.name = std::move(name);
  return make(node.span, std::move(result));
}

ExprPtr suffixed(const Node& node) {
  std::size_t links = 0;
  for (const Node& part : node.children) links += part.tag == Tag::index ? part.children.size() : 1;
  check_length(node, links - 1);
  ExprPtr target = expression(node.children[0]);
  for (std::size_t i = 1; i < node.children.size(); ++i) {
    const Node& suffix = node.children[i];
    const Span span = node.span.through(suffix.span);
    switch (suffix.tag) {
      case Tag::arguments: target = make(span, call(std::move(target), suffix)); break;
      case Tag::index:  // `x[a, b]` is `x[a][b]`.
        for (const Node& key : suffix.children) target = make(span, ast::Index{std::move(target), expression(key)});
        break;
      case Tag::field: target = make(span, ast::Field{std::move(target), identifier(suffix.children[0])}); break;
      case Tag::record: target = make(span, record(std::move(target), suffix)); break;
      default: target = make(span, block(std::move(target), suffix));
    }
  }
  return target;
}

ExprPtr list(const Node& node) {
  if (node.children.size() == 2 && node.children[1].tag == Tag::comprehension) {
    check_length(node, node.children[1].children.size());
    ast::Comprehension result{expression(node.children[0]), {}};
    for (const Node& step : node.children[1].children) {
      result.steps.push_back(
          {step.tag == Tag::each ? identifier(step.children[0]) : ast::Identifier{}, expression(step.children.back())});
    }
    return make(node.span, std::move(result));
  }
  ast::List result;
  for (const Node& item : node.children) result.items.push_back(expression(item));
  return make(node.span, std::move(result));
}

ExprPtr schedule(const Node& node) {
  ast::Schedule result;
  for (const Node& child : node.children) {
    const std::size_t keys = child.children.size() - 1;
    ast::Schedule::Band band{child.span.through(child.children[keys - 1].span), false, nullptr, nullptr,
                             expression(child.children.back())};
    for (std::size_t i = 0; i < keys; ++i) {
      if (child.children[i].tag == Tag::op) {
        band.is_range = true;
      } else {
        (band.is_range ? band.high : band.low) = expression(child.children[i]);
      }
    }
    result.bands.push_back(std::move(band));
  }
  return make(node.span, std::move(result));
}

ExprPtr local(const Node& node) {
  check_length(node, node.children.size() - 1);
  ast::Local result;
  for (std::size_t i = 0; i + 1 < node.children.size(); ++i) result.definitions.push_back(definition(node.children[i]));
  result.body = expression(node.children.back());
  return make(node.span, std::move(result));
}

ExprPtr expression(const Node& node) {
  const auto child = [&](std::size_t index) { return optional_child(node, index); };
  switch (node.tag) {
    case Tag::name: return make(node.span, ast::Name{std::string(node.span.text())});
    case Tag::number: return number(node);
    case Tag::date: return date(node);
    case Tag::truth: return make(node.span, ast::Truth{node.span.text() == "true"});
    case Tag::text: return text(node);
    case Tag::range: return make(node.span, ast::Range{child(0), child(1), child(2)});
    case Tag::negation: return negation(node);
    case Tag::postfix:
    case Tag::with: return suffixed(node);
    case Tag::conditional: return make(node.span, ast::If{child(0), child(1), child(2)});
    case Tag::lambda: return function(node.span, "the function", node.children[0], child(1));
    case Tag::list: return list(node);
    case Tag::record: return make(node.span, record(nullptr, node));
    case Tag::schedule: return schedule(node);
    case Tag::local: return local(node);
    case Tag::block: return new_block(node, "");
    case Tag::group: {
      ExprPtr inner = child(0);
      if (inner->as<ast::Name>() == nullptr) inner->span = node.span;
      return inner;
    }
    default: return chain(node);
  }
}

ast::Statement statement(const Node& node) {
  using Kind = ast::Statement::Kind;
  const auto command = [&](Kind kind) {
    return ast::Statement{kind, node.span, {}, optional_child(node, 0), optional_child(node, 1)};
  };
  switch (node.tag) {
    case Tag::let:
    case Tag::input: {
      ast::Definition defined = definition(node);
      return {node.tag == Tag::let ? Kind::let : Kind::input, node.span, defined.name, std::move(defined.value),
              nullptr};
    }
    case Tag::declaration: {
      const ast::Identifier name = identifier(node.children[1]);
      ExprPtr value = new_block(node, name.text);
      if (node.children.size() == 4) value = function(node.span, name.text, node.children[2], std::move(value));
      return {Kind::let, node.span, name, std::move(value), nullptr};
    }
    case Tag::use: return {Kind::use, node.span, identifier(node.children[0]), nullptr, nullptr};
    case Tag::show: return command(Kind::show);
    case Tag::plot: return command(Kind::plot);
    case Tag::save: return command(Kind::save);
    case Tag::expect: return command(Kind::expect);
    default: return command(Kind::expression);
  }
}

}  // namespace

std::vector<ast::Statement> parse(const Source& source) {
  if (source.text.size() > limits::script_bytes) {
    throw Errors({Error(fmt::format("{} is longer than {} bytes", source.name, limits::script_bytes),
                        "Keep data in a file of its own, and read it with `census` or `read_rows`.")});
  }
  std::vector<Error> errors;
  std::vector<ast::Statement> statements;
  for (const Node& node : syntax::read_statements(source, errors)) {
    try {
      statements.push_back(statement(node));
    } catch (const Error& error) {
      errors.push_back(error);
    }
  }
  if (errors.empty()) return statements;
  std::stable_sort(errors.begin(), errors.end(),
                   [](const Error& a, const Error& b) { return a.span.begin < b.span.begin; });
  throw Errors(std::move(errors));
}

}  // namespace accrue
