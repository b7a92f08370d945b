// What an algorithm is asked to compute along one line.
#pragma once

#include <variant>

#include "src/graph/stage.hpp"

namespace spfft {

struct Copy {};

// The one task that takes factors, which multiply the points before the transform and the bins after it.
struct ComplexDft {
  jit::Factor on_input{};
  jit::Factor on_output{};

  [[nodiscard]] bool has_factors() const { return on_input != jit::Factor{} || on_output != jit::Factor{}; }
};

// A complex power of two whose spectrum is in bit-reversed order.
struct UnorderedDft {};

// Between n reals and the first n / 2 + 1 bins.
struct RealDft {};

struct RealToReal {
  Kind kind = Kind::Fourier;
  Scaling scaling = Scaling::None;
};

// A transform, a product with `spectrum`, and the opposite transform.
struct Convolution {
  jit::Factor spectrum{};
};

using Task = std::variant<ComplexDft, UnorderedDft, RealDft, RealToReal, Convolution, Copy>;

struct Transform {
  Task task{};
  Count n = 1;
  Direction direction = Direction::Forward;
  View source{};
  View target{};
  long double scale = 1;

  // Null for any other task.
  template <class Wanted>
  [[nodiscard]] const Wanted* as() const {
    return std::get_if<Wanted>(&task);
  }

  [[nodiscard]] bool is_plain_dft() const { return as<ComplexDft>() != nullptr && !as<ComplexDft>()->has_factors(); }
};

inline jit::Factor element_factor(const jit::Sequence& sequence, Direction direction) {
  return {.kind = jit::Factor::Kind::Element, .sequence = sequence, .direction = direction};
}

// Whether radix passes alone can do it.
inline bool is_smooth(Count n) { return n == 1 || jit::prime_factors(n).back() <= jit::kMaxRadix; }

}  // namespace spfft
