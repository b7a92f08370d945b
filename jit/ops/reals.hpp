// A vector of reals in the IR, for an operation that computes on the parts of a point.
// jit/preassembled/points.hpp has the same interface in C++ vectors.
#pragma once

#include <limits>

#include "jit/ir/builder.hpp"

namespace spfft::jit {

struct Reals {
  Builder* builder;
  Value value;

  Reals operator+(const Reals& other) const { return {builder, builder->add(value, other.value)}; }
  Reals operator-(const Reals& other) const { return {builder, builder->sub(value, other.value)}; }
  Reals operator*(const Reals& other) const { return {builder, builder->mul(value, other.value)}; }
  Reals operator/(const Reals& other) const { return {builder, builder->div(value, other.value)}; }
  [[nodiscard]] Reals plus_product(const Reals& a, const Reals& b) const {
    return {builder, builder->mul_add(a.value, b.value, value)};
  }
  [[nodiscard]] Reals max(const Reals& other) const { return {builder, builder->max(value, other.value)}; }
  [[nodiscard]] Reals sqrt() const { return {builder, builder->sqrt(value)}; }

  // A constant in every lane.
  [[nodiscard]] Reals all(double number) const { return {builder, builder->constant(std::array{Wide(number)})}; }
  [[nodiscard]] double smallest_normal() const {
    return builder->scalar_size() == 4 ? std::numeric_limits<float>::min() : std::numeric_limits<double>::min();
  }
};

}  // namespace spfft::jit
