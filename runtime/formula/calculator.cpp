#include "runtime/formula/calculator.hpp"

namespace accrue::formula {

void Calculator::turn_page() {
  if (page_ == pages_.size()) pages_.push_back(std::make_unique_for_overwrite<Page>());
  next_ = pages_[page_]->numbers.data();
  end_ = next_ + pages_[page_++]->numbers.size();
}

Column Calculator::apply_to_lanes(Op op, const Column& a, const Column& b) {
  if (a.faulty || b.faulty) return each_lane([&](std::size_t lane) { return scalar(op, a[lane], b[lane]); });
  if (op == Op::multiply) {
    if (a.is(0) || b.is(0)) return 0.0;
    if (a.is(1) || b.is(1)) return a.is(1) ? b : a;
  }
  if (op == Op::add && a.is(0)) return b;
  if (op <= Op::subtract && b.is(0)) return a;

  double* out = allocate();
  const unsigned found = kernels_->binary[static_cast<std::size_t>(op)](a, b, out, width_);
  if (found == Kernels::some_not_finite) return each_lane([&](std::size_t lane) { return out[lane]; });
  if (found == Kernels::some_true || found == Kernels::some_false) {
    next_ = out;
    return found == Kernels::some_true ? 1.0 : 0.0;
  }
  return {out, false};
}

Column Calculator::multiply_add(const Column& a, const Column& b, const Column& c) {
  if ((a.uniform() && b.uniform()) || a.is(0) || b.is(0) || c.is(0)) return add(multiply(a, b), c);
  double* out = allocate();
  kernels_->multiply_add(a, b, c, out, width_);
  return {out, a.faulty || b.faulty || c.faulty};
}

Column Calculator::ratio(const Column& a, const Column& b) {
  const Column quotient = divide(a, b);
  return quotient.faulty ? select(b, quotient, 0.0) : quotient;
}

Column Calculator::power(const Column& base, const Column& exponent) {
  // pow(1, NaN) and pow(NaN, 0) are 1, which would hide a failure.
  const auto one = [&](std::size_t lane) {
    return std::isunordered(base[lane], exponent[lane]) ? failed
                                                        : finite_or_failed(std::pow(base[lane], exponent[lane]));
  };
  return base.uniform() && exponent.uniform() ? Column(one(0)) : each_lane(one);
}

Column Calculator::floor(const Column& a) {
  if (a.uniform()) return std::floor(a.same);
  if (a.faulty) return each_lane([&](std::size_t lane) { return std::floor(a[lane]); });
  const Bounds range = bounds(a);
  if (std::floor(range.least) == std::floor(range.most)) return std::floor(range.least);
  double* out = allocate();
  kernels_->floor(a.lanes, out, width_);
  return {out, false};
}

Column Calculator::select(const Column& test, const Column& then, const Column& otherwise) {
  if (test.uniform() && !test.faulty) return test.same != 0 ? then : otherwise;
  if (test.faulty || then.faulty || otherwise.faulty) {
    return each_lane(
        [&](std::size_t lane) { return std::isnan(test[lane]) ? failed : (test[lane] != 0 ? then : otherwise)[lane]; });
  }
  if (then.uniform() && otherwise.is(then.same)) return then;
  double* out = allocate();
  kernels_->select(test.lanes, then, otherwise, out, width_);
  return {out, false};
}

Column Calculator::copy(const Column& a) {
  if (a.uniform()) return a;
  double* out = allocate();
  std::copy_n(a.lanes, width_, out);
  return {out, a.faulty};
}

Bounds Calculator::bounds(const Column& a) const {
  return a.uniform() ? Bounds{a.same, a.same} : kernels_->bounds(a.lanes, width_);
}

Column Calculator::inherit_failures(const Column& result, const Column& operand) {
  if (!operand.faulty) return result;
  return each_lane([&](std::size_t lane) { return std::isnan(operand[lane]) ? failed : result[lane]; });
}

double* Accumulator::storage() {
  if (!lanes_) lanes_ = std::make_unique_for_overwrite<Lanes>();
  return lanes_->numbers.data();
}

void Accumulator::set(const Column& column) {
  if (column.uniform()) {
    value_ = column;
  } else if (column.lanes != value_.lanes) {
    std::copy_n(column.lanes, width_, storage());
    value_ = {storage(), column.faulty};
  }
}

void Accumulator::add(const Column& a, const Column& b) {
  if (a.is(0) || b.is(0)) return;
  const bool same_for_all = a.uniform() && b.uniform();
  if (same_for_all && value_.uniform()) {
    value_ = value_.same + a.same * b.same;
    return;
  }
  if (same_for_all) {
    kernels().binary[static_cast<std::size_t>(Op::add)](value_, a.same * b.same, storage(), width_);
  } else {
    kernels().multiply_add(a, b, value_, storage(), width_);
  }
  value_ = {storage(), value_.faulty || a.faulty || b.faulty};
}

}  // namespace accrue::formula
