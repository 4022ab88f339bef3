#include "stdlib/valuation/terms/exit_readings.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "lang/walk.hpp"

namespace accrue {
namespace {

bool is_member_variable(const ast::Expr& expr, const Words& names) {
  const auto* name = expr.as<ast::Name>();
  return name != nullptr && name->home == ast::Name::Home::member && contains(names, name->text);
}

bool is_call_of(const ast::Expr& expr, const Words& names) {
  const auto* call = expr.as<ast::Call>();
  const auto* callee = call != nullptr ? call->callee->as<ast::Name>() : nullptr;
  return callee != nullptr && contains(names, callee->text);
}

class ExitReadings {
 public:
  ExitReadings(const std::string& payment, bool rises, std::vector<Error>& advice)
      : payment_(payment), clocks_(rises ? Words{"age"} : Words{"age", "year", "time"}), advice_(advice) {}

  void search(const ast::Expr& expr) {
    std::vector<const ast::Expr*> terms;
    add_terms(expr, terms);
    // `p.year - year` counts the years since the exit, and `age + service` can only be the exit's.
    const bool is_meant = std::ranges::any_of(
        terms, [&](const ast::Expr* term) { return reads_payment(*term) || is_member_variable(*term, {"service"}); });
    for (const ast::Expr* term : terms) {
      const auto* field = term->as<ast::Field>();
      if (field != nullptr && is_member_variable(*field->target, {"member"}) &&
          contains({"age", "spouse_age"}, field->name.text)) {
        // Beside another term it is a gap between two ages, as in `65 - member.age`.
        if (!is_meant && (terms.size() == 1 || is_compared(expr, *term)))
          advice_.push_back(census_warning(*term, field->name.text));
      } else if (!is_member_variable(*term, clocks_)) {
        search_parts(*term);
      } else if (!is_meant) {
        advice_.push_back(warning(*term));
      }
    }
  }

 private:
  /// What is added, subtracted or compared in it.
  static void add_terms(const ast::Expr& expr, std::vector<const ast::Expr*>& terms) {
    const auto* binary = expr.as<ast::Binary>();
    const bool joins_terms = binary != nullptr && (ast::is_comparison(binary->op) || binary->op == ast::Operator::add ||
                                                   binary->op == ast::Operator::subtract);
    if (!joins_terms && !is_call_of(expr, {"floor", "ceil", "round", "min", "max"})) return terms.push_back(&expr);
    ast::for_each_part(expr, [&](const ast::Expr& part) { add_terms(part, terms); });
  }

  static bool is_compared(const ast::Expr& expr, const ast::Expr& term) {
    const auto* binary = expr.as<ast::Binary>();
    return binary != nullptr && ast::is_comparison(binary->op) &&
           (binary->left.get() == &term || binary->right.get() == &term);
  }

  [[nodiscard]] Error census_warning(const ast::Expr& expr, const std::string& name) const {
    return {expr.span, "this is the age on the valuation date, and stays the same for every payment",
            fmt::format("For the age at each payment, write {}.{}. If today's is meant, write at_exit(member.{}).",
                        payment_, name, name)};
  }

  [[nodiscard]] bool reads_payment(const ast::Expr& expr) const {
    const auto* field = expr.as<ast::Field>();
    const auto* name = field != nullptr ? field->target->as<ast::Name>() : nullptr;
    return name != nullptr && name->text == payment_ && field->name.text != "amount";
  }

  void search_parts(const ast::Expr& expr) {
    if (is_call_of(expr, {"at_exit", "total", "average", "account", "credited", "years_since", "years_until"})) return;
    if (!is_call_of(expr, {"pension", "lump_sum"}))
      return ast::for_each_part(expr, [&](const ast::Expr& part) { search(part); });
    // The options of a payment on death cannot read the payment.
    const auto& call = *expr.as<ast::Call>();
    for (std::size_t i = 0; i < call.arguments.size(); ++i) {
      if (contains({"", "amount"}, call.labels[i].name) && call.arguments[i]->as<ast::Function>() == nullptr)
        search(*call.arguments[i]);
    }
  }

  [[nodiscard]] Error warning(const ast::Expr& expr) const {
    const std::string& name = expr.as<ast::Name>()->text;
    const std::string own =
        name == "time" ? fmt::format("time + {}.years", payment_) : fmt::format("{}.{}", payment_, name);
    return {expr.span, fmt::format("this is the {} at the exit, and stays the same for every payment", name),
            fmt::format("For the {0} at each payment{1}, write {2}. If the exit's is meant, write at_exit({0}).", name,
                        name == "time" ? " of a pension that starts at once" : "", own)};
  }

  const std::string& payment_;
  Words clocks_;
  std::vector<Error>& advice_;
};

}  // namespace

void find_exit_readings(const ast::Function& function, std::size_t parameter, bool rises, std::vector<Error>& advice) {
  if (function.body->span.in_user_script())
    ExitReadings(function.signature.parameters[parameter].name, rises, advice).search(*function.body);
}

}  // namespace accrue
