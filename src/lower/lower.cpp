#include "src/lower/lower.hpp"

#include <algorithm>
#include <set>

#include "src/lower/depth_first.hpp"
#include "src/lower/indices.hpp"

namespace spfft {
namespace {

using jit::Buffer;
using jit::Register;
using jit::Step;

// Prefetching reads indices a few iterations past the end of their table.
constexpr Count kIndexSlackBytes = 256;

// The loops of a sweep around one tile's worth of lanes.
struct Group {
  std::vector<std::pair<jit::LoopId, Dimension>> loops;
  Count lanes = 0;
  Offset source = 0;
  Offset target = 0;
};

// The whole vectors of a stage, and then what is left over, as stages whose `lanes` are spent.
std::vector<Stage> vectorised(const Stage& stage) {
  const jit::Loop& lanes = stage.lanes;
  const int capacity = stage.pass.capacity();
  const Count whole = lanes.count / capacity;
  std::vector<Stage> parts;
  if (whole > 0) {
    jit::Pass& pass = parts.emplace_back(stage).pass;
    pass.lanes = capacity;
    pass.loops.push({whole, lanes.source * capacity, lanes.target * capacity, lanes.position * capacity});
  }
  if (const Count skipped = whole * capacity; skipped < lanes.count) {
    Stage& rest = parts.emplace_back(stage);
    rest.pass.lanes = static_cast<int>(lanes.count - skipped);
    rest.pass.first_position += skipped * lanes.position;
    const auto advance = [&](std::size_t first, const jit::Addressing& addressing, Offset step) {
      rest.locations[first].offset += skipped * step;
      rest.locations[first + 2].offset +=
          skipped * (addressing.second_reversed() && lanes.position != 0 ? -step : step);
    };
    advance(0, stage.pass.source, lanes.source);
    advance(1, stage.pass.target, lanes.target);
  }
  return parts;
}

// Tables of factors are always those of the forward transform, so both ways of a convolution share them.
jit::Pass table_shape(const jit::Pass& pass) {
  jit::Pass shape{.precision = pass.precision,
                  .form = pass.form,
                  .lane_order = pass.lane_order,
                  .radix = pass.radix,
                  .vector_bytes = pass.vector_bytes,
                  .lanes = pass.lanes,
                  .lane_position = pass.lane_position,
                  .first_position = pass.first_position,
                  .before = pass.before,
                  .after = pass.after};
  if (shape.before.kind == jit::Factor::Kind::None) std::swap(shape.before, shape.after);
  shape.before.direction = shape.after.direction = Direction::Forward;
  for (const jit::Loop& loop : pass.loops.all()) {
    if (loop.position != 0) shape.loops.push({.count = loop.count, .position = loop.position});
  }
  return shape;
}

class Lowering {
 public:
  Lowering(const Graph& graph, const jit::Caches& caches)
      : graph_(graph), caches_(caches), scalar_(jit::scalar_bytes(graph.precision)) {
    program_.needs.staging_bytes = graph.staging_scalars * scalar_;
  }

  void add_sweep(std::span<const EdgeId> edges) {
    edges_ = edges;
    sweep_ = &graph_.sweeps[graph_.edge(edges[0]).sweep];
    stages_ = stages_in_order(graph_, edges);
    const bool unrolled = graph_.edge(edges.back()).role == Role::Unrolled;
    for (const EdgeId id : edges) {
      const Edge& edge = graph_.edge(id);
      Needs& needs = program_.needs;
      needs.mid_use = std::max(needs.mid_use, edge.mid_use);
      needs.mid_bytes = std::max(needs.mid_bytes, edge.mid_scalars * scalar_);
      needs.work_bytes = std::max(needs.work_bytes, edge.work_scalars * scalar_);
    }
    for (const Group& group : groups()) {
      if (unrolled) {
        add_unrolled(group);
      } else {
        add_looped(group);
      }
    }
  }

  Program finish() && {
    const std::span<const Step> steps = program_.steps;
    for (std::size_t begin = 0; begin < steps.size(); begin = program_.phases.back().end) {
      const bool over_lines = !steps[begin].nest.empty() && sweep_loops_.contains(steps[begin].nest[0].id);
      program_.phases.push_back({begin, begin + jit::steps_in_loop(steps.subspan(begin), 0), over_lines});
    }
    return std::move(program_);
  }

