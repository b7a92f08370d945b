// spfft for C++17 and later: plans that own themselves, know their precision and check array lengths.
// MIT licence. The contract is that of <spfft.h>; failures throw spfft::Error.
//
//   spfft::Plan<float> plan(1024);
//   plan.execute(in, out);  // any contiguous ranges of std::complex<float>
#ifndef SPFFT_JIT_HPP
#define SPFFT_JIT_HPP

#include <spfft.h>

#include <complex>
#include <iterator>
#include <memory>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace spfft {
inline namespace jit_v1 {

class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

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

// A range must cover all that the plan touches. With negative strides, it starts at the lowest address.
template <class Real>
class Plan {
  static_assert(std::is_same_v<Real, float> || std::is_same_v<Real, double>, "spfft computes in float or double");

 public:
  explicit Plan(std::size_t n, unsigned flags = 0) : Plan(Descriptor{{{n, 0, 0}}, flags}) {}
  explicit Plan(const Descriptor& descriptor) { create(descriptor, nullptr); }

  // A convolution, unless the descriptor's job is SPFFT_CORRELATE.
  template <class Range, class = decltype(std::data(std::declval<const Range&>()))>
  Plan(Descriptor descriptor, const Range& kernel) {
    if (descriptor.job == SPFFT_TRANSFORM) descriptor.job = SPFFT_CONVOLVE;
    const bool real = (descriptor.flags & SPFFT_REAL) != 0;
    if (descriptor.axes.size() == 1 &&
        (std::size(kernel) != descriptor.axes[0].n || scalars_in(std::data(kernel)) != (real ? 1 : 2))) {
      throw Error("the kernel must hold " + std::to_string(descriptor.axes[0].n) +
                  (real ? " reals" : " complex numbers"));
    }
    create(descriptor, std::data(kernel));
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
  static constexpr std::size_t scalars_in(const Real* /*element*/) { return 1; }
  static constexpr std::size_t scalars_in(const std::complex<Real>* /*element*/) { return 2; }

  static void check(spfft_status status) {
    if (status != SPFFT_OK) throw Error(spfft_last_error());
  }

  static spfft_extent joined(spfft_extent a, spfft_extent b) {
    const std::size_t before = a.before > b.before ? a.before : b.before;
    const std::size_t after = a.scalars - a.before > b.scalars - b.before ? a.scalars - a.before : b.scalars - b.before;
    return {before, before + after};
  }

  template <class Range>
  static auto start(Range& range, spfft_extent extent, const char* name) {
    const std::size_t unit = scalars_in(std::data(range));
    if (std::size(range) * unit < extent.scalars) {
      throw Error(std::string("the ") + name + " holds " + std::to_string(std::size(range)) +
                  " elements, but the plan needs " + std::to_string((extent.scalars + unit - 1) / unit));
    }
    using Scalar =
        std::conditional_t<std::is_const_v<std::remove_pointer_t<decltype(std::data(range))>>, const Real, Real>;
    return reinterpret_cast<Scalar*>(std::data(range)) + extent.before;
  }

  void create(const Descriptor& given, const void* kernel) {
    if (std::is_same_v<Real, float> && (given.flags & SPFFT_DOUBLE) != 0)
      throw Error("SPFFT_DOUBLE needs Plan<double>");
    if (!given.kinds.empty() && given.kinds.size() != given.axes.size())
      throw Error("give one kind for each axis, or none");
    const spfft_descriptor descriptor{
        sizeof descriptor,     given.flags | (std::is_same_v<Real, double> ? SPFFT_DOUBLE : 0U),
        given.context,         given.axes.size(),
        given.axes.data(),     given.isa.c_str(),
        given.path.c_str(),    given.batch.size(),
        given.batch.data(),    given.kinds.empty() ? nullptr : given.kinds.data(),
        given.time_budget,     given.wisdom_file.c_str(),
        given.symbols.c_str(), given.job,
        given.threads,         given.parallel_for,
        given.parallel_user,   kernel};
    plan_.reset(spfft_create_from(&descriptor));
    if (!plan_) throw Error(spfft_last_error());
    check(spfft_array_extents(get(), &input_, &output_));
    const bool halved = (given.flags & SPFFT_REAL) != 0 && given.kinds.empty() && given.job == SPFFT_TRANSFORM;
    if (!given.axes.empty()) bins_ = halved ? given.axes.back().n / 2 + 1 : given.axes.back().n;
  }

  std::unique_ptr<spfft_plan, void (*)(spfft_plan*)> plan_{nullptr, spfft_destroy};
  spfft_extent input_{};
  spfft_extent output_{};
  std::size_t bins_ = 1;
};

}  // namespace jit_v1
}  // namespace spfft

#endif
