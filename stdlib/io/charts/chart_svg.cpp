#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <set>
#include <utility>

#include "stdlib/io/charts/chart.hpp"
#include "stdlib/io/markup.hpp"

namespace accrue {
namespace {

using Form = Chart::Form;
using Styles = std::array<std::string_view, Chart::most_series>;

// Dashes, shapes and order tell series apart on a page printed in grey.
constexpr Styles colours{"#1f5a96", "#d9730d", "#2a8c6a", "#b5354a", "#7457a8", "#3a9fc4", "#8a6d3b", "#555f6b"};
constexpr Styles dashes{"none", "8 4", "2 3", "10 3 2 3", "4 4", "14 4", "8 3 2 3 2 3", "2 7"};
constexpr Styles shapes{"m-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0",
                        "m-3-3h6v6h-6z",
                        "m0-4l4 7h-8z",
                        "m0-4l4 4l-4 4l-4-4z",
                        "m0 4l4-7h-8z",
                        "m-4 0l7-4v8z",
                        "m4 0l-7-4v8z",
                        "m-5-1.5h10v3h-10z"};
constexpr std::array<std::string_view, Chart::most_bands> shades{"#d7e4f2", "#abc6e3", "#7fa7d2"};
constexpr std::string_view ink = "#1c2733";
constexpr std::string_view grid = "#e1e6eb";
constexpr std::string_view rule = "#7b8794";

constexpr double page_width = 720;
constexpr double edge = 12;
constexpr double plot_height = 280;
constexpr double line_height = 20;

/// A generous guess, as the reader's font is not known.
double width_of(std::size_t characters) { return 7.2 * static_cast<double>(characters); }

std::string cut_short(std::string text, std::size_t width) {
  if (display_width(text) <= width) return text;
  std::size_t end = 0;
  for (std::size_t kept = 1; kept < width; kept += continues_character(text[end]) ? 0 : 1) ++end;
  return text.substr(0, end) + "…";
}

/// Laid out from the top down.
class Drawing {
 public:
  explicit Drawing(const Chart& chart) : chart_(chart) {}

  std::string svg(bool heading) {
    if (heading && !chart_.title.empty()) draw_heading();
    draw_legend();
    chart_.form == Form::bars ? draw_bars() : draw_plot();
    return fmt::format(
        R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1:.0f}" viewBox="0 0 {0} {1:.0f}" role="img" )"
        R"(font-family="Helvetica, Arial, sans-serif" font-size="12" fill="{2}">)"
        "\n<title>{3}</title>\n"
        R"(<rect width="100%" height="100%" fill="#fff"/>)"
        "\n{4}</svg>\n",
        page_width, bottom_, ink, escaped(chart_.title.empty() ? "Chart by " + chart_.x_name : chart_.title), body_);
  }

 private:
  void text(double x, double y, std::string_view anchor, std::string_view content, std::string_view more = "") {
    body_ += fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" text-anchor=\"{}\"{}>{}</text>\n", x, y, anchor, more,
                         escaped(content));
  }
  void line(double x1, double y1, double x2, double y2, std::string_view colour) {
    body_ += fmt::format("<path d=\"M{:.1f} {:.1f}L{:.1f} {:.1f}\" stroke=\"{}\"/>\n", x1, y1, x2, y2, colour);
  }
  void box(double x, double y, double width, double height, std::string_view colour) {
    body_ += fmt::format("<rect x=\"{:.1f}\" y=\"{:.1f}\" width=\"{:.1f}\" height=\"{:.1f}\" fill=\"{}\"/>\n", x, y,
                         width, height, colour);
  }
  void stroke(std::string_view path, std::size_t series) {
    body_ += fmt::format(
        "<path d=\"{}\" fill=\"none\" stroke=\"{}\" stroke-width=\"2\" stroke-dasharray=\"{}\" "
        "stroke-linejoin=\"round\"/>\n",
        path, colours[series], dashes[series]);
  }
  void fill(std::string_view path, std::string_view colour) {
    if (!path.empty()) body_ += fmt::format("<path d=\"{}\" fill=\"{}\"/>\n", path, colour);
  }
  static std::string marker(double x, double y, std::size_t series) {
    return fmt::format("M{:.1f} {:.1f}{}", x, y, shapes[series]);
  }

  [[nodiscard]] double across(double value) const { return left_ + x_.share(value) * (right_ - left_); }
  [[nodiscard]] double up(double value) const { return bottom_ - y_.share(value) * (bottom_ - top_); }
  [[nodiscard]] std::string point(char verb, std::size_t row, const Chart::Series& series) const {
    return fmt::format("{}{:.1f} {:.1f}", verb, across(chart_.x[row]), up(series.values[row]));
  }

  void draw_heading() {
    for (const std::string& part : wrapped(chart_.title, 78)) {
      top_ += line_height;
      text(edge, top_, "start", part, R"( font-size="15" font-weight="bold")");
    }
    top_ += 6;
  }

  void draw_legend() {
    constexpr double key = 26;
    double x = edge;
    top_ += line_height;
    const auto place = [&](const std::string& name) {
      const double width = key + 6 + width_of(display_width(name));
      if (x > edge && x + width > page_width - edge) {
        x = edge;
        top_ += line_height;
      }
      text(x + key + 6, top_, "start", in_words(name));
      return std::exchange(x, x + width + 12);
    };
    for (std::size_t i = 0; i < chart_.bands.size(); ++i) {
      const double at = place(chart_.bands[i].name());
      box(at, top_ - 10, key, 11, shades[i]);
    }
    for (std::size_t i = 0; i < chart_.series.size(); ++i) {
      const double at = place(chart_.series[i].name);
      if (chart_.form == Form::bars || chart_.form == Form::histogram) {
        box(at, top_ - 10, key, 11, colours[i]);
      } else if (chart_.form == Form::points || chart_.x.size() == 1) {
        fill(marker(at + key / 2, top_ - 4, i), colours[i]);
      } else {
        stroke(fmt::format("M{:.1f} {:.1f}h{}", at, top_ - 4, key), i);
      }
    }
    top_ += line_height;
  }

