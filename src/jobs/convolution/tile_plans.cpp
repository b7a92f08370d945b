#include "src/jobs/convolution/tile_plans.hpp"

namespace spfft::convolution {
namespace {

constexpr Count kFewTiles = 3;  // beside which the kernel's own plan is worth compiling

RowAccess rows_of(const Geometry& geometry, Count count, Offset stride) {
  return {count, geometry.element_scalars() * geometry.scalar_bytes(), stride * geometry.scalar_bytes()};
}

Problem along_rows(const Geometry& geometry, Count length, Job job, Direction direction, AtEnds counts) {
  Problem problem{
      .direction = direction, .domain = geometry.domain, .job = job, .axes = {{length}}, .framing = {{counts}}};
  fill_dense_strides(problem);
  return problem;
}

// Where a row's padding has room for it, the last columns fill a whole vector. They hold zeros.
Problem along_columns(const SpectrumLayout& layout, std::size_t axis, Job job, Direction direction, AtEnds counts) {
  Problem problem{.direction = direction, .job = job, .placement = Placement::InPlace, .framing = {{counts}}};
  for (std::size_t at = axis; at < layout.axes.size(); ++at) {
    const Offset stride = layout.axes[at].factor;
    (at == axis ? problem.axes : problem.batch)
        .push_back({layout.axes[at].n, stride, stride, Kind::Fourier, job == Job::Multiply ? stride : 0});
  }
  Count& columns = problem.batch.back().n;
  columns = std::min(jit::round_up(columns, layout.strip_columns), layout.axes[layout.axes.size() - 2].factor / 2);
  return problem;
}

// Leaves the plan one strip of columns, so that it serves slabs of any width. Returns where the strips start.
std::vector<Offset> cut_into_strips(Problem& columns, Count width, Count scalar_bytes) {
  std::vector<Offset> strips;
  for (Count column = 0; column < columns.batch.back().n; column += width) strips.push_back(2 * column * scalar_bytes);
  for (const Dimension& rows : std::span(columns.batch).first(columns.batch.size() - 1)) {
    const std::size_t inner = strips.size();
    for (std::size_t at = 0; at < inner * static_cast<std::size_t>(rows.n - 1); ++at)
      strips.push_back(strips[at] + rows.in * scalar_bytes);
  }
  columns.batch = {columns.batch.back()};
  columns.batch[0].n = width;
  return strips;
}

}  // namespace

TilePlans::TilePlans(const MethodRequest& request, const SpectrumLayout& layout)
    : input_rows_(rows_of(request.geometry, request.tiling.axes.back().length, request.geometry.axes.back().in)),
      output_rows_(rows_of(request.geometry, request.tiling.axes.back().computed, request.geometry.axes.back().out)) {
  const std::size_t rank = request.tiling.axes.size();
  const Count tiles = request.tiling.product(&AxisTiles::count);
  const auto add = [&](std::size_t axis, Job job, Direction direction, Count results) {
    const bool is_row = axis + 1 == rank;
    const AtEnds counts{.out = results};
    Problem problem = is_row ? along_rows(request.geometry, request.tiling.axes[axis].length, job, direction, counts)
                             : along_columns(layout, axis, job, direction, counts);
    std::vector<Offset> strips{0};
    if (!is_row && request.tiling.fit == Fit::Standard)
      strips = cut_into_strips(problem, layout.strip_columns, request.geometry.scalar_bytes());
    Request own = request.request_for(std::move(problem));
    own.options.threads = 1;
    own.options.uses_pool = true;
    if (own.options.budget) *own.options.budget /= static_cast<double>(2 * rank - 1);
    const bool is_kernels = axis == 0 && job == Job::Transform;
    if (is_kernels) {
      own.options.effort = std::min(own.options.effort, tiles <= kFewTiles ? Effort::Estimate : Effort::Quick);
      own.options.wisdom_only = false;
    }
    const RowAccess& rows = direction == Direction::Forward ? input_rows_ : output_rows_;
    plans_.emplace_back(own, is_row && !is_kernels && rows.is_dense() ? rows.bytes() : 0, std::move(strips),
                        request.log);
  };
  for (std::size_t axis = 0; axis < rank; ++axis) {
    add(axis, Job::Transform, Direction::Forward, 0);
    add(axis, axis == 0 ? Job::Multiply : Job::Transform, axis == 0 ? Direction::Forward : Direction::Backward,
        request.tiling.axes[axis].computed);
  }
}

Count TilePlans::workspace_bytes() const {
  Count bytes = 0;
  for (const Subplan& plan : plans_) bytes = std::max(bytes, plan.workspace_bytes());
  return bytes;
}

std::string TilePlans::text() const {
  std::string text;
  for (std::size_t at = 1; at < plans_.size(); ++at) text += (at == 1 ? "" : "; ") + plans_[at].text();
  return text;
}

}  // namespace spfft::convolution
