// One direction of any job that a descriptor describes. Part of <spfft.hpp>.
#ifndef SPFFT_JIT_PLAN_HPP
#define SPFFT_JIT_PLAN_HPP

#include <complex>
#include <iterator>
#include <memory>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "common.hpp"

namespace spfft {
inline namespace SPFFT_JIT_NAMESPACE {

/// The shape and options of a transform. Each field is that of spfft_descriptor, as a value.
struct Descriptor {
  std::vector<spfft_dimension> axes;
  unsigned flags = 0;
  std::vector<spfft_dimension> batch{};
  std::vector<spfft_kind> kinds{};
  spfft_job job = SPFFT_TRANSFORM;
  unsigned threads = 1;
  spfft_parallel_for parallel_for = nullptr;
  void* parallel_user = nullptr;
  spfft_context context = SPFFT_CONTEXT_DEFAULT;
  double time_budget = 0;
  std::string isa{};
  std::string path{};
  std::string wisdom_file{};
  std::string symbols{};
};

/// A window, padding and a cut for a transform of rank 1. Each field is that of spfft_descriptor. If there is a window,
/// the signal is as long as the window.
template <class Real>
struct Frame {
  std::vector<Real> window{};
  std::size_t signal_length = 0;
  std::size_t bin_count = 0;
  spfft_output output = SPFFT_SPECTRUM;
};

/// One direction of any transform. Use it for split arrays, real data in place, the real-to-real kinds and circular
/// convolution. `Real` is `float` or `double`.
///
/// Its ranges hold reals or complex numbers alike. A range must cover all that the plan touches. With negative strides,
/// it starts at the lowest address.
template <class Real>
class Plan {
  static_assert(std::is_same_v<Real, float> || std::is_same_v<Real, double>, "spfft computes in float or double");

 public:
  /// Plans one line of `n` points, as spfft_create() does.
  explicit Plan(std::size_t n, unsigned flags = 0) : Plan(Descriptor{{{n, 0, 0}}, flags}) {}
  /// Plans any shape. Name the type, as in `Descriptor{{{h}, {w}}}`: GCC finds bare braces ambiguous.
  explicit Plan(const Descriptor& descriptor) { create(descriptor, nullptr); }

  /// Plans a transform with a window, padding or a cut.
  Plan(const Descriptor& descriptor, const Frame<Real>& frame) { create(descriptor, nullptr, frame); }

  /// Plans a circular convolution with `kernel`, or a correlation if the descriptor's job is SPFFT_CORRELATE.
  template <class Range, class = decltype(std::data(std::declval<const Range&>()))>
  Plan(Descriptor descriptor, const Range& kernel) {
    if (descriptor.job == SPFFT_TRANSFORM) descriptor.job = SPFFT_CONVOLVE;
    const bool real = (descriptor.flags & SPFFT_REAL) != 0;
    if (descriptor.axes.size() == 1 &&
        (std::size(kernel) != descriptor.axes[0].n || scalars_in(std::data(kernel)) != (real ? 1 : 2))) {
      fail_with("the kernel must hold " + std::to_string(descriptor.axes[0].n) +
                (real ? " reals" : " complex numbers"));
    }
    create(descriptor, std::data(kernel));
  }

  /// Plans a transform whose arrays hold only so many elements along each axis, as spfft_create_padded() does. An empty
  /// list means all.
  static Plan padded(const Descriptor& descriptor, const std::vector<std::size_t>& in_counts,
                     const std::vector<std::size_t>& out_counts = {}) {
    return Plan(descriptor, in_counts, out_counts);
  }

  /// Transforms `in` into `out`.
  template <class In, class Out>
  void execute(const In& in, Out&& out) const {
    check(spfft_execute(get(), start(in, input_, "input"), start(out, output_, "output")));
  }

  /// Transforms `data` in place.
  template <class InOut>
  void execute(InOut&& data) const {
    const spfft_extent both = joined(input_, output_);
    check(spfft_execute(get(), start(data, both, "array"), start(data, both, "array")));
  }

  /// Transforms in your own workspace, which is any range of at least workspace_size() bytes.
  template <class In, class Out, class Workspace>
  void execute(const In& in, Out&& out, Workspace&& workspace) const {
    check(spfft_execute_with(get(), start(in, input_, "input"), start(out, output_, "output"), std::data(workspace),
                             std::size(workspace) * sizeof *std::data(workspace)));
  }

  /// Runs a plan that has SPFFT_SPLIT. For the real end of a real transform, pass its one array twice.
  template <class InRe, class InIm, class OutRe, class OutIm>
  void execute_split(const InRe& in_re, const InIm& in_im, OutRe&& out_re, OutIm&& out_im) const {
    check(spfft_execute_split(get(), start(in_re, input_, "real input"), start(in_im, input_, "imaginary input"),
                              start(out_re, output_, "real output"), start(out_im, output_, "imaginary output")));
  }

  /// Returns the frequency at each index of the spectrum, along the last axis.
  [[nodiscard]] std::vector<std::size_t> spectrum_order() const {
    std::vector<std::size_t> bins(bins_);
    check(spfft_spectrum_order(get(), bins.data(), bins.size()));
    return bins;
  }

  /// Returns the line of spfft_describe().
  [[nodiscard]] std::string describe() const { return spfft_describe(get()); }
  /// Returns the bytes of workspace that one call needs.
  [[nodiscard]] std::size_t workspace_size() const { return spfft_workspace_size(get()); }
  /// Returns the plan for the C interface. This object still owns it.
  [[nodiscard]] const spfft_plan* get() const { return plan_.get(); }

 private:
  template <class, class>
  friend class TypedPlan;

  Plan(const Descriptor& descriptor, const std::vector<std::size_t>& in, const std::vector<std::size_t>& out) {
    for (const std::size_t size : {in.size(), out.size()}) {
      if (size != 0 && size != descriptor.axes.size()) fail_with("give one count for each axis, or none");
    }
    create(descriptor, nullptr, {}, in.empty() ? nullptr : in.data(), out.empty() ? nullptr : out.data());
    const std::vector<std::size_t>& bins = (descriptor.flags & SPFFT_BACKWARD) != 0 ? in : out;
    if (!bins.empty() && bins.back() != 0) bins_ = bins.back();
  }

  static constexpr std::size_t scalars_in(const Real* /*element*/) { return 1; }
  static constexpr std::size_t scalars_in(const std::complex<Real>* /*element*/) { return 2; }

  static void check(spfft_status status) {
    if (status != SPFFT_OK) fail_with(spfft_last_error());
  }

  [[noreturn]] static void wrong_length(const char* name, std::size_t held, std::size_t needed) {
    fail_with(std::string("the ") + name + " holds " + std::to_string(held) + " elements, but the plan needs " +
              std::to_string(needed));
  }

  static spfft_extent joined(spfft_extent a, spfft_extent b) {
    const std::size_t before = a.before > b.before ? a.before : b.before;
    const std::size_t after = a.scalars - a.before > b.scalars - b.before ? a.scalars - a.before : b.scalars - b.before;
    return {before, before + after};
  }

  template <class Range>
  static auto start(Range& range, spfft_extent extent, const char* name) {
    const std::size_t unit = scalars_in(std::data(range));
    if (std::size(range) * unit < extent.scalars)
      wrong_length(name, std::size(range), (extent.scalars + unit - 1) / unit);
    using Scalar =
        std::conditional_t<std::is_const_v<std::remove_pointer_t<decltype(std::data(range))>>, const Real, Real>;
    return reinterpret_cast<Scalar*>(std::data(range)) + extent.before;
  }

  void create(const Descriptor& given, const void* kernel, const Frame<Real>& frame = {},
              const std::size_t* in_counts = nullptr, const std::size_t* out_counts = nullptr) {
    if (!frame.window.empty() && frame.signal_length != 0 && frame.signal_length != frame.window.size())
      fail_with("the window must hold `signal_length` reals");
    if (std::is_same_v<Real, float> && (given.flags & SPFFT_DOUBLE) != 0) fail_with("SPFFT_DOUBLE needs Plan<double>");
    if (!given.kinds.empty() && given.kinds.size() != given.axes.size())
      fail_with("give one kind for each axis, or none");
    const spfft_descriptor descriptor{sizeof descriptor,
                                      given.flags | (std::is_same_v<Real, double> ? SPFFT_DOUBLE : 0U),
                                      given.context,
                                      given.axes.size(),
                                      given.axes.empty() ? nullptr : given.axes.data(),
                                      given.isa.c_str(),
                                      given.path.c_str(),
                                      given.batch.size(),
                                      given.batch.empty() ? nullptr : given.batch.data(),
                                      given.kinds.empty() ? nullptr : given.kinds.data(),
                                      given.time_budget,
                                      given.wisdom_file.c_str(),
                                      given.symbols.c_str(),
                                      given.job,
                                      given.threads,
                                      given.parallel_for,
                                      given.parallel_user,
                                      kernel,
                                      frame.window.empty() ? nullptr : frame.window.data(),
                                      frame.window.empty() ? frame.signal_length : frame.window.size(),
                                      frame.bin_count,
                                      frame.output};
    plan_.reset(spfft_create_padded(&descriptor, in_counts, out_counts));
    if (!plan_) fail_with(spfft_last_error());
    check(spfft_array_extents(get(), &input_, &output_));
    const bool halved = (given.flags & SPFFT_REAL) != 0 && given.kinds.empty() && given.job == SPFFT_TRANSFORM;
    if (!given.axes.empty()) bins_ = halved ? given.axes.back().n / 2 + 1 : given.axes.back().n;
    if (frame.bin_count != 0) bins_ = frame.bin_count;
  }

  std::unique_ptr<spfft_plan, void (*)(spfft_plan*)> plan_{nullptr, spfft_destroy};
  spfft_extent input_{};
  spfft_extent output_{};
  std::size_t bins_ = 1;
};

}  // namespace SPFFT_JIT_NAMESPACE
}  // namespace spfft

#endif
