#include "stdlib/valuation/model/clock_advice.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "lang/walk.hpp"

namespace accrue {
namespace {

using formula::Op;

/// When an active member's formulas are read: so far into each year, and as a rate or not.
struct Reading {
  double part;
  bool is_rate;
  auto operator<=>(const Reading&) const = default;
};

class Readings {
 public:
  explicit Readings(const Model& model) : program_(*model.program) {
    for (const Node node : {program_.salary_growth, model.birthday_retirement}) add(node, {0, true});
    add(model.contribution, {0, false});
    for (std::size_t place = 0; place < model.first_status(); ++place) {
      const Cause& cause = model.causes[place];
      // Under continuous timing, any time that is no birthday will do.
      const double part = cause.timing == Timing::continuous ? 1 / std::numbers::e : within_year(cause.timing);
      add(cause.rate, {model.is_retirement(place) ? part : 0, true});
      for (const Clause& clause : cause.clauses) {
        add(clause.applies, {part, false});
        for (const Alternative& alternative : clause.alternatives) {
          add(alternative.chance, {part, false});
          for (const Benefit& benefit : alternative.benefits) {
            for (const Node node : {benefit.amount, benefit.factor}) add(node, {part, false});
          }
        }
      }
    }
  }

  [[nodiscard]] const std::set<Reading>& of(Node node) { return found_[node]; }

 private:
  void add(Node node, Reading reading) {
    if (node == no_node || !found_[node].insert(reading).second) return;
    const formula::Operation& operation = program_[node];
    if (formula::is_history(operation.op)) reading = {0, false};
    if (operation.op == Op::later) reading.part += operation.number;
    for (const Node operand : operation.operands) add(operand, reading);
  }

  const formula::Program& program_;
  std::map<Node, std::set<Reading>> found_;
};

class ClockReview {
 public:
  explicit ClockReview(Compilation& compilation)
      : compilation_(compilation), model_(compilation.model), program_(compilation.program), ask_(compilation.ask) {}

  void review(const formula::Written& written) {
    const ast::Operator op = written.code->op;
    if (op == ast::Operator::equal || op == ast::Operator::not_equal) review_equality(written);
    if (ast::is_comparison(op)) review_step(written);
    if (op == ast::Operator::subtract) review_start(written);
    if (op == ast::Operator::subtract || op == ast::Operator::divide) review_part_of_service(written);
  }

  /// Quits are mostly ruled out by the same test that lets members retire, but the two rates are read half a year
  /// apart.
  void review_decrement(const Cause& cause) {
    const Cause& retirement = model_.causes[Model::retirement];
    const double part = within_year(retirement.timing);
    if (part == 0 || within_year(cause.timing) < part || !can_be_nil(cause.rate)) return;
    const Node may_retire = ask_.is_positive(retirement.rate);
    const Node may_leave = ask_.is_positive(cause.rate);
    const Node is_due = ask_.compare(Op::less_equal, model_.retirement_age, model_.age);
    const Node at_start = ask_.both(ask_.negation(is_due), ask_.both(may_leave, ask_.negation(may_retire)));
    const Node at_exit = ask_.later(ask_.both(may_retire, ask_.negation(may_leave)), part);
    const ast::Expr* test = test_for_nil(*model_.inputs.basis->named(cause.name)->code->formula);
    Error warning(test != nullptr ? test->span : cause.span,
                  fmt::format("some members leave by `{}` when they could already retire", cause.name),
                  test != nullptr
                      ? fmt::format("To test when they leave, write at_exit({}).", test->span.on_one_line())
                      : "To test when they leave, write at_exit(...) around the age or service in this rate.");
    warning.notes = {fmt::format("This rate is read at the start of each year, but `retirement_rate` at its {}.",
                                 retirement.timing == Timing::end ? "end" : "middle")};
    suspect(compilation_.in_some_year(ask_.both(at_start, at_exit)), warning);
  }

 private:
  void suspect(Node holds, const Error& warning) { compilation_.suspect(holds, Model::retirement, warning); }

  const std::set<Reading>& readings_of(Node node) {
    if (!readings_) readings_.emplace(model_);
    return readings_->of(node);
  }

  Node arithmetic(Op op, Node a, Node b) { return program_.add(op, Kind::number, {a, b}); }

