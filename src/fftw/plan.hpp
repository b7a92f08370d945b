// An FFTW plan: a shape, the arrays that it was planned for, and our plan for each placement.
#pragma once

#include <spfft.h>

#include <array>
#include <atomic>
#include <vector>

#include "src/fftw/interface.hpp"

namespace spfft::fftw {

// What FFTW keeps for the whole process, and each new plan takes a copy of.
struct Settings {
  int threads = 1;
  double time_limit = -1;
  ParallelLoop parallel_loop = nullptr;
  void* parallel_user = nullptr;
};

Settings& settings();
void forget_estimates();

struct Arrays {
  const Real* in;
  Real* out;
  const Real* in_imaginary = nullptr;
  Real* out_imaginary = nullptr;

  [[nodiscard]] bool in_place() const {
    return in == out || (in != nullptr && in == out_imaginary) || (out != nullptr && out == in_imaginary);
  }
};

struct Shape {
  unsigned flags = 0;  // ours
  std::vector<spfft_dimension> axes{};
  std::vector<spfft_dimension> batch{};
  std::vector<spfft_kind> kinds{};  // with a spare at the end, so that rank 0 has some too
};

class Plan {
 public:
  // Null if the transform cannot be planned.
  static Plan* create(Shape shape, const Arrays& arrays, unsigned fftw_flags);
  // Null, after a complaint, unless `handle` is null or one of ours.
  static Plan* from(void* handle);

  ~Plan();
  Plan(const Plan&) = delete;
  Plan& operator=(const Plan&) = delete;

  void execute() { execute(arrays_); }
  void execute(const Arrays& arrays);
  [[nodiscard]] const char* description() const;
  [[nodiscard]] double operations() const;

 private:
  Plan(Shape shape, const Arrays& arrays) : shape_(std::move(shape)), arrays_(arrays) {}
  spfft_plan* make(const Arrays& arrays, unsigned effort);
  [[nodiscard]] bool is_empty() const;

  const void* mark_ = &settings();  // no plan of another library, or precision, starts with this
  Shape shape_;
  Arrays arrays_;
  Settings settings_ = settings();
  std::array<std::atomic<spfft_plan*>, 2> by_placement_{};
};

}  // namespace spfft::fftw
