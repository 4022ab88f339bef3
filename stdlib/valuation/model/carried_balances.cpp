#include "stdlib/valuation/model/carried_balances.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace accrue {
namespace {

using formula::Op;

/// A pension that is revalued has the same form as a balance, and is right as it stands. So a sum counts as a
/// balance only if it is paid as a lump sum, has credits added to it, or is named as one.
class BalanceFinder {
 public:
  BalanceFinder(const Model& model, const MemberVariables& variables)
      : program_(*model.program), variables_(variables) {}

  /// `is_cash` says that `node` is used as a balance would be.
  void search(Node node, bool is_cash) {
    if (node == no_node || !seen_.emplace(node, is_cash).second) return;
    const formula::Operation& operation = program_[node];
    if (formula::reads_other_times(operation.op)) return;
    if (operation.op == Op::multiply || operation.op == Op::divide) examine(node, is_cash);
    const auto is_total = [&](Node operand) { return has_credits(operand); };
    const bool is_credited =
        operation.op == Op::add && std::any_of(operation.operands.begin(), operation.operands.end(), is_total);
    for (std::size_t i = 0; i < operation.operands.size(); ++i) {
      const bool is_test = operation.op == Op::select && i == 0;
      search(operation.operands[i], (is_cash || is_credited) && !is_test && operation.op != Op::call);
    }
  }

  /// A column named as a balance that `amount` is, or adds something to.
  [[nodiscard]] std::string balance_in(Node amount) const {
    const std::string column = amount_in(amount);
    return names_balance(column) ? column : "";
  }

  std::vector<Error> found;

 private:
  static bool names_balance(const std::string& column) { return column.find("balance") != std::string::npos; }

  /// The parts of a product or a quotient, each with whether it divides.
  using Factors = std::set<std::pair<Node, bool>>;

  void add_factors(Node node, bool divides, Factors& factors) const {
    const formula::Operation& operation = program_[node];
    if (!factors.emplace(node, divides).second || (operation.op != Op::multiply && operation.op != Op::divide)) return;
    add_factors(operation.operands[0], divides, factors);
    add_factors(operation.operands[1], divides != (operation.op == Op::divide), factors);
  }

  [[nodiscard]] Factors factors_of(Node node) const {
    Factors factors;
    add_factors(node, false, factors);
    return factors;
  }

  [[nodiscard]] bool has_credits(Node node) const {
    return std::ranges::any_of(factors_of(node), [&](const auto& part) {
      const auto [factor, divides] = part;
      if (divides || program_[factor].op != Op::total) return false;
      const formula::Operation& growth = program_[program_[factor].operands[1]];
      return growth.op != Op::constant || growth.number != 0;
    });
  }

  /// 1 if it rises as time passes, -1 if it falls, and 0 if it does neither or that is not plain.
  int direction(Node node) {
    const formula::Operation& operation = program_[node];
    if (operation.op == Op::time || !program_.changes_with_time(node)) return operation.op == Op::time ? 1 : 0;
    if (const auto known = directions_.find(node); known != directions_.end()) return known->second;
    int sum = 0;
    if (operation.op == Op::subtract) sum = direction(operation.operands[0]) - direction(operation.operands[1]);
    if (operation.op == Op::add || operation.op == Op::floor || operation.op == Op::minimum ||
        operation.op == Op::maximum) {
      for (const Node operand : operation.operands) sum += direction(operand);
    }
    return directions_[node] = std::clamp(sum, -1, 1);
  }

  /// Whether it is `age - member.age` or `service - member.service`.
  [[nodiscard]] bool is_years_since_today(const formula::Operation& operation) const {
    if (operation.op != Op::subtract) return false;
    const std::string today = variables_.column_of(operation.operands[1]);
    const formula::Operation* now = &program_[operation.operands[0]];
    if (today == "service" && now->op == Op::maximum) now = &program_[now->operands[1]];
    if (now->op != Op::add || program_[now->operands[1]].op != Op::time) return false;
    const Node start = now->operands[0];
    return today == "service" ? start == program_.service : !today.empty() && variables_.column_of(start) == today;
  }

  /// Whether it changes only with the years since the valuation date. What follows age or service, as a vested share
  /// does, is right as it stands.
  bool runs_from_today(Node node) {
    const formula::Operation& operation = program_[node];
    if (operation.op == Op::time || !program_.changes_with_time(node)) return operation.op == Op::time;
    if (const auto known = from_today_.find(node); known != from_today_.end()) return known->second;
    const Op op = operation.op;
    const bool passes_on = formula::is_arithmetic(op) || formula::is_extreme(op) || op == Op::power ||
                           op == Op::floor || op == Op::map || op == Op::call;
    const auto fits = [&](Node operand) {
      if (program_.changes_with_time(operand)) return runs_from_today(operand);
      return !formula::is_sum(op) || program_[operand].op == Op::constant;
    };
    return from_today_[node] =
               is_years_since_today(operation) || (passes_on && std::ranges::all_of(operation.operands, fits));
  }

