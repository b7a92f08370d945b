// A linear convolution with its kernel's spectrum kept. include/spfft.h says what the calls mean.
#pragma once

#include "src/jobs/convolution/method.hpp"

namespace spfft::convolution {

class Convolver {
 public:
  explicit Convolver(const MethodRequest& request) : Convolver(request, SpectrumLayout(request)) {}

  void set_kernel(const void* kernel) {
    method_->transform_kernel(static_cast<const std::byte*>(kernel) + kernel_start_, spectrum_.data());
  }
  // For timing. It gives the spectrum pages of its own, as a kernel would.
  void zero_kernel() { std::fill_n(spectrum_.data(), spectrum_.size(), std::byte{}); }
  void run(const void* in, void* out) const { method_->run(in, out, spectrum_.data()); }

  [[nodiscard]] Count bytes() const { return spectrum_.size() + method_->workspace_bytes(); }
  [[nodiscard]] std::string text() const { return method_->text(); }

 private:
  // The padding of the spectrum's rows must be zeros, since whole vectors of columns meet it.
  Convolver(const MethodRequest& request, const SpectrumLayout& layout)
      : kernel_start_(request.geometry.kernel_start * request.geometry.scalar_bytes()),
        spectrum_(layout.scalars * request.geometry.scalar_bytes()),
        method_((request.tiling.is_whole() ? make_whole : make_tiled)(request, layout)) {}

  Offset kernel_start_;  // bytes
  AlignedBuffer spectrum_;
  std::unique_ptr<Method> method_;
};

}  // namespace spfft::convolution
