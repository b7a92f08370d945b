// What an algorithm is asked to compute along one line.
#pragma once

#include "src/algorithms/graph/stage.hpp"

namespace spfft {

struct Copy {};

struct ComplexDft {};

// A complex power of two whose spectrum is in bit-reversed order.
struct UnorderedDft {};

// Between n reals and the first n / 2 + 1 bins.
struct RealDft {};
// The same going backward, from bins whose last is tucked in among the others.
struct TuckedRealDft {};

// Between n pairs of reals, as complex numbers, and the n + 1 bins of those reals. The outermost pass untangles.
struct UntangledDft {
  jit::Form mid = jit::Form::Interleaved;  // split Mid is a row of real parts and a row of imaginary ones
  Wide scale = 1;                          // which that pass applies for nothing
};

struct RealToReal {
  Kind kind = Kind::Fourier;
  Scaling scaling = Scaling::None;
};

// A transform, a product with a spectrum, and the opposite transform.
struct Convolution {
  jit::Operation product{};  // a Multiply, whose table is in the passes' own order, or a Product
};

// The same with the caller's factors, which are in natural order. Either end may be cut short.
struct Multiplied {
  jit::Product product{};
};

// A convolution of a prime's other points, which it reads and writes in the order of a generator's powers. `origin`
// holds point 0 before it and bin 0 after it.
struct RaderConvolution {
  jit::Multiply product{};
  View origin{};
};

// A column c of a pass of a large prime: at one end, its element j is multiplied by w_span^(j c).
struct TwiddledDft {
  Count span = 1;
  End end = End::Input;
};

// In place, element j of row i changes places with element i of row j.
struct SquareTranspose {
  Offset row = 0;  // from one row to the next
};

using Task = std::variant<ComplexDft, UnorderedDft, RealDft, TuckedRealDft, UntangledDft, RealToReal, Convolution,
                          RaderConvolution, Multiplied, TwiddledDft, SquareTranspose, Copy>;

struct Transform {
  Task task{};
  Count n = 1;
  Direction direction = Direction::Forward;
  View source{};
  View target{};
  Wide scale = 1;  // of the task's result; an algorithm applies it wherever that is cheapest
  // Element-wise, on the input and on that result. Padding, if any, is the last before, and Cropping the first after.
  Operations before{};
  Operations after{};
  AtEnds origins{};  // as in Problem

  // Null for any other task.
  template <class Wanted>
  [[nodiscard]] const Wanted* as() const {
    return std::get_if<Wanted>(&task);
  }

  [[nodiscard]] const Operations& operations(End end) const { return end == End::Input ? before : after; }
  [[nodiscard]] bool has_operations() const { return !before.empty() || !after.empty(); }
  [[nodiscard]] bool is_shifted() const { return origins != AtEnds{}; }
  // Whether the task alone says what to compute.
  [[nodiscard]] bool is_bare() const { return !has_operations() && !is_shifted() && as<Multiplied>() == nullptr; }
  [[nodiscard]] const View& view(End end) const { return end == End::Input ? source : target; }

  // Whether the task itself takes, or gives, reals.
  [[nodiscard]] bool is_real(End end) const {
    if (as<RealDft>() != nullptr) return (end == End::Input) == (direction == Direction::Forward);
    return as<RealToReal>() != nullptr || (as<ComplexDft>() == nullptr && source.parts == jit::Parts::Real);
  }
  // The elements that it takes or gives, and those of them that the array holds.
  [[nodiscard]] Count whole_count(End end) const { return as<RealDft>() != nullptr && !is_real(end) ? n / 2 + 1 : n; }
  [[nodiscard]] Count count(End end) const { return jit::kept_by(operations(end)).value_or(whole_count(end)); }
  [[nodiscard]] bool is_cut(End end) const { return jit::kept_by(operations(end)).has_value(); }
};

// Of its factors; 1 for 1.
inline Count largest_prime(Count n) {
  while (n % 2 == 0 && n > 2) n /= 2;
  for (Count factor = 3; factor * factor <= n; factor += 2) {
    while (n % factor == 0 && n > factor) n /= factor;
  }
  return n;
}

inline bool is_prime(Count n) { return n > 1 && largest_prime(n) == n; }

// At these lengths we promise that a constant has exact zeros for its other bins. Plain sums would round them.
inline bool needs_butterflies(Count n) { return 4 % n != 0 && largest_prime(n) <= 5; }

// Whether radix passes alone can do it.
inline bool is_smooth(Count n) { return largest_prime(n) <= jit::kMaxRadix; }

}  // namespace spfft