  void draw_x_ticks() {
    line(left_, bottom_, right_, bottom_, rule);
    for (const Axis::Tick& tick : x_.ticks) {
      line(across(tick.value), bottom_, across(tick.value), bottom_ + 5, rule);
      text(across(tick.value), bottom_ + 19, "middle", tick.label);
    }
  }

  /// As many steps as leave room for their labels.
  static int steps_for(const Extent& extent, double width) {
    return std::clamp(static_cast<int>(width / width_of(Axis::fitted(extent, 8).widest_label() + 3)), 2, 10);
  }

  void draw_plot() {
    y_ = Axis::rounded(chart_.y_extent, 7);
    left_ = edge + width_of(y_.widest_label()) + 8;
    x_ = Axis::fitted(chart_.x_extent, steps_for(chart_.x_extent, page_width - left_));
    right_ = page_width - edge - width_of(x_.widest_label()) / 2;
    bottom_ = top_ + plot_height;
    for (const Axis::Tick& tick : y_.ticks) {
      line(left_, up(tick.value), right_, up(tick.value), tick.value == 0 ? rule : grid);
      text(left_ - 8, up(tick.value) + 4, "end", tick.label);
    }
    for (std::size_t i = 0; i < chart_.bands.size(); ++i) draw_band(chart_.bands[i], shades[i]);
    draw_x_ticks();
    for (std::size_t i = 0; i < chart_.series.size(); ++i)
      chart_.form == Form::histogram ? draw_histogram() : draw_series(i);
    text((left_ + right_) / 2, bottom_ + 38, "middle", in_words(chart_.x_name));
    bottom_ += 48;
  }

  void draw_series(std::size_t index) {
    const Chart::Series& series = chart_.series[index];
    std::string path;
    std::string markers;
    std::set<std::pair<long, long>> marked;
    for (std::size_t row = 0; row < chart_.x.size(); ++row) {
      if (std::isnan(series.values[row])) continue;
      if (chart_.form == Form::lines && !series.stands_alone(row)) {
        path += point(row == 0 || std::isnan(series.values[row - 1]) ? 'M' : 'L', row, series);
        continue;
      }
      const double x = across(chart_.x[row]);
      const double y = up(series.values[row]);
      // A marker that another hides only makes the file longer.
      if (marked.emplace(std::lround(x / 3), std::lround(y / 3)).second) markers += marker(x, y, index);
    }
    if (!path.empty()) stroke(path, index);
    fill(markers, colours[index]);
  }

  void draw_band(const Chart::Band& band, std::string_view shade) {
    const auto known = [&](std::size_t row) {
      return row < chart_.x.size() && !std::isnan(band.lower.values[row]) && !std::isnan(band.upper.values[row]);
    };
    std::string path;
    for (std::size_t begin = 0, end = 0; begin < chart_.x.size(); begin = ++end) {
      for (; known(end); ++end) path += point(end == begin ? 'M' : 'L', end, band.upper);
      for (std::size_t row = end; row > begin; --row) path += point('L', row - 1, band.lower);
    }
    fill(path, shade);
  }

  void draw_histogram() {
    const double slot = chart_.bin_width / (x_.high - x_.low) * (right_ - left_);
    const double width = slot > 4 ? slot - 1 : std::max(slot, 1.0);
    for (std::size_t bin = 0; bin < chart_.x.size(); ++bin) {
      const double chance = chart_.series[0].values[bin];
      if (chance > 0) box(across(chart_.x[bin]) - width / 2, up(chance), width, bottom_ - up(chance), colours[0]);
    }
  }

  void draw_bars() {
    constexpr std::size_t longest_label = 32;
    constexpr double bar = 18;
    constexpr double gap = 10;
    const auto [figures, label_width, figure_width] = chart_.bar_texts();
    left_ = edge + width_of(std::min(label_width, longest_label)) + 10;
    right_ = page_width - edge - width_of(figure_width) - 6;
    x_ = Axis::rounded(chart_.y_extent, std::max(2, steps_for(chart_.y_extent, right_ - left_) - 2));
    const double group = bar * static_cast<double>(chart_.series.size()) + gap;
    bottom_ = top_ + group * static_cast<double>(chart_.labels.size());
    for (const Axis::Tick& tick : x_.ticks)
      line(across(tick.value), top_, across(tick.value), bottom_, tick.value == 0 ? rule : grid);
    for (std::size_t row = 0; row < chart_.labels.size(); ++row) {
      double y = top_ + group * static_cast<double>(row) + gap / 2;
      text(left_ - 10, y + (group - gap) / 2 + 4, "end", cut_short(chart_.labels[row], longest_label));
      for (std::size_t i = 0; i < chart_.series.size(); ++i, y += bar) {
        const double value = chart_.series[i].values[row];
        if (std::isnan(value)) continue;
        box(across(std::min(value, 0.0)), y + 1, std::abs(across(value) - across(0)), bar - 2, colours[i]);
        text(across(std::max(value, 0.0)) + 5, y + bar / 2 + 4, "start", figures[i][row]);
      }
    }
    draw_x_ticks();
    bottom_ += 30;
  }

  const Chart& chart_;
  Axis x_, y_;
  double left_ = 0, right_ = 0, top_ = 0, bottom_ = 0;
  std::string body_;
};

}  // namespace

std::string chart_svg(const Chart& chart, bool heading) { return Drawing(chart).svg(heading); }

}  // namespace accrue
