#include "stdlib/valuation/funding/member_years.hpp"

#include "stdlib/valuation/cost/costing.hpp"
#include "stdlib/valuation/engine/benefits.hpp"
#include "stdlib/valuation/engine/cohorts.hpp"

namespace accrue {
namespace {

using Ahead = actuarial::Stream::YearAhead;

class YearFollower final : public ExitVisitor {
 public:
  YearFollower(Batch& batch, const Movements& movements, std::vector<MemberYear>& years)
      : batch_(batch),
        model_(batch.model),
        movements_(movements),
        years_(years),
        expected_losses_(model_.causes.size()) {}

  /// Gives, by cause, what the expected exits cost beyond staying.
  std::vector<double> run() {
    Costing costing(batch_);
    Exits exits(batch_);
    while (batch_.next()) {
      costing.run(0);
      each_member([&](MemberYear& year, std::size_t lane, double count) {
        year.liability = count * costing.total.liability[lane];
        year.normal_cost = count * costing.total.normal_cost[lane];
      });
      discount_ = batch_.read_at(model_.discount, 1, 1.0);
      const bool is_active = batch_.cause == Model::retirement;
      if (is_active) costing.run(1);
      each_member([&](MemberYear& year, std::size_t lane, double count) {
        year.expected = year.if_staying = is_active ? count * costing.total.liability[lane] / discount_[lane] : 0;
      });
      if (is_active) carry_balances();
      exits.list(*this, 0, 1);
      is_active ? follow_leavers() : follow({batch_.cause, 0, 1.0, 1.0});
    }
    return std::move(expected_losses_);
  }

  void leave(const Exit& exit) override {
    const auto add = [&](MemberYear& year, double loss) {
      year.expected += loss;
      expected_losses_[exit.cause] += loss;
    };
    each_member([&](MemberYear& year, std::size_t lane, double /*count*/) {
      add(year, -exit.probability[lane] * year.if_staying);
    });
    each_unit(exit,
              [&](MemberYear& year, std::size_t lane, double units, double factor, const actuarial::Stream* stream) {
                add(year, units * factor / (stream != nullptr ? stream->discount(1) : discount_[lane]));
              });
  }

 private:
  template <class Take>
  void each_member(const Take& take) {
    for (std::size_t lane = 0; lane < batch_.members.size(); ++lane)
      take(years_[batch_.members[lane]], lane, batch_.count[lane]);
  }

  template <class Take>
  void each_unit(const Exit& exit, const Take& take) {
    each_benefit(batch_, exit, [&](const Clause& /*clause*/, const Benefit& benefit, Column chance, Column amount) {
      const Column factor = batch_.read(benefit.factor, chance);
      const Column streams = benefit.stream == no_node ? Column() : batch_.read(benefit.stream, chance);
      each_member([&](MemberYear& year, std::size_t lane, double count) {
        if (chance[lane] == 0 || batch_.has_blank(lane)) return;
        take(year, lane, count * chance[lane] * amount[lane], factor[lane],
             benefit.stream == no_node ? nullptr : &stream_of(batch_.evaluator.object(streams[lane])));
      });
    });
  }

  [[nodiscard]] std::size_t cause_of(std::size_t lane) const { return movements_.of_member[batch_.member(lane)].cause; }

  void carry_balances() {
    for (const Node account : model_.program->accounts) {
      const Column balance = batch_.evaluator.read_at(account, 1);
      each_member(
          [&](MemberYear& year, std::size_t lane, double /*count*/) { year.balances.push_back(balance[lane]); });
    }
  }

  void follow_leavers() {
    Calculator& calculator = batch_.evaluator.batch();
    for (std::size_t cause = 0; cause < model_.first_status(); ++cause) {
      Column left = calculator.each_lane([&](std::size_t lane) { return cause_of(lane) == cause ? 1.0 : 0.0; });
      if (left.is(0)) continue;
      double time = within_year(model_.causes[cause].timing);
      if (model_.is_retirement(cause)) {
        // It falls at the first point of the year at which the basis allows it, and else on the next birthday.
        const auto retire_at = [&](double when, Node rate) {
          const Column allowed = calculator.select(batch_.read_at(rate, when, left), left, 0.0);
          follow({cause, when, allowed, 1.0});
          left = calculator.subtract(left, allowed);
        };
        retire_at(0, model_.causes[cause].birthday_rate);
        if (model_.timed_by_cause) retire_at(time, model_.causes[cause].own_rate);
        time = 1;
      }
      follow({cause, time, left, 1.0});
    }
  }

  void follow(const Exit& exit) {
    if (batch_.evaluator.batch().bounds(exit.probability).most == 0) return;
    batch_.move_to(exit.time);
    std::map<std::pair<const actuarial::Stream*, bool>, Ahead> known;
    each_unit(exit,
              [&](MemberYear& year, std::size_t lane, double units, double factor, const actuarial::Stream* stream) {
                Ahead unit{1, factor / discount_[lane], 0};
                if (stream != nullptr) {
                  const bool died = exit.cause >= model_.first_status() && cause_of(lane) != Movements::stayed;
                  const auto [place, is_new] = known.try_emplace({stream, died});
                  if (is_new) place->second = stream->year_ahead(died);
                  unit = place->second;
                }
                year.actual = {year.actual.paid + units * unit.paid, year.actual.paid_at_end + units * unit.paid_at_end,
                               year.actual.reserve + units * unit.reserve};
              });
  }

  Batch& batch_;
  const Model& model_;
  const Movements& movements_;
  std::vector<MemberYear>& years_;
  std::vector<double> expected_losses_;
  Column discount_;
};

}  // namespace

MemberYears follow_members(const Model& model, const Movements& movements) {
  MemberYears years{std::vector<MemberYear>(model.inputs.members->size()), std::vector<double>(model.causes.size())};
  Cohorts(model).fold([&](Batch& batch) { return YearFollower(batch, movements, years.of_member).run(); },
                      [&](const std::vector<double>& expected) {
                        for (std::size_t cause = 0; cause < expected.size(); ++cause)
                          years.expected_losses[cause] += expected[cause];
                      });
  return years;
}

}  // namespace accrue
