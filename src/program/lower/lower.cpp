#include "src/program/lower/lower.hpp"

#include <algorithm>

#include "src/program/lower/column_loops.hpp"
#include "src/program/lower/data_flow.hpp"
#include "src/program/lower/depth_first.hpp"
#include "src/program/lower/indices.hpp"
#include "src/program/lower/phases.hpp"
#include "src/program/lower/realign.hpp"
#include "src/program/lower/table_layout.hpp"
#include "src/program/lower/vectorise.hpp"

namespace spfft {
namespace {

using jit::Buffer;
using jit::Register;
using jit::Step;

// The loops of a sweep around one tile's worth of lanes.
struct Group {
  std::vector<std::pair<jit::LoopId, Dimension>> loops{};
  Count lanes = 0;
  Offset source = 0;
  Offset target = 0;
  Count last_tile = 0;  // the lanes of the innermost loop's last iteration, if they are fewer
  Offset factors = 0;
};

// A step that is still to be put in depth-first order. That of a large prime stands for the stages of its columns.
struct Draft {
  Stage part;
  std::span<const Stage* const> column_stages{};
};

class Lowering {
 public:
  Lowering(const Graph& graph, const Needs& needs, const jit::Caches& caches, Remainders remainders)
      : graph_(graph),
        caches_(caches),
        scalar_(jit::scalar_bytes(graph.precision)),
        wanted_(remainders),
        program_{.needs = needs, .engine = graph.engine} {}

  // `edges` are those of one sweep and its columns, and `stages` theirs in order.
  void add_sweep(const Sweep& sweep, std::vector<const Edge*> edges, std::vector<const Stage*> stages) {
    sweep_ = &sweep;
    edges_ = std::move(edges);
    stages_ = std::move(stages);
    std::vector<const Stage*> line = stages_;
    for (const Edge* edge : edges_) {
      const std::optional<OuterPass>& outer = graph_.sweeps[edge->sweep].outer;
      if (outer && std::count(line.begin(), line.end(), &outer->stage) == 0) line.push_back(&outer->stage);
    }
    // The steps of a large prime's columns follow the loops of its pass, which cannot have spare lanes.
    remainders_ = line.size() == stages_.size() ? wanted_ : Remainders::Apart;
    tables_.start_line(std::move(line));
    for (const Group& group : groups()) {
      if (edges_.back()->role == Role::Unrolled) {
        add_unrolled(group);
      } else {
        add_looped(group);
      }
    }
  }

  Program finish() && {
    program_.phases = phases_of(program_.steps);
    program_.needs.mid_use = std::max(program_.needs.mid_use, flow_.mid_use());
    return std::move(program_);
  }

 private:
  jit::LoopId new_loop() { return jit::LoopId{loop_count_++}; }

  std::vector<Group> groups() {
    Group all;
    plane_loops_.resize(std::min(plane_loops_.size(), sweep_->plane_loops));
    while (plane_loops_.size() < sweep_->plane_loops) plane_loops_.push_back(new_loop());
    for (const Dimension& loop : sweep_->loops)
      all.loops.emplace_back(all.loops.size() < plane_loops_.size() ? plane_loops_[all.loops.size()] : new_loop(),
                             loop);
    const Count tile = sweep_->tile;
    if (tile == 0) return {all};
    const Dimension& across = sweep_->across;
    const Count tiles = across.n / tile;
    const auto loop_of = [&](Count count) {
      return Dimension{count, tile * across.in, tile * across.out, across.kind, tile * across.factor};
    };
    if (remainders_ == Remainders::Together && tiles > 0 && across.n % tile != 0) {
      all.loops.emplace_back(new_loop(), loop_of(tiles + 1));
      return {{std::move(all.loops), tile, 0, 0, across.n % tile}};
    }
    std::vector<Group> result;
    if (tiles > 0) result.push_back({all.loops, tile});
    if (tiles > 1) result[0].loops.emplace_back(new_loop(), loop_of(tiles));
    if (across.n % tile != 0)
      result.push_back({all.loops, across.n % tile, tiles * tile * across.in, tiles * tile * across.out, 0,
                        tiles * tile * across.factor});
    return result;
  }

  static bool holds(const std::vector<Stage>& stages, const Stage* stage) {
    return std::any_of(stages.begin(), stages.end(), [&](const Stage& own) { return &own == stage; });
  }

  [[nodiscard]] const Edge& edge_of(const Stage* stage) const {
    return **std::find_if(edges_.begin(), edges_.end(),
                          [&](const Edge* edge) { return holds(edge->stages, stage) || holds(edge->closing, stage); });
  }

  [[nodiscard]] std::string label_of(const Stage* stage) const {
    const Edge& edge = edge_of(stage);
    return holds(edge.stages, stage) ? edge.name : edge.name + " back";
  }

