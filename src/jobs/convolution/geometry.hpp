// A linear convolution, in the terms that its planner needs. Strides count scalars.
#pragma once

#include "src/problem/problem.hpp"

namespace spfft::convolution {

enum class Mode : std::uint8_t { Full, Same, Valid };

// A dimension as the caller gives it. Along a batch, a kernel of 1 element is shared.
struct GivenDimension {
  Count n = 1;
  Count kernel_n = 1;
  Offset in = 0;
  Offset out = 0;
  Offset kernel = 0;
  Count length = 0;  // of an axis's transforms, if the caller has chosen it
};

struct Given {
  Precision precision = Precision::Single;
  Domain domain = Domain::Complex;
  Job job = Job::Convolve;
  Mode mode = Mode::Full;
  std::vector<GivenDimension> axes{};
  std::vector<GivenDimension> batch{};
};

// Result i is the sum of x[i + start - j] kernel[j].
struct Axis {
  Count n = 1;
  Count taps = 1;
  Count start = 0;
  Count results = 1;
  Offset in = 0;
  Offset out = 0;
  Offset kernel = 0;
  Count forced_length = 0;

  // Of a circular convolution in which nothing wraps round into the results.
  [[nodiscard]] Count shortest_length() const { return std::max({n + taps - 1 - start, start + results, n, taps}); }
};

struct Geometry {
  Precision precision = Precision::Single;
  Domain domain = Domain::Complex;
  bool conjugates_kernel = false;
  Offset kernel_start = 0;
  std::vector<Axis> axes{};        // at least one; the input's smallest stride is the last
  std::vector<Dimension> batch{};  // `factor` is the kernel's stride

  [[nodiscard]] int element_scalars() const { return domain == Domain::Real ? 1 : 2; }
  [[nodiscard]] Count scalar_bytes() const { return jit::scalar_bytes(precision); }
  // Of all its transforms, if each axis were taken whole and at its shortest length.
  [[nodiscard]] Count points() const {
    Count points = 1;
    for (const Axis& axis : axes) points = bounded_product(points, axis.shortest_length());
    for (const Dimension& rows : batch) points = bounded_product(points, rows.n);
    return points;
  }
};

struct Spans {
  Span in;
  Span kernel;
  Span out;
};

// 0 if either is empty.
Count result_length(Count n, Count kernel_n, Mode mode);
bool is_empty(const Given& given);

// Gives each dimension whose strides are all 0 those of dense row-major arrays. Throws a Failure that gives the reason.
Spans settle(Given& given);
// Such as "convolve 512x512 with 15x15, same, real, float".
std::string text_of(const Given& given);

// Of one that is settled and not empty. A correlation becomes a convolution, taps that meet no result are dropped, and
// an axis along which the array or the kernel has one element joins the batch.
Geometry geometry_of(const Given& given);

}  // namespace spfft::convolution
