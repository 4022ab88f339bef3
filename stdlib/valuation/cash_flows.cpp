#include "stdlib/valuation/cash_flows.hpp"

#include <unordered_map>

#include "stdlib/valuation/benefits.hpp"
#include "stdlib/valuation/earning.hpp"

namespace accrue {
namespace {

struct Flow {
  double benefits = 0, earned = 0, present_value = 0;
};

void add(std::vector<Flow>& years, std::size_t year, const Flow& flow) {
  if (year >= years.size()) years.resize(year + 1);
  years[year].benefits += flow.benefits;
  years[year].earned += flow.earned;
  years[year].present_value += flow.present_value;
}

/// Adds up how many units of each stream are expected, and only then lays each stream out by year.
class Flows final : public Future {
 public:
  Flows(const Valuation& valuation, Batch& batch) : valuation_(valuation), batch_(batch), earning_(batch) {}

  std::vector<Flow> run() {
    constexpr std::size_t most_held = 10'000;
    Exits exits(batch_);
    while (batch_.next()) {
      earning_.clear();
      if (batch_.model.method.spread != no_node)
        funded_ = valuation_.per_benefit(valuation_.by_member.liability, batch_);
      exits.list(*this);
      if (held_.size() > most_held) lay_out();
    }
    lay_out();
    return std::move(years_);
  }

  void leave(const Exit& exit) override {
    Calculator& calculator = batch_.sheet.now();
    each_benefit(
        batch_, exit,
        [&](const Clause& /*clause*/, const Benefit& benefit, const Column& chance, const Column& amount) {
          const Column units = calculator.multiply(chance, amount);
          const Column earned = calculator.multiply(
              units, benefit.attribute == no_node ? funded_ : earning_.share(benefit.attribute, exit, 0, units));
          if (benefit.stream == no_node) {
            const double value = batch_.sum(calculator.multiply(units, batch_.read(benefit.factor, chance)));
            return add(years_, static_cast<std::size_t>(exit.time), {batch_.sum(units), batch_.sum(earned), value});
          }
          const Column streams = batch_.read(benefit.stream, chance);
          if (streams.uniform() && chance.uniform()) return hold(streams.same, batch_.sum(units), batch_.sum(earned));
          for (std::size_t lane = 0; lane < batch_.members.size(); ++lane) {
            if (chance[lane] != 0)
              hold(streams[lane], units[lane] * batch_.count[lane], earned[lane] * batch_.count[lane]);
          }
        });
  }

 private:
  struct Held {
    Value stream;
    double units = 0, earned = 0;
  };

  void hold(double handle, double units, double earned) {
    const Value& stream = batch_.sheet.object(handle);
    if (held_.empty() || held_[last_].stream.object() != stream.object()) {
      last_ = places_.try_emplace(stream.object(), held_.size()).first->second;
      if (last_ == held_.size()) held_.push_back({stream});
    }
    held_[last_].units += units;
    held_[last_].earned += earned;
  }

  void lay_out() {
    for (const Held& held : held_) {
      const std::vector<actuarial::Stream::Year> unit = stream_of(held.stream).by_year();
      for (std::size_t year = 0; year < unit.size(); ++year) {
        add(years_, year, {held.units * unit[year].paid, held.earned * unit[year].paid, held.units * unit[year].value});
      }
    }
    held_.clear();
    places_.clear();
  }

  const Valuation& valuation_;
  Batch& batch_;
  Earning earning_;
  Column funded_;
  std::vector<Held> held_;
  std::unordered_map<const Object*, std::size_t> places_;
  std::size_t last_ = 0;
  std::vector<Flow> years_;
};

}  // namespace

Value cash_flows(const Valuation& valuation) {
  std::vector<Flow> years(1);
  for (const auto& part : valuation.roster.run([&](Batch& batch) { return Flows(valuation, batch).run(); })) {
    for (std::size_t year = 0; year < part.size(); ++year) add(years, year, part[year]);
  }
  while (years.size() > 1 && years.back().benefits == 0) years.pop_back();
  const auto column = [&](const auto& cell) {
    std::vector<double> cells(years.size());
    for (std::size_t year = 0; year < cells.size(); ++year) cells[year] = cell(year);
    return make_numbers(std::move(cells));
  };
  const double first_year = valuation.model.question.members->valuation_year.value_or(0);
  return make_rows({{"year", column([&](std::size_t year) { return first_year + static_cast<double>(year); })},
                    {"benefits", column([&](std::size_t year) { return years[year].benefits; })},
                    {"earned", column([&](std::size_t year) { return years[year].earned; })},
                    {"present_value", column([&](std::size_t year) { return years[year].present_value; })}});
}

}  // namespace accrue
