#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "stdlib/io/charts/chart.hpp"

namespace accrue {
namespace {

using Form = Chart::Form;
using Glyphs = std::array<std::string_view, Chart::most_series>;

constexpr Glyphs markers{"●", "○", "▲", "□", "×", "◆", "+", "▽"};
constexpr Glyphs fills{"█", "░", "▓", "▒", "#", "=", "+", ":"};
constexpr Glyphs rising_eighths{"▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"};
constexpr std::array<std::string_view, Chart::most_bands> shade_glyphs{"░", "▒", "▓"};
constexpr std::array<int, Chart::most_series> terminal_colours{34, 33, 32, 31, 35, 36, 94, 90};
constexpr int least_columns = 20;

int nearest_int(double number) { return static_cast<int>(std::lround(number)); }

std::string tinted(std::string_view glyphs, std::size_t series, const TextStyle& style) {
  return style.colour ? fmt::format("\x1b[{}m{}\x1b[0m", terminal_colours[series], glyphs) : std::string(glyphs);
}

std::string repeated(std::string_view glyph, int count) {
  std::string text;
  for (int i = 0; i < count; ++i) text += glyph;
  return text;
}

void add_line(std::string& text, std::string_view line) {
  text += line.substr(0, line.find_last_not_of(' ') + 1);
  text += '\n';
}

/// A grid of characters, each of which is a glyph or two by four Braille dots.
class Canvas {
 public:
  Canvas(const Chart& chart, const TextStyle& style)
      : chart_(chart), style_(style), y_(Axis::rounded(chart.y_extent, 6)), margin_(y_.widest_label()) {
    const int steps = static_cast<int>(y_.ticks.size()) - 1;
    // Every tick falls on a row of its own.
    rows_per_tick_ = std::max(2, nearest_int(15.0 / steps));
    rows_ = steps * rows_per_tick_ + 1;
    columns_ = std::max(least_columns, static_cast<int>(style.width) - static_cast<int>(margin_) - 2);
    const int label = static_cast<int>(Axis::fitted(chart.x_extent, 8).widest_label());
    x_ = Axis::fitted(chart.x_extent, std::clamp(columns_ / (label + 3), 2, 10));
    cells_.resize(static_cast<std::size_t>(rows_) * columns_);
  }

  void draw() {
    if (chart_.form == Form::histogram) return draw_histogram();
    for (std::size_t i = 0; i < chart_.bands.size(); ++i) draw_band(chart_.bands[i], shade_glyphs[i]);
    for (std::size_t i = 0; chart_.form == Form::lines && i < chart_.series.size(); ++i) draw_line(i);
    for (std::size_t i = 0; i < chart_.series.size(); ++i) draw_markers(i);
  }

  void write(std::string& text) {
    for (int row = 0; row < rows_; ++row) {
      const bool ticked = row % rows_per_tick_ == 0;
      // A bar rises from the foot of its row, so that is where its scale is marked.
      const char* tick = chart_.form == Form::histogram ? "_│" : " ┤";
      std::string line = fmt::format("{:>{}}{}", ticked ? y_.ticks[(rows_ - 1 - row) / rows_per_tick_].label : "",
                                     margin_, ticked ? tick : " │");
      for (int column = 0; column < columns_; ++column) line += text_of(cell(column, row));
      add_line(text, line);
    }
    write_x_axis(text);
  }

  [[nodiscard]] std::size_t indent() const { return margin_ + 2; }

 private:
  struct Cell {
    std::string_view glyph;
    unsigned dots = 0;
    std::size_t series = 0;
  };
  struct Dot {
    int x, y;
  };

  Cell& cell(int column, int row) {
    return cells_[static_cast<std::size_t>(std::clamp(row, 0, rows_ - 1)) * columns_ +
                  std::clamp(column, 0, columns_ - 1)];
  }
  [[nodiscard]] int dot_x(double x) const { return nearest_int(x_.share(x) * (2 * columns_ - 1)); }
  [[nodiscard]] int dot_y(double y) const { return nearest_int((1 - y_.share(y)) * 4 * (rows_ - 1)) + 2; }
  [[nodiscard]] Dot dot_at(std::size_t series, std::size_t row) const {
    return {dot_x(chart_.x[row]), dot_y(chart_.series[series].values[row])};
  }
  [[nodiscard]] double middle_of(int column) const { return x_.low + (x_.high - x_.low) * (column + 0.5) / columns_; }

