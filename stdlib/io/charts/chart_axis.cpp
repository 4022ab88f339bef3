#include "stdlib/io/charts/chart_axis.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "lang/date.hpp"
#include "stdlib/io/printing/number_format.hpp"

namespace accrue {
namespace {

/// Of a step: what rounding may have added to a number that is on a tick.
constexpr double slack = 1e-6;

/// Gives room to a constant, or to what differs from one only by rounding.
Extent widened(Extent extent) {
  constexpr double as_good_as_zero = 1e-290;
  const double size = std::max(std::abs(extent.least), std::abs(extent.most));
  if (extent.most - extent.least > std::max(1e-9 * size, as_good_as_zero)) return extent;
  if (size <= 2 * as_good_as_zero && !extent.dates) {
    extent.least = 0;
    extent.most = 1;
    return extent;
  }
  const double room = extent.dates || (extent.whole && size < 1e6) ? 1 : size / 10;
  extent.least -= room;
  extent.most += room;
  return extent;
}

/// The least of 1, 2 and 5 times a power of ten that is at least `size`.
double round_step(double size) {
  const double unit = std::pow(10.0, std::floor(std::log10(size)));
  for (const double multiple : {1.0, 2.0, 5.0}) {
    if (multiple * unit >= size * (1 - slack)) return multiple * unit;
  }
  return 10 * unit;
}

double step_for(const Extent& extent, int steps) {
  return std::max(round_step((extent.most - extent.least) / steps), extent.whole ? 1.0 : 0.0);
}

std::string label_of(double value, double step, const Extent& extent) {
  if (value == 0) return extent.percent ? "0%" : "0";
  const double size = std::max(std::abs(extent.least), std::abs(extent.most));
  if (size >= 1e15 || size < 1e-6)
    return fmt::format("{:.11g}{}", extent.percent ? 100 * value : value, extent.percent ? "%" : "");
  const auto in_units = [&](double unit, const char* suffix) {
    const int decimals = std::max(0, static_cast<int>(std::ceil(-std::log10(step / unit) - slack)));
    return fixed_text(value / unit, decimals, extent.grouped) + suffix;
  };
  if (extent.percent) return in_units(0.01, "%");
  if (extent.grouped && size >= 1e9 && step >= 1e8) return in_units(1e9, "B");
  if (extent.grouped && size >= 1e6 && step >= 1e5) return in_units(1e6, "M");
  return in_units(1, "");
}

std::vector<Axis::Tick> ticks_between(double low, double high, double step, const Extent& extent) {
  std::vector<Axis::Tick> ticks;
  const auto last = static_cast<long long>(std::floor(high / step + slack));
  for (auto count = static_cast<long long>(std::ceil(low / step - slack)); count <= last; ++count) {
    const double value = static_cast<double>(count) * step;
    ticks.push_back({value, label_of(value, step, extent)});
  }
  return ticks;
}

/// On days, on the firsts of months or on New Year's Days, as the span needs.
std::vector<Axis::Tick> date_ticks(const Extent& extent, int steps) {
  const Date first{static_cast<int>(extent.least)};
  const Date last{static_cast<int>(extent.most)};
  const double days = (extent.most - extent.least) / steps;
  std::vector<Axis::Tick> ticks;
  if (days <= 14) {
    const int step = days <= 2 ? static_cast<int>(std::ceil(days)) : days <= 7 ? 7 : 14;
    for (Date date = first; date <= last; date.days += step) ticks.push_back({1.0 * date.days, date.iso()});
    return ticks;
  }
  int months = 12 * static_cast<int>(std::max(1.0, round_step(days / 366)));
  for (const int fewer : {6, 3, 2, 1}) months = days <= 31 * fewer ? fewer : months;
  for (int month = 12 * first.year() / months * months; month / 12 <= last.year(); month += months) {
    const std::optional<Date> date = Date::of(month / 12, month % 12 + 1, 1);
    if (date && first <= *date && *date <= last)
      ticks.push_back({1.0 * date->days, date->iso().substr(0, months < 12 ? 7 : 4)});
  }
  return ticks;
}

}  // namespace

Axis Axis::fitted(const Extent& extent, int steps) {
  const Extent wide = widened(extent);
  if (wide.dates) return {wide.least, wide.most, date_ticks(wide, steps)};
  return {wide.least, wide.most, ticks_between(wide.least, wide.most, step_for(wide, steps), wide)};
}

Axis Axis::rounded(const Extent& extent, int steps) {
  const Extent wide = widened(extent);
  const double step = step_for(wide, steps);
  const double low = step * std::floor(wide.least / step + slack);
  const double high = step * std::ceil(wide.most / step - slack);
  return {low, high, ticks_between(low, high, step, wide)};
}

std::size_t Axis::widest_label() const {
  std::size_t widest = 0;
  for (const Tick& tick : ticks) widest = std::max(widest, tick.label.size());
  return widest;
}

}  // namespace accrue
