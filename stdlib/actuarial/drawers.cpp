#include "stdlib/actuarial/drawers.hpp"

namespace accrue::actuarial {
namespace {

void sort_distinct(std::vector<double>& ranks) {
  std::ranges::sort(ranks);
  ranks.erase(std::unique(ranks.begin(), ranks.end()), ranks.end());
}

std::size_t place_among(const std::vector<double>& ranks, double rank) {
  return static_cast<std::size_t>(std::ranges::lower_bound(ranks, rank) - ranks.begin());
}

}  // namespace

Drawers::Drawers(std::span<const Stream* const> pensions) : pensions_(pensions.size()) {
  std::vector<Paying> all;
  for (std::size_t pension = 0; pension < pensions_; ++pension) {
    for (const Stream::InPayment& paid : pensions[pension]->in_payment()) {
      all.push_back({paid, pension});
      has_negative_ = has_negative_ || paid.amount < 0;
    }
  }
  const auto is_earlier = [](const Paying& one, const Paying& other) { return one.year < other.year; };
  if (!std::is_sorted(all.begin(), all.end(), is_earlier)) std::sort(all.begin(), all.end(), is_earlier);
  for (auto first = all.begin(); first != all.end();) {
    const auto end = std::find_if(first, all.end(), [&](const Paying& next) { return next.year != first->year; });
    add_year({first, end});
    first = end;
  }
}

void Drawers::add_year(std::span<const Paying> paying) {
  ranks_.clear();
  spouse_ranks_.assign(1, 0);
  for (const Paying& paid : paying) {
    ranks_.push_back(paid.from);
    ranks_.push_back(paid.to);
    spouse_ranks_.push_back(paid.spouse_to);
  }
  sort_distinct(ranks_);
  sort_distinct(spouse_ranks_);
  const std::size_t rows = ranks_.size() - 1;
  const std::size_t columns = spouse_ranks_.size() - 1;
  grid_.assign(rows * columns * pensions_, 0);
  for (const Paying& paid : paying) {
    for (std::size_t row = place_among(ranks_, paid.from); ranks_[row] < paid.to; ++row) {
      for (std::size_t column = 0; spouse_ranks_[column] < paid.spouse_to; ++column)
        grid_[(row * columns + column) * pensions_ + paid.pension] += paid.amount;
    }
  }
  const std::size_t year = paying.front().year;
  for (std::size_t row = 0; row < rows; ++row) {
    for (std::size_t column = 0; column < columns; ++column) {
      const auto amounts = std::span(grid_).subspan((row * columns + column) * pensions_, pensions_);
      if (std::ranges::all_of(amounts, [](double amount) { return amount == 0; })) continue;
      const bool is_as_before = !cells_.empty() && cells_.back().year == year &&
                                std::ranges::equal(amounts, std::span(amounts_).last(pensions_));
      if (!is_as_before) {
        cells_.push_back({year, 0});
        amounts_.insert(amounts_.end(), amounts.begin(), amounts.end());
      }
      cells_.back().chance += (ranks_[row + 1] - ranks_[row]) * (spouse_ranks_[column + 1] - spouse_ranks_[column]);
    }
  }
}

void Drawers::add(std::span<const double> units, double lives) {
  const bool is_one_way = !has_negative_ && std::ranges::all_of(units, [](double held) { return held > 0; });
  if (pensions_ == 1 || is_one_way) return add(lives);
  // An offset may take away all of a pension.
  const double* amount = amounts_.data();
  for (Cell& cell : cells_) {
    double net = 0;
    double gross = 0;
    for (const double held : units) {
      net += held * *amount;
      gross += std::abs(held * *amount++);
    }
    if (std::abs(net) > 1e-12 * gross) cell.lives += lives;
  }
}

void Drawers::add_to(std::vector<double>& by_year, std::size_t first_year) const {
  if (!cells_.empty()) by_year.resize(std::max(by_year.size(), cells_.back().year + 1));
  for (const Cell& cell : cells_) {
    if (cell.year >= first_year) by_year[cell.year] += cell.chance * (in_every_cell_ + cell.lives);
  }
}

}  // namespace accrue::actuarial
