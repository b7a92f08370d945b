// Intel's Integrated Performance Primitives: lines, rows of them, and complex float images.
#include <bit>
#include <cstdlib>

#include "bench/peers.hpp"

namespace bench {
namespace {

constexpr int kUnscaled = 8;
constexpr int kFastest = 1;
constexpr std::uint64_t kAvx512Features = 0x0FF00000;  // ippCPUID_AVX512F to ippCPUID_AVX512VBMI

using Memory = std::shared_ptr<void>;

Memory allocate(int bytes) { return {std::aligned_alloc(64, bytes / 64 * 64 + 64), std::free}; }

struct Spec {
  Memory memory;
  void* start = nullptr;
  Memory buffer;
};

// IPP's FFT takes powers of two, by their logarithms, and its DFT any size.
enum class Family { Fft, Dft };

// `prefix` is as in "ippsFFT", and `type` as in "C_32fc".
template <class... Sizes>
std::optional<Spec> make_spec(void* library, const std::string& prefix, const std::string& type, Sizes... sizes) {
  int spec_bytes = 0;
  int setup_bytes = 0;
  int buffer_bytes = 0;
  if (symbol<int(Sizes..., int, int, int*, int*, int*)>(library, prefix + "GetSize_" + type)(
          sizes..., kUnscaled, kFastest, &spec_bytes, &setup_bytes, &buffer_bytes) != 0) {
    return std::nullopt;
  }
  Spec spec{allocate(spec_bytes), nullptr, allocate(buffer_bytes)};
  spec.start = spec.memory.get();
  const Memory setup = allocate(setup_bytes);
  const std::string init = prefix + "Init_" + type;
  const int status = prefix == "ippsFFT"
                         ? symbol<int(void**, Sizes..., int, int, void*, void*)>(library, init)(
                               &spec.start, sizes..., kUnscaled, kFastest, spec.memory.get(), setup.get())
                         : symbol<int(Sizes..., int, int, void*, void*)>(library, init)(sizes..., kUnscaled, kFastest,
                                                                                        spec.start, setup.get());
  return status == 0 ? std::optional(spec) : std::nullopt;
}

Run lines(void* library, const Job& job, const Arrays& arrays) {
  const spfft_dimension& axis = job.shape.axes[0];
  if (axis.in_stride != 1 || axis.out_stride != 1) return {};
  const bool real = job.has(SPFFT_REAL);
  const bool back = job.has(SPFFT_BACKWARD);
  const Family family = std::has_single_bit(axis.n) ? Family::Fft : Family::Dft;
  const std::string prefix = family == Family::Fft ? "ippsFFT" : "ippsDFT";
  const std::string number = std::string(job.has(SPFFT_DOUBLE) ? "64f" : "32f") + (real ? "" : "c");
  const std::optional<Spec> spec =
      make_spec(library, prefix, (real ? "R_" : "C_") + number,
                family == Family::Fft ? std::countr_zero(axis.n) : static_cast<int>(axis.n));
  if (!spec) return {};
  const std::string name = prefix + (back ? "Inv_" : "Fwd_") +
                           (!real  ? "CToC_"
                            : back ? "CCSToR_"
                                   : "RToCCS_") +
                           number;
  if (job.has(SPFFT_IN_PLACE) && family == Family::Fft && job.shape.batch.empty()) {
    return repeating(arrays, [spec = *spec, run = symbol<int(void*, void*, void*)>(library, name + "_I")](
                                 char* in, char*) { run(in, spec.start, spec.buffer.get()); });
  }
  auto* const run = symbol<int(void*, void*, void*, void*)>(library, name);
  if (job.shape.batch.empty())
    return repeating(arrays, [spec = *spec, run](char* in, char* out) { run(in, out, spec.start, spec.buffer.get()); });
  const spfft_dimension rows = job.shape.batch[0];
  const std::int64_t scalar = job.has(SPFFT_DOUBLE) ? 8 : 4;
  const std::int64_t in_step = rows.in_stride * scalar * (real && !back ? 1 : 2);
  const std::int64_t out_step = rows.out_stride * scalar * (real && back ? 1 : 2);
  return repeating(arrays, [=, spec = *spec](char* in, char* out) {
    for (std::size_t row = 0; row < rows.n; ++row, in += in_step, out += out_step)
      run(in, out, spec.start, spec.buffer.get());
  });
}

// Its real images have a packed spectrum, which is another job.
Run image(void* library, const Job& job, const Arrays& arrays) {
  if (job.has(SPFFT_REAL | SPFFT_DOUBLE | SPFFT_IN_PLACE) || !job.shape.batch.empty()) return {};
  struct Size {
    int width;
    int height;
  };
  const std::size_t height = job.shape.axes[0].n;
  const std::size_t width = job.shape.axes[1].n;
  const Family family = std::has_single_bit(width * height) ? Family::Fft : Family::Dft;
  const std::string prefix = family == Family::Fft ? "ippiFFT" : "ippiDFT";
  const std::optional<Spec> spec =
      family == Family::Fft
          ? make_spec(library, prefix, "C_32fc", std::countr_zero(width), std::countr_zero(height))
          : make_spec(library, prefix, "C_32fc", Size{static_cast<int>(width), static_cast<int>(height)});
  if (!spec) return {};
  auto* const run = symbol<int(void*, int, void*, int, void*, void*)>(
      library, prefix + (job.has(SPFFT_BACKWARD) ? "Inv" : "Fwd") + "_CToC_32fc_C1R");
  return repeating(arrays, [spec = *spec, run, pitch = static_cast<int>(8 * width)](char* in, char* out) {
    run(in, pitch, out, pitch, spec.start, spec.buffer.get());
  });
}

}  // namespace

std::optional<Library> ipp() {
  void* const core = open_installed("libippcore.so");
  void* const signals = open_installed("libipps.so");
  void* const images = open_installed("libippi.so");
  if (core == nullptr || signals == nullptr || images == nullptr) return std::nullopt;
  // Left alone, its dispatcher may keep an AMD processor from the widest code.
  std::uint64_t features = 0;
  symbol<int(std::uint64_t*, void*)>(core, "ippGetCpuFeatures")(&features, nullptr);
  // A race that stands in for a CPU without AVX-512 holds MKL back by this variable. IPP has none of its own.
  const char* const limit = std::getenv("MKL_ENABLE_INSTRUCTIONS");
  if (limit != nullptr && std::string_view(limit) == "AVX2") features &= ~kAvx512Features;
  symbol<int(std::uint64_t)>(core, "ippSetCpuFeatures")(features);
  return Library{"ipp", [=](const Job& job, const Arrays& arrays) -> Run {
                   const spfft::Descriptor& shape = job.shape;
                   if (!shape.kinds.empty() || shape.job != SPFFT_TRANSFORM || shape.threads > 1 ||
                       job.has(SPFFT_SPLIT) || shape.axes.size() > 2) {
                     return {};
                   }
                   return shape.axes.size() == 1 ? lines(signals, job, arrays) : image(images, job, arrays);
                 }};
}

}  // namespace bench