  /// By how much it rises in every year, if that is plain.
  [[nodiscard]] std::optional<double> pace(Node node) const {
    const formula::Operation& operation = program_[node];
    if (!program_.changes_with_time(node)) return 0;
    if (operation.op == Op::time || node == model_.service) return 1;
    const std::vector<Node>& parts = operation.operands;
    if (operation.op == Op::floor || operation.op == Op::identity) return pace(parts[0]);
    if (!formula::is_sum(operation.op) && operation.op != Op::multiply) return std::nullopt;
    const std::optional<double> left = pace(parts[0]);
    const std::optional<double> right = pace(parts[1]);
    if (!left || !right) return std::nullopt;
    if (formula::is_sum(operation.op)) return operation.op == Op::add ? *left + *right : *left - *right;
    const formula::Operation& factor = program_[parts[*left == 0 ? 0 : 1]];
    return factor.op == Op::constant ? std::optional(factor.number * (*left + *right)) : std::nullopt;
  }

  /// `min(service, 30)` is `service` as far as a `mark` of 25 can tell.
  [[nodiscard]] Node below_cap(Node node, Node mark) const {
    const formula::Operation& operation = program_[node];
    for (std::size_t i = 0; operation.op == Op::minimum && program_[mark].op == Op::constant && i < 2; ++i) {
      const formula::Operation& cap = program_[operation.operands[i]];
      if (cap.op == Op::constant && cap.number > program_[mark].number) return operation.operands[1 - i];
    }
    return node;
  }

  void review_equality(const formula::Written& test) {
    if (program_[test.left].type != Kind::number && program_[test.right].type != Kind::number) return;
    const bool left_moves = program_.changes_with_time(test.left);
    const Node mark = left_moves ? test.right : test.left;
    const Node clock = below_cap(left_moves ? test.left : test.right, mark);
    const double step = pace(clock).value_or(0);
    if (step <= 0 || program_.changes_with_time(mark) || program_[mark].type != Kind::number) return;
    Node is_missed = ask_.never;
    for (const Reading& reading : readings_of(test.result)) {
      const Node years = arithmetic(Op::divide, ask_.later(arithmetic(Op::subtract, mark, clock), reading.part),
                                    program_.constant(step));
      // A rate for the year in hand may be meant, but in a payment `service == 0` only guards a division.
      const Node is_ahead = ask_.compare(Op::less, program_.constant(reading.is_rate ? -1.0 : 0.0), years);
      const Node age_then = arithmetic(Op::add, ask_.later(model_.age, reading.part), years);
      const Node is_between = ask_.compare(Op::not_equal, years, program_.add(Op::floor, Kind::number, {years}));
      is_missed = ask_.either(is_missed, ask_.both(ask_.both(is_ahead, is_between),
                                                   ask_.compare(Op::less, age_then, model_.retirement_age)));
    }
    const std::string moving = (left_moves ? test.code->left : test.code->right)->span.on_one_line();
    const std::string fixed = (left_moves ? test.code->right : test.code->left)->span.on_one_line();
    const bool is_whole =
        program_[mark].op != Op::constant || program_[mark].number == std::floor(program_[mark].number);
    std::string mended = step == 1 && is_whole ? fmt::format("floor({}) == {}", moving, fixed)
                                               : fmt::format("{0} >= {1} and {0} < {1} + {2}", moving, fixed, step);
    if (test.code->op == ast::Operator::not_equal) mended = fmt::format("not ({})", mended);
    Error warning(test.span(),
                  fmt::format("for some members, `{}` is never exactly {} when this is read", moving, fixed),
                  fmt::format("For the year in which it reaches {}, write {}.", fixed, mended));
    warning.notes = {"Age and service keep their fractions, and a formula is read only once in each year."};
    suspect(is_missed, warning);
  }

  /// `total` goes by the years of the valuation, so a rate of accrual that steps with service steps late.
  void review_step(const formula::Written& test) {
    if (test.left != model_.service || program_[test.right].op != Op::constant || program_[test.right].number <= 0)
      return;
    for (Node node = test.result; node < static_cast<Node>(program_.size()); ++node) {
      const formula::Operation sum = program_[node];
      if (sum.op != Op::total || program_.reads_pay(node) || readings_of(node).empty()) continue;
      const formula::Operation rate = program_[sum.operands[0]];
      if (rate.op != Op::select || rate.operands[0] != test.result) continue;
      const bool is_first_band = program_[test.result].operands[0] == model_.service;
      const formula::Operation first = program_[rate.operands[is_first_band ? 1 : 2]];
      const formula::Operation second = program_[rate.operands[is_first_band ? 2 : 1]];
      const auto figure = [](const formula::Operation& part, const char* otherwise) {
        return part.op == Op::constant ? number_text(part.number) : otherwise;
      };
      const Node completed = program_.add(Op::floor, Kind::number, {program_.service});
      return suspect(ask_.compare(Op::not_equal, program_.service, completed),
                     {test.span(),
                      "`total` reads this at the start of each valuation year, so the step comes late for a member "
                      "with a part year",
                      fmt::format("In place of the total, write {0} * min(service, {2}) + {1} * max(0, service - {2}).",
                                  figure(first, "FIRST_RATE"), figure(second, "LATER_RATE"),
                                  number_text(program_[test.right].number))});
    }
  }

