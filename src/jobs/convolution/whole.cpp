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

// It is padded, shifted and scaled on its way. A kernel is transformed too seldom for that plan to be measured.
Request kernel_request(const MethodRequest& request, const SpectrumLayout& layout) {
  const Geometry& geometry = request.geometry;
  Problem problem{.domain = geometry.domain, .scaling = Scaling::Normalize};
  for (std::size_t at = 0; at < layout.batch.size(); ++at) {
    if (layout.batch[at] != 0)
      problem.batch.push_back({geometry.batch[at].n, geometry.batch[at].factor, layout.batch[at]});
  }
  for (std::size_t at = 0; at < layout.axes.size(); ++at) {
    problem.axes.push_back({request.tiling.axes[at].length, geometry.axes[at].kernel, layout.axes[at].factor});
    problem.framing.counts.push_back({.in = geometry.axes[at].taps});
    problem.origins.push_back({.in = request.tiling.axes[at].origin});
  }
  if (geometry.conjugates_kernel) problem.framing.before = {jit::Conjugate{}};
  Request own = request.request_for(std::move(problem));
  own.options.effort = std::min(own.options.effort, Effort::Estimate);
  own.options.wisdom_only = false;
  return own;
}

class Whole final : public Method {
 public:
  Whole(const MethodRequest& request, const SpectrumLayout& layout)
      : plan_(request.request_for(product_problem(request, layout)), request.threading, nullptr, request.log),
        kernel_plan_(kernel_request(request, layout), request.threading, nullptr, request.log) {}

  void transform_kernel(const std::byte* kernel, std::byte* spectrum) const override {
    kernel_plan_.execute({kernel, spectrum});
  }
  void run(const void* in, void* out, std::byte* kernel_spectrum) const override {
    plan_.execute({.in = in, .out = out, .own_tables = kernel_spectrum});
  }
  [[nodiscard]] Count workspace_bytes() const override {
    return plan_.workspace_bytes() + kernel_plan_.workspace_bytes();
  }
  [[nodiscard]] std::string text() const override { return "whole: " + plan_.description(); }

 private:
  PlanInstance plan_;
  PlanInstance kernel_plan_;
};

}  // namespace

std::unique_ptr<Method> make_whole(const MethodRequest& request, const SpectrumLayout& layout) {
  return std::make_unique<Whole>(request, layout);
}

}  // namespace spfft::convolution