 private:
  jit::LoopId new_loop() { return jit::LoopId{loop_count_++}; }

  std::vector<Group> groups() {
    Group all;
    const auto sweep_loop = [&] { return *sweep_loops_.insert(new_loop()).first; };
    for (const Dimension& loop : sweep_->loops) all.loops.emplace_back(sweep_loop(), loop);
    const Count tile = sweep_->tile;
    if (tile == 0) return {all};
    const Dimension& across = sweep_->across;
    const Count tiles = across.n / tile;
    std::vector<Group> result;
    if (tiles > 0) result.push_back({all.loops, tile});
    if (tiles > 1) result[0].loops.emplace_back(sweep_loop(), Dimension{tiles, tile * across.in, tile * across.out});
    if (across.n % tile != 0)
      result.push_back({all.loops, across.n % tile, tiles * tile * across.in, tiles * tile * across.out});
    return result;
  }

  [[nodiscard]] std::string label_of(const Stage* stage) const {
    for (const EdgeId id : edges_) {
      const Edge& edge = graph_.edge(id);
      const auto holds = [&](const std::vector<Stage>& stages) {
        return std::any_of(stages.begin(), stages.end(), [&](const Stage& own) { return &own == stage; });
      };
      if (holds(edge.stages)) return edge.name;
      if (holds(edge.closing)) return edge.name + " back";
    }
    return {};
  }

  [[nodiscard]] static std::vector<Stage> parts_of(Stage stage, const Group& group) {
    if (group.lanes != 0) stage.lanes.count = group.lanes;
    return vectorised(stage);
  }

  // The primes of the chain's outer passes, outermost first.
  [[nodiscard]] std::vector<Count> row_digits(const Stage& innermost) const {
    std::vector<const Stage*> outer = stages_;
    std::erase_if(outer, [&](const Stage* stage) { return stage->chain != innermost.chain || stage->done == 1; });
    std::sort(outer.begin(), outer.end(), [](const Stage* a, const Stage* b) { return a->done > b->done; });
    std::vector<Count> digits;
    Count missing = innermost.points / innermost.pass.radix;
    for (const Stage* stage : outer) {
      for (const Count prime : jit::prime_factors(stage->pass.radix)) digits.push_back(prime);
      jit::expect(missing % stage->pass.radix == 0, "a chain's radices do not divide its size");
      missing /= stage->pass.radix;
    }
    // An edge that is timed alone takes any order.
    for (const Count prime : jit::prime_factors(missing)) digits.push_back(prime);
    return digits;
  }

  Offset place_table(Table table, Count bytes) {
    for (const Table& known : program_.tables) {
      if (known.pass == table.pass && known.indices == table.indices && known.digits == table.digits)
        return known.bytes;
    }
    table.bytes = program_.needs.table_bytes;
    program_.needs.table_bytes += jit::round_up(bytes, jit::kMaxVectorBytes);
    return program_.tables.emplace_back(std::move(table)).bytes;
  }

  Offset factor_table(const Stage& stage) {
    const Count scalars = jit::factor_scalars_per_iteration(stage.pass) * jit::table_iterations(stage.pass);
    if (scalars == 0) return 0;
    Table table{table_shape(stage.pass)};
    if (stage.pass.work == jit::Work::Convolve && stage.chain != ChainId::None) table.digits = row_digits(stage);
    // A target that multiplies by one lane reads the whole vector around it.
    return place_table(std::move(table), scalars * scalar_ + 16);
  }

  [[nodiscard]] Table index_table(const Stage& stage) const {
    Table table{table_shape(stage.pass), stage.indices};
    table.pass.source.indexing = std::max(stage.pass.source.indexing, stage.pass.target.indexing);
    if (stage.indices.kind == IndexRule::Kind::DigitReversal) table.digits = row_digits(stage);
    return table;
  }

  [[nodiscard]] jit::Binding binding(const Location& location, const Group& group) const {
    const bool source = location.place == Place::Source;
    Buffer buffer = source ? sweep_->source : sweep_->target;
    if (location.place >= Place::Mid) buffer = location.place == Place::Mid ? Buffer::Mid : Buffer::Work;
    if (location.imaginary)
      buffer = buffer == Buffer::In    ? Buffer::InImaginary
               : buffer == Buffer::Out ? Buffer::OutImaginary
                                       : Buffer::MidImaginary;
    const Offset start = location.place >= Place::Mid ? 0 : source ? group.source : group.target;
    return {buffer, (start + location.offset) * scalar_};
  }

