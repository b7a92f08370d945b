// spfft for C++17 and later: plans that own themselves, know their precision and check array lengths.
// MIT licence. The contract is that of <spfft.h>; failures throw spfft::Error. Without exceptions they
// print the cause and abort.
//
//   spfft::RealPlan<float> plan(1024);
//   plan.forward(signal, spectrum);  // any contiguous ranges, of 1024 floats and 513 std::complex<float>
//   plan.backward(spectrum, signal);
//
// ComplexPlan is the same for complex data. ShortTime makes spectrograms of signals of any length, FramePlan those of
// one length, and Filter filters a stream. Convolver convolves arrays, and Multiplier multiplies their spectra. Plan
// does every other job, and takes either type of element.
#ifndef SPFFT_JIT_HPP
#define SPFFT_JIT_HPP

#include <spfft.h>

#include <array>
#include <complex>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <iterator>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace spfft {
// One program may hold code of both kinds.
#if defined(__cpp_exceptions) || defined(_CPPUNWIND)
inline namespace jit_v1 {
#else
inline namespace jit_v1_without_exceptions {
#endif

class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

[[noreturn]] inline void fail_with(const std::string& cause) {
#if defined(__cpp_exceptions) || defined(_CPPUNWIND)
  throw Error(cause);
#else
  std::fprintf(stderr, "spfft: %s\n", cause.c_str());
  std::abort();
#endif
}

// The fields of spfft_descriptor, as values.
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

// The fields of spfft_descriptor for frames. The signal is as long as the window, if there is one.
template <class Real>
struct Frame {
  std::vector<Real> window{};
  std::size_t signal_length = 0;
  std::size_t bin_count = 0;
  spfft_output output = SPFFT_SPECTRUM;
};

// A range must cover all that the plan touches. With negative strides, it starts at the lowest address.
template <class Real>
class Plan {
  static_assert(std::is_same_v<Real, float> || std::is_same_v<Real, double>, "spfft computes in float or double");

 public:
  explicit Plan(std::size_t n, unsigned flags = 0) : Plan(Descriptor{{{n, 0, 0}}, flags}) {}
  explicit Plan(const Descriptor& descriptor) { create(descriptor, nullptr); }

  Plan(const Descriptor& descriptor, const Frame<Real>& frame) { create(descriptor, nullptr, frame); }

  // A convolution, unless the descriptor's job is SPFFT_CORRELATE.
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

  // The arrays hold only so many elements along each axis, as for spfft_create_padded. An empty list means all.
  static Plan padded(const Descriptor& descriptor, const std::vector<std::size_t>& in_counts,
                     const std::vector<std::size_t>& out_counts = {}) {
    return Plan(descriptor, in_counts, out_counts);
  }

  template <class In, class Out>
  void execute(const In& in, Out&& out) const {
    check(spfft_execute(get(), start(in, input_, "input"), start(out, output_, "output")));
  }

  template <class InOut>
  void execute(InOut&& data) const {
    const spfft_extent both = joined(input_, output_);
    check(spfft_execute(get(), start(data, both, "array"), start(data, both, "array")));
  }

  // `workspace` is any range of at least workspace_size() bytes.
  template <class In, class Out, class Workspace>
  void execute(const In& in, Out&& out, Workspace&& workspace) const {
    check(spfft_execute_with(get(), start(in, input_, "input"), start(out, output_, "output"), std::data(workspace),
                             std::size(workspace) * sizeof *std::data(workspace)));
  }

  // For the real end of a real transform, pass its one array twice.
  template <class InRe, class InIm, class OutRe, class OutIm>
  void execute_split(const InRe& in_re, const InIm& in_im, OutRe&& out_re, OutIm&& out_im) const {
    check(spfft_execute_split(get(), start(in_re, input_, "real input"), start(in_im, input_, "imaginary input"),
                              start(out_re, output_, "real output"), start(out_im, output_, "imaginary output")));
  }

  [[nodiscard]] std::vector<std::size_t> spectrum_order() const {
    std::vector<std::size_t> bins(bins_);
    check(spfft_spectrum_order(get(), bins.data(), bins.size()));
    return bins;
  }

  [[nodiscard]] std::string describe() const { return spfft_describe(get()); }
  [[nodiscard]] std::size_t workspace_size() const { return spfft_workspace_size(get()); }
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

// Which transforms a typed plan prepares. Each takes its own planning time and memory.
enum class Directions { Both, Forward, Backward };

// A Fourier transform between a signal of `Sample`s and its spectrum. A range of any other element does not compile.
// It must have exactly the transform's length or, where the descriptor has strides, cover them. Those are the forward
// transform's. SPFFT_NORMALIZE scales the backward one alone, so that it undoes the forward one.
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
  explicit TypedPlan(std::size_t n, unsigned flags = 0, Directions directions = Directions::Both)
      : TypedPlan(Descriptor{{{n, 0, 0}}, flags}, directions) {}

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

  template <class In, class Out, IfReadable<const In, Sample> = 0, IfWritable<Out, Bin> = 0>
  void forward(const In& signal, Out&& spectrum) const {
    run(forward_plan(), signal, spectrum);
  }

  template <class In, class Out, IfReadable<const In, Bin> = 0, IfWritable<Out, Sample> = 0>
  void backward(const In& spectrum, Out&& signal) const {
    run(backward_plan(), spectrum, signal);
  }

  // For describe(), the order of a spectrum, or a workspace of your own.
  [[nodiscard]] const Plan<Real>& forward_plan() const { return made(forward_); }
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

// n reals to n/2+1 complex numbers, and back.
template <class Real>
class RealPlan : public TypedPlan<Real, Real> {
 public:
  using TypedPlan<Real, Real>::TypedPlan;
};

// One range may be both input and output.
template <class Real>
class ComplexPlan : public TypedPlan<Real, std::complex<Real>> {
 public:
  using TypedPlan<Real, std::complex<Real>>::TypedPlan;
};

// Sample is float, double or a std::complex of either.
template <class Sample>
using RealOf = decltype(std::real(std::declval<Sample>()));

template <class Sample>
constexpr unsigned flags_of() {
  static_assert(std::is_same_v<RealOf<Sample>, float> || std::is_same_v<RealOf<Sample>, double>,
                "spfft computes in float or double");
  return (std::is_floating_point_v<Sample> ? SPFFT_REAL : 0U) |
         (std::is_same_v<RealOf<Sample>, double> ? SPFFT_DOUBLE : 0U);
}

// Frames of a signal that lie `hop` samples apart, each to its own row of bins.
//
//   spfft::FramePlan<float, SPFFT_POWER> plan(512, {hann_of_400}, {frames, 160});
//   plan.forward(signal, powers);  // at least plan.samples() floats, and frames * plan.bins()
template <class Sample, spfft_output kOutput = SPFFT_SPECTRUM>
class FramePlan {
  using Real = RealOf<Sample>;

 public:
  using Bin = std::conditional_t<kOutput == SPFFT_SPECTRUM, std::complex<Real>, Real>;

  struct Frames {
    std::size_t count = 1;
    std::size_t hop = 0;  // 0 for frames that follow each other
  };

  // `frame.output` is not read: it is kOutput.
  FramePlan(std::size_t n, Frame<Real> frame, Frames frames = {}, unsigned flags = 0, unsigned threads = 1)
      : length_(!frame.window.empty()      ? frame.window.size()
                : frame.signal_length != 0 ? frame.signal_length
                                           : n),
        bins_(frame.bin_count != 0               ? frame.bin_count
              : std::is_floating_point_v<Sample> ? n / 2 + 1
                                                 : n),
        frames_{frames.count, frames.hop != 0 ? frames.hop : length_},
        plan_(described(n, flags, threads), (frame.output = kOutput, frame)) {}

  template <class In, class Out>
  auto forward(const In& signal, Out&& rows) const
      -> std::enable_if_t<std::is_convertible_v<decltype(std::data(signal)), const Sample*> &&
                          std::is_same_v<decltype(std::data(rows)), Bin*>> {
    if (std::size(rows) != frames_.count * bins_)
      fail_with("the output holds " + std::to_string(std::size(rows)) + " elements, but the plan needs " +
                std::to_string(frames_.count * bins_));
    plan_.execute(signal, rows);
  }

  // How many whole frames of `length` fit in so many samples.
  [[nodiscard]] static std::size_t frames_in(std::size_t samples, std::size_t length, std::size_t hop) {
    return samples < length ? 0 : (samples - length) / (hop != 0 ? hop : length) + 1;
  }
  [[nodiscard]] std::size_t samples() const {
    return frames_.count == 0 ? 0 : (frames_.count - 1) * frames_.hop + length_;
  }
  [[nodiscard]] std::size_t bins() const { return bins_; }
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

// The fields of spfft_stft_descriptor, as values. A frame is as long as the window, if there is one.
template <class Real>
struct ShortTimeOptions {
  std::vector<Real> window{};
  std::size_t hop = 0;
  std::size_t n = 0;
  std::size_t length = 0;
  spfft_centering centering = SPFFT_UNCENTERED;
  spfft_detrend detrend = SPFFT_KEEP_MEAN;
  std::size_t channels = 1;  // that are interleaved in the signal
  std::size_t channel = 0;   // the one to take
  double offset = 0;
  double gain = 1;
  std::size_t bin_count = 0;
  std::vector<Real> weights{};
  std::vector<std::vector<Real>> bands{};
  spfft_logarithm logarithm = SPFFT_LINEAR;
  double floor = 0;
  double log_gain = 0;
  spfft_layout layout = SPFFT_FRAMES_BY_BINS;
  std::size_t piece = 0;
  unsigned flags = 0;  // a way to plan
  unsigned threads = 1;
  spfft_parallel_for parallel_for = nullptr;
  void* parallel_user = nullptr;
  double time_budget = 0;
  std::string isa{};
  std::string path{};
  std::string wisdom_file{};
};

// A sample is an int8_t, uint8_t, int16_t, int32_t, float or double; or two of them, as a std::complex or std::array.
template <class Sample>
struct SampleTraits {
  static constexpr spfft_sample kType = std::is_same_v<Sample, std::int8_t>    ? SPFFT_SAMPLE_INT8
                                        : std::is_same_v<Sample, std::uint8_t> ? SPFFT_SAMPLE_UINT8
                                        : std::is_same_v<Sample, std::int16_t> ? SPFFT_SAMPLE_INT16
                                        : std::is_same_v<Sample, std::int32_t> ? SPFFT_SAMPLE_INT32
                                        : std::is_same_v<Sample, float>        ? SPFFT_SAMPLE_FLOAT
                                        : std::is_same_v<Sample, double>       ? SPFFT_SAMPLE_DOUBLE
                                                                               : SPFFT_SAMPLE_DEFAULT;
  static_assert(kType != SPFFT_SAMPLE_DEFAULT, "spfft cannot read samples of this type");
  static constexpr bool kIsReal = true;
  using Real = std::conditional_t<std::is_same_v<Sample, double>, double, float>;
};
template <class Part>
struct SampleTraits<std::complex<Part>> : SampleTraits<Part> {
  static constexpr bool kIsReal = false;
};
template <class Part>
struct SampleTraits<std::array<Part, 2>> : SampleTraits<std::complex<Part>> {};

// From ranges of `In` to ranges of `Out`, either of which are the samples. Use it through the two names below.
template <class In, class Out, class Real, spfft_output kOutput, Directions kDirection>
class ShortTimeJob {
  static constexpr bool kIsForward = kDirection == Directions::Forward;
  using Traits = SampleTraits<std::conditional_t<kIsForward, In, Out>>;

  template <class Range>
  using IfReadable = std::enable_if_t<
      std::is_same_v<const std::remove_pointer_t<decltype(std::data(std::declval<const Range&>()))>, const In>, int>;
  template <class Range>
  using IfWritable = std::enable_if_t<std::is_same_v<decltype(std::data(std::declval<Range&>())), Out*>, int>;

 public:
  explicit ShortTimeJob(const ShortTimeOptions<Real>& options) : stft_(created(options), spfft_stft_destroy) {
    if (!stft_) fail_with(spfft_last_error());
    (kIsForward ? in_ : out_) = Unit{options.channels, options.channel};
    (kIsForward ? out_ : in_) = Unit{bins(), 0};
  }

  // A whole signal. Many threads may call these at once.
  template <class Range, IfReadable<Range> = 0>
  [[nodiscard]] std::vector<Out> operator()(const Range& in) const {
    std::vector<Out> out(run_size(std::size(in)));
    run(in, out);
    return out;
  }
  // It fills `out`, which usually has run_size elements. See spfft_stft_run for others.
  template <class Range, class Result, IfReadable<Range> = 0, IfWritable<Result> = 0>
  void run(const Range& in, Result&& out) const {
    check(spfft_stft_run(get(), in_.start(in), in_.count(std::size(in)), out_.start(out), out_.count(std::size(out))));
  }

  // A live signal. Push returns how many frames, or samples, it wrote; `out` needs at least push_size elements.
  template <class Range, class Result, IfReadable<Range> = 0, IfWritable<Result> = 0>
  std::size_t push(const Range& in, Result&& out) {
    std::size_t written = 0;
    check(spfft_stft_push(stft_.get(), in_.start(in), in_.count(std::size(in)), out_.start(out),
                          out_.count(std::size(out)), &written));
    return written;
  }
  // It fills `out`, which usually has finish_size elements.
  template <class Result, IfWritable<Result> = 0>
  void finish(Result&& out) {
    check(spfft_stft_finish(stft_.get(), out_.start(out), out_.count(std::size(out))));
  }
  void reset() { check(spfft_stft_finish(stft_.get(), nullptr, 0)); }

  // In elements of the ranges.
  [[nodiscard]] std::size_t run_size(std::size_t in_size) const {
    return spfft_stft_run_count(get(), in_.count(in_size)) * out_.elements;
  }
  [[nodiscard]] std::size_t push_size(std::size_t in_size) const {
    return spfft_stft_push_count(get(), in_.count(in_size)) * out_.elements;
  }
  [[nodiscard]] std::size_t finish_size() const { return spfft_stft_finish_count(get()) * out_.elements; }

  [[nodiscard]] std::size_t bins() const { return spfft_stft_bins(get()); }
  [[nodiscard]] std::string describe() const { return spfft_stft_describe(get()); }
  [[nodiscard]] const spfft_stft* get() const { return stft_.get(); }

 private:
  // A frame's bins, or the channels at one moment.
  struct Unit {
    std::size_t elements = 1;
    std::size_t first = 0;

    template <class Range>
    [[nodiscard]] auto start(Range& range) const {
      return std::data(range) + (std::size(range) == 0 ? 0 : first);
    }
    [[nodiscard]] std::size_t count(std::size_t size) const {
      if (size % elements != 0)
        fail_with("a range of " + std::to_string(size) +
                  " elements is not a whole number of frames, or of channels, of " + std::to_string(elements));
      return size / elements;
    }
  };

  static void check(spfft_status status) {
    if (status != SPFFT_OK) fail_with(spfft_last_error());
  }

  static spfft_stft* created(const ShortTimeOptions<Real>& given) {
    const unsigned own_flags =
        flags_of<std::conditional_t<Traits::kIsReal, Real, std::complex<Real>>>() | (kIsForward ? 0U : SPFFT_BACKWARD);
    if ((given.flags & (SPFFT_REAL | SPFFT_DOUBLE | SPFFT_BACKWARD) & ~own_flags) != 0)
      fail_with("the flags contradict the type");
    if (given.channel >= given.channels) fail_with("`channel` must be less than `channels`");
    if (!given.window.empty() && given.length != 0 && given.length != given.window.size())
      fail_with("`window` must hold `length` reals");
    const std::size_t length = given.window.empty() ? given.length : given.window.size();
    const std::size_t n = given.n != 0 ? given.n : length;
    const std::size_t bins = given.bin_count != 0 ? given.bin_count : Traits::kIsReal ? n / 2 + 1 : n;
    const std::string for_each_bin = " must hold a real for each of the " + std::to_string(bins) + " bins";
    if (!given.weights.empty() && given.weights.size() != bins) fail_with("`weights`" + for_each_bin);
    std::vector<Real> bands;
    for (const std::vector<Real>& band : given.bands) {
      if (band.size() != bins) fail_with("each of `bands`" + for_each_bin);
      bands.insert(bands.end(), band.begin(), band.end());
    }
    const auto or_null = [](const std::vector<Real>& reals) { return reals.empty() ? nullptr : reals.data(); };
    const spfft_stft_descriptor descriptor{sizeof descriptor,
                                           given.flags | own_flags,
                                           Traits::kType,
                                           static_cast<std::int64_t>(given.channels),
                                           given.offset,
                                           given.gain,
                                           length,
                                           given.hop,
                                           given.centering,
                                           given.detrend,
                                           or_null(given.window),
                                           given.n,
                                           given.bin_count,
                                           kOutput,
                                           or_null(given.weights),
                                           given.bands.size(),
                                           or_null(bands),
                                           given.logarithm,
                                           given.floor,
                                           given.log_gain,
                                           given.layout,
                                           given.piece,
                                           given.threads,
                                           given.parallel_for,
                                           given.parallel_user,
                                           given.isa.c_str(),
                                           given.path.c_str(),
                                           given.wisdom_file.c_str(),
                                           given.time_budget};
    return spfft_stft_create(&descriptor);
  }

  std::unique_ptr<spfft_stft, void (*)(spfft_stft*)> stft_;
  Unit in_{};
  Unit out_{};
};

// Spectrograms, mel spectra and power spectral densities.
//
//   spfft::ShortTime<std::int16_t, SPFFT_POWER> stft({hann_of_400, 160});
//   std::vector<float> powers = stft(signal);  // frames by stft.bins()
template <class Sample, spfft_output kOutput = SPFFT_SPECTRUM, class Real = typename SampleTraits<Sample>::Real>
using ShortTime = ShortTimeJob<Sample, std::conditional_t<kOutput == SPFFT_SPECTRUM, std::complex<Real>, Real>, Real,
                               kOutput, Directions::Forward>;

// With the same options, it turns those spectra back into the signal.
template <class Sample, class Real = typename SampleTraits<Sample>::Real>
using InverseShortTime = ShortTimeJob<std::complex<Real>, Sample, Real, SPFFT_SPECTRUM, Directions::Backward>;

// What a job on arrays takes besides its shape. The fields are those of spfft_descriptor.
struct JobOptions {
  unsigned flags = 0;  // how to plan
  unsigned threads = 1;
  spfft_parallel_for parallel_for = nullptr;
  void* parallel_user = nullptr;
  double time_budget = 0;
  std::string isa{};
  std::string wisdom_file{};
};

// Checks the ranges of a job on arrays. With negative strides, a range starts at the lowest address.
template <class Element>
class JobArray {
 public:
  template <class Range>
  using IfReadable = std::enable_if_t<
      std::is_same_v<const std::remove_pointer_t<decltype(std::data(std::declval<const Range&>()))>, const Element>,
      int>;
  template <class Range>
  using IfWritable = std::enable_if_t<std::is_same_v<decltype(std::data(std::declval<Range&>())), Element*>, int>;

  static unsigned flags_with(unsigned given) {
    if ((given & (SPFFT_REAL | SPFFT_DOUBLE) & ~flags_of<Element>()) != 0) fail_with("the flags contradict the type");
    return given | flags_of<Element>();
  }

  spfft_extent* extent() { return &extent_; }
  [[nodiscard]] std::size_t size() const { return extent_.scalars / kScalars; }

  template <class Range>
  [[nodiscard]] auto start(Range& range, const char* name) const {
    if (std::size(range) < size())
      fail_with(std::string("the range for the ") + name + " holds " + std::to_string(std::size(range)) +
                " elements, but needs " + std::to_string(size()));
    return std::data(range) + extent_.before / kScalars;
  }

 private:
  static constexpr std::size_t kScalars = std::is_floating_point_v<Element> ? 1 : 2;
  spfft_extent extent_{};
};

// The fields of spfft_convolver_descriptor for its shape. An axis of a dense array is {n, kernel_n}.
struct ConvolverShape {
  std::vector<spfft_convolver_dimension> axes;
  spfft_mode mode = SPFFT_FULL;
  spfft_job job = SPFFT_CONVOLVE;
  std::vector<spfft_convolver_dimension> batch{};
  std::vector<std::size_t> tile{};
};

// Linear convolution or correlation, in any rank.
//
//   spfft::Convolver<float> blur({{{height, 15}, {width, 15}}, SPFFT_SAME}, kernel);
//   std::vector<float> blurred = blur(image);
template <class Sample>
class Convolver {
  using Array = JobArray<Sample>;

 public:
  template <class Kernel, typename Array::template IfReadable<Kernel> = 0>
  Convolver(const ConvolverShape& shape, const Kernel& kernel, const JobOptions& options = {}) {
    if (!shape.tile.empty() && shape.tile.size() != shape.axes.size())
      fail_with("give a tile one length for each axis, or none");
    const spfft_convolver_descriptor descriptor{sizeof descriptor,
                                                Array::flags_with(options.flags),
                                                shape.mode,
                                                shape.axes.size(),
                                                shape.axes.empty() ? nullptr : shape.axes.data(),
                                                nullptr,
                                                shape.job,
                                                options.threads,
                                                shape.batch.size(),
                                                shape.batch.empty() ? nullptr : shape.batch.data(),
                                                shape.tile.empty() ? nullptr : shape.tile.data(),
                                                options.parallel_for,
                                                options.parallel_user,
                                                options.isa.c_str(),
                                                options.wisdom_file.c_str(),
                                                options.time_budget};
    convolver_.reset(spfft_convolver_create(&descriptor));
    if (!convolver_) fail_with(spfft_last_error());
    spfft_convolver_extents(get(), in_.extent(), kernel_.extent(), out_.extent());
    set_kernel(kernel);
  }

  template <class In, typename Array::template IfReadable<In> = 0>
  [[nodiscard]] std::vector<Sample> operator()(const In& in) const {
    std::vector<Sample> out(output_size());
    run(in, out);
    return out;
  }

  template <class In, class Out, typename Array::template IfReadable<In> = 0,
            typename Array::template IfWritable<Out> = 0>
  void run(const In& in, Out&& out) const {
    if (spfft_convolver_run(get(), in_.start(in, "input"), out_.start(out, "output")) != SPFFT_OK)
      fail_with(spfft_last_error());
  }

  template <class Kernel, typename Array::template IfReadable<Kernel> = 0>
  void set_kernel(const Kernel& kernel) {
    if (spfft_convolver_set_kernel(convolver_.get(), kernel_.start(kernel, "kernel")) != SPFFT_OK)
      fail_with(spfft_last_error());
  }

  [[nodiscard]] std::size_t output_size() const { return out_.size(); }
  [[nodiscard]] std::string describe() const { return spfft_convolver_describe(get()); }
  [[nodiscard]] const spfft_convolver* get() const { return convolver_.get(); }

 private:
  std::unique_ptr<spfft_convolver, void (*)(spfft_convolver*)> convolver_{nullptr, spfft_convolver_destroy};
  Array in_;
  Array kernel_;
  Array out_;
};

// The fields of spfft_multiplier_descriptor for its shape. An axis of a dense array is {n}.
struct MultiplierShape {
  std::vector<spfft_multiplier_dimension> axes;
  std::vector<spfft_multiplier_dimension> batch{};
};

// Transforms, multiplies by an array of `Factor`s, and transforms back. For real samples, that is half a spectrum.
//
//   spfft::Multiplier<std::complex<double>> drift({{{n}, {n}}});
//   drift.run(wave, phases, wave);
template <class Sample, class Factor = std::complex<RealOf<Sample>>>
class Multiplier {
  static_assert(std::is_same_v<RealOf<Sample>, RealOf<Factor>>, "samples and factors have one precision");
  using Array = JobArray<Sample>;

 public:
  explicit Multiplier(const MultiplierShape& shape, const JobOptions& options = {}) {
    const spfft_multiplier_descriptor descriptor{
        sizeof descriptor,
        Array::flags_with(options.flags),
        std::is_floating_point_v<Factor> ? SPFFT_REAL_FACTORS : SPFFT_COMPLEX_FACTORS,
        shape.axes.size(),
        shape.axes.data(),
        shape.batch.size(),
        shape.batch.empty() ? nullptr : shape.batch.data(),
        options.threads,
        options.parallel_for,
        options.parallel_user,
        options.isa.c_str(),
        nullptr,
        options.wisdom_file.c_str(),
        options.time_budget};
    multiplier_.reset(spfft_multiplier_create(&descriptor));
    if (!multiplier_) fail_with(spfft_last_error());
    spfft_multiplier_extents(get(), in_.extent(), factors_.extent(), out_.extent());
  }

  // One range may be both input and output.
  template <class In, class Factors, class Out, typename Array::template IfReadable<In> = 0,
            typename JobArray<Factor>::template IfReadable<Factors> = 0, typename Array::template IfWritable<Out> = 0>
  void run(const In& in, const Factors& factors, Out&& out) const {
    if (spfft_multiplier_run(get(), in_.start(in, "input"), factors_.start(factors, "factors"),
                             out_.start(out, "output")) != SPFFT_OK)
      fail_with(spfft_last_error());
  }

  [[nodiscard]] std::string describe() const { return spfft_multiplier_describe(get()); }
  [[nodiscard]] const spfft_multiplier* get() const { return multiplier_.get(); }

 private:
  std::unique_ptr<spfft_multiplier, void (*)(spfft_multiplier*)> multiplier_{nullptr, spfft_multiplier_destroy};
  Array in_;
  JobArray<Factor> factors_;
  Array out_;
};

// A streaming filter with no delay. One thread runs it at a time.
template <class Sample>
class Filter {
  template <class Range>
  using IfReadable =
      std::enable_if_t<std::is_convertible_v<decltype(std::data(std::declval<const Range&>())), const Sample*>, int>;
  template <class Range>
  using IfWritable = std::enable_if_t<std::is_same_v<decltype(std::data(std::declval<Range&>())), Sample*>, int>;

 public:
  // `block` is the usual length of a run, or 0. The flags say how to plan.
  template <class Taps, IfReadable<Taps> = 0>
  Filter(const Taps& taps, std::size_t block, unsigned flags = 0) {
    if ((flags & (SPFFT_REAL | SPFFT_DOUBLE) & ~flags_of<Sample>()) != 0)
      fail_with("the flags contradict the filter's type of sample");
    filter_.reset(spfft_filter_create(std::data(taps), std::size(taps), block, flags | flags_of<Sample>()));
    if (!filter_) fail_with(spfft_last_error());
  }

  // One range may be both.
  template <class In, class Out, IfReadable<In> = 0, IfWritable<Out> = 0>
  void run(const In& in, Out&& out) {
    if (std::size(in) != std::size(out))
      fail_with("the output holds " + std::to_string(std::size(out)) + " samples, but the input " +
                std::to_string(std::size(in)));
    if (spfft_filter_run(get(), std::data(in), std::data(out), std::size(in)) != SPFFT_OK)
      fail_with(spfft_last_error());
  }

  void reset() { spfft_filter_reset(get()); }
  [[nodiscard]] std::string describe() const { return spfft_filter_describe(filter_.get()); }
  [[nodiscard]] spfft_filter* get() { return filter_.get(); }

 private:
  std::unique_ptr<spfft_filter, void (*)(spfft_filter*)> filter_{nullptr, spfft_filter_destroy};
};

}  // namespace jit_v1
}  // namespace spfft

#endif
