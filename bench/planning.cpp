#include <spdlog/fmt/fmt.h>

#include <fstream>

#include "bench/footprint.hpp"
#include "bench/peers.hpp"
#include "bench/race.hpp"
#include "src/interfaces/tool/stopwatch.hpp"

namespace bench {
namespace {

using spfft::tool::median;
using spfft::tool::nanoseconds_of;

enum class Forget { Nothing, Cache, CacheAndWisdom };

double one_create_ms(const Build& build, std::size_t n, unsigned flags, Forget forget) {
  if (forget != Forget::Nothing) SPFFT_OF(build, spfft_cache_clear)();
  if (forget == Forget::CacheAndWisdom) SPFFT_OF(build, spfft_wisdom_forget)();
  auto* const create = SPFFT_OF(build, spfft_create);
  auto* const destroy = SPFFT_OF(build, spfft_destroy);
  return nanoseconds_of([&] { destroy(create(n, flags)); }) / 1e6;
}

double create_ms(std::size_t n, unsigned flags, Forget forget) {
  const spfft::Plan<float> first(n, flags);
  std::vector<double> times(5);
  for (double& time : times) time = one_create_ms(Build(), n, flags, forget);
  return median(times);
}

// Generated code is in the mappings that are executable and have no name.
std::size_t code_bytes() {
  std::size_t total = 0;
  std::ifstream maps("/proc/self/maps");
  for (std::string line; std::getline(maps, line);) {
    if (line.find(" r-xp ") == std::string::npos || line.find_first_of("/[") != std::string::npos) continue;
    total += std::stoul(line.substr(line.find('-') + 1), nullptr, 16) - std::stoul(line, nullptr, 16);
  }
  return total;
}

// Tables and workspace, in arrays.
double held_memory(std::size_t n) {
  spfft_cache_clear();
  const std::size_t code_before = code_bytes();
  const spfft::Plan<float> plan(n);
  spfft_cache_statistics statistics{.size = sizeof statistics};
  spfft_cache_read(&statistics);
  return static_cast<double>(statistics.live_bytes + plan.workspace_size() - (code_bytes() - code_before)) /
         static_cast<double>(n * sizeof(std::complex<float>));
}

void add_row(Json& rows, const std::string& name, double value, double target, std::optional<double> peer) {
  fmt::print("{:<36} {:10.3f}  at most {:<8.4g}{}{}\n", name, value, target,
             peer ? fmt::format(" FFTW_MEASURE {:.0f}", *peer) : "", value > target ? "  MISSED" : "");
  rows.push_back({{"name", name}, {"value", value}, {"target", target}, {"fftw", peer ? Json(*peer) : Json()}});
}

}  // namespace

Json footprints() {
  Json rows;
  report_footprints(
      [&](const std::string& name, double value, double target) { add_row(rows, name, value, target, {}); });
  return rows;
}

Json planning() {
  Json rows;
  const auto report = [&](const std::string& name, double value, double target, std::optional<double> peer = {}) {
    add_row(rows, name, value, target, peer);
  };
  for (const auto& [power, target] : {std::pair{10, 20.0}, {16, 150.0}, {20, 600.0}}) {
    report(fmt::format("cold 2^{}, ms", power), create_ms(std::size_t{1} << power, 0, Forget::CacheAndWisdom), target,
           fftw_planning_ms(peers_folder() + "/fftw/lib/", 1 << power));
  }
  report("cold 2^10 estimated, ms", create_ms(1024, SPFFT_ESTIMATE, Forget::CacheAndWisdom), 2);
  report("cached 2^10, us", 1000 * create_ms(1024, 0, Forget::Nothing), 20);
  report("2^16 from wisdom, ms", create_ms(65536, 0, Forget::Cache), 15);
  for (const std::size_t n : {1000, 1009, 5040, 10007, 44100, 65537, 720720}) {
    const std::size_t nearest = std::size_t{1} << std::lround(std::log2(n));
    report(fmt::format("cold {}, times cold {}", n, nearest),
           create_ms(n, 0, Forget::CacheAndWisdom) / create_ms(nearest, 0, Forget::CacheAndWisdom), 3);
  }
  for (const int power : {12, 14, 16, 18, 20})
    report(fmt::format("memory of 2^{} less code, arrays", power), held_memory(std::size_t{1} << power), 2.5);
  return rows;
}

Json planning_against(const Build& other) {
  Json rows;
  double logarithms = 0;
  const auto race = [&](const char* how, std::size_t n, unsigned flags, Forget forget) {
    std::array<std::vector<double>, 2> times;
    for (int round = 0; round < (flags == 0 && forget == Forget::CacheAndWisdom ? 5 : 41); ++round) {
      times[0].push_back(one_create_ms(Build(), n, flags, forget));
      times[1].push_back(one_create_ms(other, n, flags, forget));
    }
    const double ratio = median(times[1]) / median(times[0]);
    fmt::print("{:<12} {:8} {:10.4f} ms {:6.2f}\n", how, n, median(times[0]), ratio);
    rows.push_back({{"name", fmt::format("{} {}", how, n)}, {"ms", median(times[0])}, {"ratio", ratio}});
    logarithms += std::log(ratio);
  };
  for (const std::size_t n : {16, 1000, 1009, 1024, 44100, 65536, 65537, 1 << 20}) {
    race("measured", n, 0, Forget::CacheAndWisdom);
    race("from wisdom", n, 0, Forget::Cache);
    race("estimated", n, SPFFT_ESTIMATE, Forget::Cache);
    race("quick", n, SPFFT_QUICK, Forget::Cache);
  }
  race("cached", 1024, 0, Forget::Nothing);
  fmt::print("geometric mean {:.2f}x\n", std::exp(logarithms / static_cast<double>(rows.size())));
  return rows;
}

}  // namespace bench
