#include "stdlib/valuation/engine/within_year.hpp"

#include <algorithm>

#include "stdlib/valuation/terms/assumptions.hpp"
#include "stdlib/valuation/terms/schedule_tables.hpp"

namespace accrue {
namespace {

using actuarial::YearShape;

/// One member's decrement in one year.
struct Decrement {
  double rate;
  double probability;
  YearShape shape;
};

/// Writes the part of the year worked at each point, then the chance of leaving by each decrement at each.
void spread_over_year(Competing rule, const std::vector<Decrement>& decrements,
                      const std::vector<actuarial::Point>& points, int year, std::vector<double>& figures) {
  const bool independent = acts_independently(rule);
  std::vector<double> staying(decrements.size());
  double* leaving = figures.data() + points.size();
  double left = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const double part = points[i].at - year;
    double at_work = 1;
    for (std::size_t j = 0; j < decrements.size(); ++j) {
      const auto& [rate, probability, shape] = decrements[j];
      staying[j] = shape.staying(rate, part);
      at_work = independent ? at_work * staying[j] : at_work - (rate == 0 ? 0 : probability * (1 - staying[j]) / rate);
    }
    figures[i] = points[i].weight * at_work;
    for (std::size_t j = 0; j < decrements.size(); ++j) {
      const auto& [rate, probability, shape] = decrements[j];
      const double exposed =
          independent ? (at_work == 0 ? 0 : at_work / staying[j]) : (rate == 0 ? 0 : probability / rate);
      left += * leaving++ = points[i].weight * shape.density(rate, part) * exposed;
    }
  }
  // The year's exits come to just what the rule says, whatever the quadrature's error.
  double all = 0;
  for (const Decrement& decrement : decrements) all += decrement.probability;
  for (double* figure = figures.data() + points.size(); figure != leaving && left > 0; ++figure) *figure *= all / left;
  const auto is_sudden = [](const Decrement& one) {
    return one.rate == 1 && one.shape.rule != YearShape::Rule::uniform;
  };
  const auto sudden = static_cast<double>(std::count_if(decrements.begin(), decrements.end(), is_sudden));
  for (const Decrement& decrement : decrements) *leaving++ = is_sudden(decrement) ? 1 / sudden : 0;
}

}  // namespace

std::vector<actuarial::Point> points_between(Batch& batch, double from, double to, int parts) {
  const PlainList* services = batch.model.inputs.members->services;
  const double service = services != nullptr ? services->numbers[batch.members.front()] : 0;
  std::vector<double> cuts{from, to};
  for (auto year = static_cast<int>(std::floor(from)); year < to; ++year) {
    if (!std::isnan(service)) cuts.push_back(year + anniversary_of(service));
    for (int part = 0; part < parts; ++part) cuts.push_back(year + static_cast<double>(part) / parts);
    for (const Node node : batch.model.spouse_ages) {
      const Column ages = batch.evaluator.read_at(node, year);
      for (std::size_t lane = 0; lane < (ages.uniform() ? 1 : batch.members.size()); ++lane) {
        const int instalments = batch.model.bends_per_year;
        for (int k = 0; k < instalments && !std::isnan(ages[lane]); ++k) {
          const double birthday = static_cast<double>(k) / instalments - ages[lane];
          cuts.push_back(year + birthday - std::floor(birthday));
        }
      }
    }
  }
  for (double& cut : cuts) cut = std::clamp(cut, from, to);
  return actuarial::gauss_points(std::move(cuts));
}

WithinYear::WithinYear(Batch& batch, int year, int parts, std::span<const Column> rates,
                       std::span<const Column> probabilities, Calculator& calculator) {
  // Unless it is uniform, a high rate's density is too steep for one span.
  const auto is_high = [&](Column rate) { return calculator.bounds(rate).most > 0.5; };
  points = points_between(batch, year, year + 1, std::any_of(rates.begin(), rates.end(), is_high) ? 48 : parts);
  const Model& model = batch.model;
  std::vector<Column> tables;
  bool same_for_all = true;
  for (std::size_t j = 0; j < rates.size(); ++j) {
    const Node table = model.causes[1 + j].table;
    tables.push_back(table == no_node ? Column(formula::failed) : batch.evaluator.read(table));
    same_for_all = same_for_all && tables[j].uniform() && rates[j].uniform();
  }

  std::vector<double> figures(points.size() * (1 + rates.size()) + rates.size());
  std::vector<double*> lanes(same_for_all ? 0 : figures.size());
  for (double*& column : lanes) column = calculator.allocate();
  std::vector<Decrement> decrements(rates.size());
  for (std::size_t lane = 0; lane < (same_for_all ? 1 : batch.width()); ++lane) {
    for (std::size_t j = 0; j < rates.size(); ++j) {
      const auto* table = std::isnan(tables[j][lane])
                              ? nullptr
                              : standing_for(batch.evaluator.object(tables[j][lane]), "table").as<TableValue>();
      YearShape shape =
          table != nullptr ? table->table.definition().shape(static_cast<int>(batch.age) + year) : YearShape();
      if (shape.rule == YearShape::Rule::uniform && model.competing == Competing::constant_force) {
        shape.rule = YearShape::Rule::constant_force;
      }
      if (rates[j][lane] == 1 && !acts_independently(model.competing)) shape = {};
      decrements[j] = {rates[j][lane], probabilities[j][lane], shape};
    }
    spread_over_year(model.competing, decrements, points, year, figures);
    for (std::size_t i = 0; i < lanes.size(); ++i) lanes[i][lane] = figures[i];
  }
  for (std::size_t i = 0; i < figures.size(); ++i) {
    std::vector<Column>& columns = i < points.size() ? worked : i < figures.size() - rates.size() ? leaving : at_once;
    columns.push_back(same_for_all ? Column(figures[i]) : Column(lanes[i], false));
  }
}

}  // namespace accrue
