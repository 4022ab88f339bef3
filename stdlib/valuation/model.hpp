#pragma once

#include "runtime/block.hpp"
#include "runtime/formula/program.hpp"
#include "stdlib/valuation/members.hpp"

namespace accrue {

using formula::no_node;
using formula::Node;

/// What a script asks about. Some questions have no plan or no method.
struct Question {
  Interpreter* interpreter = nullptr;
  std::shared_ptr<const Block> plan, basis, method;
  std::shared_ptr<const Members> members;
  double interest_shift = 0;
  int years_later = 0;      ///< Since the date of the basis, whose curve then gives its forward rates.
  int time_at_start = 0;    ///< What `time` is in formulas on the members' valuation date.
  bool with_names = false;  ///< Whether to compile every `let` of the plan, to be shown.
};

/// So many units of a stream of payments, or with no stream a sum paid at the exit.
struct Benefit {
  Node amount;
  Node stream;
  Node factor;  ///< The value of one unit, at the valuation date.
  Node attribute;
  std::string_view part;
};

struct Alternative {
  Node chance;  ///< 0 where the clause does not apply.
  std::vector<Benefit> benefits;
};

/// A clause's alternatives exclude each other, and are independent of another clause's.
struct Clause {
  Span span;
  std::vector<Alternative> alternatives;
};

/// Retirement, a decrement, or the status of members who have already left.
struct Cause {
  std::string name;
  Span span;
  Node rate = no_node;
  Node table = no_node;  ///< What the rate comes from, if that may be a table.
  std::vector<Clause> clauses;
};

struct Method {
  Node attribute = no_node;
  Node spread = no_node;
  bool since_entry = false;
  bool pooled = false;
  std::shared_ptr<const Block> frozen;

  /// Whether the cost depends on the assets, and so cannot be found from one member's exits.
  [[nodiscard]] bool spreads_from_today() const { return spread != no_node && !since_entry; }
};

enum class Timing : std::uint8_t { start, middle, end, continuous };
enum class Competing : std::uint8_t { uniform, constant_force, half, given };

/// A question's formulas, compiled.
struct Model {
  explicit Model(Question asked);

  static constexpr std::size_t retirement = 0;
  /// The causes are retirement, then the decrements, then the statuses.
  [[nodiscard]] std::size_t first_status() const { return 1 + decrements; }
  /// The part of a year that passes before its decrements, or passes on average under continuous timing.
  [[nodiscard]] double exit_within_year() const {
    return timing == Timing::start ? 0 : timing == Timing::end ? 1 : 0.5;
  }

  Question question;
  std::shared_ptr<formula::Program> program = std::make_shared<formula::Program>();
  std::vector<const List*> input_columns;  ///< For each of the program's inputs.
  Timing timing = Timing::middle;
  /// A pension's value bends whenever one of its instalments crosses a birthday: so many times a year.
  int bends_per_year = 1;
  Competing competing = Competing::uniform;
  Value discounting;  ///< A `DiscountingValue`, or a formula for one.

  std::vector<Cause> causes;
  std::size_t decrements = 0;
  std::vector<std::size_t> cause_of_status;  ///< By the members' code for it. An active member's is `retirement`.
  Method method;
  Node service = no_node;
  Node salary = no_node;
  Node discount = no_node;
  Node retirement_age = no_node;
  Node contribution = no_node;
  Node accrued = no_node;
  Node final_salary = no_node;
  std::vector<std::pair<std::string, Node>> named;
};

}  // namespace accrue
