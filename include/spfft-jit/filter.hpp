// The streaming filter. Part of <spfft.hpp>.
#ifndef SPFFT_JIT_FILTER_HPP
#define SPFFT_JIT_FILTER_HPP

#include <iterator>
#include <memory>
#include <string>
#include <type_traits>
#include <utility>

#include "common.hpp"

namespace spfft {
inline namespace SPFFT_JIT_NAMESPACE {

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

}  // namespace SPFFT_JIT_NAMESPACE
}  // namespace spfft

#endif
