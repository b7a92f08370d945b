// The streaming filter. Part of <spfft.hpp>.
#ifndef SPFFT_JIT_FILTER_HPP
#define SPFFT_JIT_FILTER_HPP

#include <iterator>
#include <memory>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "common.hpp"

namespace spfft {
inline namespace SPFFT_JIT_NAMESPACE {

/// The taps from one input of a filter to one output. They are of the samples' type, or real. A response only points to
/// its taps.
template <class Sample>
class Response {
  template <class Tap>
  using IfTap = std::enable_if_t<std::is_same_v<Tap, Sample> || std::is_same_v<Tap, RealOf<Sample>>, int>;
  template <class Range>
  using TapOf = std::remove_cv_t<std::remove_pointer_t<decltype(std::data(std::declval<const Range&>()))>>;

 public:
  /// Points to `count` taps. `stride` is the number of responses that lie interleaved.
  template <class Tap, IfTap<Tap> = 0>
  Response(std::size_t input, std::size_t output, const Tap* taps, std::size_t count, std::size_t stride = 1)
      : own_{taps, count, input, output, stride, flags_of<Tap>() & SPFFT_REAL} {}
  /// Points to a range of taps.
  template <class Taps, IfTap<TapOf<Taps>> = 0>
  Response(std::size_t input, std::size_t output, const Taps& taps)
      : Response(input, output, std::data(taps), std::size(taps)) {}

  /// Returns the response for the C interface.
  [[nodiscard]] const spfft_response& get() const { return own_; }

 private:
  spfft_response own_;
};

/// The options of a filter. Each field is that of spfft_filter_descriptor.
struct FilterOptions {
  std::size_t inputs = 1;
  std::size_t outputs = 1;
  std::size_t max_taps = 0;
  std::size_t block = 0;
  unsigned flags = 0;
};

struct TapsDeleter {
  void operator()(spfft_taps* taps) const { spfft_taps_destroy(taps); }
};
/// What Filter::prepare() makes, and Filter::hand_over() takes.
using PreparedTaps = std::unique_ptr<spfft_taps, TapsDeleter>;

/// A streaming filter with no delay. `Sample` is `float`, `double`, or a `std::complex` of either. One thread at a time
/// uses it, but any thread may prepare, hand over and collect taps.
template <class Sample>
class Filter {
  template <class Range>
  using IfReadable =
      std::enable_if_t<std::is_convertible_v<decltype(std::data(std::declval<const Range&>())), const Sample*>, int>;
  template <class Range>
  using IfWritable = std::enable_if_t<std::is_same_v<decltype(std::data(std::declval<Range&>())), Sample*>, int>;
  template <class Range>
  using IfTaps =
      std::enable_if_t<std::is_constructible_v<Response<Sample>, std::size_t, std::size_t, const Range&>, int>;

 public:
  /// A whole set of responses.
  using Responses = std::vector<Response<Sample>>;

  /// Makes a filter of one channel. `block` is the usual length of a run, or 0. `flags` are planning flags.
  template <class Taps, IfTaps<Taps> = 0>
  Filter(const Taps& taps, std::size_t block, unsigned flags = 0)
      : Filter(std::data(taps), std::size(taps), block, flags) {}
  /// Makes a filter of one channel, from a pointer to its taps.
  template <class Tap, class = decltype(Response<Sample>(0, 0, std::declval<const Tap*>(), 0))>
  Filter(const Tap* taps, std::size_t count, std::size_t block, unsigned flags) {
    filter_.reset(std::is_same_v<Tap, Sample> ? spfft_filter_create(taps, count, block, with_type(flags))
                                              : created({{0, 0, taps, count}}, {1, 1, 0, block, flags}));
    if (!filter_) fail_with(spfft_last_error());
  }

  /// Makes a filter with several channels, or whose taps may grow.
  Filter(const Responses& responses, const FilterOptions& options) {
    filter_.reset(created(responses, options));
    if (!filter_) fail_with(spfft_last_error());
  }

  /// Makes a copy in the same state, which goes on alone.
  Filter(const Filter& other) {
    filter_.reset(spfft_filter_copy(other.filter_.get()));
    if (!filter_) fail_with(spfft_last_error());
  }
  Filter(Filter&&) noexcept = default;
  Filter& operator=(const Filter& other) { return *this = Filter(other); }
  Filter& operator=(Filter&&) noexcept = default;
  ~Filter() = default;

  /// Filters `count` samples of each channel, interleaved. `in` may be `out`.
  void run(const Sample* in, Sample* out, std::size_t count) { check(spfft_filter_run(get(), in, out, count)); }
  /// Filters `count` samples of each channel, with an array for each.
  void run(const Sample* const* in, Sample* const* out, std::size_t count) {
    check(spfft_filter_run_planar(get(), reinterpret_cast<const void* const*>(in), reinterpret_cast<void* const*>(out),
                                  count));
  }
  /// Filters all the samples of a range, interleaved. One range may be both input and output.
  template <class In, class Out, IfReadable<In> = 0, IfWritable<Out> = 0>
  void run(const In& in, Out&& out) {
    const spfft_filter_facts own = facts();
    const std::size_t count = std::size(in) / own.inputs;
    if (std::size(in) != count * own.inputs || std::size(out) != count * own.outputs) {
      fail_with("the output holds " + std::to_string(std::size(out)) + " samples, but the input " +
                std::to_string(std::size(in)) + ", with " + std::to_string(own.inputs) + " in and " +
                std::to_string(own.outputs) + " out at a time");
    }
    run(std::data(in), std::data(out), count);
  }

  /// Prepares new taps while another thread runs the filter. See spfft_filter_prepare().
  [[nodiscard]] PreparedTaps prepare(const Responses& responses) {
    PreparedTaps taps(spfft_filter_prepare(get(), listed(responses).data(), responses.size()));
    if (!taps) fail_with(spfft_last_error());
    return taps;
  }
  /// Prepares new taps for a filter of one channel.
  template <class Taps, IfTaps<Taps> = 0>
  [[nodiscard]] PreparedTaps prepare(const Taps& taps) {
    return prepare(Responses{{0, 0, taps}});
  }
  /// Starts a fade to prepared taps. See spfft_filter_hand_over().
  void hand_over(PreparedTaps&& taps, std::size_t fade) {
    check(spfft_filter_hand_over(get(), taps.get(), fade));
    static_cast<void>(taps.release());
  }
  /// Frees the taps that no longer play.
  void collect() { check(spfft_filter_collect(get())); }

  /// Changes the taps, with a fade that starts at the very next sample. Call it on the thread that runs the filter. It
  /// allocates.
  template <class Taps = Responses>
  void set_taps(const Taps& taps, std::size_t fade = 0) {
    hand_over(prepare(taps), fade);
    check(spfft_filter_catch_up(get()));
  }

  /// Forgets all that has come in, and goes straight to the latest taps.
  void reset() { spfft_filter_reset(get()); }
  /// Returns the samples until the latest taps play alone.
  [[nodiscard]] std::size_t fade_left() { return spfft_filter_fade_left(get()); }
  /// Returns what was fixed when the filter was made.
  [[nodiscard]] spfft_filter_facts facts() const {
    spfft_filter_facts own{};
    own.size = sizeof own;
    check(spfft_filter_read_facts(filter_.get(), &own));
    return own;
  }
  /// Returns the line of spfft_filter_describe().
  [[nodiscard]] std::string describe() const { return spfft_filter_describe(filter_.get()); }
  /// Returns the filter for the C interface. This object still owns it.
  [[nodiscard]] spfft_filter* get() { return filter_.get(); }

 private:
  static void check(spfft_status status) {
    if (status != SPFFT_OK) fail_with(spfft_last_error());
  }

  static unsigned with_type(unsigned flags) {
    if ((flags & (SPFFT_REAL | SPFFT_DOUBLE) & ~flags_of<Sample>()) != 0)
      fail_with("the flags contradict the filter's type of sample");
    return flags | flags_of<Sample>();
  }

  static std::vector<spfft_response> listed(const Responses& responses) {
    std::vector<spfft_response> list;
    list.reserve(responses.size());
    for (const Response<Sample>& response : responses) list.push_back(response.get());
    return list;
  }

  static spfft_filter* created(const Responses& responses, const FilterOptions& options) {
    const std::vector<spfft_response> list = listed(responses);
    spfft_filter_descriptor descriptor{};
    descriptor.size = sizeof descriptor;
    descriptor.flags = with_type(options.flags);
    descriptor.inputs = options.inputs;
    descriptor.outputs = options.outputs;
    descriptor.responses = list.data();
    descriptor.response_count = list.size();
    descriptor.max_taps = options.max_taps;
    descriptor.block = options.block;
    return spfft_filter_create_from(&descriptor);
  }

  std::unique_ptr<spfft_filter, void (*)(spfft_filter*)> filter_{nullptr, spfft_filter_destroy};
};

}  // namespace SPFFT_JIT_NAMESPACE
}  // namespace spfft

#endif