  [[nodiscard]] bool is_calendar_year(Node node) const {
    const formula::Operation& operation = program_[node];
    return operation.op == Op::constant && operation.type == Kind::number && operation.number >= 1900 &&
           operation.number <= 2200 && operation.number == std::floor(operation.number);
  }

  [[nodiscard]] bool is_year(Node node) const {
    const formula::Operation& operation = program_[node];
    return operation.op == Op::add && is_calendar_year(operation.operands[0]) && pace(node) == 1 &&
           program_[operation.operands[1]].op == Op::floor;
  }

  /// A year or an age at hire, or a year of birth, must come out the same whenever it is read.
  void review_start(const formula::Written& difference) {
    const Node right = difference.right;
    const std::string column = compilation_.variables.column_of(right);
    const bool less_service = right == model_.service || column == "service";
    if (!less_service && right != model_.age && column != "age") return;
    const bool is_age = difference.left == model_.age || compilation_.variables.column_of(difference.left) == "age";
    // `2026 - service` is a year of hire only if that is the valuation's year.
    const bool is_this_year = is_calendar_year(difference.left) && program_[difference.left].number == first_year();
    if (!is_year(difference.left) && !is_this_year && !(is_age && less_service)) return;
    const std::set<Reading>& readings = readings_of(difference.result);
    const auto is_within_year = [](const Reading& reading) { return reading.part != std::floor(reading.part); };
    const bool drifts = pace(difference.result) != 0;
    const bool slips = is_year(difference.left) && std::ranges::any_of(readings, is_within_year);
    const bool is_stale = is_this_year && model_.inputs.are_entrants();
    if (readings.empty() || !(drifts || slips || is_stale)) return;
    const char* meant = is_age ? "age at hire" : less_service ? "year of hire" : "year of birth";
    Error warning(difference.span(), fmt::format("this is not always the member's {}", meant),
                  fmt::format("Write {}.", is_age         ? "entry_age"
                                           : less_service ? "year_of(hire_date)"
                                                          : "year_of(birth_date)"));
    warning.notes = {drifts  ? "One side is as on the valuation date, and the other moves on with the years."
                     : slips ? "`year` stands still within a year while age and service grow, so at mid-year this is "
                               "half a year too early."
                             : "A forecast's entrants join in later years."};
    suspect(ask_.always, warning);
  }

  [[nodiscard]] double first_year() const {
    const std::optional<int> year = model_.inputs.members->valuation_year;
    return year ? *year - model_.inputs.years_later : 0;
  }

  /// The look-back takes `service` back to 0, but leaves a census column as it is today.
  void review_part_of_service(const formula::Written& written) {
    const bool is_share = written.code->op == ast::Operator::divide;
    const Node part = is_share ? written.left : written.right;
    if (!model_.method.since_entry || (is_share ? written.right : written.left) != model_.service) return;
    const std::string column = is_share ? factor_from_census(part) : compilation_.variables.column_of(part);
    if (column.empty() || !is_part_of_service(column) || readings_of(written.result).empty()) return;
    // Alone, `service - member.service` runs a benefit back from today's, as it should.
    const auto values_it = [&](const formula::Written& other) {
      return other.code->op == ast::Operator::multiply &&
             (other.left == program_.service || other.right == program_.service);
    };
    if (column == "service" && std::ranges::none_of(program_.written, values_it)) return;
    const Node input = std::ranges::find(program_.inputs, column, &formula::Input::name)->node;
    for (Node node = 0; node < static_cast<Node>(program_.size()); ++node) {
      const formula::Operation& user = program_[node];
      const auto takes = [&](Node operand) { return std::ranges::count(user.operands, operand) > 0; };
      const bool is_limited = formula::is_extreme(user.op) && takes(written.result);
      if (is_limited || (formula::is_comparison(user.op) && takes(input) && takes(model_.service))) return;
    }
    Node is_read = ask_.never;
    for (const Cause& cause : model_.exit_causes()) {
      for (const Clause& clause : cause.clauses) {
        if (is_read_by(clause, written.result))
          is_read = ask_.either(
              is_read, ask_.both(ask_.is_positive(cause.rate),
                                 ask_.later(ask_.both(clause.applies, ask_.compare(Op::less, model_.service, input)),
                                            within_year(cause.timing))));
      }
    }
    Error warning(written.span(), fmt::format("in the entry age look-back, `member.{}` is more than `service`", column),
                  fmt::format("Write min(member.{}, service) wherever the plan reads it.", column));
    warning.notes = {"The look-back values exits from the date of hire, but a census column stays as it is today."};
    suspect(ask_.held_before(is_read), warning);
  }