  void prefetch_next_line(Stage& stage, const Dimension& next) const {
    const Place from = stage.locations[0].place;
    if (from == Place::Source) stage.pass.source.next_line = next.in;
    // In place, that has fetched what will be written too.
    if (stage.locations[1].place == Place::Target && from != Place::Target && sweep_->source != sweep_->target)
      stage.pass.target.next_line = next.out;
    if (auto* const product = jit::find<jit::Product>(stage.pass.operations)) product->next_line = next.factor;
  }

  [[nodiscard]] std::vector<Stage> parts_of(Stage stage, const Group& group) const {
    if (sweep_->prefetching == Prefetching::NextLine && !group.loops.empty())
      prefetch_next_line(stage, group.loops.back().second);
    if (group.lanes != 0) stage.lanes.count = group.lanes;
    if (group.lanes != 0 && remainders_ == Remainders::Together) free_spare_lanes(stage.pass, stage.locations);
    return vectorised(std::move(stage), remainders_);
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
    if (group.last_tile != 0)
      step.nest.back() = {{step.nest.back().count}, step.nest.back().id, group.lanes, group.last_tile};
    for (std::size_t at = 0; at < locations.size(); ++at) {
      const Place place = locations[at].place;
      step.bindings[jit::kPointers[at]] = binding(locations[at], group);
      for (std::size_t depth = 0; depth < group.loops.size() && place < Place::Mid; ++depth) {
        step.nest[depth].step[jit::kPointers[at]] =
            scalar_ * group.loops[depth].second.stride(place == Place::Source ? End::Input : End::Output);
      }
    }
  }

  // A product's factors move with the lines, as the arrays do.
  void follow_factors(Step& step, Register pointer, const Group& group) const {
    step.bindings[pointer].bytes += group.factors * scalar_;
    for (std::size_t depth = 0; depth < group.loops.size(); ++depth)
      step.nest[depth].step[pointer] = group.loops[depth].second.factor * scalar_;
  }

  Step step_of(const Stage& part) {
    Step step{.block = part.pass};
    step.bindings[Register::Indices] = tables_.indices(part);
    if (part.pass.loops.depth > 0) step.own = jit::byte_loops(part.pass)[0];
    if (remainders_ == Remainders::Together && part.lanes.count > part.pass.capacity())
      step.spare_lanes = static_cast<int>(-part.lanes.count & (part.pass.capacity() - 1));
    return step;
  }

  void add_looped(const Group& group) {
    std::vector<Step> steps;
    std::vector<const Stage*> origins;
    std::vector<Draft> drafts;
    for (auto next = stages_.begin(); next != stages_.end();) {
      const auto first = next++;
      const int sweep = edge_of(*first).sweep;
      const std::optional<OuterPass>& outer = graph_.sweeps[sweep].outer;
      while (outer && next != stages_.end() && edge_of(*next).sweep == sweep) ++next;
      const Stage* const stage = outer ? &outer->stage : *first;
      const std::vector<Stage> parts = parts_of(*stage, group);
      const bool realigns =
          graph_.engine.generates() && !outer && parts.size() == 1 && gains_by_realigning(parts[0], caches_);
      for (const Stage& part : realigns ? std::vector{ready_to_realign(parts[0])} : parts) {
        Step step = step_of(part);
        bind(step, part.locations, group);
        step.label = label_of(*first);
        if (!outer) step.bindings[Register::Factors] = tables_.factors(part);
        if (jit::find<jit::Product>(part.pass.operations) != nullptr) follow_factors(step, Register::Factors, group);
        flow_.add(step);
        if (realigns) {
          for (Step& piece : realigned(step)) steps.push_back(std::move(piece));
        } else {
          steps.push_back(std::move(step));
        }
        origins.resize(steps.size(), stage);
        drafts.resize(steps.size(), {part, {first, outer ? next : first}});
      }
    }
    run_depth_first(steps, origins, caches_, loop_count_);
    for (std::size_t at = 0; at < steps.size(); ++at) {
      if (drafts[at].column_stages.empty()) {
        program_.steps.push_back(std::move(steps[at]));
      } else {
        add_columns(steps[at], drafts[at]);
      }
    }
  }

  void add_columns(const Step& outer, const Draft& draft) {
    const jit::Pass& pass = draft.part.pass;
    const ColumnLoops loops(outer, pass, program_.needs, loop_count_);
    const bool across = graph_.sweeps[edge_of(draft.column_stages[0]).sweep].tile != 0;
    const std::size_t first = program_.steps.size();
    std::vector<const Stage*> origins;
    for (const Stage* stage : draft.column_stages) {
      // Inside the Column buffer, the last columns take whole vectors, and so the same code as the others.
      for (const Stage& part : parts_of(*stage, {.lanes = across && !stage->is_in_scratch() ? pass.lanes : 0})) {
        Step& step = program_.steps.emplace_back(step_of(part));
        step.label = label_of(stage);
        step.bindings[Register::Factors] = tables_.factors(part, pass);
        loops.bind(step, part);
        origins.push_back(stage);
      }
    }
    run_depth_first(std::span(program_.steps).subspan(first), origins, caches_, loop_count_);
  }

