// Seeded, random problems of the kinds that FFTW's users bring.
#include <cmath>
#include <random>
#include <set>

#include "bench/job.hpp"

namespace bench {
namespace {

constexpr std::size_t kOrdinaryJobs = 600;
constexpr std::size_t kMostOrdinaryPoints = 1 << 18;

enum class Lengths { Any, Smooth, PowersOfTwo };

class OrdinaryDraw {
 public:
  Job next(Lengths lengths) {
    lengths_ = lengths;
    const std::size_t domain = below(4);
    unsigned flags = SPFFT_QUICK | (below(2) == 0 ? SPFFT_DOUBLE : 0);
    if (domain < 2 && below(2) == 0) flags |= SPFFT_BACKWARD;
    if (domain != 1 && below(4) == 0) flags |= SPFFT_IN_PLACE;
    Job job = shape(flags | (domain == 1 ? SPFFT_REAL : domain == 2 ? SPFFT_SPLIT : 0));
    return domain == 3 ? of_kind(job, static_cast<spfft_kind>(SPFFT_DCT1 + below(SPFFT_HARTLEY - SPFFT_DCT1 + 1)))
                       : job;
  }

 private:
  // The standard's distributions differ between libraries, but its engines do not.
  std::size_t below(std::size_t end) { return random_() % end; }

  // Evenly in the logarithm.
  std::size_t between(double least, double most) {
    return static_cast<std::size_t>(least * std::pow((most + 1) / least, static_cast<double>(below(100000)) / 1e5));
  }

  std::size_t length(double least, double most) {
    for (;;) {
      const std::size_t n = between(least, most);
      if (lengths_ == Lengths::Any) return n;
      if (lengths_ == Lengths::PowersOfTwo) return std::bit_floor(n);
      for (std::size_t smooth = n; smooth >= static_cast<std::size_t>(least); --smooth) {
        std::size_t rest = smooth;
        for (const std::size_t prime : {2, 3, 5, 7}) {
          while (rest % prime == 0) rest /= prime;
        }
        if (rest == 1) return smooth;
      }
    }
  }

  Job shape(unsigned flags) {
    const auto lines = [&](double shortest, double longest, double fewest, double most, Rows rows) {
      const Job line = dense({length(shortest, longest)}, flags);
      return batch(line, between(fewest, most), rows);
    };
    switch (below(6)) {
      case 0: return dense({length(2, 20000)}, flags);
      case 1: return dense({length(4, 300), length(4, 300)}, flags);
      case 2: return dense({length(4, 48), length(4, 48), length(4, 48)}, flags);
      case 3: return lines(16, 2048, 2, 500, Rows::Contiguous);
      case 4: return lines(8, 1024, 2, 256, Rows::Interleaved);
      default: return lines(2, 16, 100, 10000, Rows::Contiguous);
    }
  }

  std::mt19937 random_{600};  // NOLINT(cert-msc32-c,cert-msc51-cpp): the same problems in every run
  Lengths lengths_ = Lengths::Any;
};

}  // namespace

std::vector<Job> ordinary_jobs() {
  OrdinaryDraw draw;
  std::vector<Job> jobs;
  std::set<std::string> names;
  while (jobs.size() < kOrdinaryJobs) {
    const Job job = draw.next(static_cast<Lengths>(jobs.size() % 3));
    if (job.points() <= kMostOrdinaryPoints && names.insert(job.name).second) jobs.push_back(job);
  }
  return jobs;
}

}  // namespace bench
