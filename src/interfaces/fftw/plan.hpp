// What an fftw_plan points to, whether the serial library or the MPI one made it.
#pragma once

#include <atomic>
#include <cstring>

#include "src/interfaces/fftw/interface.hpp"

// No plan of another library, or precision, holds its address.
FFTW_API const char FFTW_NAME(spfft_mark);

namespace spfft::fftw {

struct Arrays {
  const Real* in;
  Real* out;
  const Real* in_imaginary = nullptr;
  Real* out_imaginary = nullptr;

  [[nodiscard]] bool in_place() const {
    return in == out || (in != nullptr && in == out_imaginary) || (out != nullptr && out == in_imaginary);
  }
};

class Plan {
 public:
  // Null, after a complaint, unless `handle` is null or one of ours.
  static Plan* from(void* handle) {
    auto* const plan = static_cast<Plan*>(handle);
    const void* const mark = &FFTW_NAME(spfft_mark);
    if (plan == nullptr || std::memcmp(&plan->mark_, &mark, sizeof mark) == 0) return plan;
    complain("this plan was made by another library, or for another precision, so nothing was done with it");
    return nullptr;
  }

  virtual ~Plan() = default;
  Plan(const Plan&) = delete;
  Plan& operator=(const Plan&) = delete;

  // As in FFTW, a copy is the same plan with one more holder.
  void hold() { ++holders_; }
  void release() {
    if (--holders_ == 0) delete this;
  }

  [[nodiscard]] const Arrays& planned_arrays() const { return arrays_; }
  virtual void execute(const Arrays& arrays) = 0;
  [[nodiscard]] virtual const char* description() const = 0;
  [[nodiscard]] virtual double operations() const = 0;

 protected:
  explicit Plan(const Arrays& arrays) : arrays_(arrays) {}

 private:
  const void* mark_ = &FFTW_NAME(spfft_mark);
  std::atomic<int> holders_ = 1;
  Arrays arrays_;
};

inline void execute(void* handle, const Arrays& arrays) {
  if (Plan* const plan = Plan::from(handle)) plan->execute(arrays);
}

}  // namespace spfft::fftw
