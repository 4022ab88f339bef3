#include "stdlib/valuation/cost/attribution.hpp"

namespace accrue {

Column Attribution::at_start_of(int year, Node node, const Column& weight) {
  for (const Known& known : known_) {
    if (known.node == node && known.year == year) {
      return known.column.has_failures() ? batch_.read_at(node, year, weight) : known.column;
    }
  }
  known_.push_back({node, year, batch_.evaluator.read_at(node, year)});
  return at_start_of(year, node, weight);
}

Column Attribution::earned(const Benefit& benefit, const Exit& exit, int year, const Column& value) {
  Calculator& calculator = batch_.evaluator.now();
  if (benefit.earned == no_node || exit.time <= year)
    return calculator.multiply(value, share(benefit, exit, year, value));
  return calculator.multiply(exit.probability, batch_.read_at(benefit.earned, year, exit.probability, calculator));
}

Column Attribution::share(const Benefit& benefit, const Exit& exit, int year, const Column& weight) {
  if (exit.time <= year) return 1.0;
  Calculator& calculator = batch_.evaluator.now();
  const Column at_exit = batch_.read(benefit.attribute, weight);
  const Column so_far = benefit.attribute_to_exit == no_node
                            ? at_start_of(year, benefit.attribute, weight)
                            : batch_.read_at(benefit.attribute_to_exit, year, weight, calculator);
  const Column earned = calculator.divide(so_far, at_exit);
  if (!earned.has_failures()) return earned;
  const Column needed = calculator.select(at_exit, 0.0, weight);
  const Node service = batch_.model.service;
  return calculator.select(at_exit, earned,
                           calculator.ratio(at_start_of(year, service, needed), batch_.read(service, needed)));
}

}  // namespace accrue