  /// On the line between two rows. NaN in a gap.
  [[nodiscard]] double value_at(const Chart::Series& series, double x) const {
    if (chart_.x.size() < 2 || x < chart_.x.front() || x > chart_.x.back()) return std::nan("");
    const auto after =
        static_cast<std::size_t>(std::lower_bound(chart_.x.begin() + 1, chart_.x.end(), x) - chart_.x.begin());
    const double part = (x - chart_.x[after - 1]) / (chart_.x[after] - chart_.x[after - 1]);
    // Not std::lerp, which can lose a NaN.
    return (1 - part) * series.values[after - 1] + part * series.values[after];
  }

  [[nodiscard]] std::string text_of(const Cell& cell) const {
    if (!cell.glyph.empty()) return tinted(cell.glyph, cell.series, style_);
    if (cell.dots == 0) return " ";
    // U+2800 and the dots, in UTF-8.
    const std::string braille{'\xE2', static_cast<char>(0xA0U | cell.dots >> 6U),
                              static_cast<char>(0x80U | (cell.dots & 0x3FU))};
    return tinted(braille, cell.series, style_);
  }

  void join(Dot from, Dot to, std::size_t series) {
    constexpr std::array<std::array<unsigned, 4>, 2> bits{{{0x01, 0x02, 0x04, 0x40}, {0x08, 0x10, 0x20, 0x80}}};
    const int steps = std::max({1, std::abs(to.x - from.x), std::abs(to.y - from.y)});
    for (int step = 0; step <= steps; ++step) {
      const int x = from.x + nearest_int(1.0 * (to.x - from.x) * step / steps);
      const int y = from.y + nearest_int(1.0 * (to.y - from.y) * step / steps);
      Cell& target = cell(x / 2, y / 4);
      target = {"", target.dots | bits[x % 2][y % 4], series};
    }
  }

  void draw_line(std::size_t series) {
    const std::vector<double>& y = chart_.series[series].values;
    for (std::size_t row = 1; row < y.size(); ++row) {
      if (!std::isnan(y[row - 1]) && !std::isnan(y[row])) join(dot_at(series, row - 1), dot_at(series, row), series);
    }
  }

  void draw_markers(std::size_t series) {
    const Chart::Series& own = chart_.series[series];
    const auto mark = [&](Dot dot) { cell(dot.x / 2, dot.y / 4) = {markers[series], 0, series}; };
    const int count = static_cast<int>(chart_.series.size());
    bool marked = count == 1;
    // Each series has its turn along the axis, so that lines that coincide all show.
    const int turn = std::max(2, 12 / count);
    for (int column = 1 + turn * static_cast<int>(series); chart_.form == Form::lines && count > 1 && column < columns_;
         column += turn * count) {
      const double y = value_at(own, middle_of(column));
      if (std::isnan(y)) continue;
      mark({2 * column, dot_y(y)});
      marked = true;
    }
    for (std::size_t row = 0; row < chart_.x.size(); ++row) {
      if (std::isnan(own.values[row])) continue;
      if (!std::exchange(marked, true) || chart_.form == Form::points || own.stands_alone(row))
        mark(dot_at(series, row));
    }
  }

  void draw_band(const Chart::Band& band, std::string_view shade) {
    for (int column = 0; column < columns_; ++column) {
      const double lower = value_at(band.lower, middle_of(column));
      const double upper = value_at(band.upper, middle_of(column));
      if (std::isnan(lower) || std::isnan(upper)) continue;
      for (int row = dot_y(std::max(lower, upper)) / 4; row <= dot_y(std::min(lower, upper)) / 4; ++row)
        cell(column, row).glyph = shade;
    }
  }

  void draw_histogram() {
    std::vector<int> eighths(columns_);
    for (std::size_t bin = 0; bin < chart_.x.size(); ++bin) {
      const double chance = chart_.series[0].values[bin];
      if (std::isnan(chance)) continue;
      const auto edge = [&](double side) {
        return nearest_int(x_.share(chart_.x[bin] + side * chart_.bin_width) * columns_);
      };
      const int first = std::clamp(edge(-0.5), 0, columns_ - 1);
      for (int column = first; column < std::clamp(edge(0.5), first + 1, columns_); ++column)
        eighths[column] = std::max(eighths[column], nearest_int(y_.share(chance) * 8 * (rows_ - 1)));
    }
    for (int column = 0; column < columns_; ++column) {
      for (int left = eighths[column], row = rows_ - 1; left > 0; left -= 8, --row)
        cell(column, row).glyph = rising_eighths[std::min(left, 8) - 1];
    }
  }

