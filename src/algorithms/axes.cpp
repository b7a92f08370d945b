#include "src/algorithms/axes.hpp"

#include <algorithm>
#include <numeric>

namespace spfft {
namespace {

using jit::Buffer;

// The data between two sweeps: batch dimensions and then axes, with their strides in `in`.
struct Array {
  Buffer buffer;
  Elements elements;
  std::vector<Dimension> dimensions;
};

Array user_array(const Problem& problem, End end) {
  const Elements elements = problem.is_split(end)     ? Elements::Split
                            : problem.is_complex(end) ? Elements::Interleaved
                                                      : Elements::Real;
  Array array{end == End::Input ? Buffer::In : Buffer::Out, elements, problem.stored(end)};
  for (Dimension& dimension : array.dimensions) dimension.in = dimension.stride(end);
  return array;
}

Array dense_copy(Array array, Count& scalars) {
  array.buffer = Buffer::Staging;
  if (array.elements == Elements::Split) array.elements = Elements::Interleaved;
  scalars = array.elements == Elements::Real ? 1 : 2;
  for (auto dimension = array.dimensions.rbegin(); dimension != array.dimensions.rend(); ++dimension) {
    dimension->in = std::exchange(scalars, scalars * dimension->n);
  }
  return array;
}

// Largest strides first, with neighbours that continue each other made one.
std::vector<Dimension> merged(std::vector<Dimension> loops) {
  std::erase_if(loops, [](const Dimension& loop) { return loop.n == 1; });
  std::stable_sort(loops.begin(), loops.end(), [](const Dimension& a, const Dimension& b) {
    return std::abs(a.in) + std::abs(a.out) > std::abs(b.in) + std::abs(b.out);
  });
  std::vector<Dimension> result;
  for (Dimension loop : loops) {
    if (!result.empty() && result.back().in == loop.n * loop.in && result.back().out == loop.n * loop.out) {
      loop.n *= result.back().n;
      result.pop_back();
    }
    result.push_back(loop);
  }
  return result;
}

Task task_of(const Problem& problem, const AxisSweep& sweep) {
  if (problem.job != Job::Transform) {
    return Convolution{element_factor({jit::Sequence::Kind::KernelSpectrum, sweep.axis.n},
                                      problem.job == Job::Convolve ? Direction::Forward : Direction::Backward)};
  }
  if (problem.domain == Domain::RealToReal) return RealToReal{sweep.axis.kind, problem.scaling};
  if (sweep.source == Elements::Real || sweep.target == Elements::Real) return RealDft{};
  return problem.order == Order::Natural ? Task{ComplexDft{}} : Task{UnorderedDft{}};
}

AxisSweep sweep_between(const Problem& problem, const Array& from, const Array& to, std::optional<std::size_t> axis) {
  AxisSweep result{.name = "move",
                   .sweep = {.source = from.buffer, .target = to.buffer},
                   .source = from.elements,
                   .target = to.elements};
  std::vector<Dimension> loops;
  for (std::size_t at = 0; at < from.dimensions.size(); ++at) {
    const Dimension dimension{from.dimensions[at].n, from.dimensions[at].in, to.dimensions[at].in};
    if (axis && at == problem.batch.size() + *axis) {
      result.axis = {problem.axes[*axis].n, dimension.in, dimension.out, problem.axes[*axis].kind};
    } else {
      loops.push_back(dimension);
    }
  }
  result.sweep.loops = merged(loops);
  result.sweep.footprint_bytes = array_bytes(problem) * (from.buffer == to.buffer ? 1 : 2);
  if (!axis) {
    if (!result.sweep.loops.empty()) result.axis = result.sweep.loops.back();
    if (!result.sweep.loops.empty()) result.sweep.loops.pop_back();
    return result;
  }
  result.name = "axis" + std::to_string(*axis);
  result.task = task_of(problem, result);
  return result;
}

// If the output is the input with two equal dimensions exchanged, the sweep that does that in place.
std::optional<AxisSweep> square_transpose(const Problem& problem) {
  if (problem.placement != Placement::InPlace || problem.storage == Storage::Split ||
      problem.is_complex(End::Input) != problem.is_complex(End::Output)) {
    return std::nullopt;
  }
  std::vector<Dimension> staying;
  std::vector<Dimension> moving;
  for (const Dimension& dimension : problem.stored(End::Input))
    (dimension.n == 1 || dimension.in == dimension.out ? staying : moving).push_back(dimension);
  if (moving.size() != 2 || moving[0].n != moving[1].n || moving[0].in != moving[1].out ||
      moving[0].out != moving[1].in)
    return std::nullopt;
  const auto [column, row] =
      std::minmax(moving[0].in, moving[0].out, [](Offset a, Offset b) { return std::abs(a) < std::abs(b); });
  const Elements elements = user_array(problem, End::Input).elements;
  return AxisSweep{.name = "square",
                   .task = SquareTranspose{row},
                   .axis = {moving[0].n, column, column},
                   .sweep = {.source = Buffer::Out, .loops = merged(staying), .footprint_bytes = array_bytes(problem)},
                   .source = elements,
                   .target = elements};
}

SweepOrder in_order(const Problem& problem, const std::vector<std::size_t>& axes,
                    const std::optional<AxisSweep>& transpose) {
  const Array output = user_array(problem, End::Output);
  Array data = transpose ? output : user_array(problem, End::Input);
  const bool in_place = problem.placement == Placement::InPlace;
  const bool ends_real = problem.domain == Domain::Real && problem.direction == Direction::Backward;
  SweepOrder sweeps;
  if (transpose) sweeps.push_back(*transpose);
  Count staging_scalars = 0;
  const auto advance = [&](const Array& next, std::optional<std::size_t> axis) {
    sweeps.push_back(sweep_between(problem, data, next, axis));
    data = next;
  };
  const bool tangled = in_place && !transpose && !lines_keep_their_place(problem);
  if (tangled) advance(dense_copy(data, staging_scalars), std::nullopt);
  for (const std::size_t axis : axes) {
    if (!ends_real || axis == axes.back()) {
      advance(output, axis);
    } else if (in_place && !tangled && problem.storage == Storage::Interleaved) {
      advance({Buffer::Out, data.elements, data.dimensions}, axis);
    } else {  // the spectrum is larger than the output, and the input must survive
      advance(dense_copy(data, staging_scalars), axis);
    }
  }
  if (axes.empty() && !transpose) advance(output, std::nullopt);
  sweeps.back().scale = scale_of(problem);
  for (AxisSweep& sweep : sweeps) sweep.sweep.staging_scalars = staging_scalars;
  return sweeps;
}

}  // namespace

std::vector<SweepOrder> sweep_orders(const Problem& problem) {
  const bool real = problem.domain == Domain::Real && !problem.axes.empty();
  std::vector<std::size_t> axes(problem.axes.size() - (real ? 1 : 0));
  std::iota(axes.rbegin(), axes.rend(), 0);
  if (problem.axes.size() > 1) {
    std::erase_if(
        axes, [&](std::size_t axis) { return problem.axes[axis].n == 1 && problem.axes[axis].kind == Kind::Fourier; });
  }
  const std::optional<AxisSweep> transpose = square_transpose(problem);
  std::vector<SweepOrder> result;
  for (int order = 0; order < (axes.size() > 1 ? 2 : 1); ++order) {
    std::vector<std::size_t> all = axes;
    if (order == 1) std::reverse(all.begin(), all.end());
    if (real) all.insert(problem.direction == Direction::Forward ? all.begin() : all.end(), problem.axes.size() - 1);
    result.push_back(in_order(problem, all, std::nullopt));
    if (transpose) result.push_back(in_order(problem, all, transpose));
  }
  return result;
}

Sweep sweep_of_real_bins(const Problem& problem) {
  std::vector<Dimension> loops;
  for (const Dimension& rows : problem.batch) loops.push_back({rows.n, rows.out, rows.out});
  for (const Dimension& axis : problem.axes) {
    if (axis.n % 2 == 0) loops.push_back({2, axis.n / 2 * axis.out, axis.n / 2 * axis.out});
  }
  return {.source = Buffer::Out, .loops = merged(loops)};
}

}  // namespace spfft
