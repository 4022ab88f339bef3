// `interpolate`: straight lines between known points.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "runtime/formula/evaluator.hpp"
#include "runtime/formula/tracing.hpp"
#include "runtime/interrupt.hpp"
#include "runtime/schedule.hpp"
#include "stdlib/builtins/library.hpp"

namespace accrue {
namespace {

enum class PastEnds : std::uint8_t { nearest, linear, refused };

class Polyline {
 public:
  Polyline(const Value& points, const Span& at) {
    if (const auto* schedule = points.as<Schedule>()) {
      add_bands(*schedule, at);
    } else if (const std::shared_ptr<const Rows> rows = as_rows(points)) {
      add_rows(*rows, at);
    } else {
      throw wrong_kind(at, "`points`", "a schedule such as {60: 80%, 65: 100%}, or rows of two columns", points);
    }
    if (points_.size() < 2) throw Error(at, "`interpolate` needs at least two points");
  }

  [[nodiscard]] double at(double x, PastEnds rule, const Span& place) const {
    const double inside = std::clamp(x, points_.front().x, points_.back().x);
    // A sum of years may miss an end by a rounding error.
    if (rule == PastEnds::refused && std::abs(x - inside) > 1e-9) {
      throw Error(place,
                  fmt::format("{} is beyond the points, which cover {}", number_text(x),
                              Schedule::keys_text(points_.front().x, points_.back().x)),
                  R"(Give beyond: "nearest" to hold the value at the end, or beyond: "linear" to carry on its line.)");
    }
    const auto right =
        std::partition_point(points_.begin() + 1, points_.end() - 1, [&](const Point& p) { return p.x < x; });
    const Point& left = *(right - 1);
    // An open band is flat, and has no finite width to divide by.
    if (left.y == right->y) return left.y;
    const double y =
        std::lerp(left.y, right->y, ((rule == PastEnds::linear ? x : inside) - left.x) / (right->x - left.x));
    if (!std::isfinite(y)) throw Error(place, "the result is too large to hold");
    return y;
  }

 private:
  struct Point {
    double x, y;
  };

  void add_bands(const Schedule& schedule, const Span& at) {
    for (const Schedule::Band& band : schedule.bands()) {
      if (!band.value.is(Kind::number)) {
        Error error =
            wrong_kind(at, "the value at " + Schedule::keys_text(band.low, band.high), "a number", band.value);
        if (schedule.has_columns()) error.hint = "Pick one column, with the `column:` of `read_schedule`.";
        throw error;
      }
      points_.push_back({band.low, band.value.number()});
      if (band.high > band.low) points_.push_back({band.high, band.value.number()});
    }
  }

  void add_rows(const Rows& rows, const Span& at) {
    if (rows.size() > 0 && rows.shown() != 2) {
      throw Error(
          at, fmt::format("`points` must have two columns, the key and then the value, but it has {}", rows.shown()),
          R"(Pick them, as in columns(rows, "age", "factor").)");
    }
    for (std::size_t row = 0; row < rows.size(); ++row) {
      const auto number = [&](std::size_t column) {
        const Value cell = rows.column(column).list().at(row);
        if (cell.is(Kind::number)) return cell.number();
        throw wrong_kind(at, fmt::format("the `{}` of item {}", rows.names()[column], row), "a number", cell);
      };
      points_.push_back({number(0), number(1)});
    }
    std::ranges::sort(points_, {}, &Point::x);
    const auto twice = std::ranges::adjacent_find(points_, {}, &Point::x);
    if (twice != points_.end())
      throw Error(at, fmt::format("two points have the `{}` {}", rows.names()[0], number_text(twice->x)));
  }

  std::vector<Point> points_;
};

PastEnds past_ends(const Value& beyond, const Span& at) {
  if (beyond.is(Kind::blank)) return PastEnds::refused;
  return static_cast<PastEnds>(choice_of(beyond, {"nearest", "linear"}, "beyond", at));
}

Value interpolated(const Arguments& given, const Value& key, const std::shared_ptr<const Polyline>& fixed_line) {
  stop_if_interrupted();
  if (key.is(Kind::list)) {
    std::vector<Value> results;
    for (std::size_t i = 0; i < key.list().size(); ++i)
      results.push_back(interpolated(given, key.list().at(i), fixed_line));
    return make_list(std::move(results));
  }
  const Value x = as_kind(key, Kind::number, "`x`", given.span("x"));
  const bool moves = x.is(Kind::formula) && program_of(x)->changes_with_time(node_of(*program_of(x), x, given.call));
  const auto host = [fixed_line, moves, points_at = given.span("points"), x_at = given.span("x"),
                     beyond_at = given.span("beyond")](std::span<const Value> parts) -> Value {
    PastEnds rule = past_ends(parts[2], beyond_at);
    // The entry age look-back reads the nearest end, as it does of any schedule.
    if (rule == PastEnds::refused && moves && formula::Evaluator::reads_nearest()) rule = PastEnds::nearest;
    if (fixed_line) return fixed_line->at(parts[1].number(), rule, x_at);
    return Polyline(parts[0], points_at).at(parts[1].number(), rule, x_at);
  };
  const Value y = lift({given["points"], x, given.has("beyond") ? given["beyond"] : Value()}, given.call, host);
  return as_kind(y, Kind::number, "the result", given.call);
}

Value interpolate(const Arguments& given) {
  // What is the same for every member is read once, so a mistake in it shows before anyone is valued.
  if (given.has("beyond") && given["beyond"].is_fixed()) past_ends(given["beyond"], given.span("beyond"));
  const Value& points = given["points"];
  return interpolated(given, given["x"],
                      points.is_fixed() ? std::make_shared<const Polyline>(points, given.span("points")) : nullptr);
}

}  // namespace

void add_interpolation(const Topic& topic) {
  topic.add({.signature = "interpolate(points[], x[]; beyond?)",
             .meaning = "The value at x on the straight line between the points on each side of it. `points` is a "
                        "schedule, or rows with two columns: x and its value. Within a band, such as `65..`, the value "
                        "is level. An x before the first point or after the last is an error unless you give `beyond`: "
                        "\"nearest\" uses the value at that end, and \"linear\" extends the line.",
             .formula = "y0 + (y1 - y0) * (x - x0) / (x1 - x0)",
             .example = "interpolate({55: 50%, 62: 80%, 65: 100%}, 62 + 7 / 12)",
             .body = interpolate,
             .in_formulas = InFormulas::itself});
}

}  // namespace accrue
