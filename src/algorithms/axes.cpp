#include "src/algorithms/axes.hpp"

#include <algorithm>
#include <numeric>

#include "src/algorithms/row_tiles.hpp"
#include "src/algorithms/sweep_arrays.hpp"
#include "src/algorithms/visits.hpp"

namespace spfft {
namespace {

using jit::Buffer;

SweepArray dense_copy(SweepArray array, Count& scalars) {
  array.buffer = Buffer::Staging;
  array.start = 0;
  if (array.elements == Elements::Split) array.elements = Elements::Interleaved;
  scalars = array.elements == Elements::Real ? 1 : 2;
  for (auto dimension = array.dimensions.rbegin(); dimension != array.dimensions.rend(); ++dimension) {
    dimension->in = std::exchange(scalars, scalars * dimension->n);
  }
  return array;
}

// Stored paths may copy the input of a plan in place even where no element moves.
enum class Copying : std::uint8_t { IfNeeded, UnlessLinesStay };

// If the output is the input with two equal dimensions exchanged, the sweep that does that in place.
std::optional<AxisSweep> square_transpose(const Problem& problem) {
  if (problem.placement != Placement::InPlace || problem.storage == Storage::Split || problem.is_framed() ||
      problem.takes_factors() || problem.is_complex(End::Input) != problem.is_complex(End::Output)) {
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

// Builds one order of the axes, a sweep at a time.
class OrderBuilder {
 public:
  OrderBuilder(const Problem& problem, const std::vector<std::size_t>& axes, Planes planes)
      : problem_(problem),
        axes_(axes),
        output_(user_array(problem, End::Output)),
        data_(user_array(problem, End::Input)),
        order_{.planes = planes} {}

  SweepOrder plain(const std::optional<AxisSweep>& transpose, Copying copying = Copying::IfNeeded) && {
    const bool in_place = problem_.placement == Placement::InPlace;
    const bool ends_real = problem_.domain == Domain::Real && problem_.direction == Direction::Backward;
    if (transpose) {
      order_.sweeps.push_back(*transpose);
      data_ = output_;
    }
    const bool has_first_sweep = needs_own_sweep(End::Input);
    const bool has_last_sweep = needs_own_sweep(End::Output);
    // With reals at the end of complex sweeps, the output cannot hold what lies in between.
    const bool changes_type = (axes_.size() > 1 || has_first_sweep || has_last_sweep) && !ends_real &&
                              problem_.domain != Domain::RealToReal && !problem_.is_complex(End::Output);
    const bool tangled = in_place && !transpose && !changes_type &&
                         !(copying == Copying::IfNeeded ? can_run_in_place : lines_keep_their_place)(problem_);
    if (tangled) advance(dense_copy(data_, staging_scalars_), std::nullopt);
    const auto between_sweeps = [&]() -> SweepArray {
      if (!ends_real && !changes_type) return output_;
      if (changes_type) return dense_copy({Buffer::Out, Elements::Interleaved, output_.dimensions}, staging_scalars_);
      if (in_place && !tangled && problem_.storage == Storage::Interleaved)
        return {Buffer::Out, data_.elements, data_.dimensions};
      return dense_copy(data_, staging_scalars_);  // the spectrum is larger than the output, and the input must survive
    };
    const std::size_t first = order_.sweeps.size();
    if (has_first_sweep) advance_along_rows(between_sweeps(), "before");
    for (const std::size_t axis : axes_)
      advance(axis == axes_.back() && !has_last_sweep ? output_ : between_sweeps(), axis);
    if (has_last_sweep) advance_along_rows(output_, "after");
    if (axes_.empty() && !transpose)
      problem_.has_window() ? advance_along_rows(output_, "move") : advance(output_, std::nullopt);
    if (problem_.is_framed()) {
      order_.sweeps[first].before = operations_at(problem_, End::Input) + cut_at(problem_, 0, End::Input);
      order_.sweeps.back().after = cut_at(problem_, 0, End::Output) + operations_at(problem_, End::Output);
    }
    if (staging_scalars_ != 0) order_.staged = Staged::WholeArray;
    return std::move(*this).finished();
  }

  // Back to reals with no copy of the spectrum. The output holds all of it but the last bin of each row. Those go
  // through the other axes by themselves, in Staging, and are then tucked into their rows (tucked_real.cpp).
  SweepOrder tucked() && {
    const Count half = problem_.axes.back().n / 2;
    const std::span others = std::span(axes_).first(axes_.size() - 1);
    SweepArray tops = data_;
    tops.start = half * tops.dimensions.back().in;
    tops.dimensions.back().n = 1;
    data_.dimensions.back().n = half;
    SweepArray bins{Buffer::Out, Elements::Interleaved, output_.dimensions};
    bins.dimensions.back() = {half, 2};
    // Nothing may come between the sweeps of a plane.
    const std::size_t ahead = others.size() - (order_.planes == Planes::Together ? 1 : 0);
    for (const std::size_t axis : others.first(ahead)) advance(bins, axis);
    for (const std::size_t axis : others) {
      const SweepArray from = std::exchange(tops, dense_copy(tops, staging_scalars_));
      AxisSweep& sweep = order_.sweeps.emplace_back(sweep_between(problem_, from, tops, axis));
      sweep.name = "top" + std::to_string(axis);
      sweep.sweep.footprint_bytes /= half + 1;
    }
    for (const std::size_t axis : others.subspan(ahead)) advance(bins, axis);

    const auto tuck = [&](Offset from, Offset to) {
      const SweepArray source{Buffer::Staging, Elements::Real, tops.dimensions, from};
      const SweepArray target{Buffer::Out, Elements::Real, output_.dimensions, to};
      order_.sweeps.emplace_back(sweep_between(problem_, source, target, std::nullopt, shared_dimensions())).name =
          "tuck";
    };
    const bool odd = problem_.axes.back().n % 2 == 1;
    tuck(odd ? 1 : 0, 1);
    if (odd) tuck(0, 2 * half);
    advance(output_, axes_.back());
    order_.sweeps.back().task = TuckedRealDft{};
    order_.staged = Staged::TopBins;
    return std::move(*this).finished();
  }

 private:
  [[nodiscard]] std::size_t shared_dimensions() const {
    return order_.planes == Planes::Together ? outside_planes(problem_) : 0;
  }

  void advance(const SweepArray& next, std::optional<std::size_t> axis) {
    const bool in_plane = axis && *axis + 2 >= problem_.axes.size();
    order_.sweeps.push_back(sweep_between(problem_, data_, next, axis, in_plane ? shared_dimensions() : 0));
    data_ = next;
  }

  // A table runs along the last axis, so a sweep along another cannot take it.
  [[nodiscard]] bool needs_own_sweep(End end) const {
    const bool in = end == End::Input;
    return !axes_.empty() && jit::has_table(in ? problem_.framing.before : problem_.framing.after) &&
           (in ? axes_.front() : axes_.back()) + 1 != problem_.axes.size();
  }

  // A copy along the last axis, for operations to go into.
  void advance_along_rows(const SweepArray& next, const char* name) {
    const Count n = data_.dimensions.back().n;
    advance(next, problem_.axes.size() - 1);
    AxisSweep& sweep = order_.sweeps.back();
    sweep.name = name;
    sweep.task = Copy{};
    sweep.origins = {};
    sweep.axis.n = n;
  }

  SweepOrder finished() && {
    order_.sweeps.back().scale = scale_of(problem_);
    for (AxisSweep& axis : order_.sweeps) axis.sweep.staging_scalars = staging_scalars_;
    shrink_footprints(order_.sweeps);
    return std::move(order_);
  }

  const Problem& problem_;
  const std::vector<std::size_t>& axes_;
  SweepArray output_;
  SweepArray data_;
  SweepOrder order_;
  Count staging_scalars_ = 0;
};

// Whether there are several planes, and the last two axes follow each other in this order.
bool can_take_planes(const Problem& problem, const std::vector<std::size_t>& axes) {
  const auto are_last_two = [&](std::size_t a, std::size_t b) { return a + b + 3 == 2 * problem.axes.size(); };
  return !problem.is_framed() && std::adjacent_find(axes.begin(), axes.end(), are_last_two) != axes.end() &&
         point_count(problem) > problem.axes.back().n * problem.axes[problem.axes.size() - 2].n;
}

// A plan that may be run in place must find each bin where it will put it.
bool can_tuck(const Problem& problem, const std::vector<std::size_t>& axes) {
  if (problem.domain != Domain::Real || problem.direction != Direction::Backward || axes.size() < 2) return false;
  const Dimension& row = problem.axes.back();
  const bool bins_stay = problem.storage == Storage::Interleaved && row.in == 2;
  return !problem.is_framed() && problem.origins.empty() && problem.placement == Placement::Either && row.n > 1 &&
         row.out == 1 && (bins_stay || !lines_keep_their_place(problem));
}

}  // namespace

std::vector<SweepOrder> sweep_orders(const Problem& problem, Orders wanted) {
  if (needs_visits(problem)) return orders_of_visits(problem, wanted);
  const bool real = problem.domain == Domain::Real && !problem.axes.empty();
  std::vector<std::size_t> axes(problem.axes.size() - (real ? 1 : 0));
  std::iota(axes.rbegin(), axes.rend(), 0);
  if (problem.axes.size() > 1) {
    std::erase_if(
        axes, [&](std::size_t axis) { return problem.axes[axis].n == 1 && problem.axes[axis].kind == Kind::Fourier; });
  }
  const std::optional<AxisSweep> transpose = wanted == Orders::All ? square_transpose(problem) : std::nullopt;
  std::vector<SweepOrder> result;
  for (int order = 0; order < (axes.size() > 1 ? 2 : 1); ++order) {
    std::vector<std::size_t> all = axes;
    if (order == 1) std::reverse(all.begin(), all.end());
    if (real) all.insert(problem.direction == Direction::Forward ? all.begin() : all.end(), problem.axes.size() - 1);
    for (const Planes planes : {Planes::Apart, Planes::Together}) {
      if (planes == Planes::Together && !can_take_planes(problem, all)) continue;
      result.push_back(OrderBuilder(problem, all, planes).plain(std::nullopt));
      if (wanted == Orders::First) return result;
      if (can_tuck(problem, all)) result.push_back(OrderBuilder(problem, all, planes).tucked());
    }
    if (problem.placement == Placement::InPlace && can_run_in_place(problem) && !lines_keep_their_place(problem))
      result.push_back(OrderBuilder(problem, all, Planes::Apart).plain(std::nullopt, Copying::UnlessLinesStay));
    if (transpose) result.push_back(OrderBuilder(problem, all, Planes::Apart).plain(transpose));
  }
  if (problem.axes.size() != 1 || result[0].sweeps.size() != 1) return result;
  if (std::optional<SweepOrder> tiled = in_row_tiles(problem, result[0].sweeps[0])) result.push_back(std::move(*tiled));
  return result;
}

Sweep sweep_of_real_bins(const Problem& problem) {
  std::vector<Dimension> loops;
  for (const Dimension& rows : problem.batch) loops.push_back({rows.n, rows.out, rows.out});
  for (std::size_t at = 0; at < problem.axes.size(); ++at) {
    const Dimension& axis = problem.axes[at];
    if (axis.n % 2 == 0 && axis.n / 2 < problem.stored_length(at, End::Output))
      loops.push_back({2, axis.n / 2 * axis.out, axis.n / 2 * axis.out});
  }
  return {.source = Buffer::Out, .loops = merged(loops)};
}

}  // namespace spfft
