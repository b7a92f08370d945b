// Apple's vDSP, in the Accelerate framework: single lines, complex or real.
#include <algorithm>
#include <cstdlib>

#include "bench/peers.hpp"

namespace bench {
namespace {

using Length = unsigned long;
using Setup = std::shared_ptr<void>;

template <class Real>
class Vdsp {
 public:
  Vdsp(void* library, const Job& job)
      : library_(library),
        is_real_(job.has(SPFFT_REAL)),
        n_(job.points()),
        pairs_(is_real_ ? n_ / 2 : n_),
        direction_(job.has(SPFFT_BACKWARD) ? -1 : 1) {}

  [[nodiscard]] Run split(const Arrays& arrays) const {
    const Setup setup = split_setup();
    if (!setup) return {};
    return repeating(arrays, [setup, arrays, execute = split_execute()](char* in, char* out) {
      execute(setup.get(), in, arrays.in_imaginary, out, arrays.out_imaginary);
    });
  }

  // The interleaved functions came with macOS 12, and refuse some lengths that the split ones take.
  [[nodiscard]] Run interleaved(const Arrays& arrays) const {
    if (dlsym(library_, "vDSP_DFT_Interleaved_Execute") == nullptr) return through_split(arrays);
    void* const made =
        function<void*(void*, Length, int, bool)>("DFT_Interleaved_CreateSetup")(nullptr, pairs_, direction_, is_real_);
    if (made == nullptr) return through_split(arrays);
    const Setup setup(made, function<void(void*)>("DFT_Interleaved_DestroySetup"));
    return repeating(arrays, [setup, execute = function<void(void*, void*, void*)>("DFT_Interleaved_Execute")](
                                 char* in, char* out) { execute(setup.get(), in, out); });
  }

 private:
  struct Parts {
    Real* re;
    Real* im;
  };

  template <class Signature>
  [[nodiscard]] Signature* function(const std::string& name) const {
    return symbol<Signature>(library_, "vDSP_" + name + (sizeof(Real) == sizeof(double) ? "D" : ""));
  }

  [[nodiscard]] Setup split_setup() const {
    void* const made = function<void*(void*, Length, int)>(is_real_ ? "DFT_zrop_CreateSetup" : "DFT_zop_CreateSetup")(
        nullptr, n_, direction_);
    return made == nullptr ? nullptr : Setup(made, function<void(void*)>("DFT_DestroySetup"));
  }

  [[nodiscard]] auto split_execute() const { return function<void(void*, void*, void*, void*, void*)>("DFT_Execute"); }

  [[nodiscard]] Run through_split(const Arrays& arrays) const {
    const Setup setup = split_setup();
    if (!setup) return {};
    const std::size_t row = pairs_ / 16 * 16 + 16;
    const std::shared_ptr<Real> memory(static_cast<Real*>(std::aligned_alloc(64, 2 * row * sizeof(Real))), std::free);
    auto* const deinterleave = function<void(void*, long, const Parts*, long, Length)>("ctoz");
    auto* const interleave = function<void(const Parts*, long, void*, long, Length)>("ztoc");
    return repeating(arrays, [=, pairs = pairs_, execute = split_execute()](char* in, char* out) {
      const Parts parts{memory.get(), memory.get() + row};
      deinterleave(in, 2, &parts, 1, pairs);
      execute(setup.get(), parts.re, parts.im, parts.re, parts.im);
      interleave(&parts, 1, out, 2, pairs);
    });
  }

  void* library_;
  bool is_real_;
  Length n_;
  Length pairs_;
  int direction_;
};

template <class Real>
Run plan(void* library, const Job& job, const Arrays& arrays) {
  const Vdsp<Real> vdsp(library, job);
  return job.has(SPFFT_SPLIT) ? vdsp.split(arrays) : vdsp.interleaved(arrays);
}

// Its half spectrum has the last bin in place of the first one's imaginary part, and going forward it is doubled.
template <class Real>
void convert_bins(const Job& job, Real* bins) {
  const std::size_t n = job.points();
  if (job.has(SPFFT_BACKWARD)) {
    bins[1] = bins[n];
    return;
  }
  bins[n] = bins[1];
  bins[1] = bins[n + 1] = 0;
  std::for_each(bins, bins + n + 2, [](Real& part) { part /= 2; });
}

bool is_one_line(const Job& job) {
  const spfft::Descriptor& shape = job.shape;
  return shape.axes.size() == 1 && shape.batch.empty() && shape.kinds.empty() && shape.job == SPFFT_TRANSFORM &&
         shape.threads <= 1 && !(job.has(SPFFT_REAL) && (job.has(SPFFT_SPLIT) || job.points() % 2 == 1));
}

}  // namespace

std::optional<Library> vdsp() {
  const char* const chosen = std::getenv("SPFFT_VDSP");
  void* const library = dlopen(
      chosen != nullptr ? chosen : "/System/Library/Frameworks/Accelerate.framework/Accelerate", RTLD_NOW | RTLD_LOCAL);
  if (library == nullptr && chosen != nullptr) throw std::runtime_error(std::string("SPFFT_VDSP: ") + dlerror());
  if (library == nullptr) return std::nullopt;
  return Library{.name = "vdsp",
                 .plan = [library](const Job& job, const Arrays& arrays) -> Run {
                   if (!is_one_line(job)) return {};
                   return (job.has(SPFFT_DOUBLE) ? plan<double> : plan<float>)(library, job, arrays);
                 },
                 .convert_bins =
                     [](const Job& job, void* bins) {
                       job.has(SPFFT_DOUBLE) ? convert_bins(job, static_cast<double*>(bins))
                                             : convert_bins(job, static_cast<float*>(bins));
                     }};
}

}  // namespace bench
