#include "lang/corrections.hpp"

#include <fmt/format.h>

#include <regex>
#include <span>

#include "lang/words.hpp"

namespace accrue {
namespace {

/// std::regex recurses on each character, and a longer line is no use as a hint.
constexpr std::size_t longest_line = 200;

struct Habit {
  const char* pattern;  ///< Must reach the place of the error.
  const char* replacement;
  const char* reason;
};

// An argument, with one level of brackets inside it.
#define ARGUMENT R"(\s*((?:[^,;()\[\]]|\([^()]*\)|\[[^\]]*\])+))"

constexpr Habit syntax_habits[] = {
    {R"(^\s*=\s*)", "show ", "A formula does not start with =."},
    {R"(=\s+=(?!=)\s*)", "= ", "A formula does not start with =."},
    {R"((?:let\s+)?(\w+)\s*(?:=|<-)\s*function\s*(\([^)]*\))\s*)", "let $1$2 = ", "A function is defined with `let`."},
    {R"(\bfunction\s*(\([^)]*\))\s*)", "$1 => ", "A function with no name is written with =>."},
    {R"(^(\s*)(?:let\s+)?(\w+)\s*<?<-\s*)", "$1let $2 = ", "A value is named with `let` and =."},
    {R"(<-\s*)", " < -", "To name a value, use `let`. To compare, leave a space."},
    {R"(\bif\s*\()" ARGUMENT "," ARGUMENT "," ARGUMENT R"(\))", "if $1 then $2 else $3", "`if` is not a function."},
    {R"(\bif\s*\(((?:[^()]|\([^()]*\))*)\)\s*(?!\s|then\b)(?=.*\belse\b)(?!.*\bthen\b))", "if $1 then ",
     "`if` needs `then`."},
    {R"(^for\s*\((\w+) in (\w+):(\w+)\).*)", "show [... for $1 in $2..$3]", "There are no loops: make a list."},
    {R"((?:“|‘|')(.*?)(?:”|’|'))", "\"$1\"", "Text goes in straight double quotes."},
    {R"(([\w)\]])\$(?=[A-Za-z]))", "$1.", "A field or column follows a dot."},
    {R"((?:\$|£|€)(\d{1,3}),(\d{3}),(\d{3}))", "$1_$2_$3", "An amount has no currency sign, and no comma."},
    {R"((?:\$|£|€)(\d{1,3}),(\d{3}))", "$1_$2", "An amount has no currency sign, and no comma."},
    {R"((?:\$|£|€)(?=\d))", "", "An amount has no currency sign."},
    {R"(\b(\d{1,3}),(\d{3}),(\d{3})\b)", "$1_$2_$3", "Thousands are separated with _."},
    {R"(\b(\d{1,3}),(\d{3})\b)", "$1_$2", "Thousands are separated with _."},
    {R"(\b(\d+),(\d\d?)\b)", "$1.$2", "Decimals follow a point."},
    {R"(^(?:help\s+|\?\s*)(\w+)$)", ":help $1", "The prompt's commands start with a colon."},
    {"×", "*", "Multiply with *."},
    {"÷", "/", "Divide with /."},
    {"−|–", "-", "A minus sign is the keyboard's hyphen."},
    {R"(%>%)", "|>", "The pipe is |>."},
    {R"(([\w.]+)\s*%in%\s*(\w+|\[[^\]]*\]))", "contains($2, $1)", "`contains` looks for an item in a list."},
    {R"(([\w.]+)\s*%%\s*([\w.]+))", "mod($1, $2)", "`mod` gives a remainder."},
    {R"(([\w.]+)\s*%/%\s*([\w.]+))", "floor($1 / $2)", "`floor` gives the whole part."},
    {R"((\d)\s+%(?!\s*[\w(%]))", "$1%", "A percentage has no space."},
    {R"(([\w.]+)\s+%\s*([\w.]+))", "mod($1, $2)", "`mod` gives a remainder."},
    {R"x("([^"]*)"\s*&\s*([\w.]+))x", "\"$1{$2}\"", "A value goes into text in braces."},
    {R"(\s*&&?\s*)", " and ", "Conditions are joined with `and`."},
    {R"(\s*\|\|?(?!>)\s*)", " or ", "Conditions are joined with `or`."},
    {R"(!(?!=)\s*)", "not ", "The opposite of a condition is written with `not`."},
    {R"(<>)", "!=", "\"Is not equal to\" is !=."},
    {R"(=<)", "<=", "\"Is at most\" is <=."},
    {R"(\*\*)", "^", "A power is written with ^."},
    {R"(//)", "#", "A comment starts with #."},
    {R"(([^\w.)\]])\.(?=\d))", "$010.", "A number starts with a digit."},
    {R"((\w\([^()]*?)\s*;\s*)", "$1, ", "Arguments are separated by commas."},
    {R"(^(\s*(?:decrement\s+|let\s+)?\w+)\s*:\s*(?=\S))", "$1 = ", "An entry or a name takes =."},
    {R"((\{\s*\w+)\s*:\s*(?=\S))", "$1 = ", "An entry of a block takes =."},
    {R"(\b(\w+):(\w+)\b)", "$1..$2", "A range is written with two dots."},
    {R"(^(\w+(?:\([\w, ]*\))?)\s*=(?![=>])\s*)", "let $1 = ", "A value is named with `let`."},
    {R"((\b(?:if|when|expect|and|or)\b[^=]*?)\s*=(?![=>])\s*)", "$1 == ", "Two values are compared with ==."},
    {R"(((?:\w\(|,)\s*\w+)\s*=(?![=>])\s*)", "$1: ", "An option is given with a colon. To compare, use ==."},
    {R"(^(\s*(?:show|let\s+\w+\s*=)[^={]*?)\s*=(?![=>])\s*)", "$1 == ", "Two values are compared with ==."},
    {R"(^use\s+([\w./]+))", "use \"$1\"", "A file's name goes in quotes."},
};

constexpr Habit name_habits[] = {
    {R"((?:IF|If|ifelse|if_else)\s*\()" ARGUMENT "," ARGUMENT "," ARGUMENT R"(\))", "if $1 then $2 else $3",
     "A choice is written with `if`."},
    {R"(AND\()" ARGUMENT "," ARGUMENT R"(\))", "($1 and $2)", "`and` goes between its conditions."},
    {R"(OR\()" ARGUMENT "," ARGUMENT R"(\))", "($1 or $2)", "`or` goes between its conditions."},
    {R"(POWER\()" ARGUMENT "," ARGUMENT R"(\))", "($1) ^ ($2)", "A power is written with ^."},
    {R"(seq\()" ARGUMENT "," ARGUMENT R"(,\s*(?:by:)?)" ARGUMENT R"(\))", "$1..$2 by $3",
     "A range is written with two dots."},
    {R"(seq\()" ARGUMENT "," ARGUMENT R"(\))", "$1..$2", "A range is written with two dots."},
    {R"(c\(((?:[^()]|\([^()]*\))*)\))", "[$1]", "A list goes in square brackets."},
    {R"((?:print|cat|View)\((.*)\))", "show $1", "`show` prints a value."},
    {R"(source\((.*)\))", "use $1", "`use` loads another script."},
    {R"(read[._](?:csv|excel|xlsx|table)(?=\())", "read_rows", "`read_rows` reads a file, and `census` reads members."},
    {R"(SUM\(([^()\[\]]*,[^()\[\]]*)\))", "sum([$1])", "`sum` is in small letters, and takes a list."},
    {R"(AVERAGE\(([^()\[\]]*,[^()\[\]]*)\))", "mean([$1])", "`mean` gives the average of a list."},
    {R"(AVERAGE(?=\())", "mean", "`mean` gives the average of a list."},
    {R"(LN(?=\())", "log", "`log` is the natural logarithm."},
    {R"((?:LOG|LOG10|log10)\()" ARGUMENT R"(\))", "(log($1) / log(10))", "`log` is the natural logarithm."},
    {R"((?:nrow|COUNT|len)(?=\())", "length", "`length` counts items or rows."},
    {R"(cumsum(?=\())", "running_sum", "`running_sum` adds up as it goes."},
    {R"((?:TRUE|True)\b)", "true", "It is written in small letters."},
    {R"((?:FALSE|False)\b)", "false", "It is written in small letters."},
    {R"([\w/-]+\.(?:csv|tsv|xlsx|xml|json|svg)\b(?!\())", "\"$&\"", "A file's name goes in quotes."},
    {R"x((table\(\s*)([A-Z][^,()"]*))x", "$1\"$2\"", "A table's name goes in quotes."},
    {R"(([MF])\b(?!\())", "\"$1\"", "Text goes in quotes."},
};

