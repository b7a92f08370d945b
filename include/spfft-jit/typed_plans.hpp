// Plans that know the types and lengths of their arrays. Part of <spfft.hpp>.
#ifndef SPFFT_JIT_TYPED_PLANS_HPP
#define SPFFT_JIT_TYPED_PLANS_HPP

#include <complex>
#include <cstdint>
#include <iterator>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>

#include "plan.hpp"

namespace spfft {
inline namespace SPFFT_JIT_NAMESPACE {

/// A Fourier transform between a signal of `Sample`s and its spectrum, in both directions. Use it as a RealPlan or a
/// ComplexPlan.
///
/// A range of the wrong type of element does not compile. A range must have exactly the transform's length or, where
/// the descriptor has strides, cover them. SPFFT_NORMALIZE scales only the backward transform, so that it undoes the
/// forward one.
template <class Real, class Sample>
class TypedPlan {
  using Bin = std::complex<Real>;
  static constexpr bool kIsReal = std::is_same_v<Real, Sample>;

  template <class Range, class Element>
  using IfReadable = std::enable_if_t<
      std::is_same_v<const std::remove_pointer_t<decltype(std::data(std::declval<Range&>()))>, const Element>, int>;
  template <class Range, class Element>
  using IfWritable = std::enable_if_t<std::is_same_v<decltype(std::data(std::declval<Range&>())), Element*>, int>;

 public:
  /// Plans one line of `n` points.
  explicit TypedPlan(std::size_t n, unsigned flags = 0, Directions directions = Directions::Both)
      : TypedPlan(Descriptor{{{n, 0, 0}}, flags}, directions) {}

  /// Plans any shape. The descriptor's strides are those of the forward transform.
  explicit TypedPlan(Descriptor descriptor, Directions directions = Directions::Both) {
    check(descriptor);
    if (kIsReal) descriptor.flags |= SPFFT_REAL;
    Descriptor reversed = descriptor;
    reversed.flags |= SPFFT_BACKWARD;
    for (auto* dimensions : {&reversed.axes, &reversed.batch}) {
      for (spfft_dimension& dimension : *dimensions) {
        is_dense_ = is_dense_ && dimension.in_stride == 0 && dimension.out_stride == 0;
        std::swap(dimension.in_stride, dimension.out_stride);
      }
    }
    if ((descriptor.flags & SPFFT_ORTHO) == 0) descriptor.flags &= ~SPFFT_NORMALIZE;
    if (directions != Directions::Backward) forward_.emplace(descriptor);
    if (directions != Directions::Forward) backward_.emplace(reversed);
  }

  /// Transforms a signal into its spectrum.
  template <class In, class Out, IfReadable<const In, Sample> = 0, IfWritable<Out, Bin> = 0>
  void forward(const In& signal, Out&& spectrum) const {
    run(forward_plan(), signal, spectrum);
  }

  /// Transforms a spectrum into its signal.
  template <class In, class Out, IfReadable<const In, Bin> = 0, IfWritable<Out, Sample> = 0>
  void backward(const In& spectrum, Out&& signal) const {
    run(backward_plan(), spectrum, signal);
  }

  /// Returns the forward plan, for its description, the order of its spectrum, or a workspace of your own.
  [[nodiscard]] const Plan<Real>& forward_plan() const { return made(forward_); }
  /// Returns the backward plan.
  [[nodiscard]] const Plan<Real>& backward_plan() const { return made(backward_); }

 private:
  static void check(const Descriptor& descriptor) {
    if ((descriptor.flags & SPFFT_BACKWARD) != 0)
      fail_with("a typed plan has no use for SPFFT_BACKWARD: call backward()");
    if (!kIsReal && (descriptor.flags & SPFFT_REAL) != 0) fail_with("SPFFT_REAL needs a RealPlan");
    if ((descriptor.flags & (SPFFT_SPLIT | (kIsReal ? SPFFT_IN_PLACE : 0U))) != 0 || !descriptor.kinds.empty() ||
        descriptor.job != SPFFT_TRANSFORM) {
      fail_with("split arrays, real data in place, cosine kinds and convolutions need spfft::Plan");
    }
  }

  static const Plan<Real>& made(const std::optional<Plan<Real>>& plan) {
    if (!plan) fail_with("this plan was made for the other direction alone");
    return *plan;
  }

  template <class In, class Out>
  void run(const Plan<Real>& plan, const In& in, Out& out) const {
    if (is_dense_) {
      check_length(in, plan.input_, "input");
      check_length(out, plan.output_, "output");
    }
    plan.execute(in, out);
  }

  template <class Range>
  static void check_length(Range& range, spfft_extent extent, const char* name) {
    const std::size_t needed = extent.scalars / Plan<Real>::scalars_in(std::data(range));
    if (std::size(range) != needed) Plan<Real>::wrong_length(name, std::size(range), needed);
  }

  std::optional<Plan<Real>> forward_;
  std::optional<Plan<Real>> backward_;
  bool is_dense_ = true;
};

/// Transforms n reals to n/2 + 1 complex bins, and back. It has the members of TypedPlan.
template <class Real>
class RealPlan : public TypedPlan<Real, Real> {
 public:
  using TypedPlan<Real, Real>::TypedPlan;
};

/// Transforms complex numbers, and back. One range may be both input and output. It has the members of TypedPlan.
template <class Real>
class ComplexPlan : public TypedPlan<Real, std::complex<Real>> {
 public:
  using TypedPlan<Real, std::complex<Real>>::TypedPlan;
};

/// Transforms a fixed number of frames of a signal, each to its own row of bins. For signals of any length, use
/// ShortTime.
template <class Sample, spfft_output kOutput = SPFFT_SPECTRUM>
class FramePlan {
  using Real = RealOf<Sample>;

 public:
  /// What is written for each bin.
  using Bin = std::conditional_t<kOutput == SPFFT_SPECTRUM, std::complex<Real>, Real>;

  /// The `count` of frames, and the `hop` in samples from one to the next. With a hop of 0, each frame follows the
  /// last.
  struct Frames {
    std::size_t count = 1;
    std::size_t hop = 0;
  };

  /// Plans transforms of `n` points. `frame.output` is not read, since `kOutput` takes its place.
  FramePlan(std::size_t n, Frame<Real> frame, Frames frames = {}, unsigned flags = 0, unsigned threads = 1)
      : length_(!frame.window.empty()      ? frame.window.size()
                : frame.signal_length != 0 ? frame.signal_length
                                           : n),
        bins_(frame.bin_count != 0               ? frame.bin_count
              : std::is_floating_point_v<Sample> ? n / 2 + 1
                                                 : n),
        frames_{frames.count, frames.hop != 0 ? frames.hop : length_},
        plan_(described(n, flags, threads), (frame.output = kOutput, frame)) {}

  /// Transforms the frames. `signal` holds at least samples() elements, and `rows` holds bins() for each frame.
  template <class In, class Out>
  auto forward(const In& signal, Out&& rows) const
      -> std::enable_if_t<std::is_convertible_v<decltype(std::data(signal)), const Sample*> &&
                          std::is_same_v<decltype(std::data(rows)), Bin*>> {
    if (std::size(rows) != frames_.count * bins_)
      fail_with("the output holds " + std::to_string(std::size(rows)) + " elements, but the plan needs " +
                std::to_string(frames_.count * bins_));
    plan_.execute(signal, rows);
  }

  /// Returns how many whole frames of `length` fit in so many samples.
  [[nodiscard]] static std::size_t frames_in(std::size_t samples, std::size_t length, std::size_t hop) {
    return samples < length ? 0 : (samples - length) / (hop != 0 ? hop : length) + 1;
  }
  /// Returns the samples that the frames cover.
  [[nodiscard]] std::size_t samples() const {
    return frames_.count == 0 ? 0 : (frames_.count - 1) * frames_.hop + length_;
  }
  /// Returns the bins of one frame.
  [[nodiscard]] std::size_t bins() const { return bins_; }
  /// Returns the plan of the whole batch.
  [[nodiscard]] const Plan<Real>& plan() const { return plan_; }

 private:
  [[nodiscard]] Descriptor described(std::size_t n, unsigned flags, unsigned threads) const {
    if ((flags & (SPFFT_BACKWARD | SPFFT_SPLIT | SPFFT_IN_PLACE | (SPFFT_REAL & ~flags_of<Sample>()))) != 0)
      fail_with("frames that go backward, are split or lie in place need spfft::Plan, and real ones a real Sample");
    Descriptor descriptor{{{n, 0, 0}}, flags | flags_of<Sample>()};
    descriptor.batch = {{frames_.count, static_cast<std::int64_t>(frames_.hop), static_cast<std::int64_t>(bins_)}};
    descriptor.threads = threads;
    return descriptor;
  }

  std::size_t length_;
  std::size_t bins_;
  Frames frames_;
  Plan<Real> plan_;
};

}  // namespace SPFFT_JIT_NAMESPACE
}  // namespace spfft

#endif
