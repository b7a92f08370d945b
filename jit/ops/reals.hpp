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
  [[nodiscard]] Reals minus_product(const Reals& a, const Reals& b) const {
    return {builder, builder->mul_sub(a.value, b.value, value)};
  }
  // A NaN in `other` stays.
  [[nodiscard]] Reals max(const Reals& other) const { return {builder, builder->max(value, other.value)}; }
  [[nodiscard]] Reals sqrt() const { return {builder, builder->sqrt(value)}; }

  // These take each lane's bits as an integer.
  [[nodiscard]] Reals plus_bits(std::uint64_t bits) const { return {builder, builder->add_bits(value, bits)}; }
  [[nodiscard]] Reals masked(std::uint64_t bits) const { return {builder, builder->and_bits(value, bits)}; }
  [[nodiscard]] Reals shifted_left(int bits) const { return {builder, builder->shift_left(value, bits)}; }
  [[nodiscard]] Reals shifted_right(int bits) const { return {builder, builder->shift_right(value, bits)}; }
  [[nodiscard]] Reals from_integer() const { return {builder, builder->from_integer(value)}; }
  [[nodiscard]] bool is_single() const { return builder->scalar_size() == 4; }

  // A constant in every lane.
  [[nodiscard]] Reals all(double number) const { return {builder, builder->constant(std::array{Wide(number)})}; }
  [[nodiscard]] double smallest_normal() const {
    return is_single() ? std::numeric_limits<float>::min() : std::numeric_limits<double>::min();
  }
};

}  // namespace spfft::jit
