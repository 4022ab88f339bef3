// The conditions on which a member reaches each part of a plan and a basis.
#pragma once

#include "runtime/reach.hpp"
#include "stdlib/valuation/model/model.hpp"

namespace accrue {

/// Where `holds`, the member reaches the site with this place among the `sites`.
struct Probe {
  std::size_t site;
  Node holds;
};

/// A question compiled again while its reach is recorded, with the record turned into formulas of its program.
class Probes {
 public:
  explicit Probes(ValuationInputs inputs);

  [[nodiscard]] const Model& model() const { return *model_; }

  std::vector<Reach::Site> sites;
  std::vector<Probe> each_year;                            ///< Read at the start of every year at work.
  std::map<const Block::Entry*, std::vector<Probe>> paid;  ///< By clause, read at the exit.

 private:
  using Conditions = std::map<Reach::Site, Node>;
  /// Adds what reading `entry` reaches, with `when` applied to each condition.
  void add(Conditions& conditions, const Block::Entry* entry, const std::function<Node(Node)>& when);
  Conditions of_years();
  Conditions of_clause(const Clause& clause);
  Node for_some_payment(Node condition);
  std::vector<Probe> listed(const Conditions& conditions);

  Reach reach_;
  std::optional<Model> model_;
};

}  // namespace accrue
