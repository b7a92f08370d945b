// Ordinary problems through FFTW's interface under FFTW_ESTIMATE: the time to a first result, and the speed from then
// on.
#include <spdlog/fmt/fmt.h>

#include <cmath>
#include <cstring>

#include "bench/race.hpp"
#include "src/interfaces/tool/stopwatch.hpp"

namespace bench {
namespace {

using spfft::tool::median;
using spfft::tool::nanoseconds_each;
using spfft::tool::nanoseconds_of;

constexpr int kOrdinaryRounds = 5;
constexpr std::size_t kOrdinaryArrayBytes = (8 << 20) + 1088;  // so that the arrays start in different cache sets

struct OrdinaryTimes {
  std::vector<double> first;
  std::vector<double> later;
};

// The arrays have their pages already, so that neither library pays for them.
class OrdinaryArrays {
 public:
  OrdinaryArrays() { std::memset(memory_.get(), 0, 4 * kOrdinaryArrayBytes); }

  [[nodiscard]] Arrays of(const Job& job) const {
    const auto array = [&](std::size_t number) { return memory_.get() + number * kOrdinaryArrayBytes; };
    return job.has(SPFFT_IN_PLACE) ? Arrays{array(0), array(0), array(2), array(2)}
                                   : Arrays{array(0), array(1), array(2), array(3)};
  }

  // Of the real parts of a result, for an input that is real and the same for both libraries.
  template <class Real>
  [[nodiscard]] std::vector<double> result_of(const Job& job, const Run& run) const {
    const Arrays arrays = of(job);
    const std::size_t scalars = job.has(SPFFT_SPLIT) || !job.shape.kinds.empty() ? job.points() : job.array_scalars();
    auto* const in = static_cast<Real*>(arrays.in);
    for (std::size_t at = 0; at < scalars; at += 2) in[at] = static_cast<Real>(at * at % 101) - 50;
    run(1);
    std::vector<double> result(static_cast<Real*>(arrays.out), static_cast<Real*>(arrays.out) + job.points());
    clear(job);
    return result;
  }

  // A float's negative zero would be a denormal to the next job in double.
  void clear(const Job& job) const {
    const Arrays arrays = of(job);
    for (void* array : {arrays.in, arrays.out, arrays.in_imaginary, arrays.out_imaginary})
      std::memset(array, 0, job.array_scalars() * (job.has(SPFFT_DOUBLE) ? sizeof(double) : sizeof(float)));
  }

