#include "stdlib/valuation/cost/explanation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "stdlib/valuation/cost/attribution.hpp"
#include "stdlib/valuation/engine/benefits.hpp"

namespace accrue {
namespace {

/// "line 12", which is how a reader finds a clause in the script.
std::string line_of(const Span& clause) {
  const std::string_view before(clause.source->text.data(), clause.text().data());
  return fmt::format("line {}", 1 + std::count(before.begin(), before.end(), '\n'));
}

const actuarial::Stream* stream_in(Batch& batch, const Benefit& benefit) {
  return benefit.stream == no_node ? nullptr : &stream_of(batch.evaluator.object(batch.read(benefit.stream, 1.0)[0]));
}

ValuationInputs for_one_member(ValuationInputs inputs) {
  if (inputs.members->size() != 1) {
    throw Error(inputs.members->span,
                fmt::format("`explain` takes one member, but it is given {}", inputs.members->size()),
                R"(Pick one with find(members, "ID").)");
  }
  inputs.with_names = true;
  return inputs;
}

class Explainer final : public ExitVisitor {
 public:
  Explainer(const Valuation& valuation, Batch& batch)
      : valuation_(valuation), model_(batch.model), batch_(batch), attribution_(batch) {}

  Value rows() {
    Exits(batch_).list(*this);
    return as_rows(make_list(std::move(rows_)));
  }

  void leave(const Exit& exit) override {
    double unpaid = exit.probability[0];
    for (const Clause& clause : model_.causes[exit.cause].clauses) {
      double paying = 0;
      for (const Alternative& alternative : clause.alternatives)
        paying += batch_.read(alternative.chance, exit.probability)[0];
      unpaid *= paying > 1 - 1e-14 ? 0 : 1 - paying;
    }
    each_benefit(batch_, exit, [&](const Clause& clause, const Benefit& benefit, Column chance, Column amount) {
      const std::string name = line_of(clause.span) + (benefit.part.empty() ? "" : ", " + std::string(benefit.part));
      add_row(exit, name, chance[0], amount[0], &benefit);
    });
    // An exit that pays nothing is as much a part of the answer as one that does.
    if (unpaid != 0) add_row(exit, "none", unpaid, 0, nullptr);
  }

 private:
  /// Blank where the formula has no value, as in a branch that this exit does not take.
  Value shown(Node node) {
    return node == no_node ? Value() : batch_.evaluator.value(node, batch_.evaluator.read(node)[0]);
  }

  /// The part of an exit's value that is liability, and the part that is normal cost.
  std::pair<double, double> shares(const Exit& exit, const Benefit* benefit) {
    if (model_.method.attribute == no_node) {
      const Valuation::Totals& totals = valuation_.totals;
      return totals.benefits == 0 ? std::pair(0.0, 0.0)
                                  : std::pair(totals.liability / totals.benefits, totals.normal_cost / totals.benefits);
    }
    if (benefit == nullptr) return {0, 0};
    const double now = attribution_.share(*benefit, exit, 0, 1.0)[0];
    return {now, attribution_.share(*benefit, exit, 1, 1.0)[0] - now};
  }

