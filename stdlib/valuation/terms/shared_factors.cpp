#include "stdlib/valuation/terms/shared_factors.hpp"

#include "runtime/formula/evaluator.hpp"
#include "runtime/formula/tracing.hpp"
#include "stdlib/actuarial/level_pension.hpp"
#include "stdlib/actuarial/refund_values.hpp"

namespace accrue {
namespace {

double own_number(std::span<const Value> values) {
  if (values[1].is(Kind::blank)) throw formula::FailedOperand(1);
  return values[1].number();
}

struct LevelValues final : Object {
  explicit LevelValues(std::vector<double> by_year) : by_year(std::move(by_year)) {}
  [[nodiscard]] std::string noun() const override { return "the values of a pension's years"; }

  std::vector<double> by_year;
};

struct RisingFactor final : formula::BatchCallback {
  [[nodiscard]] std::string noun() const override { return "a factor"; }

  static const std::vector<double>& by_year(const Value& value) {
    return static_cast<const LevelValues*>(value.object())->by_year;
  }

  [[nodiscard]] Value one(std::span<const Value> values) const override {
    return actuarial::with_rises(by_year(values[0]), 1 + own_number(values));
  }

  [[nodiscard]] formula::Column run(std::span<const Value> values, std::span<const formula::Column> columns,
                                    formula::Calculator& calculator) const override {
    return calculator.polynomial(by_year(values[0]), calculator.add(1.0, columns[1]));
  }
};

/// It is made by an evaluator and stays with it, so only one thread sees it.
struct Refund final : Object {
  explicit Refund(const actuarial::Stream& stream) : pension(stream) {
    if (actuarial::RefundValues::suit(stream)) values.emplace(stream);
  }
  [[nodiscard]] std::string noun() const override { return "the values of a refund"; }

  [[nodiscard]] double value(double ratio) const {
    return values ? values->value(ratio) : pension.refund(ratio).value();
  }

  actuarial::Stream pension;
  mutable std::optional<actuarial::RefundValues> values;
};

struct RefundFactor final : formula::BatchCallback {
  explicit RefundFactor(const Span& at) : at(at) {}
  [[nodiscard]] std::string noun() const override { return "a factor"; }

  [[nodiscard]] Value one(std::span<const Value> values) const override {
    const double ratio = own_number(values);
    return placed_at(at, [&] { return static_cast<const Refund*>(values[0].object())->value(ratio); });
  }

  [[nodiscard]] formula::Column run(std::span<const Value> values, std::span<const formula::Column> columns,
                                    formula::Calculator& calculator) const override {
    const auto& refund = *static_cast<const Refund*>(values[0].object());
    return calculator.each_lane([&](std::size_t lane) {
      try {
        return std::isnan(columns[1][lane]) ? formula::failed : refund.value(columns[1][lane]);
      } catch (const std::domain_error&) {
        return formula::failed;
      }
    });
  }

  Span at;
};

}  // namespace

Value level_values_of(const actuarial::Stream& pension) {
  return std::make_shared<LevelValues>(pension.level_values());
}

Value rising_factor(const Value& level_values, const Value& growth, const Span& at) {
  return lift_in_batches({level_values, growth}, at, std::make_shared<RisingFactor>());
}

Value refund_factor(const Value& pension, const Value& ratio, const Span& at) {
  if (!pension.is(Kind::formula)) {
    const Value factor = lift({pension, ratio}, at, [at](std::span<const Value> parts) -> Value {
      return placed_at(at, [&] { return stream_of(parts[0]).refund(parts[1].number()).value(); });
    });
    return as_kind(factor, Kind::number, "a factor", at);
  }
  const Value refund = lift({pension}, at, [](std::span<const Value> parts) -> Value {
    return std::make_shared<Refund>(stream_of(parts[0]));
  });
  return lift_in_batches({refund, ratio}, at, std::make_shared<RefundFactor>(at));
}

}  // namespace accrue
