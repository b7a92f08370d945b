// An axis that has not been visited still has the input's length, and one that is done has the output's. So no line of
// padding is transformed, and no line that will be cropped.
//
// A product goes forward along all axes but one, there and back along that one, and back along the others.
#include "src/algorithms/visits.hpp"

#include <algorithm>
#include <numeric>

#include "src/algorithms/sweep_arrays.hpp"

namespace spfft {
namespace {

using AxisOrder = std::vector<std::size_t>;

// Stored paths do not depend on it. Shorter rows would lose too much to their padding.
constexpr Count kShortestPaddedRowBytes = 512;

struct Visit {
  std::size_t axis;
  Direction direction;
  bool reads_input;    // along its axis: it is the first to go there
  bool writes_output;  // and the last
};

std::vector<Visit> visits_in(const Problem& problem, const AxisOrder& axes) {
  std::vector<Visit> visits;
  for (const std::size_t axis : axes)
    visits.push_back({axis, problem.direction, true, !problem.takes_factors() || axis == axes.back()});
  for (auto axis = axes.rbegin() + 1; problem.takes_factors() && axis != axes.rend(); ++axis)
    visits.push_back({*axis, Direction::Backward, false, true});
  return visits;
}

// Then all of the input must be read before any of the output is written.
bool is_tangled(const Problem& problem) {
  return problem.placement == Placement::InPlace && !can_run_in_place(problem);
}

class VisitBuilder {
 public:
  VisitBuilder(const Problem& problem, const AxisOrder& axes, Planes planes)
      : problem_(problem), visits_(visits_in(problem, axes)), order_{.planes = planes} {}

  SweepOrder build() && {
    const SweepArray output = user_array(problem_, End::Output);
    const SweepArray between = array_between(output);
    SweepArray data = user_array(problem_, End::Input);
    for (const Visit& visit : visits_) {
      SweepArray next = &visit == &visits_.back() ? output : between;
      for (std::size_t at = 0; at < next.dimensions.size(); ++at) next.dimensions[at].n = data.dimensions[at].n;
      next.dimensions[place_of(visit)].n = length_after(visit);
      add_sweep(visit, data, next);
      data = std::move(next);
    }
    AxisSweep& first = order_.sweeps.front();
    AxisSweep& last = order_.sweeps.back();
    first.before = operations_at(problem_, End::Input) + first.before;
    last.after = last.after + operations_at(problem_, End::Output);
    // A product's loop scales at no cost.
    (problem_.takes_factors() ? order_.sweeps[problem_.axes.size() - 1] : last).scale = scale_of(problem_);
    shrink_footprints(order_.sweeps);
    return std::move(order_);
  }

 private:
  [[nodiscard]] std::size_t place_of(const Visit& visit) const { return problem_.batch.size() + visit.axis; }

  [[nodiscard]] Count length_after(const Visit& visit) const {
    return visit.writes_output ? problem_.stored_length(visit.axis, End::Output) : problem_.bin_count(visit.axis);
  }

  // The output, if all that lies between the sweeps fits there.
  SweepArray array_between(const SweepArray& output) {
    SweepArray array{jit::Buffer::Staging, Elements::Interleaved, problem_.stored(End::Input)};
    if (problem_.domain == Domain::RealToReal) array.elements = Elements::Real;
    array.dimensions[place_of(visits_[0])].n = 0;
    for (const Visit& visit : std::span(visits_).first(visits_.size() - 1)) {
      Count& n = array.dimensions[place_of(visit)].n;
      n = std::max(n, length_after(visit));
    }
    const bool fits = (output.elements == Elements::Real) == (array.elements == Elements::Real) &&
                      std::equal(array.dimensions.begin(), array.dimensions.end(), output.dimensions.begin(),
                                 [](const Dimension& own, const Dimension& room) { return own.n <= room.n; });
    if (fits && !is_tangled(problem_)) return output;
    const bool is_one_of_batch = order_.planes == Planes::Together && !merged(problem_.batch).empty();
    order_.staged = is_one_of_batch ? Staged::OneOfBatch : Staged::WholeArray;
    if (is_one_of_batch) array.buffer = jit::Buffer::Work;
    lay_out(array, is_one_of_batch ? problem_.batch.size() : 0);
    return array;
  }

