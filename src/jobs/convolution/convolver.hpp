// A linear convolution with its kernel's spectrum kept. include/spfft.h says what the calls mean.
#pragma once

#include "src/jobs/convolution/method.hpp"
#include "src/runtime/plan.hpp"

namespace spfft::convolution {

class Convolver {
 public:
  explicit Convolver(const MethodRequest& request);

  void set_kernel(const void* kernel);
  // For timing. It gives the spectrum pages of its own, as a kernel would.
  void zero_kernel() { std::fill_n(spectrum_.data(), spectrum_.size(), std::byte{}); }
  void run(const void* in, void* out) const { method_->run(in, out, spectrum_.data()); }

  [[nodiscard]] Count bytes() const {
    return spectrum_.size() + method_->workspace_bytes() + kernel_plan_.workspace_bytes();
  }
  [[nodiscard]] std::string text() const { return method_->text(); }

 private:
  Convolver(const MethodRequest& request, const SpectrumLayout& layout);

  Offset kernel_start_;  // bytes
  AlignedBuffer spectrum_;
  std::unique_ptr<Method> method_;
  PlanInstance kernel_plan_;
};

}  // namespace spfft::convolution
