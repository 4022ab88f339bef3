#include "stdlib/valuation/funding/pensioners.hpp"

#include "runtime/interrupt.hpp"

namespace accrue {

void Pensioners::add(const Exit& exit) {
  const int first_year = exit.year + 1;
  key_.first = static_cast<std::size_t>(first_year);
  turn_out(batch_.causes()[exit.cause].clauses, exit.probability);
}

void Pensioners::turn_out(std::span<const Clause> clauses, const Column& chance) {
  if (clauses.empty()) return count(chance);
  Calculator& calculator = batch_.evaluator.now();
  const auto is_possible = [&](const Column& some) { return calculator.bounds(some).most > 0; };
  const auto is_at_once = [](const Benefit& benefit) { return benefit.stream == no_node; };
  const std::size_t held = held_.size();
  Column no_stream = 1.0;
  for (const Alternative& alternative : clauses.front().alternatives) {
    if (std::ranges::all_of(alternative.benefits, is_at_once)) continue;
    const Column share = batch_.read(alternative.chance, chance);
    const Column both = calculator.multiply(chance, share);
    if (!is_possible(both)) continue;
    no_stream = calculator.subtract(no_stream, share);
    for (const Benefit& benefit : alternative.benefits) {
      if (is_at_once(benefit) || benefit.part == "refund") continue;
      const Column units = batch_.read(benefit.amount, both);
      if (!units.is(0)) held_.push_back({batch_.read(benefit.stream, both), units});
    }
    turn_out(clauses.subspan(1), both);
    held_.resize(held);
  }
  if (held == 0 && clauses.size() == 1) return;
  // Chances such as 30% and 70% leave nothing, whatever their rounding.
  const Column rest = calculator.select(calculator.apply(formula::Op::less, 1e-14, no_stream),
                                        calculator.multiply(chance, no_stream), 0.0);
  if (is_possible(rest)) turn_out(clauses.subspan(1), rest);
}

void Pensioners::count(const Column& chance) {
  if (held_.empty()) return;
  stop_if_interrupted();
  Calculator& calculator = batch_.evaluator.now();
  const auto is_shared = [&](const Held& held) {
    return held.stream.uniform() && calculator.bounds(calculator.select(chance, held.units, 1.0)).least > 0;
  };
  bool are_alike = std::ranges::all_of(held_, is_shared);
  for (std::size_t lane = 0; lane < batch_.members.size(); ++lane) {
    if (chance[lane] == 0) continue;
    actuarial::Drawers* drawers = drawers_like(lane);
    if (are_alike && drawers == nullptr) return;
    if (are_alike && drawers->are_all_positive()) return drawers->add(batch_.sum(chance));
    are_alike = false;
    if (drawers != nullptr) drawers->add(units_, chance[lane] * batch_.count[lane]);
  }
}

actuarial::Drawers* Pensioners::drawers_like(std::size_t lane) {
  std::vector<const actuarial::Stream*>& pensions = key_.second;
  pensions.clear();
  handles_.clear();
  units_.clear();
  for (const Held& held : held_) {
    if (held.units[lane] == 0) continue;
    const actuarial::Stream& stream = stream_of(batch_.evaluator.object(held.stream[lane]));
    if (!stream.is_pension()) continue;
    pensions.push_back(&stream);
    handles_.push_back(held.stream[lane]);
    units_.push_back(held.units[lane]);
  }
  if (pensions.empty()) return nullptr;
  if (last_ != nullptr && last_->first == key_) return &last_->second.drawers;
  auto found = alike_.find(key_);
  if (found == alike_.end()) {
    constexpr std::size_t most_held = 2'000;
    if (alike_.size() >= most_held) settle();
    std::vector<Value> streams;
    for (const double handle : handles_) streams.push_back(batch_.evaluator.object(handle));
    found = alike_.emplace(key_, Alike{std::move(streams), actuarial::Drawers(pensions)}).first;
    in_order_.push_back(&*found);
  }
  last_ = &*found;
  return &last_->second.drawers;
}

void Pensioners::settle() {
  for (const auto* entry : in_order_) entry->second.drawers.add_to(by_year_, entry->first.first);
  in_order_.clear();
  alike_.clear();
  last_ = nullptr;
}

std::vector<double> Pensioners::by_year() && {
  settle();
  return std::move(by_year_);
}

}  // namespace accrue
