// Complex numbers in the compiler's vectors. An operation's `apply` sees the same interface as in jit/ops/complex.hpp.
#pragma once

#include <limits>

#include "jit/preassembled/vectors.hpp"

namespace spfft::jit {
namespace {  // NOLINT(cert-dcl59-cpp,google-build-namespaces)

template <class V>
struct KitReals {
  using Scalar = typename V::Scalar;
  static constexpr Scalar kSmallestNormal = std::numeric_limits<Scalar>::min();
  typename V::Vector value;

  KitReals operator+(const KitReals& other) const { return {value + other.value}; }
  KitReals operator-(const KitReals& other) const { return {value - other.value}; }
  KitReals operator*(const KitReals& other) const { return {value * other.value}; }
  KitReals operator/(const KitReals& other) const { return {value / other.value}; }
  [[nodiscard]] KitReals plus_product(const KitReals& a, const KitReals& b) const { return *this + a * b; }
  [[nodiscard]] KitReals minus_product(const KitReals& a, const KitReals& b) const { return *this - a * b; }
  [[nodiscard]] KitReals max(const KitReals& other) const { return {V::max(value, other.value)}; }
  [[nodiscard]] KitReals sqrt() const {
    return {V::of([&](int lane) { return static_cast<Scalar>(::sqrt(static_cast<double>(value[lane]))); })};
  }
  [[nodiscard]] KitReals plus_bits(std::uint64_t bits) const {
    return {V::with_bits(value, [=](auto own) { return own + static_cast<typename V::Bits>(bits); })};
  }
  [[nodiscard]] KitReals masked(std::uint64_t bits) const {
    return {V::with_bits(value, [=](auto own) { return own & static_cast<typename V::Bits>(bits); })};
  }
  [[nodiscard]] KitReals shifted_left(int bits) const {
    return {V::with_bits(value, [=](auto own) { return own << bits; })};
  }
  [[nodiscard]] KitReals shifted_right(int bits) const {
    return {V::with_bits(value, [=](auto own) { return own >> bits; })};
  }
  [[nodiscard]] KitReals from_integer() const {
    return {V::template converted<std::make_signed_t<typename V::Bits>>(reinterpret_cast<const std::byte*>(&value))};
  }
  [[nodiscard]] bool is_single() const { return sizeof(Scalar) == 4; }
  [[nodiscard]] KitReals all(double number) const { return {V::all(static_cast<Scalar>(number))}; }
  [[nodiscard]] double smallest_normal() const { return kSmallestNormal; }
};

// Real and imaginary parts in two vectors.
template <class V>
struct SplitPoint {
  using Scalar = typename V::Scalar;
  typename V::Vector re;
  typename V::Vector im;

  static SplitPoint unzipped(typename V::Vector low, typename V::Vector high) {
    return {V::template unzip<0>(low, high), V::template unzip<1>(low, high)};
  }

  // Of the scalars of so many leading, or trailing, interleaved numbers.
  static unsigned leading(int lanes) { return static_cast<unsigned>((std::uint64_t{1} << 2 * lanes) - 1); }
  static unsigned trailing(int lanes) { return ~leading(V::kLanes - lanes); }

  // An interleaved point is all at `first`, and a kit with masks takes only the scalars of `mask`.
  template <Layout kLayout>
  static SplitPoint load(const std::byte* first, const std::byte* second, unsigned mask = 0) {
    if constexpr (kLayout == Layout::Split) return {V::load(first), V::load(second)};
    return unzipped(V::load_masked(first, mask), V::load_masked(first + V::kSize, mask >> V::kLanes));
  }
  template <Layout kLayout>
  void store(std::byte* first, std::byte* second, unsigned mask = 0) const {
    if constexpr (kLayout == Layout::Split) {
      V::store(first, re);
      V::store(second, im);
    } else {
      V::store_masked(first, V::template zip<0>(re, im), mask);
      V::store_masked(first + V::kSize, V::template zip<1>(re, im), mask >> V::kLanes);
    }
  }

  // As FactorLayout has it.
  static SplitPoint entry(const std::byte* table, int number, bool is_shared) {
    constexpr int kScalar = sizeof(Scalar);
    const std::byte* const at = table + number * (is_shared ? 2 * kScalar : 2 * V::kSize);
    if (is_shared) return {V::all(V::scalar_at(at)), V::all(V::scalar_at(at + kScalar))};
    return load<Layout::Split>(at, at + V::kSize);
  }

  SplitPoint operator+(const SplitPoint& other) const { return {re + other.re, im + other.im}; }
  SplitPoint operator-(const SplitPoint& other) const { return {re - other.re, im - other.im}; }
  SplitPoint operator*(Scalar factor) const { return {re * factor, im * factor}; }
  [[nodiscard]] SplitPoint times(const SplitPoint& w) const { return {re * w.re - im * w.im, re * w.im + im * w.re}; }
  [[nodiscard]] SplitPoint weighted(const SplitPoint& weights) const { return {re * weights.re, im * weights.im}; }
  // Times -i, and times `factor`.
  [[nodiscard]] SplitPoint turned(Scalar factor = 1) const { return {im * factor, -(re * factor)}; }
  [[nodiscard]] SplitPoint conjugate() const { return {re, -im}; }
  [[nodiscard]] SplitPoint reversed() const { return {V::reversed(re), V::reversed(im)}; }

  struct Parts {
    KitReals<V> re;
    KitReals<V> im;
  };
  [[nodiscard]] Parts parts() const { return {{re}, {im}}; }
  [[nodiscard]] SplitPoint up_to_signs() const { return *this; }
  [[nodiscard]] SplitPoint with_parts(const KitReals<V>& a, const KitReals<V>& b) const { return {a.value, b.value}; }
  [[nodiscard]] SplitPoint with_real(const KitReals<V>& real) const { return {real.value, typename V::Vector{}}; }
};

// Both parts in one vector, for butterflies alone. The direction is data.
template <class V>
struct InterleavedPoint {
  using Scalar = typename V::Scalar;
  typename V::Vector both;
  typename V::Vector signs;  // 1, -1 going forward

  InterleavedPoint operator+(const InterleavedPoint& other) const { return {both + other.both, signs}; }
  InterleavedPoint operator-(const InterleavedPoint& other) const { return {both - other.both, signs}; }
  InterleavedPoint operator*(Scalar factor) const { return {both * factor, signs}; }
  [[nodiscard]] InterleavedPoint turned(Scalar factor = 1) const {
    return {V::swapped(both) * (signs * factor), signs};
  }
};

}  // namespace
}  // namespace spfft::jit
