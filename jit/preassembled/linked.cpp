#include "jit/preassembled/linked.hpp"

#include <cstring>

namespace spfft::jit {
namespace {

constexpr int kDeepestNest = 80;
constexpr int kCalledLoops = 2;
constexpr auto kStrip = static_cast<std::size_t>(Base::Strip);

alignas(kMaxVectorBytes) constexpr std::array<std::byte, kLongestRowBytes> kZeros{};

// As numbers, since a pointer that a step does not use may lead nowhere.
std::byte* moved(const void* pointer, Offset bytes) {
  return reinterpret_cast<std::byte*>(reinterpret_cast<std::intptr_t>(pointer) + bytes);  // NOLINT(performance-*)
}

void advance(Cursor& cursor, const Offset* steps, Count iterations) {
  for (int at = 0; at < kPointerCount; ++at) cursor.bases[at] = moved(cursor.bases[at], iterations * steps[at]);
}

}  // namespace

struct Linked::State {
  std::array<const void*, kBufferCount> buffers;
  const Scratch* scratch;
  std::array<Count, kDeepestNest> counters;
  Count tile_lanes;
  Cursor cursor;
  alignas(kMaxVectorBytes) std::array<std::byte, kLongestRowBytes> sink;
  alignas(kMaxVectorBytes) std::array<std::byte, kStripBytes> strip;
};

Linked::Linked(std::span<const Step> steps, Extent extent, Kits kits, const std::byte* tables)
    : extent_(extent), tables_(tables) {
  steps_.reserve(steps.size());
  nodes_.reserve(steps.size() + 4);
  calls_.reserve(2 * steps.size());
  add_nodes(steps, 0, kits);
  is_one_line_ = extent == Extent::Whole && nodes_.size() == 1 && calls_.size() == 1 && calls_[0].line != nullptr &&
                 steps_[0].inner == 1 && steps[0].bindings[Register::Source] == Binding{Buffer::In} &&
                 steps[0].bindings[Register::Target] == Binding{Buffer::Out};
}

Count Linked::bytes() const {
  return memory_.bytes() +
         static_cast<Count>(calls_.capacity() * sizeof(Call) + steps_.capacity() * sizeof(LinkedStep));
}

void Linked::add_nodes(std::span<const Step> steps, std::size_t depth, Kits kits) {
  for (std::size_t inside = 0; !steps.empty(); steps = steps.subspan(inside)) {
    inside = steps_in_loop(steps, depth);
    // A step that is alone in its loops runs them itself, as far as it has room.
    const auto own_loops = std::span(steps[0].nest).subspan(depth);
    const auto is_over_tiles = [](const Repeat& loop) { return loop.tile != 0; };
    if (own_loops.empty() ||
        (inside == 1 && std::ssize(own_loops) + std::get<Pass>(steps[0].block).loops.depth <= kCalledLoops &&
         std::none_of(own_loops.begin(), own_loops.end(), is_over_tiles))) {
      add_step(steps[0], depth, kits);
      continue;
    }
    const Repeat& loop = steps[0].nest[depth];
    const std::size_t at = nodes_.size();
    nodes_.push_back({.count = loop.count, .tile = loop.tile, .last_tile = loop.last_tile});
    add_nodes(steps.first(inside), depth + 1, kits);
    nodes_[at].body = nodes_.size() - at - 1;
  }
}

void Linked::add_step(const Step& step, std::size_t outside, Kits kits) {
  const Pass& pass = std::get<Pass>(step.block);
  std::vector<ByteLoop> loops = byte_loops(pass);
  if (!loops.empty()) loops[0] = step.own;
  loops.insert(loops.begin(), step.nest.begin() + static_cast<int>(outside), step.nest.end());
  const std::size_t uncalled = loops.size() - std::min<std::size_t>(loops.size(), kCalledLoops);
  expect(step.nest.size() + uncalled <= kDeepestNest, "a step has too many loops around it");
  LinkedStep& linked = steps_.emplace_back(LinkedStep{step.bindings, moves_.size()});
  int depth = 0;
  const auto add_moves = [&](const ByteLoop& loop) {
    for (int pointer = 0; pointer < kPointerCount; ++pointer) {
      if (loop.step.values[pointer] != 0) moves_.push_back({pointer, depth, loop.step.values[pointer]});
    }
    ++depth;
  };
  Count tile = 0;
  for (const Repeat& loop : std::span(step.nest).first(outside)) {
    add_moves(loop);
    tile = std::max(tile, loop.tile);
  }
  for (std::size_t level = 0; level < uncalled; ++level) {
    add_moves(loops[level]);
    nodes_.push_back({.body = uncalled - level, .count = loops[level].count});
  }
  nodes_.push_back({.step = steps_.size() - 1});
  linked.end_of_moves = moves_.size();

  const std::size_t first_call = calls_.size();
  Walk walk;
  const auto take_loop = [&](Count& count, Offset* steps) {
    if (loops.empty()) return;
    count = loops.back().count;
    std::copy_n(loops.back().step.values.begin(), kPointerCount, steps);
    loops.pop_back();
  };
  take_loop(linked.inner, walk.inner);
  take_loop(linked.outer, walk.outer);
  const int capacity = pass.capacity();
  linked.lane_bits = std::countr_zero(static_cast<unsigned>(capacity));
  linked.spare_lanes = step.spare_lanes + capacity - pass.lanes;
  linked.inner_is_lanes = step.spare_lanes > 0 || tile > capacity;
  linked.is_in_tile = tile != 0;
  const auto takes_whole_vectors = [](const Addressing& end) { return end.packing != Packing::Exact && end.lane == 1; };
  const bool has_partial = (linked.spare_lanes > 0 || linked.is_in_tile) &&
                           (!takes_whole_vectors(pass.source) || !takes_whole_vectors(pass.target) ||
                            find<Product>(pass.operations) != nullptr);
  if (pass.lanes == capacity || !has_partial) linked.whole = list_for(pass, Fill::Whole, walk, linked.inner, kits);
  if (has_partial) linked.partial = list_for(pass, Fill::Partial, walk, linked.inner_is_lanes ? 1 : linked.inner, kits);
  for (Call& call : std::span(calls_).subspan(first_call)) {
    if (call.kind == CallKind::Matrix) call.table = tables_ + step.bindings[Register::Factors].bytes;
  }
}

Linked::CallList Linked::list_for(const Pass& pass, Fill fill, const Walk& walk, Count inner, Kits kits) {
  CallList list{.begin = calls_.size(), .outer_at_once = INT64_MAX, .inner_at_once = INT64_MAX, .walk = walk};
  const Count bytes = add_calls(calls_, pass, fill, kits, memory_);
  list.end = calls_.size();
  if (bytes == 0) return list;
  const Count iterations = kStripBytes / bytes;
  expect(iterations > 0, "a pass does not fit the strip");
  list.inner_at_once = std::min(inner, iterations);
  list.outer_at_once = iterations / list.inner_at_once;
  list.walk.inner[kStrip] = bytes;
  list.walk.outer[kStrip] = bytes * list.inner_at_once;
  return list;
}

inline void Linked::run_list(const CallList& list, Count outer, Count inner, Cursor& cursor) const {
  const auto run_calls = [&](const Cursor& at) {
    for (const Call *call = &calls_[list.begin], *end = calls_.data() + list.end; call != end; ++call)
      call->loop(*call, at);
  };
  cursor.walk = &list.walk;
  cursor.outer = outer;
  cursor.inner = inner;
  if (outer <= list.outer_at_once && inner <= list.inner_at_once) return run_calls(cursor);
  for (Count row = 0; row < outer; row += list.outer_at_once) {
    Cursor part = cursor;
    advance(part, list.walk.outer, row);
    part.outer = std::min(list.outer_at_once, outer - row);
    for (Count left = inner; left > 0; left -= part.inner, advance(part, list.walk.inner, part.inner)) {
      part.inner = std::min(list.inner_at_once, left);
      run_calls(part);
    }
  }
}

inline void Linked::run_step(const LinkedStep& step, bool is_shared, State& state) const {
  Cursor& cursor = state.cursor;
  for (int at = 0; at < kPointerCount; ++at) {
    const Binding& binding = step.bindings.values[at];
    cursor.bases[at] = moved(state.buffers[static_cast<std::size_t>(binding.buffer)], binding.bytes);
  }
  for (std::size_t at = step.first_move; at < step.end_of_moves; ++at) {
    const auto& [pointer, depth, bytes] = moves_[at];
    cursor.bases[pointer] = moved(cursor.bases[pointer], state.counters[depth] * bytes);
  }
  const Walk& walk = (step.whole.end != 0 ? step.whole : step.partial).walk;
  Count outer = step.outer;
  Count inner = step.inner;
  Count spare = step.spare_lanes;
  if (is_shared) {
    const Scratch& share = *state.scratch;
    advance(cursor, outer > 1 ? walk.outer : walk.inner, share.first);
    if (outer == 1 && step.inner_is_lanes && share.first + share.count < inner) spare = 0;
    (outer > 1 ? outer : inner) = share.count;
  }
  const Count lanes =
      step.is_in_tile ? state.tile_lanes : ((step.inner_is_lanes ? inner : 1) << step.lane_bits) - spare;
  const Count rest = step.partial.end == 0 ? 0 : lanes & ((1 << step.lane_bits) - 1);
  const Count vectors = (lanes - rest + (1 << step.lane_bits) - 1) >> step.lane_bits;
  cursor.lanes = 1 << step.lane_bits;
  if (vectors > 0) run_list(step.whole, outer, step.inner_is_lanes ? vectors : inner, cursor);
  if (rest == 0) return;
  if (vectors > 0) advance(cursor, walk.inner, vectors);
  cursor.lanes = static_cast<int>(rest);
  run_list(step.partial, outer, step.inner_is_lanes ? 1 : inner, cursor);
}

void Linked::run_loop(const Node& loop, int depth, State& state) const {
  const bool is_shared = extent_ == Extent::Share && depth == 0;
  const Count first = is_shared ? state.scratch->first : 0;
  const Count end = is_shared ? first + state.scratch->count : loop.count;
  const Count lines =
      is_shared && state.scratch->rows != 0 ? state.scratch->rows : (loop.count - 1) * loop.tile + loop.last_tile;
  for (Count at = first; at < end; ++at) {
    state.counters[depth] = at;
    if (loop.tile != 0) state.tile_lanes = std::min(loop.tile, lines - at * loop.tile);
    run_nodes(&loop + 1, &loop + 1 + loop.body, depth + 1, state);
  }
}

inline void Linked::run_nodes(const Node* node, const Node* end, int depth, State& state) const {
  for (; node != end; node += 1 + node->body) {
    node->body != 0 ? run_loop(*node, depth, state)
                    : run_step(steps_[node->step], extent_ == Extent::Share && depth == 0, state);
  }
}

int Linked::run(const void* in, void* out, const void* in_imaginary, void* out_imaginary, const void* self,
                const Scratch* scratch) {
  const Linked& linked = *static_cast<const Linked*>(self);
  State state;  // NOLINT(cppcoreguidelines-pro-type-member-init): the strip is large, and written before it is read
  state.buffers = {in, out, in_imaginary, out_imaginary, linked.tables_};
  if (scratch != nullptr) std::memcpy(&state.buffers[kArgumentBuffers], &scratch->buffers, sizeof scratch->buffers);
  state.scratch = scratch;
  state.cursor.bases[kStrip] = state.strip.data();
  state.cursor.bases[static_cast<std::size_t>(Base::Zeros)] = moved(kZeros.data(), 0);
  state.cursor.bases[static_cast<std::size_t>(Base::Sink)] = state.sink.data();
  linked.run_nodes(linked.nodes_.data(), linked.nodes_.data() + linked.nodes_.size(), 0, state);
  return 0;
}

}  // namespace spfft::jit
