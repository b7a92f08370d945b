// The whole array at once: the engine's product with a spectrum, padded and cropped along each axis.
#include "src/jobs/convolution/method.hpp"
#include "src/runtime/plan.hpp"

namespace spfft::convolution {
namespace {

Problem product_problem(const MethodRequest& request, const SpectrumLayout& layout) {
  const Geometry& geometry = request.geometry;
  Problem problem{.domain = geometry.domain, .job = Job::Multiply, .batch = geometry.batch};
  for (std::size_t at = 0; at < layout.batch.size(); ++at) problem.batch[at].factor = layout.batch[at];
  for (std::size_t at = 0; at < layout.axes.size(); ++at) {
    const Axis& axis = geometry.axes[at];
    problem.axes.push_back({request.tiling.axes[at].length, axis.in, axis.out, Kind::Fourier, layout.axes[at].factor});
    problem.framing.counts.push_back({axis.n, axis.results});
  }
  return problem;
}

class Whole final : public Method {
 public:
  Whole(const MethodRequest& request, const SpectrumLayout& layout)
      : plan_(request.request_for(product_problem(request, layout)), request.threading, nullptr, request.log) {}

  void run(const void* in, void* out, std::byte* kernel_spectrum) const override {
    plan_.execute({.in = in, .out = out, .own_tables = kernel_spectrum});
  }
  [[nodiscard]] Count workspace_bytes() const override { return plan_.workspace_bytes(); }
  [[nodiscard]] std::string text() const override { return "whole: " + plan_.description(); }

 private:
  PlanInstance plan_;
};

}  // namespace

std::unique_ptr<Method> make_whole(const MethodRequest& request, const SpectrumLayout& layout) {
  return std::make_unique<Whole>(request, layout);
}

}  // namespace spfft::convolution
