#include <array>
#include <filesystem>
#include <utility>

#include "bench/peers.hpp"
#include "src/interfaces/tool/stopwatch.hpp"

namespace bench {
namespace {

constexpr unsigned kMeasure = 0;
constexpr unsigned kPatient = 32;
constexpr unsigned kEstimate = 64;
constexpr unsigned kNoSimd = 1U << 17U;
constexpr std::size_t kLargestPatient = 4096;

using Dimensions = std::vector<spfft_dimension>;  // laid out like FFTW's iodim64
using Plan = std::shared_ptr<void>;

template <class Real>
class Fftw {
 public:
  explicit Fftw(const std::string& folder) : is_fftw_(folder != SPFFT_DROP_IN "/") {
    const std::string stem = folder + (sizeof(Real) == 4 ? "libfftw3f" : "libfftw3");
    // Two builds with one SONAME share this process, so each must bind to itself.
    core_ = dlopen((stem + ".so.3").c_str(), kSelfContained);
    if (core_ != nullptr && folder.starts_with(peers_folder()))
      threads_ = dlopen((stem + "_threads.so.3").c_str(), kSelfContained);
    if (threads_ != nullptr) symbol<int()>(threads_, prefix_ + "init_threads")();
  }

  [[nodiscard]] bool is_present() const { return core_ != nullptr; }

  [[nodiscard]] Run plan(const Job& job, const Arrays& arrays, const std::string& name) const {
    if (threads_ == nullptr && job.shape.threads > 1) return {};
    if (threads_ != nullptr)
      symbol<void(int)>(threads_, prefix_ + "plan_with_nthreads")(static_cast<int>(job.shape.threads));
    // FFTW's wisdom does not tell arrays in one cache line from arrays across two, though its best plans may.
    const bool keeps_wisdom = !job.has(SPFFT_QUICK) && is_fftw_;
    const std::string wisdom = !keeps_wisdom ? ""
                                             : peers_folder() + "/" + name + "-" + prefix_ + "wisdom" +
                                                   (job.setting.offset % 32 == 0 ? "" : "-unaligned") +
                                                   (job.shape.isa == "portable" ? "-scalar" : "");
    if (std::exchange(has_wisdom_, keeps_wisdom)) call<void>("forget_wisdom");
    if (keeps_wisdom) call<int>("import_wisdom_from_filename", wisdom.c_str());
    const Plan first = transform(job, arrays);
    Run run = job.shape.job == SPFFT_CONVOLVE ? convolution(job, arrays, first) : running(job, arrays, first);
    if (keeps_wisdom) call<int>("export_wisdom_to_filename", wisdom.c_str());
    return first ? run : Run{};
  }

  void forget() const { call<void>("forget_wisdom"); }

  [[nodiscard]] Run planning_loop() const {
    const std::shared_ptr<Real> memory(static_cast<Real*>(std::calloc(32, sizeof(Real))), std::free);
    auto* const plan = symbol<void*(int, void*, void*, int, unsigned)>(core_, prefix_ + "plan_dft_1d");
    auto* const execute = symbol<void(void*)>(core_, prefix_ + "execute");
    auto* const destroy = symbol<void(void*)>(core_, prefix_ + "destroy_plan");
    call<void>("forget_wisdom");
    return repeating({memory.get(), memory.get() + 16}, [=, owner = memory](char* in, char* out) {
      void* const made = plan(8, in, out, -1, kEstimate);
      execute(made);
      destroy(made);
    });
  }

  [[nodiscard]] double planning_ms(int n) const {
    auto* const memory = static_cast<Real*>(call<void*>("malloc", 4 * sizeof(Real) * n));
    call<void>("forget_wisdom");
    const double ns = spfft::tool::nanoseconds_of(
        [&] { owned(call<void*>("plan_dft_1d", n, memory, memory + 2 * std::ptrdiff_t{n}, -1, kMeasure)); });
    call<void>("free", memory);
    return ns / 1e6;
  }

 private:
  template <class Result, class... Arguments>
  Result call(const std::string& name, Arguments... arguments) const {
    return symbol<Result(Arguments...)>(core_, prefix_ + name)(arguments...);
  }

  Plan owned(void* plan) const { return {plan, symbol<void(void*)>(core_, prefix_ + "destroy_plan")}; }