  void write_x_axis(std::string& text) const {
    std::vector<std::string_view> rule(columns_, "─");
    std::string labels;
    for (const Axis::Tick& tick : x_.ticks) {
      const int column = std::clamp(dot_x(tick.value) / 2, 0, columns_ - 1);
      const int size = static_cast<int>(tick.label.size());
      const int left = static_cast<int>(indent());
      const auto start = static_cast<std::size_t>(std::max(0, left + std::min(column - size / 2, columns_ - size)));
      if (!labels.empty() && start <= labels.size()) continue;
      rule[column] = "┬";
      labels.resize(start, ' ');
      labels += tick.label;
    }
    add_line(text, fmt::format("{:{}} └{}", "", margin_, fmt::join(rule, "")));
    add_line(text, labels);
    add_line(text, fmt::format("{:{}}{:^{}}", "", indent(), chart_.x_name, columns_));
  }

  const Chart& chart_;
  TextStyle style_;
  Axis x_, y_;
  std::size_t margin_;
  int rows_per_tick_ = 0, rows_ = 0, columns_ = 0;
  std::vector<Cell> cells_;
};

void write_legend(std::string& text, const Chart& chart, std::size_t indent, const TextStyle& style) {
  std::string line(indent, ' ');
  std::size_t width = indent;
  const auto add = [&](std::string_view key, std::size_t series, const std::string& name) {
    const std::size_t size = display_width(key) + 1 + display_width(name);
    if (width > indent && width + size > style.width) {
      add_line(text, std::exchange(line, std::string(indent, ' ')));
      width = indent;
    }
    line += fmt::format("{} {}   ", tinted(key, series, style), name);
    width += size + 3;
  };
  for (std::size_t i = 0; i < chart.bands.size(); ++i) add(shade_glyphs[i], 0, chart.bands[i].name());
  for (std::size_t i = 0; i < chart.series.size(); ++i) {
    const bool plain_line = chart.form == Form::lines && chart.series.size() == 1 && chart.x.size() > 1;
    const bool filled = chart.form == Form::bars || chart.form == Form::histogram;
    add(plain_line ? "⠒⠒" : filled ? fills[i] : markers[i], i, chart.series[i].name);
  }
  add_line(text, line);
}

/// Each bar has its figure beside it, in place of an axis. Gives the width of the labels.
std::size_t write_bars(std::string& text, const Chart& chart, const TextStyle& style) {
  const auto [figures, margin, figure_width] = chart.bar_texts();
  const int columns =
      std::max(least_columns, static_cast<int>(style.width) - static_cast<int>(margin + figure_width) - 5);
  const double range = chart.y_extent.most - chart.y_extent.least;
  const auto length = [&](double value) { return range > 0 && value > 0 ? nearest_int(value / range * columns) : 0; };
  const int below_zero = length(-chart.y_extent.least);
  for (std::size_t row = 0; row < chart.labels.size(); ++row) {
    for (std::size_t i = 0; i < chart.series.size(); ++i) {
      const double value = chart.series[i].values[row];
      const auto bar = [&](int size) { return size > 0 ? tinted(repeated(fills[i], size), i, style) : ""; };
      const std::string label = i == 0 ? chart.labels[row] : "";
      add_line(text, fmt::format("{}{}  {:>{}} {}{}│{}", label, std::string(margin - display_width(label), ' '),
                                 figures[i][row], figure_width, repeated(" ", below_zero - length(-value)),
                                 bar(length(-value)), bar(length(value))));
    }
  }
  return margin + figure_width + 4;
}

}  // namespace

std::string chart_text(const Chart& chart, const TextStyle& style) {
  std::string text = chart.title.empty() ? "" : chart.title + '\n';
  if (chart.form == Form::bars) {
    const std::size_t indent = write_bars(text, chart, style);
    write_legend(text, chart, indent, style);
    return text;
  }
  Canvas canvas(chart, style);
  canvas.draw();
  canvas.write(text);
  write_legend(text, chart, canvas.indent(), style);
  return text;
}

}  // namespace accrue
