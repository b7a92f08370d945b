// The short-time transform, and its inverse. Part of <spfft.hpp>.
#ifndef SPFFT_JIT_SHORT_TIME_HPP
#define SPFFT_JIT_SHORT_TIME_HPP

#include <array>
#include <complex>
#include <cstdint>
#include <iterator>
#include <memory>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "common.hpp"

namespace spfft {
inline namespace SPFFT_JIT_NAMESPACE {

/// The options of a short-time transform. Each field is that of spfft_stft_descriptor, as a value. If there is a
/// window, a frame is as long as the window.
template <class Real>
struct ShortTimeOptions {
  std::vector<Real> window{};
  std::size_t hop = 0;
  std::size_t n = 0;
  std::size_t length = 0;
  spfft_centering centering = SPFFT_UNCENTERED;
  spfft_detrend detrend = SPFFT_KEEP_MEAN;
  std::size_t channels = 1;  ///< The channels that are interleaved in the signal.
  std::size_t channel = 0;   ///< The one to take.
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
  unsigned flags = 0;  ///< Planning flags.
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

/// A short-time transform from ranges of `In` to ranges of `Out`. Use it through ShortTime and InverseShortTime.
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
  /// Plans the transform.
  explicit ShortTimeJob(const ShortTimeOptions<Real>& options) : stft_(created(options), spfft_stft_destroy) {
    if (!stft_) fail_with(spfft_last_error());
    (kIsForward ? in_ : out_) = Unit{options.channels, options.channel};
    (kIsForward ? out_ : in_) = Unit{bins(), 0};
  }

  /// Returns the result of a whole signal. Many threads may call it at once.
  template <class Range, IfReadable<Range> = 0>
  [[nodiscard]] std::vector<Out> operator()(const Range& in) const {
    std::vector<Out> out(run_size(std::size(in)));
    run(in, out);
    return out;
  }
  /// Transforms a whole signal, and fills `out`. That usually has run_size() elements; see spfft_stft_run() for other
  /// sizes. Many threads may call it at once.
  template <class Range, class Result, IfReadable<Range> = 0, IfWritable<Result> = 0>
  void run(const Range& in, Result&& out) const {
    check(spfft_stft_run(get(), in_.start(in), in_.count(std::size(in)), out_.start(out), out_.count(std::size(out))));
  }

  /// Takes in the next piece of a live signal, and returns how many frames, or samples, it wrote. `out` needs at least
  /// push_size() elements.
  template <class Range, class Result, IfReadable<Range> = 0, IfWritable<Result> = 0>
  std::size_t push(const Range& in, Result&& out) {
    std::size_t written = 0;
    check(spfft_stft_push(stft_.get(), in_.start(in), in_.count(std::size(in)), out_.start(out),
                          out_.count(std::size(out)), &written));
    return written;
  }
  /// Ends the live signal, and fills `out`. That usually has finish_size() elements.
  template <class Result, IfWritable<Result> = 0>
  void finish(Result&& out) {
    check(spfft_stft_finish(stft_.get(), out_.start(out), out_.count(std::size(out))));
  }
  /// Drops the live signal.
  void reset() { check(spfft_stft_finish(stft_.get(), nullptr, 0)); }

  /// Returns the elements that a whole input of `in_size` elements gives.
  [[nodiscard]] std::size_t run_size(std::size_t in_size) const {
    return spfft_stft_run_count(get(), in_.count(in_size)) * out_.elements;
  }
  /// Returns the elements that the next push() of `in_size` elements will write.
  [[nodiscard]] std::size_t push_size(std::size_t in_size) const {
    return spfft_stft_push_count(get(), in_.count(in_size)) * out_.elements;
  }
  /// Returns the elements that the live signal has left to write.
  [[nodiscard]] std::size_t finish_size() const { return spfft_stft_finish_count(get()) * out_.elements; }

  /// Returns the bins, or bands, of one frame.
  [[nodiscard]] std::size_t bins() const { return spfft_stft_bins(get()); }
  /// Returns the line of spfft_stft_describe().
  [[nodiscard]] std::string describe() const { return spfft_stft_describe(get()); }
  /// Returns the object for the C interface. This one still owns it.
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

/// Makes spectrograms, mel spectra and power spectral densities. It has the members of ShortTimeJob.
///
/// `Sample` is `int8_t`, `uint8_t`, `int16_t`, `int32_t`, `float` or `double`; or two of one of those, as a
/// `std::complex` or a `std::array`.
template <class Sample, spfft_output kOutput = SPFFT_SPECTRUM, class Real = typename SampleTraits<Sample>::Real>
using ShortTime = ShortTimeJob<Sample, std::conditional_t<kOutput == SPFFT_SPECTRUM, std::complex<Real>, Real>, Real,
                               kOutput, Directions::Forward>;

/// Turns the spectra of a ShortTime with the same options back into the signal.
template <class Sample, class Real = typename SampleTraits<Sample>::Real>
using InverseShortTime = ShortTimeJob<std::complex<Real>, Sample, Real, SPFFT_SPECTRUM, Directions::Backward>;

}  // namespace SPFFT_JIT_NAMESPACE
}  // namespace spfft

#endif