  [[nodiscard]] bool is_read_by(const Clause& clause, Node node) const {
    return std::ranges::any_of(clause.alternatives, [&](const Alternative& alternative) {
      return std::ranges::any_of(alternative.benefits, [&](const Benefit& benefit) {
        return program_.reads_any(benefit.amount, {&node, 1}) || program_.reads_any(benefit.factor, {&node, 1});
      });
    });
  }

  /// The column that `node` is a multiple of, and that is a part of service.
  [[nodiscard]] std::string factor_from_census(Node node) const {
    const formula::Operation& operation = program_[node];
    if (operation.op != Op::multiply) {
      const std::string column = compilation_.variables.column_of(node);
      const auto names_it = [&](const char* word) { return column.find(word) != std::string::npos; };
      const bool is_other_unit = std::ranges::any_of(std::array{"day", "hour", "week", "month"}, names_it);
      return !column.empty() && !is_other_unit && is_part_of_service(column) ? column : "";
    }
    const std::string left = factor_from_census(operation.operands[0]);
    return left.empty() ? factor_from_census(operation.operands[1]) : left;
  }

  /// By its figures: no active member has more of it than of service, and it is no mere rate.
  [[nodiscard]] bool is_part_of_service(const std::string& name) const {
    const Members& members = *model_.inputs.members;
    const auto* column = dynamic_cast<const PlainList*>(members.column(name));
    if (column == nullptr || column->item_kind != Kind::number || members.services == nullptr) return false;
    bool is_years = false;
    for (std::size_t i = 0; i < members.size(); ++i) {
      if (model_.cause_of_status[members.statuses->codes[i]] != Model::retirement) continue;
      if (column->numbers[i] > members.services->numbers[i] + 1) return false;
      is_years = is_years || column->numbers[i] > 1;
    }
    return is_years;
  }

  [[nodiscard]] bool can_be_nil(Node rate) const {
    return program_.changes_with_time(rate) && program_.reads(rate, [&](const formula::Operation& operation) {
      const auto is_nil = [&](Node part) {
        return program_[part].op == Op::constant && program_[part].type == Kind::number && program_[part].number == 0;
      };
      return operation.op == Op::lookup || operation.op == Op::index ||
             (operation.op == Op::select && std::ranges::any_of(operation.operands, is_nil));
    });
  }

  static bool may_move(const ast::Expr& test) {
    bool moves = false;
    ast::for_each_expression(test, [&](const ast::Expr& expr) {
      const auto* name = expr.as<ast::Name>();
      moves = moves ||
              (name != nullptr && !contains({"member", "sex", "entry_age", "hire_date", "birth_date"}, name->text) &&
               (name->home == ast::Name::Home::member || name->block_first));
    });
    return moves && !test.span.text().starts_with("at_exit");
  }

  /// The condition of the first `if` that has a plain 0 as a branch, and that may change with time.
  static const ast::Expr* test_for_nil(const ast::Expr& rate) {
    const ast::Expr* test = nullptr;
    ast::for_each_expression(rate, [&](const ast::Expr& expr) {
      const auto is_nil = [](const ast::ExprPtr& branch) {
        return branch->as<ast::Number>() != nullptr && branch->as<ast::Number>()->value == 0;
      };
      const auto* choice = expr.as<ast::If>();
      if (test == nullptr && choice != nullptr && (is_nil(choice->then) || is_nil(choice->otherwise)) &&
          may_move(*choice->condition))
        test = choice->condition.get();
    });
    return test;
  }

  Compilation& compilation_;
  const Model& model_;
  formula::Program& program_;
  formula::Conditions& ask_;
  std::optional<Readings> readings_;
};

void review_sums_of_todays_pay(Compilation& compilation) {
  const formula::Program& program = compilation.program;
  for (Node node = 0; node < static_cast<Node>(program.size()); ++node) {
    if (program[node].op != Op::total || program[node].operands.size() < 3 ||
        compilation.variables.column_of(program[node].operands[0]) != "salary")
      continue;
    compilation.advise({program[node].span,
                        "`member.salary` is this year's pay in every year of this sum, so pay never rises",
                        "For each year's own pay, write `salary`."});
  }
}

}  // namespace

void review_clocks(Compilation& compilation) {
  review_sums_of_todays_pay(compilation);
  ClockReview review(compilation);
  // Reviewing adds operations, but none that a script wrote.
  std::set<formula::Written> seen;
  for (const formula::Written& written : compilation.program.written) {
    if (seen.insert(written).second) review.review(written);
  }
  for (std::size_t place = 1; place <= compilation.model.decrements; ++place)
    review.review_decrement(compilation.model.causes[place]);
}

}  // namespace accrue
