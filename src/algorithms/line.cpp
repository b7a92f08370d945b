#include "src/algorithms/line.hpp"

#include "src/algorithms/selector.hpp"

namespace spfft {

using jit::Form;

Line Line::columns_of(const Stage& pass, MidRoom mid_room) const {
  const Sweep& own = sweep();
  Sweep columns{.loops = own.loops, .outer = OuterPass{pass, sweep_, mid_room}};
  if (across()) columns.loops.push_back({jit::ceil_div(own.across.n, own.tile)});
  for (const jit::Loop& loop : pass.pass.loops.all()) columns.loops.push_back({loop.count, loop.source, loop.target});
  const Dimension lanes_of_pass{pass.lanes.count, pass.lanes.source, pass.lanes.target};
  if (pass.pass.vector_bytes == 0) {
    columns.loops.push_back(lanes_of_pass);
  } else {
    columns.across = lanes_of_pass;
    columns.tile = pass.pass.capacity();
  }
  return {graph_, selector_, columns, pass.pass.form};
}

bool Line::wants(std::string_view name) const { return selector_.admits_name(name); }

void Line::connect(Between nodes, Edge edge) {
  const bool had_stages = !edge.stages.empty();
  std::erase_if(edge.stages, [](const Stage& stage) { return stage.lanes.count * stage.pass.loops.iterations() <= 0; });
  jit::expect(had_stages != edge.stages.empty(), "none of an edge's stages has any points");
  edge.sweep = sweep_;
  edge.work_scalars = work_scalars_;
  const bool runs_code = !edge.stages.empty();
  selector_.inspect(graph_, edge);
  graph_.edges.push_back(std::move(edge));
  graph_.dag.add_arc({nodes.from, nodes.to, runs_code});
}

NodeId Line::then(NodeId from, Edge edge) {
  const NodeId to = node();
  connect({from, to}, std::move(edge));
  return to;
}

NodeId Line::until(NodeId to, Edge edge) {
  const NodeId from = node();
  connect({from, to}, std::move(edge));
  return from;
}

View Line::real_array(Location at) const {
  return {.at = at, .stride = complex_scalars(1) / 2, .line = 1, .parts = jit::Parts::Real};
}

View Line::complex_array(Place place) const {
  const Count tile = sweep().tile;
  if (!across()) return {.at = {place}, .stride = 2};
  View view{.at = {place}, .stride = 2 * tile, .line = 2};
  if (form_ == Form::Split) view = {.at = {place}, .stride = 2 * tile, .line = 1, .imaginary = tile};
  // The last columns fill only part of a vector, but it is still moved whole.
  if (is_column()) view.packing = form_ == Form::Split ? jit::Packing::Blocked : jit::Packing::Padded;
  return view;
}

Offset Line::reserve_work(Count scalars) {
  // An odd number of cache lines keeps neighbouring arrays out of each other's cache sets.
  const Count line = jit::kMaxVectorBytes / jit::scalar_bytes(precision());
  return std::exchange(work_scalars_, work_scalars_ + (jit::ceil_div(scalars, 2 * line) * 2 + 1) * line);
}

View Line::complex_work(Count n) {
  View view = complex_array(Place::Work);
  view.at.offset = reserve_work(complex_scalars(n));
  return view;
}

View Line::real_work(Count n) { return real_array({Place::Work, false, reserve_work(complex_scalars(n) / 2)}); }

Stage Line::stage(jit::Pass pass, const jit::Loop& inner, const View& source, const View& target) const {
  jit::Loop lanes = inner;
  if (across()) {
    pass.loops.push(inner);
    lanes = {sweep().tile, source.line, target.line, 0};
  }
  if (const std::optional<OuterPass>& outer = sweep().outer; outer && across()) {
    pass.lane_order = outer->stage.pass.lane_order;
    pass.lane_column = outer->stage.pass.lane_position;
  }
  pass.precision = precision();
  if (traits().has_complex_ops) pass.factor_form = jit::FactorForm::Paired;
  pass.source.lane = lanes.source;
  pass.target.lane = lanes.target;
  pass.lane_position = lanes.position;
  const bool interleaved =
      pass.target.interleaved() && (pass.source.interleaved() || pass.source.parts == jit::Parts::Neither);
  const int widest = traits().vector_bytes;
  pass.form = across() ? form_ : interleaved && generates() ? Form::Interleaved : Form::Split;
  pass.vector_bytes = 16;
  while (pass.vector_bytes < widest && pass.capacity() < lanes.count) pass.vector_bytes *= 2;
  return {
      .pass = std::move(pass), .lanes = lanes, .locations = {source.at, target.at, source.second_at, target.second_at}};
}

Stage Line::map(Count count, const View& source, const View& target, Operations operations) const {
  return stage({.source = source.addressing(), .target = target.addressing(), .operations = std::move(operations)},
               {count, source.stride, target.stride, 1}, source, target);
}

std::vector<Stage> Line::squares(Count count, Count side, const View& source, const View& target,
                                 const jit::Addressing& to) const {
  const auto run = [&](Count first, Count points, Count number) {
    const jit::Pass pass{.radix = static_cast<int>(points), .source = source.addressing(), .target = to};
    return stage(pass, {number, points * source.stride, points * target.stride}, source.from(first),
                 target.from(first));
  };
  const Count rest = count % side;
  return {run(0, side, count / side), run(count - rest, rest, std::min<Count>(rest, 1))};
}

}  // namespace spfft