#undef ARGUMENT

using Compiled = std::vector<std::pair<Habit, std::regex>>;

Compiled compiled(std::span<const Habit> habits, const std::string& prefix) {
  Compiled all;
  for (const Habit& habit : habits) all.emplace_back(habit, prefix + habit.pattern);
  return all;
}

std::string corrected(const Span& at, const Compiled& habits, bool whole_word) {
  const std::string line(at.line_text());
  if (line.size() > longest_line) return "";
  const auto column = static_cast<std::ptrdiff_t>(at.text_before_in_line().size());
  for (const auto& [habit, pattern] : habits) {
    for (std::sregex_iterator match(line.begin(), line.end(), pattern); match != std::sregex_iterator(); ++match) {
      const bool names_it = match->position() == column ||
                            (match->size() > 2 && match->position(2) == column && match->str(1).starts_with("table"));
      const bool reaches = match->position() <= column && column <= match->position() + match->length();
      if (!(whole_word ? names_it : reaches)) continue;
      const std::string mended = match->format(std::string(habit.replacement));
      const std::string text =
          line.substr(0, static_cast<std::size_t>(match->position())) + mended + match->suffix().str();
      return fmt::format("{} Write: {}", habit.reason, trimmed(text));
    }
  }
  return "";
}

}  // namespace

std::string corrected_syntax(const Span& at) {
  static const Compiled habits = compiled(syntax_habits, "");
  return corrected(at, habits, false);
}

std::string corrected_name(const Span& name) {
  static const Compiled habits = compiled(name_habits, R"(\b)");
  return corrected(name, habits, true);
}

}  // namespace accrue