  void add_unrolled(const Group& group) {
    jit::RegisterBlock block;
    for (const Stage* stage : stages_) {
      for (const Stage& part : parts_of(*stage, group)) {
        const auto [table, bytes] = tables_.factors(part);
        jit::UnrolledPass& unrolled = block.passes.emplace_back(jit::UnrolledPass{
            .pass = part.pass,
            .factors = {table == Buffer::OwnTables ? Register::Indices : Register::Factors, jit::kNoIndex, bytes}});
        if (part.indices.kind != IndexRule::Kind::None) unrolled.indices = index_entries(tables_.index_table(part));
        for (std::size_t at = 0; at < part.locations.size(); ++at) {
          const Location& location = part.locations[at];
          unrolled.routes[at] = {.held_buffer = location.place == Place::Work ? 1 : 0, .scalars = location.offset};
          if (location.place < Place::Mid) unrolled.routes[at].pointer = pointer_to(location);
        }
      }
    }
    Step step{.block = {}, .label = edges_.back()->name};
    bind(step, {{{Place::Source}, {Place::Target}, {Place::Source, true}, {Place::Target, true}}}, group);
    step.bindings[Register::Factors] = {Buffer::Tables, 0};
    step.bindings[Register::Indices] = {Buffer::OwnTables, 0};
    follow_factors(step, Register::Indices, group);
    if (step.nest.size() > sweep_->plane_loops &&
        (sweep_->tile == 0 || (group.lanes == sweep_->tile && group.loops.size() > sweep_->loops.size()))) {
      step.own = step.nest.back();  // NOLINT(cppcoreguidelines-slicing): the snippet's own loop has no name
      step.nest.pop_back();
      block.repeat_bytes = step.own.step;
    }
    step.block = std::move(block);
    flow_.add(step);
    program_.steps.push_back(std::move(step));
  }

  const Graph& graph_;
  jit::Caches caches_;
  Count scalar_;
  Remainders wanted_;
  Remainders remainders_ = wanted_;  // in the sweep in hand
  Program program_;
  TableLayout tables_{program_};
  DataFlow flow_;
  int loop_count_ = 0;
  std::vector<jit::LoopId> plane_loops_;
  const Sweep* sweep_ = nullptr;
  std::vector<const Edge*> edges_;
  std::vector<const Stage*> stages_;
};

// The sweep of the lines that the edge works on, or on a column of.
int sweep_of_lines(const Graph& graph, EdgeId id) {
  const int sweep = graph.edge(id).sweep;
  const std::optional<OuterPass>& outer = graph.sweeps[sweep].outer;
  return outer ? outer->sweep : sweep;
}

bool ends_with_rounded_real_bins(const Graph& graph, std::span<const EdgeId> path) {
  return graph.dag.arc(path.front()).from == NodeId::Start && graph.dag.arc(path.back()).to == NodeId::Goal &&
         std::any_of(path.begin(), path.end(),
                     [&](EdgeId id) { return graph.edge(id).real_bins == RealBins::Rounded; });
}

Program lower(const Graph& graph, std::span<const EdgeId> path, const jit::Caches& caches, Remainders remainders) {
  Lowering lowering(graph, scratch_needs(graph, path), caches, remainders);
  for (std::span<const EdgeId> rest = path; !rest.empty();) {
    const int sweep = sweep_of_lines(graph, rest[0]);
    std::vector<const Edge*> edges;
    while (edges.size() < rest.size() && sweep_of_lines(graph, rest[edges.size()]) == sweep)
      edges.push_back(&graph.edge(rest[edges.size()]));
    lowering.add_sweep(graph.sweeps[sweep], edges, stages_in_order(graph, rest.first(edges.size())));
    rest = rest.subspan(edges.size());
  }
  if (const std::optional<Edge>& clearing = graph.clearing; clearing && ends_with_rounded_real_bins(graph, path))
    lowering.add_sweep(graph.sweeps[clearing->sweep], {&*clearing}, {clearing->stages.data()});
  return std::move(lowering).finish();
}

}  // namespace

Program lower(const Graph& graph, std::span<const EdgeId> path, const jit::Caches& caches) {
  return lower(graph, path, caches, graph.engine.generates() ? Remainders::Apart : Remainders::Together);
}

Program lower_exactly(const Graph& graph, std::span<const EdgeId> path, const jit::Caches& caches) {
  return lower(graph, path, caches, Remainders::Apart);
}

}  // namespace spfft