 private:
  std::unique_ptr<char, void (*)(void*)> memory_{static_cast<char*>(std::aligned_alloc(64, 4 * kOrdinaryArrayBytes)),
                                                 std::free};
};

void check_agreement(const Job& job, const OrdinaryArrays& arrays, const std::array<Run, 2>& runs) {
  const auto result = job.has(SPFFT_DOUBLE) ? &OrdinaryArrays::result_of<double> : &OrdinaryArrays::result_of<float>;
  const std::vector<double> ours = (arrays.*result)(job, runs[0]);
  const std::vector<double> theirs = (arrays.*result)(job, runs[1]);
  double error = 0;
  double size = 0;
  for (std::size_t at = 0; at < ours.size(); ++at) {
    error += std::pow(ours[at] - theirs[at], 2);
    size += std::pow(theirs[at], 2);
  }
  if (!(error <= 1e-10 * size)) throw std::runtime_error("the libraries disagree on " + job.name);
}

// A transform that the cache holds, with counts of rows that it has not met. The slowest of a few kinds.
double new_count_us() {
  double slowest = 0;
  const spfft_kind cosine = SPFFT_DCT2;
  for (const auto& [n, flags, kinds] : {std::tuple<std::size_t, unsigned, const spfft_kind*>{40, 0, &cosine},
                                        {512, SPFFT_REAL, nullptr},
                                        {1000, SPFFT_DOUBLE, nullptr},
                                        {97, SPFFT_SPLIT, nullptr}}) {
    std::vector<double> times;
    for (std::size_t count = 100; count < 2000; count += 37) {
      const spfft_dimension axis{n, 0, 0};
      const spfft_dimension rows{count, 0, 0};
      const spfft_descriptor descriptor{.size = sizeof descriptor,
                                        .flags = flags | SPFFT_QUICK,
                                        .rank = 1,
                                        .axes = &axis,
                                        .batch_rank = 1,
                                        .batch = &rows,
                                        .kinds = kinds};
      times.push_back(nanoseconds_of([&] { spfft_destroy(spfft_create_from(&descriptor)); }) / 1e3);
    }
    slowest = std::max(slowest, median(times));
  }
  return slowest;
}

void summarise_ordinary(Json& result) {
  const auto percent = [&](const char* field, double limit) {
    const Json& jobs = result["jobs"];
    const auto count = std::count_if(jobs.begin(), jobs.end(), [&](const Json& job) { return job[field] < 1 / limit; });
    return 100.0 * static_cast<double>(count) / static_cast<double>(jobs.size());
  };
  result.update({{"later_first_result", percent("first_ratio", 1)},
                 {"twice_as_late", percent("first_ratio", 2)},
                 {"slower", percent("ratio", 1.15)},
                 {"new_count_us", new_count_us()}});
  const auto figure = [&](const char* field) { return result[field].get<double>(); };
  fmt::print(
      "The first result comes later than FFTW's for {:.1f}%, and over twice as late for {:.1f}%; targets 10%, 1%\n",
      figure("later_first_result"), figure("twice_as_late"));
  fmt::print("A known transform with a new count of rows: {:.2f} us; target 5 us\n", figure("new_count_us"));
  fmt::print("From then on {:.1f}% run over 1.15 times slower; target 0.5%, and a mean of 3x: ", figure("slower"));
  summarise(result);
}

}  // namespace

Json ordinary() {
  const std::array libraries{drop_in(), debian_fftw()};
  if (!libraries[0] || !libraries[1]) return {};
  const std::vector<Job> jobs = ordinary_jobs();
  const OrdinaryArrays arrays;
  std::vector<std::array<OrdinaryTimes, 2>> times(jobs.size());
  for (int round = 0; round < kOrdinaryRounds; ++round) {
    // Each library goes through the problems alone, as in a program, and so never meets the heap that the other leaves.
    for (const std::size_t who : {0, 1}) {
      libraries[who]->forget();
      spfft_cache_clear();
      for (std::size_t at = 0; at < jobs.size(); ++at) {
        Run run;
        times[at][who].first.push_back(
            nanoseconds_of([&] { (run = libraries[who]->plan(jobs[at], arrays.of(jobs[at])))(1); }));
        arrays.clear(jobs[at]);
      }
    }
    for (std::size_t at = 0; at < jobs.size(); ++at) {
      const Arrays own = arrays.of(jobs[at]);
      const std::array runs{libraries[0]->plan(jobs[at], own), libraries[1]->plan(jobs[at], own)};
      for (const std::size_t who : {0, 1}) {
        const long calls = jobs[at].points() < 1000 ? 20 : 1;
        times[at][who].later.push_back(nanoseconds_each([&] { runs[who](calls); }, 2e5) / static_cast<double>(calls));
      }
      arrays.clear(jobs[at]);
      if (round == 0) check_agreement(jobs[at], arrays, runs);
    }
  }
  fmt::print("{:<44} {:>10} {:>10} {:>6} {:>10} {:>6}\n", "microseconds to a first result", "spfft", "FFTW", "ratio",
             "then, each", "ratio");
  Json result;
  for (std::size_t at = 0; at < jobs.size(); ++at) {
    const auto& [ours, theirs] = times[at];
    const double first_ratio = median(theirs.first) / median(ours.first);
    const double ratio = median(theirs.later) / median(ours.later);
    fmt::print("{:<44} {:10.1f} {:10.1f} {:6.2f} {:10.3f} {:6.2f}\n", jobs[at].name, median(ours.first) / 1e3,
               median(theirs.first) / 1e3, first_ratio, median(ours.later) / 1e3, ratio);
    result["jobs"].push_back({{"name", jobs[at].name}, {"first_ratio", first_ratio}, {"ratio", ratio}});
  }
  summarise_ordinary(result);
  return result;
}

}  // namespace bench