  void lay_out(SweepArray& array, std::size_t absent_dimensions) {
    const Count scalar = jit::scalar_bytes(problem_.precision);
    const Count line = jit::kCacheLineBytes / scalar;
    scalars_ = array.elements == Elements::Real ? 1 : 2;
    for (std::size_t at = array.dimensions.size(); at-- > 0;) {
      Dimension& dimension = array.dimensions[at];
      if (at >= problem_.batch.size() && scalars_ * scalar >= kShortestPaddedRowBytes)
        scalars_ = jit::round_up_to_odd(scalars_, line);
      dimension.in = at < absent_dimensions ? 0 : std::exchange(scalars_, scalars_ * dimension.n);
    }
  }

  void add_sweep(const Visit& visit, SweepArray from, const SweepArray& to) {
    const bool multiplies = problem_.takes_factors() && visit.reads_input && visit.writes_output;
    if (!multiplies) std::for_each(from.dimensions.begin(), from.dimensions.end(), [](auto& own) { own.factor = 0; });
    AxisSweep& sweep = order_.sweeps.emplace_back(sweep_between(problem_, from, to, visit.axis, shared_by(visit)));
    sweep.direction = visit.direction;
    if (problem_.takes_factors() && !multiplies)
      sweep.task = from.elements == to.elements ? Task{ComplexDft{}} : Task{RealDft{}};
    if (visit.reads_input) sweep.before = cut_at(problem_, visit.axis, End::Input);
    if (visit.writes_output) sweep.after = cut_at(problem_, visit.axis, End::Output);
    sweep.sweep.footprint_bytes =
        from.buffer == to.buffer ? std::max(bytes_of(from), bytes_of(to)) : bytes_of(from) + bytes_of(to);
    (order_.staged == Staged::OneOfBatch ? sweep.sweep.tile_scalars : sweep.sweep.staging_scalars) = scalars_;
  }

  [[nodiscard]] std::size_t shared_by(const Visit& visit) const {
    if (order_.planes == Planes::Apart) return 0;
    if (visit.axis + 2 >= problem_.axes.size()) return outside_planes(problem_);
    return order_.staged == Staged::OneOfBatch ? problem_.batch.size() : 0;
  }

  [[nodiscard]] Count bytes_of(const SweepArray& array) const {
    Count bytes = Count{array.elements == Elements::Real ? 1 : 2} * jit::scalar_bytes(problem_.precision);
    for (const Dimension& dimension : array.dimensions) bytes *= dimension.n;
    return bytes;
  }

  const Problem& problem_;
  std::vector<Visit> visits_;
  SweepOrder order_;
  Count scalars_ = 0;
};

// Those that grow least come first, and then from the last axis to the first, and from the first to the last.
std::vector<AxisOrder> axis_orders(const Problem& problem) {
  const bool real = problem.domain == Domain::Real;
  AxisOrder descending(problem.axes.size() - (real ? 1 : 0));
  std::iota(descending.rbegin(), descending.rend(), 0);
  const auto growth = [&](std::size_t axis) {
    const Count in = problem.stored_length(axis, End::Input);
    const Count out = problem.takes_factors() ? in : problem.stored_length(axis, End::Output);
    return static_cast<double>(out) / static_cast<double>(in);
  };
  AxisOrder by_growth = descending;
  std::stable_sort(by_growth.begin(), by_growth.end(), [&](auto a, auto b) { return growth(a) < growth(b); });
  std::vector<AxisOrder> orders;
  for (AxisOrder order : {by_growth, descending, AxisOrder(descending.rbegin(), descending.rend())}) {
    if (real) order.insert(problem.direction == Direction::Forward ? order.begin() : order.end(), descending.size());
    if (std::count(orders.begin(), orders.end(), order) == 0) orders.push_back(std::move(order));
  }
  return orders;
}

}  // namespace

bool needs_visits(const Problem& problem) {
  return problem.axes.size() > 1 && (problem.takes_factors() || !problem.framing.counts.empty());
}

std::vector<SweepOrder> orders_of_visits(const Problem& problem, Orders wanted) {
  const bool has_planes = (problem.axes.size() > 2 || !merged(problem.batch).empty()) && !is_tangled(problem);
  std::vector<SweepOrder> orders;
  for (const AxisOrder& axes : axis_orders(problem)) {
    orders.push_back(VisitBuilder(problem, axes, Planes::Apart).build());
    if (wanted == Orders::First) break;
    if (has_planes) orders.push_back(VisitBuilder(problem, axes, Planes::Together).build());
  }
  return orders;
}

}  // namespace spfft
