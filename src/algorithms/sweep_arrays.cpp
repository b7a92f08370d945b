#include "src/algorithms/sweep_arrays.hpp"

namespace spfft {
namespace {

Task task_of(const Problem& problem, std::size_t axis) {
  const Dimension& own = problem.axes[axis];
  if (problem.takes_factors())
    return Multiplied{{problem.job == Job::Weigh ? jit::FactorType::Real : jit::FactorType::Complex, own.factor}};
  if (problem.job != Job::Transform)
    return Convolution{jit::Multiply{
        {jit::KernelSpectrum{own.n}, problem.job == Job::Convolve ? Direction::Forward : Direction::Backward}}};
  if (problem.domain == Domain::RealToReal) return RealToReal{own.kind, problem.scaling};
  if (problem.domain == Domain::Real && axis + 1 == problem.axes.size()) return RealDft{};
  return problem.order == Order::Natural ? Task{ComplexDft{}} : Task{UnorderedDft{}};
}

}  // namespace

SweepArray user_array(const Problem& problem, End end) {
  const Elements elements = problem.is_split(end)     ? Elements::Split
                            : problem.is_complex(end) ? Elements::Interleaved
                                                      : Elements::Real;
  SweepArray array{end == End::Input ? jit::Buffer::In : jit::Buffer::Out, elements, problem.stored(end)};
  for (Dimension& dimension : array.dimensions) dimension.in = dimension.stride(end);
  return array;
}

AxisSweep sweep_between(const Problem& problem, const SweepArray& from, const SweepArray& to,
                        std::optional<std::size_t> axis, std::size_t shared_dimensions) {
  AxisSweep result{.name = "move",
                   .direction = problem.direction,
                   .sweep = {.source = from.buffer, .target = to.buffer},
                   .source = from.elements,
                   .target = to.elements,
                   .source_start = from.start,
                   .target_start = to.start};
  std::vector<Dimension> loops;
  for (std::size_t at = 0; at < from.dimensions.size(); ++at) {
    const Dimension& own = from.dimensions[at];
    const Dimension dimension{own.n, own.in, to.dimensions[at].in, Kind::Fourier, axis ? own.factor : 0};
    if (axis && at == problem.batch.size() + *axis) {
      result.axis = {problem.axes[*axis].n, dimension.in, dimension.out, problem.axes[*axis].kind};
    } else if (at >= shared_dimensions) {
      loops.push_back(dimension);
    } else if (dimension.n > 1) {
      result.sweep.loops.push_back(dimension);
    }
  }
  result.sweep.plane_loops = result.sweep.loops.size();
  for (const Dimension& loop : merged(loops)) result.sweep.loops.push_back(loop);
  result.sweep.footprint_bytes = array_bytes(problem) * (from.buffer == to.buffer ? 1 : 2);
  if (!axis) {
    if (result.sweep.loops.size() == result.sweep.plane_loops) return result;
    result.axis = result.sweep.loops.back();
    result.sweep.loops.pop_back();
    return result;
  }
  result.name = (shared_dimensions == 0 ? "axis" : "plane") + std::to_string(*axis);
  result.task = task_of(problem, *axis);
  if (!problem.origins.empty()) result.origins = problem.origins[*axis];
  return result;
}

Operations operations_at(const Problem& problem, End end) {
  Operations operations = end == End::Input ? problem.framing.before : problem.framing.after;
  if (auto* const window = jit::find<jit::Window>(operations))
    window->factors.sequence = jit::WindowWeights{problem.stored_length(end)};
  return operations;
}

Operations cut_at(const Problem& problem, std::size_t axis, End end) {
  const Count count = problem.framing.counts.empty() ? 0 : problem.framing.counts[axis].at(end);
  if (count == 0) return {};
  return end == End::Input ? Operations{jit::Padding{count}} : Operations{jit::Cropping{count}};
}

void shrink_footprints(std::vector<AxisSweep>& sweeps) {
  const Sweep* before = nullptr;
  for (AxisSweep& axis : sweeps) {
    Sweep& sweep = axis.sweep;
    for (std::size_t at = 0; before != nullptr && at < before->plane_loops && at < sweep.plane_loops; ++at)
      sweep.footprint_bytes /= sweep.loops[at].n;
    before = &sweep;
  }
}

}  // namespace spfft
