// A plan that is made and run once, as scripts do, through FFTW's interface and MKL's.
#include <spdlog/fmt/fmt.h>

#include <cmath>
#include <cstring>
#include <filesystem>

#include "bench/peers.hpp"
#include "bench/race.hpp"
#include "src/interfaces/tool/stopwatch.hpp"

namespace bench {
namespace {

using spfft::tool::median;
using spfft::tool::nanoseconds_each;
using spfft::tool::nanoseconds_of;

constexpr int kProcesses = 9;
constexpr int kVeryFirst = -1;  // in place of a job's number

std::optional<Library> contestant_named(const std::string& name) {
  if (name != "fftw") return name == "mkl" ? mkl() : drop_in();
  const std::optional<Library> tuned = tuned_fftw();
  return tuned ? tuned : debian_fftw();
}

double plan_and_run(const Library& library, const Job& job) {
  const std::size_t bytes = job.array_scalars() * (job.has(SPFFT_DOUBLE) ? 8 : 4);
  std::vector<char> in(bytes);
  std::vector<char> out(bytes);
  Run run;
  return nanoseconds_of([&] { (run = library.plan(job, {in.data(), out.data()}))(1); });
}

// Nothing if the library is absent.
std::optional<double> in_new_process(const std::string& name, int job) {
  const std::string command = fmt::format(
      "exec /proc/{}/exe {} {} {}", std::filesystem::read_symlink("/proc/self").string(), kFirstUseOption, name, job);
  std::FILE* const pipe = popen(command.c_str(), "r");
  double ns = 0;
  const bool answered = pipe != nullptr && std::fscanf(pipe, "%lf", &ns) == 1;
  if (pipe == nullptr || pclose(pipe) != 0) throw std::runtime_error("the first use of " + name + " failed");
  return answered ? std::optional(ns) : std::nullopt;
}

Json race_first_use(const std::string& title, int job, int processes) {
  std::map<std::string, std::vector<double>> times;
  for (int round = 0; round < processes; ++round) {
    for (const char* name : {"spfft", "fftw", "mkl"}) {
      if (const std::optional<double> ns = in_new_process(name, job)) times[name].push_back(*ns / 1e3);
    }
  }
  const auto typical = [&](const char* name) { return times[name].empty() ? NAN : median(times[name]); };
  const double ratio = std::fmin(typical("fftw"), typical("mkl")) / typical("spfft");
  fmt::print("{:<28} {:10.1f} {:10.1f} {:10.1f} {:6.2f}\n", title, typical("spfft"), typical("fftw"), typical("mkl"),
             ratio);
  std::fflush(stdout);
  return {{"name", title},
          {"spfft_us", typical("spfft")},
          {"fftw_us", typical("fftw")},
          {"mkl_us", typical("mkl")},
          {"ratio", ratio}};
}

// The slowest size's, in microseconds.
double cached_plan_us() {
  double slowest = 0;
  for (const std::size_t n : {8, 1024, 4096, 16384, 44100, 65536, 65537, 1 << 17, 1 << 20, 1 << 22}) {
    for (const unsigned flags : {SPFFT_QUICK, SPFFT_ESTIMATE | SPFFT_REAL | SPFFT_DOUBLE}) {
      spfft_destroy(spfft_create(n, flags));
      std::vector<double> times(21);
      for (double& time : times) time = nanoseconds_of([&] { spfft_destroy(spfft_create(n, flags)); }) / 1e3;
      slowest = std::max(slowest, median(times));
    }
  }
  return slowest;
}

Json race_loop() {
  const std::optional<Run> ours = fftw_planning_loop(SPFFT_DROP_IN "/");
  const std::optional<Run> theirs = fftw_planning_loop(SPFFT_SYSTEM_LIBRARIES "/");
  if (!ours || !theirs) return {};
  std::array<std::vector<double>, 2> times;
  for (int round = 0; round < 15; ++round) {
    times[0].push_back(nanoseconds_each([&] { (*ours)(1); }, 2e6) / 1e3);
    times[1].push_back(nanoseconds_each([&] { (*theirs)(1); }, 2e6) / 1e3);
  }
  fmt::print("Plan, execute and destroy 8 points in a loop: {:.2f} us; target: Debian's FFTW's {:.2f} us\n",
             median(times[0]), median(times[1]));
  return {{"spfft_us", median(times[0])}, {"fftw_us", median(times[1])}};
}

}  // namespace

void report_first_use(const std::string& name, int number) {
  const std::optional<Library> library = contestant_named(name);
  if (!library) return;
  const Job job = first_use_jobs().at(std::max(number, 0));
  const Job tiny{"", {{{4, 1, 1}}, job.shape.flags & (SPFFT_QUICK | SPFFT_DOUBLE)}};
  if (number != kVeryFirst) plan_and_run(*library, tiny);
  const double ns = plan_and_run(*library, job);
  refuse_slowed_peers();
  fmt::print("{}\n", ns);
}

Json first_use() {
  fmt::print("target geometric mean 1.0x, none below 0.4x\n{:<28} {:>10} {:>10} {:>10} {:>6}\n", "microseconds of",
             "spfft", "FFTW", "MKL", "ratio");
  Json result;
  const std::vector<Job> jobs = first_use_jobs();
  for (int at = 0; at < std::ssize(jobs); ++at)
    result["jobs"].push_back(race_first_use(jobs[at].name, at, jobs[at].points() > 1000000 ? 3 : kProcesses));
  summarise(result);
  result["very_first"] = race_first_use(jobs[0].name + ", the very first plan", kVeryFirst, kProcesses);
  result["cached_us"] = cached_plan_us();
  fmt::print("A plan from the cache, the slowest of 20: {:.2f} us; target 20 us\n", result["cached_us"].get<double>());
  result["loop"] = race_loop();
  return result;
}

}  // namespace bench
