// Linear convolution, and products with a spectrum. Part of <spfft.hpp>.
#ifndef SPFFT_JIT_OPERATORS_HPP
#define SPFFT_JIT_OPERATORS_HPP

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

/// The options of a Convolver or a Multiplier. Each field is that of spfft_descriptor.
struct JobOptions {
  unsigned flags = 0;  ///< Planning flags.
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

/// The shape of a convolution. Each field is that of spfft_convolver_descriptor. An axis of a dense array is `{n,
/// kernel_n}`.
struct ConvolverShape {
  std::vector<spfft_convolver_dimension> axes;
  spfft_mode mode = SPFFT_FULL;
  spfft_job job = SPFFT_CONVOLVE;
  std::vector<spfft_convolver_dimension> batch{};
  std::vector<std::size_t> tile{};
};

/// A linear convolution or correlation, in any rank. `Sample` is `float`, `double`, or a `std::complex` of either. With
/// negative strides, a range starts at the lowest address.
template <class Sample>
class Convolver {
  using Array = JobArray<Sample>;

 public:
  /// Plans the convolution, and keeps the kernel's spectrum.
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

  /// Returns the convolution of `in`.
  template <class In, typename Array::template IfReadable<In> = 0>
  [[nodiscard]] std::vector<Sample> operator()(const In& in) const {
    std::vector<Sample> out(output_size());
    run(in, out);
    return out;
  }

  /// Convolves `in` into `out`, which must not overlap.
  template <class In, class Out, typename Array::template IfReadable<In> = 0,
            typename Array::template IfWritable<Out> = 0>
  void run(const In& in, Out&& out) const {
    if (spfft_convolver_run(get(), in_.start(in, "input"), out_.start(out, "output")) != SPFFT_OK)
      fail_with(spfft_last_error());
  }

  /// Replaces the kernel with another of its shape, with no new planning.
  template <class Kernel, typename Array::template IfReadable<Kernel> = 0>
  void set_kernel(const Kernel& kernel) {
    if (spfft_convolver_set_kernel(convolver_.get(), kernel_.start(kernel, "kernel")) != SPFFT_OK)
      fail_with(spfft_last_error());
  }

  /// Returns the elements that the output covers.
  [[nodiscard]] std::size_t output_size() const { return out_.size(); }
  /// Returns the line of spfft_convolver_describe().
  [[nodiscard]] std::string describe() const { return spfft_convolver_describe(get()); }
  /// Returns the convolver for the C interface. This object still owns it.
  [[nodiscard]] const spfft_convolver* get() const { return convolver_.get(); }

 private:
  std::unique_ptr<spfft_convolver, void (*)(spfft_convolver*)> convolver_{nullptr, spfft_convolver_destroy};
  Array in_;
  Array kernel_;
  Array out_;
};

/// The shape of a Multiplier. Each field is that of spfft_multiplier_descriptor. An axis of a dense array is `{n}`.
struct MultiplierShape {
  std::vector<spfft_multiplier_dimension> axes;
  std::vector<spfft_multiplier_dimension> batch{};
};

/// Transforms an array, multiplies its spectrum by an array of `Factor`s, and transforms it back. For real samples, the
/// factors cover half of the spectrum.
template <class Sample, class Factor = std::complex<RealOf<Sample>>>
class Multiplier {
  static_assert(std::is_same_v<RealOf<Sample>, RealOf<Factor>>, "samples and factors have one precision");
  using Array = JobArray<Sample>;

 public:
  /// Plans the job. Name the type of `shape`, as in `MultiplierShape{{{n}, {n}}}`: GCC finds bare braces ambiguous.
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

  /// Runs the job. One range may be both input and output.
  template <class In, class Factors, class Out, typename Array::template IfReadable<In> = 0,
            typename JobArray<Factor>::template IfReadable<Factors> = 0, typename Array::template IfWritable<Out> = 0>
  void run(const In& in, const Factors& factors, Out&& out) const {
    if (spfft_multiplier_run(get(), in_.start(in, "input"), factors_.start(factors, "factors"),
                             out_.start(out, "output")) != SPFFT_OK)
      fail_with(spfft_last_error());
  }

  /// Returns the line of spfft_multiplier_describe().
  [[nodiscard]] std::string describe() const { return spfft_multiplier_describe(get()); }
  /// Returns the multiplier for the C interface. This object still owns it.
  [[nodiscard]] const spfft_multiplier* get() const { return multiplier_.get(); }

 private:
  std::unique_ptr<spfft_multiplier, void (*)(spfft_multiplier*)> multiplier_{nullptr, spfft_multiplier_destroy};
  Array in_;
  JobArray<Factor> factors_;
  Array out_;
};

}  // namespace SPFFT_JIT_NAMESPACE
}  // namespace spfft

#endif
