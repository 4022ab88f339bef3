#include "stdlib/valuation/coverage/tally.hpp"

#include <algorithm>
#include <bitset>
#include <cmath>
#include <unordered_map>

#include "lang/limits.hpp"
#include "stdlib/valuation/engine/cohorts.hpp"
#include "stdlib/valuation/engine/exits.hpp"

namespace accrue {
namespace {

Tallies empty_tallies(const Probes& probes) {
  const std::size_t causes = probes.model().causes.size();
  return {std::vector<Tally>(probes.sites.size()), std::vector<Tally>(causes), std::vector<Tally>(causes),
          std::vector<Tally>(causes), std::vector<MemberList>(causes)};
}

class Counter final : public ExitVisitor {
 public:
  Counter(const Probes& probes, Batch& batch) : probes_(probes), batch_(batch), tallies_(empty_tallies(probes)) {}

  Tallies run() {
    Exits exits(batch_);
    while (batch_.next()) {
      batch_.cause == Model::retirement ? follow(exits, 0) : exits.list(*this);
      if (batch_.cause == Model::retirement && batch_.model.method.since_entry) look_back(exits);
      for (auto& [tally, lanes] : reached_) {
        for (std::size_t lane = 0; lane < batch_.members.size(); ++lane)
          tally->members += lanes[lane] ? batch_.count[lane] : 0;
        lanes.reset();
      }
    }
    return std::move(tallies_);
  }

  void leave(const Exit& exit) override {
    Calculator& calculator = batch_.evaluator.now();
    Column unpaid = exit.probability;
    Column value = 0.0;
    Column overlap = 0.0;
    for (const Clause& clause : batch_.model.causes[exit.cause].clauses) {
      const Column paid = batch_.looks_back ? 0.0 : value_of(clause, exit);
      overlap = calculator.select(paid, calculator.select(value, 1.0, overlap), overlap);
      value = calculator.add(value, paid);
      unpaid = calculator.select(truth(clause.applies), 0.0, unpaid);
      for (const Probe& probe : probes_.paid.at(clause.entry)) {
        Tally& site = tallies_.sites[probe.site];
        site.is_paid_for = true;
        count(site, truth(probe.holds), exit.probability, paid);
      }
    }
    count(tallies_.causes[exit.cause], 1.0, exit.probability, value);
    count(tallies_.overlaps[exit.cause], overlap, exit.probability, value);
    count(tallies_.unpaid[exit.cause], 1.0, unpaid, 0.0);
    for (std::size_t lane = 0; batch_.cause != Model::retirement && lane < batch_.members.size(); ++lane) {
      if (unpaid[lane] > 0) tallies_.unpaid_members[exit.cause].push_back(batch_.members[lane]);
    }
  }

 private:
  void follow(Exits& exits, int from, int to = limits::oldest_member) {
    Column at_work = 1.0;
    for (int year = from; year < to && !at_work.is(0); ++year) {
      batch_.move_to(year);
      for (const Probe& probe : probes_.each_year) count(tallies_.sites[probe.site], truth(probe.holds), at_work, 0.0);
      at_work = exits.list(*this, year, year + 1, at_work);
    }
  }

  void look_back(Exits& exits) {
    const Column service = batch_.evaluator.read_at(batch_.model.service, 0);
    if (service.has_failures()) return;
    const double most = batch_.evaluator.batch().bounds(service).most;
    batch_.looks_back = true;
    follow(exits, -static_cast<int>(batch_.model.method.rounds_entry ? std::round(most) : std::ceil(most)), 0);
    batch_.looks_back = false;
  }

  /// False where it has no value, as for a member who does not get that far.
  Column truth(Node test) {
    const Column holds = batch_.evaluator.read(test);
    if (!holds.has_failures()) return holds;
    return batch_.evaluator.now().each_lane([&](std::size_t lane) { return holds[lane] == 1 ? 1.0 : 0.0; });
  }

  Column value_of(const Clause& clause, const Exit& exit) {
    Calculator& calculator = batch_.evaluator.now();
    Column sum = 0.0;
    for (const Alternative& alternative : clause.alternatives) {
      const Column chance = calculator.multiply(exit.probability, batch_.read(alternative.chance, exit.probability));
      for (std::size_t i = 0; i < alternative.benefits.size() && !chance.is(0); ++i) {
        const Benefit& benefit = alternative.benefits[i];
        const Column per_unit = calculator.multiply(chance, batch_.read(benefit.factor, chance));
        const Column value = calculator.multiply(per_unit, batch_.read(benefit.amount, chance));
        sum = calculator.add(sum, value);
        for (const formula::Argument& own : benefit.own)
          count(tallies_.own_assumptions[{own.span.source, own.span.begin, own.span.end, own.name}], 1.0, chance,
                value);
      }
    }
    return sum;
  }

  void count(Tally& tally, const Column& holds, const Column& chance, const Column& value) {
    if (holds.is(0) || chance.is(0)) return;
    Calculator& calculator = batch_.evaluator.now();
    const Column reaching = calculator.multiply(holds, chance);
    const formula::Bounds range = calculator.bounds(reaching);
    if (range.most <= 0) return;
    if (batch_.looks_back) {
      tally.in_look_back = true;
      return;
    }
    tally.exits += batch_.sum(reaching);
    tally.value += batch_.sum(calculator.multiply(holds, value));
    Lanes& lanes = reached_[&tally];
    if (range.least > 0) lanes.set();
    for (std::size_t lane = 0; lane < batch_.members.size() && range.least <= 0; ++lane)
      lanes[lane] = lanes[lane] || reaching[lane] > 0;
  }

  using Lanes = std::bitset<formula::batch_size>;

  const Probes& probes_;
  Batch& batch_;
  Tallies tallies_;
  std::unordered_map<Tally*, Lanes> reached_;  ///< By this batch's members.
};

}  // namespace

void Tally::add(const Tally& other) {
  members += other.members;
  value += other.value;
  exits += other.exits;
  is_paid_for = is_paid_for || other.is_paid_for;
  in_look_back = in_look_back || other.in_look_back;
}

Tallies tally(const Probes& probes) {
  Tallies all = empty_tallies(probes);
  Cohorts(probes.model())
      .fold([&](Batch& batch) { return Counter(probes, batch).run(); },
            [&](const Tallies& part) {
              for (const auto list : {&Tallies::sites, &Tallies::causes, &Tallies::unpaid, &Tallies::overlaps}) {
                for (std::size_t i = 0; i < (all.*list).size(); ++i) (all.*list)[i].add((part.*list)[i]);
              }
              for (const auto& [option, tally] : part.own_assumptions) all.own_assumptions[option].add(tally);
              for (std::size_t i = 0; i < all.unpaid_members.size(); ++i)
                std::ranges::copy(part.unpaid_members[i], std::back_inserter(all.unpaid_members[i]));
            });
  for (MemberList& members : all.unpaid_members) std::ranges::sort(members);
  return all;
}

}  // namespace accrue
