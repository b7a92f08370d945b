// What a plan costs beside its transform: memory, a new kernel, and a budget's worth of time.
#include "bench/footprint.hpp"

#ifdef __GLIBC__
#include <malloc.h>
#endif
#include <spdlog/fmt/fmt.h>

#include <fstream>

#include "src/interfaces/tool/stopwatch.hpp"

namespace bench {
namespace {

void return_free_memory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

using spfft::tool::median;
using spfft::tool::nanoseconds_each;
using spfft::tool::nanoseconds_of;

double status_bytes(std::string_view field) {
  std::ifstream status("/proc/self/status");
  for (std::string line; std::getline(status, line);) {
    if (line.starts_with(field)) return 1024 * std::stod(line.substr(field.size()));
  }
  return NAN;
}

// How far the resident pages grow while `use` makes a plan and runs it once, which touches all of the workspace.
template <class Use>
double peak_bytes(Use use) {
  use();  // brings in the library's own pages
  spfft_cache_clear();
  return_free_memory();
  std::ofstream("/proc/self/clear_refs") << 5;  // resets the peak
  const double before = status_bytes("VmRSS:");
  const auto plan = use();
  return std::max(status_bytes("VmHWM:"), status_bytes("VmRSS:")) - before;
}

template <class Real>
double peak_arrays(std::size_t n, unsigned flags) {
  const std::size_t scalars = (flags & SPFFT_REAL) != 0 ? n + 2 : 2 * n;
  std::vector<Real> data(scalars);
  const double bytes = peak_bytes([&] {
    spfft::Plan<Real> plan(n, flags | SPFFT_ESTIMATE);
    plan.execute(data);
    return plan;
  });
  return bytes / static_cast<double>(scalars * sizeof(Real));
}

double peak_mib_of_backward_cube(std::size_t n) {
  const std::vector<double> spectrum(n * n * (n + 2));
  std::vector<double> signal(n * n * n);
  const double bytes = peak_bytes([&] {
    spfft::Plan<double> plan({{{n, 0, 0}, {n, 0, 0}, {n, 0, 0}}, SPFFT_REAL | SPFFT_BACKWARD | SPFFT_ESTIMATE});
    plan.execute(spectrum, signal);
    return plan;
  });
  return bytes / (1 << 20);
}

// Plans that are all kept need fresh pages; one that is destroyed leaves its own to the next.
enum class Plans { Destroyed, Kept };

// In convolutions, after the 20 microseconds that any plan may take.
double new_kernel_cost(std::size_t n, unsigned flags, Plans plans) {
  const spfft::Descriptor shape{{{n, 0, 0}}, flags};
  const auto cost = [&](auto kernel) {
    const spfft::Plan<float> first(shape, kernel);
    const auto in = kernel;
    auto out = kernel;
    std::vector<double> costs(21);
    std::vector<spfft::Plan<float>> kept;
    if (plans == Plans::Kept) return_free_memory();
    for (double& each : costs) {
      const double creating = nanoseconds_of([&] {
        kept.emplace_back(shape, kernel);
        if (plans == Plans::Destroyed) kept.clear();
      });
      each = (creating - 20e3) / nanoseconds_each([&] { first.execute(in, out); }, 1e5);
    }
    return std::max(median(costs), 0.0);
  };
  return (flags & SPFFT_REAL) != 0 ? cost(std::vector<float>(n, 1)) : cost(std::vector<std::complex<float>>(n, 1));
}

// An estimated plan is the filling of the tables, and little else.
double seconds_beyond_tables(std::size_t n, double budget) {
  const auto seconds = [&](unsigned flags) {
    spfft_wisdom_forget();
    return nanoseconds_of([&] {
             const spfft::Plan<float> plan({.axes = {{n, 0, 0}}, .flags = flags, .time_budget = budget});
           }) /
           1e9;
  };
  seconds(SPFFT_ESTIMATE);  // a virtual machine is slow to give pages for the first time
  const double measured = seconds(0);
  return std::max(measured - seconds(SPFFT_ESTIMATE), 0.0);
}

}  // namespace

void report_footprints(const Report& report) {
  for (const std::size_t n : {65536, 74752, 257 * 263, 1097728})
    report(fmt::format("peak of {}, arrays", n), peak_arrays<float>(n, 0), 3);
  for (const std::size_t n : {65536, 508000, 9 * 67 * 109, 12614400}) {
    report(fmt::format("peak of {} real, arrays", n), peak_arrays<double>(n, SPFFT_REAL), 3);
    report(fmt::format("peak of {} real back, arrays", n), peak_arrays<double>(n, SPFFT_REAL | SPFFT_BACKWARD), 3);
  }
  report("peak of 256^3 real back, MiB", peak_mib_of_backward_cube(256), 24);
  for (const std::size_t n : {64, 1024, 4096, 16384, 48000, 65536, 65537, 1 << 18, 1 << 20}) {
    report(fmt::format("new kernel of {}, convolutions", n), new_kernel_cost(n, 0, Plans::Destroyed), 5);
    report(fmt::format("new real kernel of {}", n), new_kernel_cost(n, SPFFT_REAL, Plans::Destroyed), 5);
  }
  for (const std::size_t n : {16384, 65536}) {
    report(fmt::format("new kernel of {}, all kept", n), new_kernel_cost(n, 0, Plans::Kept), 5);
    report(fmt::format("new real kernel of {}, all kept", n), new_kernel_cost(n, SPFFT_REAL, Plans::Kept), 5);
  }
  for (const auto& [n, budget] :
       {std::pair<std::size_t, double>{33554393, 4}, {1 << 24, 0.5}, {4194301, 0.5}, {1 << 22, 0.02}})
    report(fmt::format("{} beyond its tables, s", n), seconds_beyond_tables(n, budget), budget);
}

}  // namespace bench
