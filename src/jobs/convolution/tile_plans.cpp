#include "src/jobs/convolution/tile_plans.hpp"

namespace spfft::convolution {
namespace {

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
Problem along_columns(const MethodRequest& request, const SpectrumLayout& layout, std::size_t axis, Job job,
                      Direction direction, AtEnds counts) {
  Problem problem{.direction = direction, .job = job, .placement = Placement::InPlace, .framing = {{counts}}};
  for (std::size_t at = axis; at < layout.axes.size(); ++at) {
    const Offset stride = layout.axes[at].factor;
    (at == axis ? problem.axes : problem.batch)
        .push_back({layout.axes[at].n, stride, stride, Kind::Fourier, job == Job::Multiply ? stride : 0});
  }
  const Count lanes = jit::Engine{request.how.options.isa}.traits().vector_bytes / request.geometry.scalar_bytes();
  Count& columns = problem.batch.back().n;
  columns = std::min(jit::round_up(columns, lanes), layout.axes[layout.axes.size() - 2].factor / 2);
  return problem;
}

}  // namespace

TilePlans::TilePlans(const MethodRequest& request, const SpectrumLayout& layout)
    : input_rows_(rows_of(request.geometry, request.tiling.back().taken, request.geometry.axes.back().in)),
      output_rows_(rows_of(request.geometry, request.tiling.back().given, request.geometry.axes.back().out)) {
  const std::size_t rank = request.tiling.size();
  const auto add = [&](std::size_t axis, Job job, Direction direction, AtEnds counts) {
    const bool is_row = axis + 1 == rank;
    Request own =
        request.request_for(is_row ? along_rows(request.geometry, request.tiling[axis].length, job, direction, counts)
                                   : along_columns(request, layout, axis, job, direction, counts));
    own.options.threads = 1;
    own.options.uses_pool = true;
    if (own.options.budget) *own.options.budget /= static_cast<double>(2 * rank - 1);
    const RowAccess& rows = direction == Direction::Forward ? input_rows_ : output_rows_;
    plans_.emplace_back(own, is_row && rows.is_dense() ? rows.bytes() : 0, request.log);
  };
  add(0, Job::Multiply, Direction::Forward, {request.tiling[0].taken, request.tiling[0].given});
  for (std::size_t axis = 1; axis < rank; ++axis) {
    add(axis, Job::Transform, Direction::Forward, {.in = request.tiling[axis].taken});
    add(axis, Job::Transform, Direction::Backward, {.out = request.tiling[axis].given});
  }
}

Count TilePlans::workspace_bytes() const {
  Count bytes = 0;
  for (const Subplan& plan : plans_) bytes = std::max(bytes, plan.workspace_bytes());
  return bytes;
}

std::string TilePlans::text() const {
  std::string text;
  for (const Subplan& plan : plans_) text += (text.empty() ? "" : "; ") + plan.text();
  return text;
}

}  // namespace spfft::convolution
