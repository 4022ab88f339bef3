#include "stdlib/valuation/model/member_variables.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "runtime/formula/tracing.hpp"
#include "runtime/interpreter.hpp"
#include "runtime/operators.hpp"
#include "runtime/reach.hpp"

namespace accrue {
namespace {

using formula::Op;

/// `member`. It lives only while the formulas are being read.
class MemberRecord final : public Object {
 public:
  explicit MemberRecord(MemberVariables& variables) : variables_(variables) { mark_as_formulas(); }
  [[nodiscard]] std::string noun() const override { return "the whole member"; }
  [[nodiscard]] std::optional<Value> field(std::string_view name, const Span& at) const override {
    variables_.note_reading(std::string(name));
    return variables_.column(std::string(name), at);
  }

 private:
  MemberVariables& variables_;
};

}  // namespace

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
  return failure(time,
                 Error(at, "`year` needs a valuation date", "Give `person` or `census` a date, as in on: 2026-01-01."));
}

Value MemberVariables::date(const std::string& name, const Value& years_ago, const Span& at) {
  const Error undated(at, fmt::format("`{}` needs a valuation date", name),
                      "Give `person` or `census` a date, as in on: 2026-01-01.");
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

void MemberVariables::note_reading(const std::string& column) const {
  if (Reach* reach = model_.inputs.interpreter->reach) reach->note_column(column);
}

void MemberVariables::read_pay_history() {
  constexpr std::string_view prefix = "salary_";
  for (const std::string& name : members_.rows->names()) {
    const bool is_history = name.size() == prefix.size() + 4 && name.starts_with(prefix) &&
                            name.find_first_not_of("0123456789", prefix.size()) == std::string::npos;
    if (!is_history) continue;
    if (!members_.valuation_year) {
      throw Error(members_.span, fmt::format("the members have `{}`, so they need a valuation date", name),
                  "Give `person` or `census` a date, as in on: 2026-01-01.");
    }
    const int year = std::stoi(name.substr(prefix.size())) - *members_.valuation_year;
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
    if (year < 0) program_.known_pay[year] = node_of(program_, column(name, members_.span), {});
  }
}

void MemberVariables::settle_salary(const std::vector<Node>& results) {
  is_pay_read_ = std::ranges::any_of(results, [&](Node node) { return program_.reads_pay(node); });
  if (is_pay_read_) return read_pay_history();
  const Node blank = program_.add(Op::is_blank, Kind::truth, {program_.salary});
  program_.salary = program_.add(Op::select, Kind::number, {blank, program_.constant(0.0), program_.salary});
}

}  // namespace accrue
