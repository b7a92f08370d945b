// One transform to race, and the groups of them that have a target.
#pragma once

#include <functional>
#include <spfft.hpp>

namespace bench {

enum class Rivals { Best, TunedFftw, DebianFftw, None };

struct Job {
  std::string name;
  spfft::Descriptor shape;  // with every stride spelled out

  [[nodiscard]] bool has(unsigned flag) const { return (shape.flags & flag) != 0; }
  [[nodiscard]] std::size_t points() const;
  [[nodiscard]] double operations() const;  // 5 N log2 N, and half of that for real data
};

struct Group {
  std::string name;
  std::string target;
  Rivals rivals = Rivals::Best;
  std::vector<Job> jobs{};
};

std::vector<Group> groups();

struct Arrays {
  void* in;
  void* out;
  void* in_imaginary;  // for split jobs
  void* out_imaginary;
  const void* kernel;  // for convolutions
};

// Runs a planned job so many times. Empty if the library cannot do the job.
using Run = std::function<void(long calls)>;

template <class Call>
Run repeating(Call call) {
  return [call](long calls) {
    for (; calls > 0; --calls) call();
  };
}

struct Library {
  std::string name;
  std::function<Run(const Job&, const Arrays&)> plan;
};

}  // namespace bench
