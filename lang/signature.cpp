#include "lang/signature.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "lang/error.hpp"

namespace accrue {
namespace {

Parameter parse_parameter(std::string_view text, bool named_only) {
  const std::size_t equals = text.find('=');
  Parameter parameter;
  parameter.name = text.substr(0, text.find_first_of("[? "));
  parameter.required = text.find_first_of("?=") == std::string_view::npos;
  parameter.named_only = named_only;
  parameter.takes_list = text.find("[]") < equals;
  if (equals != std::string_view::npos) parameter.default_text = trimmed(text.substr(equals + 1));
  return parameter;
}

std::string usage(const Signature& signature) { return fmt::format("It is written {}.", signature.text()); }

Error unknown_option(const Signature& signature, const ArgumentLabel& argument) {
  Words names;
  for (const Parameter& parameter : signature.parameters) names.push_back(parameter.name);
  const std::string close = suggestion(argument.name, names);
  return {argument.span, fmt::format("`{}` has no option `{}`", signature.name, argument.name),
          close.empty() ? usage(signature) : close};
}

}  // namespace

Signature Signature::parse(std::string_view text) {
  Signature signature;
  const std::size_t open = text.find('(');
  signature.name = text.substr(0, open);
  bool named_only = false;
  for (const std::string& group : split(text.substr(open + 1, text.size() - open - 2), ';')) {
    for (const std::string& part : split(group, ',')) {
      if (trimmed(part) == "...") {
        (named_only ? signature.more_options : signature.more_values) = true;
      } else {
        signature.parameters.push_back(parse_parameter(trimmed(part), named_only));
      }
    }
    named_only = true;
  }
  return signature;
}

std::size_t Signature::find(std::string_view parameter) const {
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    if (parameters[i].name == parameter) return i;
  }
  return npos;
}

std::vector<std::size_t> Signature::match(std::span<const ArgumentLabel> arguments, const Span& call) const {
  std::vector<std::size_t> places;
  places.reserve(arguments.size());
  std::size_t unnamed = 0;
  for (const ArgumentLabel& argument : arguments) {
    std::size_t place = argument.name.empty() ? unnamed++ : npos;
    if (!argument.name.empty()) {
      place = find(argument.name);
      if (place == npos && !more_options) throw unknown_option(*this, argument);
    } else if (place >= parameters.size() || parameters[place].named_only) {
      if (!more_values) throw Error(argument.span, fmt::format("`{}` is given too many values", name), usage(*this));
      place = npos;
    }
    if (place != npos && std::find(places.begin(), places.end(), place) != places.end()) {
      throw Error(argument.span, fmt::format("`{}` is given twice", parameters[place].name), usage(*this));
    }
    places.push_back(place);
  }
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    if (parameters[i].required && std::find(places.begin(), places.end(), i) == places.end()) {
      throw Error(call, fmt::format("`{}` needs `{}`", name, parameters[i].name), usage(*this));
    }
  }
  return places;
}

std::string Signature::text() const {
  Words parts;
  for (const Parameter& parameter : parameters) {
    const bool plain = parameter.required && !parameter.named_only;
    parts.emplace_back(plain ? parameter.name : trimmed(parameter.name + ": " + parameter.default_text));
  }
  if (more_values) parts.emplace_back("...");
  if (more_options) parts.emplace_back("ANY: ...");
  return fmt::format("{}({})", name, fmt::join(parts, ", "));
}

}  // namespace accrue
