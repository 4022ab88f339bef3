#include "lang/misreadings.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "lang/corrections.hpp"
#include "lang/member_words.hpp"
#include "lang/walk.hpp"

namespace accrue {
namespace {

constexpr std::string_view digits = "0123456789";

bool is_digits(std::string_view text, std::size_t least, std::size_t most) {
  return text.size() >= least && text.size() <= most && text.find_first_not_of(digits) == std::string_view::npos;
}

void find_thousands(const std::vector<ast::ExprPtr>& items, Findings& findings) {
  for (std::size_t i = 1; i < items.size(); ++i) {
    const Span& first = items[i - 1]->span;
    const Span& second = items[i]->span;
    const std::string_view left = first.text().substr(first.text().find_last_not_of(digits) + 1);
    const std::string_view before = first.text().substr(0, first.text().size() - left.size());
    const std::string_view right = second.text().substr(0, second.text().find_first_not_of(digits));
    const bool starts_number = before.empty() || std::string_view(" +-*/^<>=").find(before.back()) != std::string::npos;
    if (second.begin != first.end + 1 || !starts_number || !is_digits(left, 1, 3) || right.size() != 3) continue;
    findings.warnings.emplace_back(Span{first.source, first.end - left.size(), second.begin + right.size()},
                                   fmt::format("`{},{}` is read as two numbers", left, right),
                                   fmt::format("Write {0}_{1} for one number, or {0}, {1} for two.", left, right));
    return;
  }
}

/// A census may say Male, but a formula always sees "M".
void find_unknown_sex(const ast::Expr& side, const ast::Expr& other, Findings& findings) {
  const auto* name = side.as<ast::Name>();
  const auto* text = other.as<ast::Text>();
  if (name == nullptr || name->text != "sex" || text == nullptr || text->value == "M" || text->value == "F") return;
  if (!sex_code(text->value)) return;
  findings.warnings.emplace_back(other.span, fmt::format("a member's `sex` is never \"{}\"", text->value),
                                 R"(However the census writes it, it is read as "M" or "F".)");
}

}  // namespace

std::string date_hint(const Span& at) {
  const std::string_view text = at.source->text;
  const std::size_t begin = at.begin == 0 ? 0 : text.find_last_not_of("0123456789/-", at.begin - 1) + 1;
  const std::string_view written = text.substr(begin, text.find_first_not_of("0123456789/-", begin) - begin);
  Words parts = split(written, written.find('/') != std::string_view::npos ? '/' : '-');
  if (parts.size() != 3) return "";
  const bool year_first = parts[0].size() == 4;
  if (year_first) std::rotate(parts.begin(), parts.begin() + 1, parts.end());
  if (!is_digits(parts[0], 1, 2) || !is_digits(parts[1], 1, 2)) return "";
  if (parts[2].size() == 2 && written.find('/') != std::string_view::npos) parts[2].insert(0, "20");
  if (!is_digits(parts[2], 4, 4) || parts[2] < "1800" || parts[2] > "2200") return "";
  Words readings;
  for (std::size_t month = 0; month < (year_first ? 1 : 2); ++month) {
    const std::string date = fmt::format("{}-{:0>2}-{:0>2}", parts[2], parts[month], parts[1 - month]);
    if (Date::from_iso(date) && !contains(readings, date)) readings.push_back(date);
  }
  return readings.empty() ? "" : fmt::format("A date is written year-month-day: {}.", listed(readings, "or"));
}

void find_misreadings(const ast::Expr& expr, Findings& findings) {
  if (const auto* list = expr.as<ast::List>()) find_thousands(list->items, findings);
  if (const auto* call = expr.as<ast::Call>()) find_thousands(call->arguments, findings);
  if (const auto* binary = expr.as<ast::Binary>()) {
    const Span& sign = binary->op_span;
    if (binary->op == ast::Operator::less && sign.source->text[sign.end] == '-') {
      findings.errors.emplace_back(Span{sign.source, sign.begin, sign.end + 1}, "`<-` does not name a value",
                                   corrected_syntax(sign));
    }
    if (binary->op == ast::Operator::equal || binary->op == ast::Operator::not_equal) {
      find_unknown_sex(*binary->left, *binary->right, findings);
      find_unknown_sex(*binary->right, *binary->left, findings);
    }
    const auto* inner = binary->left->as<ast::Binary>();
    if (inner != nullptr && inner->op == binary->op && inner->right->as<ast::Number>() != nullptr &&
        inner->right->span.end == sign.begin) {
      const std::string hint = date_hint(inner->right->span);
      if (!hint.empty()) {
        findings.errors.emplace_back(expr.span, "this looks like a date, but would be read as arithmetic",
                                     hint + " For arithmetic, put spaces around the signs.");
      }
    }
  }
  ast::for_each_part(expr, [&](const ast::Expr& part) { find_misreadings(part, findings); });
}

}  // namespace accrue
