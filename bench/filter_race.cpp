// Races the streaming filter against zita-convolver, on whichever FFTW the dynamic linker gives that. See
// docs/benchmarks.md.
#include <dlfcn.h>
#include <spdlog/fmt/fmt.h>
#include <unistd.h>
#include <zita-convolver.h>

#include <cmath>
#include <ctime>
#include <functional>
#include <numeric>
#include <random>
#include <spfft.hpp>

#include "src/interfaces/tool/stopwatch.hpp"

namespace {

using spfft::tool::median;
using Samples = std::vector<float>;
using Process = std::function<void(const float* in, float* out)>;

constexpr std::size_t kTurnSamples = 1 << 18;  // whole cycles of every partition

Samples noise(std::size_t count) {
  std::mt19937 random(count);
  Samples samples(count);
  for (float& sample : samples) sample = std::uniform_real_distribution<float>(-1, 1)(random);
  return samples;
}

// Of all threads, for each sample.
double cpu_ns(const Process& process, std::size_t block, const Samples& in, Samples& out) {
  const auto now = [] {
    timespec time{};
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &time);
    return 1e9 * static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_nsec);
  };
  const double start = now();
  for (std::size_t at = 0; at < in.size(); at += block) process(&in[at], &out[at]);
  return (now() - start) / static_cast<double>(in.size());
}

Process zita(Samples taps, std::uint32_t block, std::uint32_t largest, std::uint32_t options) {
  const std::shared_ptr<Convproc> engine(new Convproc, [](Convproc* own) {
    own->stop_process();
    own->cleanup();
    delete own;
  });
  engine->set_options(options | Convproc::OPT_FFTW_MEASURE);
  const auto count = static_cast<std::int32_t>(taps.size());
  if (engine->configure(1, 1, count, block, block, largest, 1) != 0 ||
      engine->impdata_create(0, 0, 1, taps.data(), 0, count) != 0 || engine->start_process(0, SCHED_OTHER) != 0)
    throw std::runtime_error("zita-convolver refuses the job");
  usleep(20000);  // for its threads to start
  return [engine, block](const float* in, float* out) {
    std::copy_n(in, block, engine->inpdata(0));
    engine->process(true);
    std::copy_n(engine->outdata(0), block, out);
  };
}

// At the setting that takes it the least time.
Process best_zita(const Samples& taps, std::uint32_t block, const Samples& in, const Samples& expected) {
  Process best;
  double least = INFINITY;
  Samples out(in.size());
  for (const std::uint32_t largest : {block, 1024U, 4096U, 8192U}) {
    for (const std::uint32_t options : {0U, std::uint32_t{Convproc::OPT_VECTOR_MODE}}) {
      if (largest < block || taps.size() / largest > 1000) continue;
      const Process process = zita(taps, block, largest, options);
      const double first = cpu_ns(process, block, in, out);
      const float tolerance = 1e-5F * std::sqrt(static_cast<float>(taps.size()));
      if (!std::equal(out.begin(), out.end(), expected.begin(),
                      [&](float a, float b) { return std::abs(a - b) < tolerance; }))
        throw std::runtime_error("zita-convolver disagrees");
      if (const double ns = std::min(first, cpu_ns(process, block, in, out)); ns < least)
        std::tie(least, best) = std::pair{ns, process};
    }
  }
  return best;
}

// The slowest call of the cycle over the mean, each as its median over many cycles.
double unevenness(const Process& process, std::size_t block, const Samples& in, Samples& out) {
  std::vector<std::vector<double>> times(in.size() / block / 4);
  for (int cycle = 0; cycle < 41; ++cycle) {
    for (std::size_t call = 0; call < times.size(); ++call)
      times[call].push_back(spfft::tool::nanoseconds_of([&] { process(&in[call * block], &out[call * block]); }));
  }
  std::vector<double> medians(times.size());
  std::transform(times.begin(), times.end(), medians.begin(), median);
  return *std::max_element(medians.begin(), medians.end()) * static_cast<double>(medians.size()) /
         std::reduce(medians.begin(), medians.end());
}

double race(std::size_t count, std::uint32_t block) {
  const Samples taps = noise(count);
  const Samples in = noise(kTurnSamples);
  Samples out(in.size());
  spfft::Filter<float> filter(taps, block);
  const Process ours = [&](const float* from, float* to) { spfft_filter_run(filter.get(), from, to, block); };
  cpu_ns(ours, block, in, out);
  const Process theirs = best_zita(taps, block, in, out);
  std::vector<double> times;
  std::vector<double> ratios;
  for (int turn = 0; turn < 15; ++turn) {
    times.push_back(cpu_ns(ours, block, in, out));
    ratios.push_back(cpu_ns(theirs, block, in, out) / times.back());
  }
  const std::string text = filter.describe();
  const double bytes = std::stod(text.substr(text.find('(') + 1));
  const std::size_t parts = text.find(": ") + 2;
  fmt::print("{:7} {:5} {:9.2f} {:6.2f} {:8.2f} {:7.2f}  {}\n", count, block, median(times), median(ratios),
             unevenness(ours, block, in, out), bytes / 4 / static_cast<double>(count),
             text.substr(parts, text.find(" (") - parts));
  std::fflush(stdout);
  return median(ratios);
}

void run_group(const std::vector<std::size_t>& counts, const std::vector<std::uint32_t>& blocks) {
  std::vector<double> logarithms;
  for (const std::size_t count : counts) {
    for (const std::uint32_t block : blocks) logarithms.push_back(std::log(race(count, block)));
  }
  fmt::print("geometric mean {:.2f}x, lowest {:.2f}x\n",
             std::exp(std::reduce(logarithms.begin(), logarithms.end()) / static_cast<double>(logarithms.size())),
             std::exp(*std::min_element(logarithms.begin(), logarithms.end())));
}

}  // namespace

int main() try {
  fmt::print("zita-convolver runs on {}.\n", static_cast<const char*>(dlsym(RTLD_DEFAULT, "fftwf_version")));
  fmt::print("Targets: geometric mean 2x, none below 1.2x. Memory is over that of the taps.\n");
  fmt::print("{:>7} {:>5} {:>9} {:>6} {:>8} {:>7}  partitions\n", "taps", "block", "ns/sample", "ratio", "slowest",
             "memory");
  run_group({256, 4096, 48000, 480000}, {64, 512});
  run_group({100, 1500, 20000, 150000}, {128, 1024});
} catch (const std::exception& error) {
  std::fprintf(stderr, "spfft_filter_race: %s\n", error.what());
  return 1;
}
