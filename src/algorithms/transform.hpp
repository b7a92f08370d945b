// What an algorithm is asked to compute along one line.
#pragma once

#include <variant>

#include "src/algorithms/graph/stage.hpp"

namespace spfft {

struct Copy {};

// Its factors multiply the points before the transform and the bins after it.
struct ComplexDft {
  jit::Factor on_input{};
  jit::Factor on_output{};

  [[nodiscard]] bool has_factors() const { return on_input != jit::Factor{} || on_output != jit::Factor{}; }
};

// A complex power of two whose spectrum is in bit-reversed order.
struct UnorderedDft {};

// Between n reals and the first n / 2 + 1 bins.
struct RealDft {};
// The same going backward, from bins whose last is tucked in among the others.
struct TuckedRealDft {};

// One end of a frame: only so many of its elements are there.
struct FrameEnd {
  Count count = 0;
  jit::Sequence window{};  // of Kind::Window if they are weighted

  [[nodiscard]] bool is_weighted() const { return window.kind == jit::Sequence::Kind::Window; }
  [[nodiscard]] jit::Factor weights(int points, Count spacing) const {
    if (!is_weighted() || points == 0) return {};
    return {.kind = jit::Factor::Kind::Weight, .sequence = window, .spacing = spacing, .weighted_points = points};
  }
};

// A Fourier transform, complex or real, whose missing inputs are zero and whose missing outputs are not wanted.
struct FramedDft {
  Domain domain = Domain::Complex;
  FrameEnd input{};
  FrameEnd output{};
  Measure measure = Measure::Spectrum;
};

struct RealToReal {
  Kind kind = Kind::Fourier;
  Scaling scaling = Scaling::None;
};

// A transform, a product with `spectrum`, and the opposite transform.
struct Convolution {
  jit::Factor spectrum{};
};

// A convolution of a prime's other points, which it reads and writes in the order of a generator's powers. `origin`
// holds point 0 before it and bin 0 after it.
struct RaderConvolution {
  jit::Factor spectrum{};
  View origin{};
  jit::Factor on_input{};
  jit::Factor on_output{};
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

using Task = std::variant<ComplexDft, UnorderedDft, RealDft, TuckedRealDft, RealToReal, Convolution, RaderConvolution,
                          TwiddledDft, SquareTranspose, FramedDft, Copy>;

struct Transform {
  Task task{};
  Count n = 1;
  Direction direction = Direction::Forward;
  View source{};
  View target{};
  Wide scale = 1;

  // Null for any other task.
  template <class Wanted>
  [[nodiscard]] const Wanted* as() const {
    return std::get_if<Wanted>(&task);
  }

  // Of a Fourier transform, without what a frame leaves out.
  [[nodiscard]] Count whole_count(End end) const {
    const bool is_real =
        as<RealDft>() != nullptr || (as<FramedDft>() != nullptr && as<FramedDft>()->domain == Domain::Real);
    return is_real && (end == End::Output) == (direction == Direction::Forward) ? n / 2 + 1 : n;
  }
  // Whether a frame changes anything at that end.
  [[nodiscard]] bool is_framed(End end) const {
    const FramedDft* const frame = as<FramedDft>();
    if (frame == nullptr) return false;
    const FrameEnd& own = end == End::Input ? frame->input : frame->output;
    return own.count < whole_count(end) || own.is_weighted() ||
           (end == End::Output && frame->measure != Measure::Spectrum);
  }
  [[nodiscard]] bool is_plain_dft() const { return as<ComplexDft>() != nullptr && !as<ComplexDft>()->has_factors(); }
};

inline jit::Factor element_factor(const jit::Sequence& sequence, Direction direction) {
  return {.kind = jit::Factor::Kind::Element, .sequence = sequence, .direction = direction};
}

inline jit::Factor column_factor(const jit::Sequence& sequence, Direction direction) {
  return {.kind = jit::Factor::Kind::Column, .sequence = sequence, .direction = direction};
}

// Of its factors; 1 for 1.
inline Count largest_prime(Count n) {
  for (Count factor = 2; factor * factor <= n; factor += factor == 2 ? 1 : 2) {
    while (n % factor == 0 && n > factor) n /= factor;
  }
  return n;
}

inline bool is_prime(Count n) { return n > 1 && largest_prime(n) == n; }

// Whether radix passes alone can do it.
inline bool is_smooth(Count n) { return largest_prime(n) <= jit::kMaxRadix; }

}  // namespace spfft
