// A plan, a basis and a method, compiled into one program of formulas.
#pragma once

#include "runtime/block.hpp"
#include "runtime/formula/program.hpp"
#include "stdlib/actuarial/longevity.hpp"
#include "stdlib/valuation/terms/members.hpp"
#include "stdlib/valuation/terms/payment.hpp"

namespace accrue {

using formula::no_node;
using formula::Node;

/// What a script asks about. Some questions have no plan or no method.
struct ValuationInputs {
  Interpreter* interpreter = nullptr;
  std::shared_ptr<const Block> plan, basis, method;
  std::shared_ptr<const Members> members;
  double interest_shift = 0;
  int years_later = 0;       ///< Since the date of the basis, whose curve then gives its forward rates.
  int time_at_start = 0;     ///< What `time` is in formulas on the members' valuation date.
  bool with_names = false;   ///< Whether to compile every `let` of the plan, to be shown.
  bool by_label = false;     ///< Whether the headings are the payments' labels, where they have any.
  bool only_vested = false;  ///< Whether an active member's amounts are cut to their vested shares.
  bool only_exits = false;   ///< The plan is there for the basis to read, and its clauses are left out.
  /// Columns of the members that replace the opening balances of the accounts, in the program's order.
  Words carried_openings = {};
  std::shared_ptr<const actuarial::MortalityShock> shock = {};  ///< A scenario of longevity.

  [[nodiscard]] bool are_entrants() const { return years_later > time_at_start; }
};

/// So many units of a stream of payments, or with no stream a sum paid at the exit.
struct Benefit {
  Node amount;
  Node stream;
  Node factor;  ///< The value of one unit, at the valuation date.
  Node attribute;
  std::string_view part;
  /// Where `attribute` reads an account or `at_exit`: its form before the exit, which looks ahead to the exit.
  Node attribute_to_exit = no_node;
  std::vector<formula::Argument> own = {};      ///< The options that stand in place of an entry of the basis.
  std::shared_ptr<const Payment> payment = {};  ///< This and the next are as in `PaymentLeg`.
  bool is_settled = false;
  std::string label = {};
  std::size_t heading = 0;  ///< Among the model's.
  /// Under a method that follows the formula: its value for one who makes the exit, as earned by the time of reading.
  Node earned = no_node;
  Node earned_units = no_node;   ///< The same without the factor.
  Node earned_stream = no_node;  ///< Only if it differs from `stream`, as a refund's does.
  Node written = no_node;        ///< The amount before it was taken apart into legs.
};

struct Alternative {
  Node chance;  ///< 0 where the clause does not apply.
  std::vector<Benefit> benefits;
  bool may_be_earned = false;  ///< `greater` may choose it as earned so far, though not in full.
};

/// A clause's alternatives exclude each other, and are independent of another clause's.
struct Clause {
  Span span;
  const Block::Entry* entry = nullptr;
  Node applies = no_node;  ///< Its `when`.
  std::vector<Alternative> alternatives;
};

/// Calls `visit(alternative, benefit)` for each benefit that a script wrote. A branch that has failed has none.
template <class Visit>
void each_written_benefit(const Clause& clause, const Visit& visit) {
  for (const Alternative& alternative : clause.alternatives) {
    for (const Benefit& benefit : alternative.benefits) {
      if (benefit.payment) visit(alternative, benefit);
    }
  }
}

enum class Timing : std::uint8_t { start, middle, end, continuous };
enum class Competing : std::uint8_t { uniform, constant_force, half, given };

/// Whether each decrement acts by itself, so that the chances of leaving can never come to more than 1.
constexpr bool acts_independently(Competing rule) {
  return rule == Competing::uniform || rule == Competing::constant_force;
}

/// The part of a year that passes before an exit, or passes on average under continuous timing.
constexpr double within_year(Timing timing) { return timing == Timing::start ? 0 : timing == Timing::end ? 1 : 0.5; }

/// A kind of retirement, a decrement, or the status of members who have already left.
struct Cause {
  std::string name;
  Span span;
  Node rate = no_node;
  Node table = no_node;  ///< What the rate comes from, if that may be a table.
  std::vector<Clause> clauses;
  Timing timing = Timing::start;
  // The rest are for the kinds of retirement, which compete as one at the `rate` of `Model::retirement`.
  Node share = no_node;          ///< Of those who retire at that rate. There is none if there is only one kind.
  Node own_rate = no_node;       ///< This kind's part of that rate.
  Node birthday_rate = no_node;  ///< Its part of `Model::birthday_retirement`.
};

/// The causes that compete at one point of the year, for those who have stayed so far.
struct Stage {
  Timing timing;
  std::vector<std::size_t> causes;
};

/// The formulas that give the entry age rate, by following a member from hire.
struct LookBack {
  std::vector<Cause> causes;
  Node birthday_retirement = no_node;
  Node spread = no_node;
  Node fraction = no_node;         ///< Of a year, in today's service. There is none when entry is rounded.
  Node rates_differ = no_node;     ///< From today's, in the year that starts at the moment of reading.
  bool rebuilds_accounts = false;  ///< Then no year's benefits are today's.
  /// A blended rate's true one, for a member for whom the blend has no value.
  std::map<Node, Node> true_rates;
  /// By cause, whether a year has exits that no member could make. A formula with no value for one pays nothing.
  std::vector<Node> unreal;
};

/// How a method reads a payment's formula as far as it is earned, if it does.
enum class Earning : std::uint8_t { none, accrued, projected };

struct Method {
  Earning earning = Earning::none;  ///< With either of the others, `attribute` is service.
  Node attribute = no_node;
  Node spread = no_node;
  bool since_entry = false;
  bool rounds_entry = false;
  bool pooled = false;
  std::shared_ptr<const Block> frozen;

