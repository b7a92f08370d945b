// What the loops need of a vector, for a compiler that has none.
#pragma once

#include <array>
#include <functional>

namespace spfft::jit {

template <class Scalar, std::size_t kLanes>
struct PlainVector {
  std::array<Scalar, kLanes> lanes;

  template <class Operation>
  [[nodiscard]] PlainVector with(Operation operation, const PlainVector& other) const {
    PlainVector result;
    for (std::size_t lane = 0; lane < kLanes; ++lane) result.lanes[lane] = operation(lanes[lane], other.lanes[lane]);
    return result;
  }
  static PlainVector all(Scalar value) {
    PlainVector result;
    result.lanes.fill(value);
    return result;
  }

  PlainVector operator+(const PlainVector& other) const { return with(std::plus<>(), other); }
  PlainVector operator-(const PlainVector& other) const { return with(std::minus<>(), other); }
  PlainVector operator*(const PlainVector& other) const { return with(std::multiplies<>(), other); }
  PlainVector operator/(const PlainVector& other) const { return with(std::divides<>(), other); }
  Scalar operator[](int lane) const { return lanes[lane]; }
  PlainVector operator*(Scalar value) const { return *this * all(value); }
  PlainVector operator-() const { return *this * all(-1); }
};

}  // namespace spfft::jit
