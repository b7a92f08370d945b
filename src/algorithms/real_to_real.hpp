// What the algorithms for the real-to-real kinds share. The kinds' definitions are FFTW's.
#pragma once

#include "src/algorithms/algorithms.hpp"

namespace spfft {

constexpr Wide kRoot2 = 2 * jit::wide_root(1, 8).re;

// Kind::Fourier for any other task.
inline Kind kind_of(const Transform& transform) {
  return transform.as<RealToReal>() ? transform.as<RealToReal>()->kind : Kind::Fourier;
}

// What makes the first and last rows and columns orthonormal.
inline Wide end_weight(const Transform& transform) {
  return std::get<RealToReal>(transform.task).scaling == Scaling::Ortho ? kRoot2 : 1;
}

inline jit::Multiply turning(const jit::RootPowers& roots, Direction direction, Wide gain = 1) {
  return {{.sequence = roots, .direction = direction, .gain = gain.high}};
}

}  // namespace spfft