  void bind(Step& step, const std::array<Location, 4>& locations, const Group& group) const {
    for (const auto& [id, loop] : group.loops) step.nest.push_back({{loop.n}, id});
    for (std::size_t at = 0; at < locations.size(); ++at) {
      const Place place = locations[at].place;
      step.bindings[jit::kPointers[at]] = binding(locations[at], group);
      for (std::size_t depth = 0; depth < group.loops.size() && place < Place::Mid; ++depth) {
        step.nest[depth].step[jit::kPointers[at]] =
            scalar_ * group.loops[depth].second.stride(place == Place::Source ? End::Input : End::Output);
      }
    }
  }

  void add_looped(const Group& group) {
    const std::size_t first = program_.steps.size();
    std::vector<const Stage*> origins;
    for (const Stage* stage : stages_) {
      for (const Stage& part : parts_of(*stage, group)) {
        Step step{.block = part.pass, .label = label_of(stage)};
        bind(step, part.locations, group);
        step.bindings[Register::Factors] = {Buffer::Tables, factor_table(part)};
        if (part.indices.kind != IndexRule::Kind::None) {
          const Count entries = jit::table_iterations(part.pass) * jit::indices_per_iteration(part.pass);
          step.bindings[Register::Indices] = {Buffer::Tables,
                                              place_table(index_table(part), 4 * entries + kIndexSlackBytes)};
        }
        if (part.pass.loops.depth > 0) step.own = jit::byte_loops(part.pass)[0];
        program_.steps.push_back(std::move(step));
        origins.push_back(stage);
      }
    }
    run_depth_first(std::span(program_.steps).subspan(first), origins, caches_, loop_count_);
  }

  void add_unrolled(const Group& group) {
    jit::RegisterBlock block;
    for (const Stage* stage : stages_) {
      for (const Stage& part : parts_of(*stage, group)) {
        jit::UnrolledPass& unrolled =
            block.passes.emplace_back(jit::UnrolledPass{.pass = part.pass, .factor_bytes = factor_table(part)});
        if (part.indices.kind != IndexRule::Kind::None) unrolled.indices = index_entries(index_table(part));
        for (std::size_t at = 0; at < part.locations.size(); ++at) {
          const auto [place, imaginary, offset] = part.locations[at];
          unrolled.routes[at] = {.held_buffer = place == Place::Work ? 1 : 0, .scalars = offset};
          if (place < Place::Mid)
            unrolled.routes[at].pointer = jit::kPointers[(place == Place::Source ? 0 : 1) + (imaginary ? 2 : 0)];
        }
      }
    }
    Step step{.block = {}, .label = graph_.edge(edges_.back()).name};
    bind(step, {{{Place::Source}, {Place::Target}, {Place::Source, true}, {Place::Target, true}}}, group);
    step.bindings[Register::Factors] = {Buffer::Tables, 0};
    if (!step.nest.empty() &&
        (sweep_->tile == 0 || (group.lanes == sweep_->tile && group.loops.size() > sweep_->loops.size()))) {
      step.own = step.nest.back();  // NOLINT(cppcoreguidelines-slicing): the snippet's own loop has no name
      step.nest.pop_back();
      block.repeat_bytes = step.own.step;
    }
    step.block = std::move(block);
    program_.steps.push_back(std::move(step));
  }

  const Graph& graph_;
  jit::Caches caches_;
  Count scalar_;
  Program program_;
  int loop_count_ = 0;
  std::set<jit::LoopId> sweep_loops_;
  const Sweep* sweep_ = nullptr;
  std::span<const EdgeId> edges_;
  std::vector<const Stage*> stages_;
};

}  // namespace

Program lower(const Graph& graph, std::span<const EdgeId> path, const jit::Caches& caches) {
  Lowering lowering(graph, caches);
  while (!path.empty()) {
    std::size_t count = 1;
    while (count < path.size() && graph.edge(path[count]).sweep == graph.edge(path[0]).sweep) ++count;
    lowering.add_sweep(path.first(count));
    path = path.subspan(count);
  }
  return std::move(lowering).finish();
}

}  // namespace spfft