  void add_row(const Exit& exit, const std::string& clause, double probability, double amount, const Benefit* benefit) {
    const double discount = batch_.read(model_.discount, 1.0)[0];
    const double factor = benefit != nullptr ? batch_.read(benefit->factor, probability)[0] : 0;
    const double count = batch_.count[0];
    const double value = count * probability * amount * factor;
    // A payment that changes is shown by its first amount.
    const actuarial::Stream* stream = benefit != nullptr && probability != 0 ? stream_in(batch_, *benefit) : nullptr;
    const double first = stream != nullptr ? stream->first_amount() : 1;
    const auto [earned, earning] = shares(exit, value != 0 && benefit->earned == no_node ? benefit : nullptr);
    double liability = value * earned;
    double normal_cost = value * earning;
    const bool follows_formula = benefit != nullptr && benefit->earned != no_node;
    if (follows_formula) {
      const auto by = [&](int year) {
        return count * attribution_.earned(*benefit, exit, year, probability * amount * factor)[0];
      };
      liability = by(0);
      normal_cost = by(1) - liability;
      if (probability == 0 && liability == 0 && normal_cost == 0) return;
    }
    const bool is_active = batch_.cause == Model::retirement;
    Fields row{{"age", batch_.age + exit.time},
               {"cause", Value::of_text(model_.causes[exit.cause].name)},
               {"clause", Value::of_text(clause)}};
    if (is_active) row.insert(row.end(), {{"service", shown(model_.service)}, {"salary", shown(model_.final_salary)}});
    Fields figures{{"rate", exit.rate[0]},
                   {"probability", probability},
                   {"amount", amount * first},
                   {"annuity_factor", benefit != nullptr ? Value(first == 0 ? 0 : factor / discount / first) : Value()},
                   {"discount", discount},
                   {"present_value", value},
                   {"share_earned", value != 0 ? Value(follows_formula ? liability / value : earned) : Value()},
                   {"liability", liability},
                   {"normal_cost", normal_cost}};
    if (count != 1) figures.insert(figures.begin() + 2, {"count", count});
    const std::size_t own_columns = row.size();
    for (const auto& [name, node] : model_.named) {
      const Value value_now = shown(node);
      const auto clashes = [&, &name = name](const auto& field) { return field.first == name; };
      const bool taken = std::any_of(figures.begin(), figures.end(), clashes) ||
                         std::any_of(row.begin(), row.begin() + static_cast<std::ptrdiff_t>(own_columns), clashes);
      if (value_now.is_plain() || value_now.is(Kind::text) || value_now.is(Kind::blank)) {
        if (is_active || !value_now.is(Kind::blank)) row.emplace_back(taken ? "plan_" + name : name, value_now);
      }
    }
    row.insert(row.end(), figures.begin(), figures.end());
    rows_.push_back(make_record(std::move(row)));
  }

  const Valuation& valuation_;
  const Model& model_;
  Batch& batch_;
  Attribution attribution_;
  std::vector<Value> rows_;
};

class PaymentLister final : public ExitVisitor {
 public:
  PaymentLister(Batch& batch, const WantedExit& wanted) : batch_(batch), wanted_(wanted) {}

  Value rows() {
    Exits(batch_).list(*this);
    if (times_.empty()) throw no_such_exit();
    return as_rows(make_list(std::move(rows_)));
  }

  void leave(const Exit& exit) override {
    const std::string& cause = batch_.model.causes[exit.cause].name;
    if (exit.probability[0] == 0 || wanted_.cause.value_or(cause) != cause) return;
    const double age = batch_.age + exit.time;
    ages_.push_back(age);
    if (std::floor(age + 1e-9) != wanted_.age && std::abs(age - wanted_.age) > 1e-4) return;
    // Under continuous timing a year has many exits by one cause.
    if (times_.try_emplace(exit.cause, exit.time).first->second != exit.time) return;
    for (const Paid& paid : paid_on(exit)) add_rows(exit, paid);
  }

 private:
  struct Paid {
    const Clause* clause;
    const Alternative* alternative;
    const Benefit* benefit;
    double chance;
    double amount;
  };

  /// A payment that several of a clause's alternatives share, as in a + either(...), is listed once.
  std::vector<Paid> paid_on(const Exit& exit) {
    std::vector<Paid> all;
    each_benefit(batch_, exit, [&](const Clause& clause, const Benefit& benefit, Column chance, Column amount) {
      if (chance[0] == 0) return;
      const Alternative* alternative = &*std::ranges::find_if(clause.alternatives, [&](const Alternative& one) {
        return std::ranges::any_of(one.benefits, [&](const Benefit& own) { return &own == &benefit; });
      });
      const auto same = std::ranges::find_if(all, [&](const Paid& paid) {
        return paid.clause == &clause && paid.alternative != alternative && paid.benefit->amount == benefit.amount &&
               paid.benefit->stream == benefit.stream;
      });
      if (same == all.end()) return all.push_back({&clause, alternative, &benefit, chance[0], amount[0]});
      same->chance += chance[0];
      same->alternative = alternative;
    });
    return all;
  }