  /// Whether the cost depends on the assets, and so cannot be found from one member's exits.
  [[nodiscard]] bool spreads_from_today() const { return spread != no_node && !since_entry; }
};

/// Something in a script that is a mistake only if there are members for whom `holds` is true today.
struct Doubt {
  Node holds;
  std::size_t cause;  ///< The members' status, or `Model::retirement` for those who are active.
  std::function<void(const MemberList&)> warn;
  bool needs_everyone = false;  ///< Otherwise one such member is enough, and a large census is only sampled.
};

/// A function of the payment, and the stream of 1 a year for whose instalments or early deaths it is read.
struct PaymentFunction {
  PaymentVariables variables;
  Value stream, amount;
  bool is_on_death;
};

/// A question's formulas, compiled.
struct Model {
  explicit Model(ValuationInputs given);

  static constexpr std::size_t retirement = 0;
  /// The causes are retirement, then the decrements, then the other kinds of retirement, then the statuses.
  [[nodiscard]] std::size_t first_status() const { return decrements + retirements.size(); }
  /// The causes by which an active member leaves.
  [[nodiscard]] std::span<const Cause> exit_causes() const { return std::span(causes).first(first_status()); }
  [[nodiscard]] bool is_retirement(std::size_t cause) const {
    return cause == retirement || (cause > decrements && cause < first_status());
  }

  ValuationInputs inputs;
  std::shared_ptr<formula::Program> program = std::make_shared<formula::Program>();
  std::vector<const List*> input_columns;  ///< For each of the program's inputs.
  Timing timing = Timing::middle;          ///< Of the decrements that have none of their own.
  bool timed_by_cause = false;
  bool paid_mid_year = false;
  std::vector<Stage> stages;
  /// A pension's value bends whenever one of its instalments crosses a birthday: so many times a year.
  int bends_per_year = 1;
  std::set<Node> spouse_ages;  ///< Of payments that read them, whose values jump at those birthdays.
  Competing competing = Competing::uniform;
  Value discounting;  ///< A `DiscountingValue`, or a formula for one.

  std::vector<Cause> causes;
  std::size_t decrements = 0;
  std::vector<std::size_t> retirements{retirement};  ///< The places of its kinds among the causes.
  std::vector<std::size_t> cause_of_status;  ///< By the members' code for it. An active member's is `retirement`.
  Words headings;  ///< What costs are added up under: each cause and status, and then any labels.
  bool has_vesting = false;
  Method method;
  LookBack look_back;  ///< Under a method with a `spread`.
  /// The share who retire on a birthday before anything else. Unless timing is by cause, that is all who retire.
  Node birthday_retirement = no_node;
  Node age = no_node;
  Node service = no_node;
  Node salary = no_node;
  Node discount = no_node;
  Node retirement_age = no_node;
  Node contribution = no_node;
  Node accrued = no_node;
  Node final_salary = no_node;
  std::vector<std::pair<std::string, Node>> named;
  std::vector<Doubt> doubts;
  // These two are kept only while the interpreter records its `reach`.
  std::vector<PaymentFunction> payment_functions;
  std::vector<std::pair<const Block::Entry*, Value>> payment_assumptions;  ///< The basis's entries that payments read.

 private:
  std::shared_ptr<formula::Program> release_;  ///< Empties the program as the model ends.
};

}  // namespace accrue
