// One transform to race, and the groups of them that have a target.
#pragma once

#include <functional>
#include <spfft.hpp>

namespace bench {

enum class Rivals { Best, TunedFftw, DebianFftw, FftwAndMkl, ScalarFftw, TwoPlans, None };

enum class Spacing { AsAllocated, WholePages };
enum class Temperature { Hot, Cold };

// Where the arrays lie, for every contestant alike.
struct Setting {
  std::size_t offset = 0;  // bytes into a cache line
  Spacing spacing = Spacing::AsAllocated;
  Temperature temperature = Temperature::Hot;
};

struct Job {
  std::string name;
  spfft::Descriptor shape;  // with every stride spelled out
  Setting setting{};

  [[nodiscard]] bool has(unsigned flag) const { return (shape.flags & flag) != 0; }
  [[nodiscard]] bool is_real_backward() const { return has(SPFFT_REAL) && has(SPFFT_BACKWARD); }
  [[nodiscard]] std::size_t points() const;
  [[nodiscard]] std::size_t array_scalars() const;  // of the larger end
  [[nodiscard]] double operations() const;          // 5 N log2 N, and half of that for real data
};

using Sizes = std::vector<std::size_t>;
enum class Rows { Contiguous, Interleaved };

Job dense(const Sizes& sizes, unsigned flags);
Job batch(Job job, std::size_t count, Rows rows);
// A batch of contiguous rows, with that end transposed.
enum class End { Input, Output };
Job transposed(Job job, End end);
Job of_kind(Job job, spfft_kind kind);

struct Group {
  std::string name;
  std::string target;
  Rivals rivals = Rivals::Best;
  std::vector<Job> jobs{};
};

std::vector<Group> groups();
std::vector<Job> first_use_jobs();
std::vector<Job> ordinary_jobs();

// Takes each call to the next of many arrays. The contestants share one.
struct Tour {
  std::size_t step = 0;
  std::size_t bytes = 0;
  std::size_t at = 0;

  std::size_t next() { return at = at + 2 * step > bytes ? 0 : at + step; }
};

struct Arrays {
  void* in;
  void* out;
  void* in_imaginary;  // for split jobs
  void* out_imaginary;
  const void* kernel;  // for convolutions
  Tour* tour;          // for cold jobs
};

// Runs a planned job so many times. Empty if the library cannot do the job.
using Run = std::function<void(long calls)>;

// `call` takes the input and the output.
template <class Call>
Run repeating(const Arrays& arrays, Call call) {
  auto* const in = static_cast<char*>(arrays.in);
  auto* const out = static_cast<char*>(arrays.out);
  if (arrays.tour == nullptr) {
    return [=](long calls) {
      for (; calls > 0; --calls) call(in, out);
    };
  }
  return [=, tour = arrays.tour](long calls) {
    for (; calls > 0; --calls) {
      const std::size_t at = tour->next();
      call(in + at, out + at);
    }
  };
}

struct Library {
  std::string name;
  std::function<Run(const Job&, const Arrays&)> plan;
  std::function<void()> forget{};  // what it has learned from its plans
  // Between our half spectrum and its own, if that differs: to its input, or from its output. This is not timed.
  std::function<void(const Job&, void* bins)> convert_bins{};
};

}  // namespace bench
