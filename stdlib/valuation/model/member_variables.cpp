#include "stdlib/valuation/model/member_variables.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "runtime/dry_run.hpp"
#include "runtime/formula/conditions.hpp"
#include "runtime/formula/tracing.hpp"
#include "runtime/interpreter.hpp"
#include "runtime/operators.hpp"
#include "runtime/reach.hpp"
#include "runtime/session.hpp"
#include "stdlib/valuation/terms/date_advice.hpp"

namespace accrue {
namespace {

using formula::Op;

/// 2024, if `column` is `name`_2024.
std::optional<int> year_of_column(const std::string& column, const std::string& name) {
  const std::size_t start = name.size() + 1;
  const bool fits = column.size() == start + 4 && column.starts_with(name + "_") &&
                    column.find_first_not_of("0123456789", start) == std::string::npos;
  return fits ? std::optional(std::stoi(column.substr(start))) : std::nullopt;
}

Error needs_date(const std::string& name, const Span& at) {
  return {at, fmt::format("`{}` needs a valuation date", name),
          "Give `person` or `census` a date, as in on: 2026-01-01."};
}

Error no_history(const std::string& name, const Members& members, const Span& at) {
  Words known;
  for (const std::string& column : members.rows->names()) {
    const std::string stem = column.substr(0, column.rfind('_'));
    if (year_of_column(column, stem) && !contains(known, stem)) known.push_back(stem);
  }
  const std::string example = fmt::format("{}_{}", name, members.valuation_year.value_or(2026) - 1);
  std::string hint = suggestion(name, known);
  if (hint.empty()) hint = fmt::format(R"(Name each for its year, as in columns: {{{}: "HEADING"}}.)", example);
  return {at, fmt::format("the members have no column such as `{}`, so this is always its `otherwise`", example), hint};
}

}  // namespace

std::optional<Value> MemberRecord::field(std::string_view name, const Span& at) const {
  variables.note_reading(std::string(name));
  return variables.column(std::string(name), at);
}

MemberVariables::MemberVariables(Model& model)
    : model_(model), program_(*model.program), members_(*model.inputs.members) {
  const auto number = [&](const char* name) {
    return node_of(program_, as_kind(column(name, members_.span), Kind::number, name, {}), {});
  };
  program_.service = number("service");
  program_.salary = number("salary");
  for (const std::string& name : model.inputs.carried_openings)
    program_.carried_openings.push_back(number(name.c_str()));
  model_.age = node_of(program_, read("age", {}), {});
  model_.service = node_of(program_, read("service", {}), {});
  model_.salary = node_of(program_, read("salary", {}), {});
}

Value MemberVariables::column(const std::string& name, const Span& at) {
  const List* list = members_.column(name);
  if (list == nullptr) {
    std::string hint = suggestion(name, members_.rows->names());
    if (hint.empty()) hint = fmt::format("Give `person` the option `{}:`, or the census a column of that name.", name);
    const Node missing = program_.fail(Error(at, fmt::format("the members have no `{}`", name), hint), Kind::object);
    columns_[program_[missing].callback.get()] = name;
    return program_.value(missing);
  }
  const auto* plain = dynamic_cast<const PlainList*>(list);
  const auto when_blank = [name](std::span<const Value> /*operands*/) -> Value {
    throw Error(fmt::format("`{}` is blank", name));
  };
  const Node node = program_.input(name, plain != nullptr ? plain->item_kind : Kind::object,
                                   plain == nullptr || name == "age", when_blank);
  if (program_.inputs.size() > model_.input_columns.size()) model_.input_columns.push_back(list);
  columns_[program_[node].callback.get()] = name;
  return program_.value(node);
}

std::string MemberVariables::column_of(Node node) const {
  const auto found = columns_.find(program_[node].callback.get());
  return found != columns_.end() ? found->second : "";
}

Value MemberVariables::read(const std::string& name, const Span& at) {
  Value time = program_.value(program_.time());
  const Value service_today = program_.value(program_.service);
  if (name == "time") return time;
  if (name == "age") return operate(Operator::add, column("age", at), time, at);
  if (name == "service") return extreme(true, 0.0, operate(Operator::add, service_today, time, at), at);
  if (name == "entry_age") return operate(Operator::subtract, column("age", at), service_today, at);
  if (model_.timing == Timing::continuous && (name == "salary" || name == "final_salary")) {
    return program_.value(program_.add(Op::smooth_pay, Kind::number, {}));
  }
  if (name == "salary") return program_.value(program_.add(Op::pay, Kind::number, {}));
  if (name == "member") return std::make_shared<MemberRecord>(*this);
  if (name == "final_salary") {
    Value pay = choose(operate(Operator::greater, read("service", at), 0.0, at),
                       program_.value(program_.add(Op::last_pay, Kind::number, {})), read("salary", at), at);
    program_.histories.insert(node_of(program_, pay, at));
    program_.pay_figures.insert(node_of(program_, pay, at));
    return pay;
  }
  if (name == "hire_date") return date(name, service_today, at);
  if (name == "birth_date") return date(name, column("age", at), at);
  if (name != "year") return column(name, at);
  if (members_.valuation_year) {
    return operate(Operator::add, static_cast<double>(*members_.valuation_year), floor_of(time, at), at);
  }
  return failure(time, needs_date(name, at));
}

Value MemberVariables::date(const std::string& name, const Value& years_ago, const Span& at) {
  const Error undated = needs_date(name, at);
  const auto before = [today = members_.valuation_date, undated](std::span<const Value> years) -> Value {
    if (!today) throw Error(undated);
    return years_before(*today, years[0].number());
  };
  const auto as_date = [&](const Value& value) { return as_kind(value, Kind::date, "`" + name + "`", at); };
  Value implied = as_date(lift({years_ago}, at, before));
  if (members_.column(name) == nullptr) return implied;
  const Node given = node_of(program_, column(name, at), at);
  return choose(program_.value(program_.add(Op::is_blank, Kind::truth, {given})), implied,
                as_date(program_.value(given)), at);
}

Value MemberVariables::history(const std::string& name, const Value& year, const Value& otherwise, const Span& at) {
  Value result = otherwise;
  bool is_found = false;
  for (const std::string& each : members_.rows->names()) {
    const std::optional<int> own_year = year_of_column(each, name);
    if (!own_year) continue;
    if (!members_.valuation_year) return failure(year, needs_date("history", at));
    is_found = true;
    note_reading(each);
    Value cell = column(each, at);
    formula::Conditions ask(program_);
    const Node is_then = node_of(program_, operate(Operator::equal, year, static_cast<double>(*own_year), at), at);
    const Node is_filled = ask.negation(program_.add(Op::is_blank, Kind::truth, {node_of(program_, cell, at)}));
    if (type_of(result) != Kind::object) cell = as_kind(cell, type_of(result), "`" + each + "`", at);
    result = choose(program_.value(ask.both(is_then, is_filled)), cell, result, at);
  }
  // Entrants have no past, and a check without data has only stand-ins.
  if (!is_found && !model_.inputs.are_entrants() && DryRun::current == nullptr)
    model_.inputs.interpreter->session.advise(no_history(name, members_, at));
  return result;
}

Value MemberVariables::age_of(const Value& born, const Span& at) {
  const auto age_today = [today = members_.valuation_date, at](std::span<const Value> dates) -> Value {
    if (!today) throw needs_date("age_of", at);
    const Date date = dates[0].date();
    if (date > *today) {
      throw Error(
          at, fmt::format("this date of birth is {}, which is after the valuation date, {}", date.iso(), today->iso()));
    }
    return years_between(date, *today);
  };
  // Even a fixed date is made a formula, so that it fails only where it is read.
  const Value date = program_.value(node_of(program_, as_kind(born, Kind::date, "`date`", at), at));
  return operate(Operator::add, lift({date}, at, age_today), program_.value(program_.time()), at);
}

void MemberVariables::note_reading(const std::string& column) const {
  if (Reach* reach = model_.inputs.interpreter->reach) reach->note_column(column);
}

void MemberVariables::read_pay_history() {
  for (const std::string& name : members_.rows->names()) {
    const std::optional<int> own_year = year_of_column(name, "salary");
    if (!own_year) continue;
    if (!members_.valuation_year) {
      throw Error(members_.span, fmt::format("the members have `{}`, so they need a valuation date", name),
                  "Give `person` or `census` a date, as in on: 2026-01-01.");
    }
    const int year = *own_year - *members_.valuation_year;
    const std::vector<double>& pay = members_.numbers(name)->numbers;
    const PlainList* salary = members_.numbers("salary");
    MemberFaults faults;
    for (std::size_t i = 0; i < pay.size(); ++i) {
      if (pay[i] < 0) faults.add(i, fmt::format("`{}` is negative", name));
      if (year < 0 || std::isnan(pay[i]) || (year == 0 && salary != nullptr && pay[i] == salary->numbers[i])) continue;
      throw Error(
          members_.span,
          fmt::format("`{}` is not a past year's pay on a valuation date in {}", name, *members_.valuation_year),
          "Pay for the year that starts on that date is `salary`. For a valuation at a year's end, give on: as 1 "
          "January.");
    }
    faults.throw_if_any(members_);
    if (year < 0) program_.known_pay[year] = rate_of_pay(node_of(program_, column(name, members_.span), {}), year);
  }
  if (program_.known_pay.empty() || model_.inputs.are_entrants()) return;
  Interpreter& interpreter = *model_.inputs.interpreter;
  advise_on_pay_at_hire(interpreter.session, members_, interpreter.place_in_script(members_.span));
}

Node MemberVariables::rate_of_pay(Node pay, int year) {
  const auto* kinds = dynamic_cast<const CodedList*>(members_.column("past_pay"));
  const auto says_earned = [](const Value& kind) { return kind.is(Kind::text) && kind.text() == "earned"; };
  if (kinds == nullptr || std::ranges::none_of(kinds->dictionary, says_earned)) return pay;
  const Value kind = column("past_pay", {});
  const Value is_earned =
      lift({kind}, {}, [says_earned](std::span<const Value> given) { return Value::of_truth(says_earned(given[0])); });
  formula::Conditions ask(program_);
  const Node is_given = ask.negation(program_.add(Op::is_blank, Kind::truth, {node_of(program_, kind, {})}));
  const Node worked = program_.add(Op::add, Kind::number, {program_.service, program_.constant(year + 1.0)});
  const Node is_part = ask.both(ask.is_positive(worked), ask.compare(Op::less, worked, program_.constant(1.0)));
  const Node applies =
      ask.both(is_given, ask.both(node_of(program_, as_kind(is_earned, Kind::truth, "`past_pay`", {}), {}), is_part));
  return program_.add(Op::select, Kind::number, {applies, program_.add(Op::divide, Kind::number, {pay, worked}), pay});
}

void MemberVariables::settle_salary(const std::vector<Node>& results) {
  is_pay_read_ = std::ranges::any_of(results, [&](Node node) { return program_.reads_pay(node); });
  if (is_pay_read_) return read_pay_history();
  const Node blank = program_.add(Op::is_blank, Kind::truth, {program_.salary});
  program_.salary = program_.add(Op::select, Kind::number, {blank, program_.constant(0.0), program_.salary});
}

}  // namespace accrue