  std::string_view form_of(const Benefit& benefit) {
    const actuarial::Stream* stream = stream_in(batch_, benefit);
    if (!benefit.part.empty()) return benefit.part;
    if (stream == nullptr || stream->form == actuarial::Stream::Form::deferred_sum) return "lump sum";
    return stream->terms.to_spouse ? "spouse's pension" : "pension";
  }

  void add_rows(const Exit& exit, const Paid& paid) {
    const std::vector<actuarial::Stream::Year> years = unit_payments(*paid.benefit, exit);
    for (std::size_t year = 0; year < years.size(); ++year) {
      if (paid.amount * years[year].paid == 0) continue;
      const auto time = static_cast<double>(year);
      rows_.push_back(
          make_record({{"year", batch_.model.inputs.members->valuation_year.value_or(0) + time},
                       {"age", batch_.age + time},
                       {"cause", Value::of_text(batch_.model.causes[exit.cause].name)},
                       {"clause", Value::of_text(line_of(paid.clause->span))},
                       {"payment", Value::of_text(std::string(form_of(*paid.benefit)))},
                       {"amount", paid.benefit->part.empty() ? Value(paid.amount * years[year].if_alive) : Value()},
                       {"expected", paid.amount * years[year].paid},
                       {"probability", paid.chance},
                       {"present_value", batch_.count[0] * paid.chance * paid.amount * years[year].value}}));
    }
  }

  std::vector<actuarial::Stream::Year> unit_payments(const Benefit& benefit, const Exit& exit) {
    if (const actuarial::Stream* stream = stream_in(batch_, benefit)) return stream->by_year();
    std::vector<actuarial::Stream::Year> years(static_cast<std::size_t>(exit.time) + 1);
    years.back() = {.paid = 1, .value = batch_.read(benefit.factor, 1.0)[0], .if_alive = 1};
    return years;
  }

  [[nodiscard]] Error no_such_exit() const {
    const std::string by = wanted_.cause ? " by " + *wanted_.cause : "";
    Words causes;
    for (const Cause& cause : batch_.model.causes) causes.push_back(cause.name);
    std::string hint = "Without `exit:`, explain lists every exit.";
    if (!ages_.empty())
      hint =
          fmt::format("The exits{} run from age {} to {}.", by, number_text(ages_.front()), number_text(ages_.back()));
    if (wanted_.cause && !contains(causes, *wanted_.cause)) hint = suggestion(*wanted_.cause, causes, "The causes are");
    return {wanted_.at, fmt::format("this member has no exit{} at age {}", by, number_text(wanted_.age)), hint};
  }

  Batch& batch_;
  const WantedExit& wanted_;
  std::map<std::size_t, double> times_;  ///< Of the exit that is listed for each cause.
  std::vector<double> ages_;
  std::vector<Value> rows_;
};

}  // namespace

Value payments_of_exit(ValuationInputs inputs, const WantedExit& wanted) {
  const Valuation valuation(for_one_member(std::move(inputs)), {});
  return valuation.cohorts.run([&](Batch& batch) {
    batch.next();
    return PaymentLister(batch, wanted).rows();
  })[0];
}

Value explanation(ValuationInputs inputs, const Funding& funding) {
  const Valuation valuation(for_one_member(std::move(inputs)), funding);
  return valuation.cohorts.run([&](Batch& batch) {
    batch.next();
    return Explainer(valuation, batch).rows();
  })[0];
}

}  // namespace accrue
