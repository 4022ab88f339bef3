#pragma once

#include <vector>

#include "runtime/value.hpp"

namespace accrue {

/// Values by bands of age, service or any other count of years.
class Schedule final : public Object {
 public:
  struct Band {
    double low;   ///< Minus infinity when open.
    double high;  ///< Included. Infinity when open.
    Value value;
    Span span;
  };

  /// Bands may come in any order, but must not overlap.
  explicit Schedule(std::vector<Band> bands);
  [[nodiscard]] std::string noun() const override { return "a schedule"; }
  [[nodiscard]] std::string summary() const override;

  [[nodiscard]] const std::vector<Band>& bands() const { return bands_; }
  /// The band of the completed years in `key`, or null.
  [[nodiscard]] const Band* find(double key) const;
  [[nodiscard]] const Value& at(double key) const;
  /// A yield curve may have keys such as 0.5, but completed years would never reach them.
  void require_whole_keys() const;

 private:
  std::vector<Band> bands_;
};

}  // namespace accrue