  [[nodiscard]] Plan transform(const Job& job, const Arrays& arrays) const {
    const unsigned effort = job.has(SPFFT_QUICK)                          ? kEstimate
                            : job.points() <= kLargestPatient && is_fftw_ ? kPatient
                                                                          : kMeasure;
    const auto guru = [&](const std::string& kind, auto... rest) {
      const Dimensions& axes = job.shape.axes;
      return owned(call<void*>("plan_guru64_" + kind, static_cast<int>(axes.size()), axes.data(),
                               static_cast<int>(job.shape.batch.size()), job.shape.batch.data(), rest...,
                               effort | (job.shape.isa == "portable" ? kNoSimd : 0)));
    };
    if (!job.shape.kinds.empty()) {
      constexpr std::array kFftwKinds{3, 5, 4, 6, 7, 9, 8, 10, 0, 1, 2};
      const std::vector<int> kinds(job.shape.kinds.size(), kFftwKinds[job.shape.kinds[0] - SPFFT_DCT1]);
      return guru("r2r", arrays.in, arrays.out, kinds.data());
    }
    if (job.has(SPFFT_REAL)) return guru(job.has(SPFFT_BACKWARD) ? "dft_c2r" : "dft_r2c", arrays.in, arrays.out);
    if (job.has(SPFFT_SPLIT))
      return guru("split_dft", arrays.in, arrays.in_imaginary, arrays.out, arrays.out_imaginary);
    return guru("dft", arrays.in, arrays.out, job.has(SPFFT_BACKWARD) ? 1 : -1);
  }

  [[nodiscard]] Run running(const Job& job, const Arrays& arrays, const Plan& plan) const {
    if (arrays.tour == nullptr) {
      return repeating(arrays, [plan, execute = symbol<void(void*)>(core_, prefix_ + "execute")](char*, char*) {
        execute(plan.get());
      });
    }
    const std::string kind = !job.has(SPFFT_REAL) ? "" : job.has(SPFFT_BACKWARD) ? "_c2r" : "_r2c";
    return repeating(arrays, [plan, execute = symbol<void(void*, void*, void*)>(core_, prefix_ + "execute_dft" + kind)](
                                 char* in, char* out) { execute(plan.get(), in, out); });
  }

  // Both transforms are out of place, FFTW's fastest way, and the product is vectorised for this CPU.
  [[nodiscard]] Run convolution(Job job, const Arrays& arrays, const Plan& of_input) const {
    using Number = std::complex<Real>;
    const std::size_t n = job.points();
    const std::shared_ptr<Number> memory(static_cast<Number*>(std::aligned_alloc(64, 2 * n * sizeof(Number))),
                                         std::free);
    const Plan forward = transform(job, {arrays.in, memory.get()});
    job.shape.flags |= SPFFT_BACKWARD;
    const Plan backward = transform(job, {memory.get(), arrays.out});
    call<void>("execute_dft", of_input.get(), arrays.kernel, memory.get() + n);
    for (std::size_t at = n; at < 2 * n; ++at) memory.get()[at] /= static_cast<Real>(n);
    return repeating(arrays, [=, execute = symbol<void(void*)>(core_, prefix_ + "execute")](char*, char*) {
      execute(forward.get());
      Number* __restrict const bins = memory.get();
      const Number* __restrict const kernel = memory.get() + n;
      for (std::size_t at = 0; at < n; ++at) bins[at] *= kernel[at];
      execute(backward.get());
    });
  }

  std::string prefix_ = sizeof(Real) == 4 ? "fftwf_" : "fftw_";
  bool is_fftw_;  // rather than our drop-in, which plans as our library does by default
  mutable bool has_wisdom_ = false;
  void* core_ = nullptr;
  void* threads_ = nullptr;
};

std::optional<Library> fftw(const std::string& name, const std::string& folder) {
  const Fftw<float> single(folder);
  const Fftw<double> wide(folder);
  if (!single.is_present() || !wide.is_present()) return std::nullopt;
  std::filesystem::create_directories(peers_folder());
  return Library{name,
                 [=](const Job& job, const Arrays& arrays) {
                   return job.has(SPFFT_DOUBLE) ? wide.plan(job, arrays, name) : single.plan(job, arrays, name);
                 },
                 [=] {
                   single.forget();
                   wide.forget();
                 }};
}

}  // namespace

std::optional<Library> tuned_fftw() { return fftw("fftw", peers_folder() + "/fftw/lib/"); }
std::optional<Library> debian_fftw() { return fftw("debian-fftw", SPFFT_SYSTEM_LIBRARIES "/"); }
std::optional<Library> drop_in() { return fftw("spfft", SPFFT_DROP_IN "/"); }

std::optional<Run> fftw_planning_loop(const std::string& folder) {
  const Fftw<double> wide(folder);
  return wide.is_present() ? std::optional(wide.planning_loop()) : std::nullopt;
}

std::optional<double> fftw_planning_ms(const std::string& folder, int n) {
  const Fftw<float> single(folder);
  return single.is_present() ? std::optional(single.planning_ms(n)) : std::nullopt;
}

}  // namespace bench