  /// Whether it has the form of a factor for interest: a power, a function, or 1 + RATE * time.
  [[nodiscard]] bool accumulates(const formula::Operation& operation) const {
    const auto is_interest = [&](Node operand) {
      const formula::Operation& part = program_[operand];
      if (!program_.changes_with_time(operand)) return false;
      if (formula::is_extreme(operation.op)) return part.op == Op::power || part.op == Op::map;
      return formula::is_sum(operation.op) && (part.op == Op::multiply || part.op == Op::divide);
    };
    return operation.op == Op::power || operation.op == Op::map || operation.op == Op::call ||
           std::ranges::any_of(operation.operands, is_interest);
  }

  /// A column of the census that `node` is, or that it adds up or limits.
  [[nodiscard]] std::string amount_in(Node node, int depth = 0) const {
    constexpr int deepest = 4;
    const formula::Operation& operation = program_[node];
    std::string name = variables_.column_of(node);
    if (!name.empty()) return contains({"age", "service"}, name) || name.starts_with("salary") ? "" : name;
    const bool passes_on = operation.op == Op::add || operation.op == Op::subtract || operation.op == Op::select ||
                           operation.op == Op::minimum || operation.op == Op::maximum;
    if (!passes_on || depth == deepest) return "";
    for (std::size_t i = operation.op == Op::select ? 1 : 0; i < operation.operands.size() && name.empty(); ++i)
      name = amount_in(operation.operands[i], depth + 1);
    return name;
  }

  void examine(Node product, bool is_cash) {
    const Factors factors = factors_of(product);
    std::string column;
    for (const auto& [factor, divides] : factors) {
      if (column.empty() && !divides) column = amount_in(factor);
    }
    const auto says = [&](const char* word) { return column.find(word) != std::string::npos; };
    const bool is_named = names_balance(column) || says("account") || says("contrib");
    const formula::Operation* growth = nullptr;
    for (const auto& [factor, divides] : factors) {
      const formula::Operation& operation = program_[factor];
      const bool rises = !divides && operation.op == Op::power && direction(operation.operands[1]) > 0;
      if (rises || (runs_from_today(factor) && accumulates(operation))) growth = &operation;
      // Any other column times the years may be a yearly credit.
      if (growth == nullptr && operation.op == Op::time && says("balance")) growth = &operation;
    }
    if (growth == nullptr || column.empty() || !(is_cash || is_named)) return;
    const Span at = growth->span.source != nullptr ? growth->span : program_[product].span;
    // Then the column is a rate of pay, and the factor only indexes it.
    if (!is_named && program_.reads_pay(product)) return;
    found.emplace_back(
        at,
        fmt::format("`member.{}` is carried by {} of time, which the cost method misreads", column,
                    growth->op == Op::power ? "a power" : "a function"),
        fmt::format("Write account(YEARLY_CREDIT, interest: RATE, opening: member.{}) for the balance and its credits.",
                    column));
    found.back().notes = {
        "Entry age takes today's balance back to hire, unit credit does not earn its interest with it,",
        "and `gain_loss` adds a year's interest to it twice."};
  }

  const formula::Program& program_;
  const MemberVariables& variables_;
  std::set<std::pair<Node, bool>> seen_;
  std::map<Node, int> directions_;
  std::map<Node, bool> from_today_;
};

}  // namespace

std::vector<Error> carried_balances(const Model& model, const MemberVariables& variables) {
  if (!model.method.since_entry && model.method.attribute == no_node) return {};
  BalanceFinder finder(model, variables);
  std::optional<Error> standing;
  for (std::size_t cause = 0; cause < model.first_status(); ++cause) {
    for (const Clause& clause : model.causes[cause].clauses) {
      for (const Alternative& alternative : clause.alternatives) {
        for (const Benefit& benefit : alternative.benefits)
          finder.search(benefit.amount, benefit.stream == no_node || benefit.part == "refund");
      }
      std::string balance;
      each_written_benefit(clause, [&](const Alternative& /*alternative*/, const Benefit& benefit) {
        if (balance.empty() && benefit.stream == no_node) balance = finder.balance_in(benefit.amount);
      });
      if (balance.empty() || standing || !model.method.since_entry) continue;
      standing = Error(
          clause.entry->span(), fmt::format("the entry age look-back takes today's `member.{}` back to hire", balance),
          fmt::format(
              "Write account(YEARLY_CREDIT, interest: RATE, opening: member.{}) for the balance and its credits.",
              balance));
    }
  }
  if (finder.found.empty() && standing) return {*standing};
  return std::move(finder.found);
}

}  // namespace accrue
