#include "src/jobs/convolution/convolver.hpp"

#include "src/planner/quick.hpp"

namespace spfft::convolution {
namespace {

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
  const bool is_small = point_count(own.problem) <= kMostQuickPoints && !request.tiling.is_whole();
  own.options.effort = std::min(own.options.effort, is_small ? Effort::Quick : Effort::Estimate);
  own.options.wisdom_only = false;
  return own;
}

}  // namespace

Convolver::Convolver(const MethodRequest& request) : Convolver(request, SpectrumLayout(request)) {}

// The padding of the spectrum's rows must be zeros, since whole vectors of columns meet it.
Convolver::Convolver(const MethodRequest& request, const SpectrumLayout& layout)
    : kernel_start_(request.geometry.kernel_start * request.geometry.scalar_bytes()),
      spectrum_(layout.scalars * request.geometry.scalar_bytes()),
      method_((request.tiling.is_whole() ? make_whole : make_tiled)(request, layout)),
      kernel_plan_(kernel_request(request, layout), request.threading, nullptr, request.log) {}

void Convolver::set_kernel(const void* kernel) {
  kernel_plan_.execute({static_cast<const std::byte*>(kernel) + kernel_start_, spectrum_.data()});
}

}  // namespace spfft::convolution
