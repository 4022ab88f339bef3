#include "stdlib/experience/expected_rates.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "lang/member_words.hpp"
#include "runtime/arranging.hpp"
#include "runtime/function.hpp"
#include "runtime/interpreter.hpp"
#include "runtime/operators.hpp"
#include "runtime/session.hpp"
#include "stdlib/io/rows/census_kind.hpp"
#include "stdlib/valuation/engine/cohorts.hpp"
#include "stdlib/valuation/terms/assumptions.hpp"
#include "stdlib/valuation/terms/schedule_tables.hpp"

namespace accrue {
namespace {

/// A year's rate before it competes with the others, as `Exits` reads it.
Column rate_for_year(Batch& batch, std::size_t cause) {
  const Model& model = batch.model;
  const Cause& own = model.causes[cause];
  batch.move_to(0);
  if (!model.is_retirement(cause)) return batch.read(own.rate, 1.0);
  if (!model.timed_by_cause) return batch.read(own.own_rate, 1.0);
  Calculator& calculator = batch.evaluator.batch();
  const Column due = calculator.copy(batch.read(model.birthday_retirement, 1.0));
  const Column later = batch.read_at(own.own_rate, within_year(own.timing), calculator.subtract(1.0, due));
  return calculator.select(due, cause == Model::retirement ? 1.0 : 0.0, later);
}

/// The schedule of a graduation by service.
std::optional<Value> rates_by_service(const Value& expected) {
  return expected.is(Kind::record) ? expected.record().field("by_service") : std::nullopt;
}

}  // namespace

ExpectedRates::ExpectedRates(Value expected, std::shared_ptr<const Block> plan, const ObservedLives& lives,
                             const StudyScope& scope, Interpreter& interpreter, const Span& at)
    : expected_(std::move(expected)),
      basis_(expected_.share<Block>()),
      plan_(std::move(plan)),
      lives_(lives),
      scope_(scope),
      interpreter_(interpreter),
      at_(at) {
  if (basis_) {
    read_basis();
  } else if (standing_for(expected_, "table").is(Kind::record) && !rates_by_service(expected_)) {
    const Record& by_sex = expected_.record();
    for (std::size_t i = 0; i < by_sex.names().size(); ++i) {
      if (!contains({"M", "F"}, by_sex.names()[i]))
        throw Error(at_, fmt::format("a record of tables has `M` and `F`, but this has `{}`", by_sex.names()[i]));
      read_table(by_sex.at(i));
    }
    columns = {"sex"};
  } else {
    read_table(expected_);
  }
}

void ExpectedRates::read_table(const Value& table) {
  if (table.is(Kind::number) && table.number() >= 0 && table.number() <= 1) return;
  if (rates_by_service(table)) {
    clocks.service = true;
    return;
  }
  const auto* given = standing_for(table, "table").as<TableValue>();
  if (given == nullptr) {
    Error error = wrong_kind(at_, "`expected`", "a basis, a table or a rate from 0 to 1", table);
    error.hint = R"(For a table by sex, write {M: table("1983 GAM", "M"), F: table("1983 GAM", "F")}.)";
    throw Error(std::move(error));
  }
  clocks.age = true;
  clocks.service |= given->table.definition().select;
  clocks.year |= given->table.definition().generational;
}

void ExpectedRates::read_basis() {
  if (scope_.status != "active") {
    throw Error(at_, fmt::format("a basis's decrements are for active members, but these are {}", scope_.status),
                "Give their table as `expected:`.");
  }
  // The basis is compiled for one life, to learn what the rate reads.
  Fields probe{{"age", make_numbers({0.0})}, {"service", make_numbers({0.0})}, {"on", make_repeated(lives_.from, 1)}};
  const Rows& rows = *lives_.parts.front();
  for (std::size_t i = 0; i < rows.names().size(); ++i) {
    const std::string& name = rows.names()[i];
    if (contains({"age", "service", "on", "status", "count"}, name) || (is_pay(name) && name != "salary")) continue;
    probe.emplace_back(name, picked(rows.column(i), {0}));
  }
  const Model model({.interpreter = &interpreter_,
                     .plan = plan_,
                     .basis = basis_,
                     .members = std::make_shared<const Members>(make_rows(std::move(probe)), scope_.rows_at),
                     .only_exits = true});
  for (const Cause& cause : model.causes) causes.push_back(as_name(cause.name));
  cause_ = static_cast<std::size_t>(std::ranges::find(causes, scope_.cause) - causes.begin());
  if (cause_ == causes.size()) {
    throw Error(scope_.cause_at, fmt::format("the basis has no cause `{}`", scope_.cause),
                suggestion(scope_.cause, causes, "Its causes are"));
  }
  if (model.competing == Competing::given) {
    interpreter_.session.warn(
        Error(at_, R"(under competing = "given" the basis's rates allow for the other causes, but a study's do not)",
              "The ratio is too high by about half of the other causes' rates."));
  }

  const formula::Program& program = *model.program;
  std::vector<Node> results{model.causes[cause_].rate};
  if (model.is_retirement(cause_)) {
    results.insert(results.end(), {model.birthday_retirement, model.causes[cause_].own_rate});
    for (const std::size_t kind : model.retirements) {
      if (kind != cause_) other_kinds.push_back(causes[kind]);
    }
  }
  const bool reads_pay = std::ranges::any_of(results, [&](Node node) { return program.reads_pay(node); });
  if (reads_pay) results.push_back(program.salary_growth);
  const auto is_read = [&](Node input) {
    return std::ranges::any_of(results, [&](Node node) { return program.reads_any(node, std::span(&input, 1)); });
  };
  // A sum over service, or a select table, reads service without naming it.
  clocks = {.age = true, .service = lives_.has(lives_.is_from_censuses() ? "service" : "hire_date"), .year = true};
  if (!lives_.is_from_censuses() && !lives_.births) {
    clocks.age = std::ranges::any_of(program.inputs,
                                     [&](const auto& input) { return input.name == "age" && is_read(input.node); });
  }
  for (const formula::Input& input : program.inputs) {
    if (contains({"age", "service", "status"}, input.name)) continue;
    if (is_read(input.node) || (reads_pay && input.name == "salary")) columns.push_back(input.name);
  }
  // A valuation sees a census's service with its fraction.
  if (lives_.is_from_censuses() && clocks.service) columns.emplace_back("service");
}

std::vector<double> ExpectedRates::of(const std::vector<ExposureCell>& cells) const {
  return basis_ ? from_basis(cells) : from_tables(cells);
}

std::vector<double> ExpectedRates::from_tables(const std::vector<ExposureCell>& cells) const {
  const Value sexes = columns.empty() ? Value() : lives_.column("sex", at_);
  std::vector<double> rates;
  rates.reserve(cells.size());
  for (const ExposureCell& cell : cells) {
    std::optional<Value> source = expected_;
    if (!columns.empty()) {
      const Value sex = sexes.list().at(cell.life);
      const std::optional<std::string> code = sex.is(Kind::text) ? sex_code(sex.text()) : std::nullopt;
      source = code ? expected_.record().field(*code) : std::nullopt;
      if (!source) {
        throw Error(at_, fmt::format("{}: `sex` is {}, for which `expected` has no table", lives_.name(cell.life),
                                     sex.is(Kind::blank) ? "blank" : describe(sex)));
      }
    }
    if (const std::optional<Value> schedule = rates_by_service(*source))
      source = index(*schedule, static_cast<double>(cell.service), at_);
    const auto* table = standing_for(*source, "table").as<TableValue>();
    try {
      rates.push_back(table == nullptr ? source->number() : table->table.rate(cell.age, cell.year, cell.service));
    } catch (const std::domain_error& fault) {
      Error error = error_of(fault, at_);
      error.notes.push_back(fmt::format("This is for {}.", lives_.name(cell.life)));
      throw Error(std::move(error));
    }
  }
  return rates;
}

std::vector<double> ExpectedRates::from_basis(const std::vector<ExposureCell>& cells) const {
  std::map<int, Positions> by_year;
  for (std::uint32_t i = 0; i < cells.size(); ++i) by_year[cells[i].year].push_back(i);
  std::vector<double> rates(cells.size());
  for (const auto& entry : by_year) {
    // Each cell stands as a member, valued in its own year.
    const Positions& places = entry.second;
    const auto each = [&](const auto& number) {
      return make_numbers(places.size(), [&](std::size_t i) { return number(cells[places[i]]); });
    };
    Fields fields{{"age", each([](const ExposureCell& cell) { return std::max(cell.age, cell.service); })},
                  {"on", make_repeated(*Date::of(entry.first, 1, 1), places.size())}};
    if (clocks.service && !contains(columns, "service"))
      fields.emplace_back("service", each([](const ExposureCell& cell) { return cell.service; }));
    Positions examples;
    for (const std::uint32_t place : places) examples.push_back(cells[place].life);
    for (const std::string& name : columns) fields.emplace_back(name, picked(lives_.column(name, at_), examples));
    if (!contains(columns, "id")) {
      const Value ids = lives_.has("id") ? lives_.column("id", at_) : Value();
      fields.emplace_back("id", std::make_shared<ComputedList>(examples.size(), [ids, examples](std::size_t i) {
                            return ids.is(Kind::list) ? ids.list().at(examples[i]) : Value(examples[i] + 1.0);
                          }));
    }
    const Model model({.interpreter = &interpreter_,
                       .plan = plan_,
                       .basis = basis_,
                       .members = std::make_shared<const Members>(make_rows(std::move(fields)), scope_.rows_at),
                       .time_at_start = entry.first - lives_.from.year(),
                       .only_exits = true});
    Cohorts(model).run([&](Batch& batch) {
      while (batch.next()) {
        const Column rate = rate_for_year(batch, cause_);
        for (std::size_t lane = 0; lane < batch.members.size(); ++lane) rates[places[batch.members[lane]]] = rate[lane];
      }
      return 0;
    });
  }
  return rates;
}

}  // namespace accrue
