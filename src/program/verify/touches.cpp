#include "src/program/verify/touches.hpp"

#include "src/program/lower/indices.hpp"

namespace spfft {
namespace {

using jit::Register;

constexpr Offset kIndexBytes = sizeof(std::int32_t);

void advance(jit::PerPointer<Offset>& bytes, const jit::ByteLoop& loop, Count iterations) {
  for (const Register pointer : jit::kPointers) bytes[pointer] += iterations * loop.step[pointer];
}

}  // namespace

Touches::Touches(const Program& program) : program_(program) {
  for (const Table& table : program.tables) {
    if (table.indices.kind != IndexRule::Kind::None) index_tables_[table.at.bytes] = index_entries(table);
  }
  for (const jit::Step& step : program.steps) {
    const auto* const pass = std::get_if<jit::Pass>(&step.block);
    pass != nullptr ? add_looped(step, *pass) : add_unrolled(std::get<jit::RegisterBlock>(step.block));
  }
}

// What is held in registers has no pointer, and is left to the IR's verifier.
Touches::PassTouches Touches::touches_of(const jit::Pass& pass, const std::array<jit::Route, 4>& routes) {
  PassTouches touches{.loops = jit::byte_loops(pass), .scalar_bytes = jit::scalar_bytes(pass.precision)};
  const auto add = [&](std::vector<Touch>& list, End end) {
    for (jit::Run run : jit::Footprint(pass, end).runs()) {
      const std::size_t at = static_cast<std::size_t>(end) + (run.second ? 2 : 0);
      run.offset += routes[at].scalars;
      if (const std::optional<Register> base = routes[at].pointer) list.push_back({jit::kPointers[at], *base, run});
    }
  };
  add(touches.reads, End::Input);
  add(touches.writes, End::Output);
  if (jit::find<jit::Exchange>(pass.operations) != nullptr) {
    add(touches.reads, End::Output);
    add(touches.writes, End::Input);
  }
  return touches;
}

void Touches::add_looped(const jit::Step& step, const jit::Pass& pass) {
  PassTouches touches =
      touches_of(pass, {{{Register::Source}, {Register::Target}, {Register::SourceSecond}, {Register::TargetSecond}}});
  // The step's own loop stands for the pass's outermost one.
  if (!touches.loops.empty()) touches.loops.erase(touches.loops.begin());
  if (pass.indexing() != jit::Indexing::None) {
    const Offset bytes = step.bindings[Register::Indices].bytes;
    const auto after = index_tables_.upper_bound(bytes);
    jit::expect(after != index_tables_.begin(), "a step has no index table");
    const auto& [start, entries] = *std::prev(after);
    touches.indices = std::span(entries).subspan((bytes - start) / kIndexBytes);
  }
  steps_.push_back({std::move(touches)});
}

void Touches::add_unrolled(const jit::RegisterBlock& block) {
  std::vector<PassTouches>& passes = steps_.emplace_back();
  for (const jit::UnrolledPass& unrolled : block.passes) {
    PassTouches touches = touches_of(unrolled.pass, unrolled.routes);
    touches.indices = unrolled.indices;
    if (!touches.reads.empty() || !touches.writes.empty()) passes.push_back(std::move(touches));
  }
}

void Touches::replay(const Phase& phase, Count iteration, ShadowMemory& memory) {
  memory_ = &memory;
  counters_.assign(1, iteration);
  program_.steps[phase.begin].nest.empty() ? replay_step(phase.begin, iteration, 1)
                                           : replay_steps(phase.begin, phase.end, 1);
}

void Touches::replay_steps(std::size_t begin, std::size_t end, std::size_t depth) {
  for (std::size_t inside = 0; begin < end; begin += inside) {
    const jit::Step& step = program_.steps[begin];
    inside = jit::steps_in_loop(std::span(program_.steps).subspan(begin, end - begin), depth);
    if (step.nest.size() == depth) {
      replay_step(begin, 0, step.own.count);
      continue;
    }
    for (counters_.push_back(0); counters_.back() < step.nest[depth].count; ++counters_.back())
      replay_steps(begin, begin + inside, depth + 1);
    counters_.pop_back();
  }
}

void Touches::replay_step(std::size_t at, Count first, Count count) {
  latest_step_ = at;
  const jit::Step& step = program_.steps[at];
  Bytes start{};
  for (std::size_t depth = 0; depth < step.nest.size(); ++depth) advance(start, step.nest[depth], counters_[depth]);
  for (advance(start, step.own, first); count > 0; --count, advance(start, step.own, 1)) {
    for (const PassTouches& pass : steps_[at]) replay_pass(pass, 0, start, {});
  }
}

void Touches::replay_pass(const PassTouches& pass, std::size_t level, const Bytes& start, Bytes moved) {
  if (level < pass.loops.size()) {
    for (Count left = pass.loops[level].count; left > 0; --left, advance(moved, pass.loops[level], 1))
      replay_pass(pass, level + 1, start, moved);
    return;
  }
  const jit::PerPointer<jit::Binding>& bindings = program_.steps[latest_step_].bindings;
  // Unrolled code knows its indices, and has another use for their pointer.
  const bool is_looped = std::holds_alternative<jit::Pass>(program_.steps[latest_step_].block);
  const Count first_index = ((is_looped ? start[Register::Indices] : 0) + moved[Register::Indices]) / kIndexBytes;
  const auto scalars_of = [&](const Touch& touch) {
    const Offset bytes = bindings[touch.base].bytes + start[touch.base] + moved[touch.pointer];
    Offset first = (pass.scalar_bytes == 4 ? bytes / 4 : bytes / 8) + touch.run.offset;
    if (touch.run.index != jit::kNoIndex) {
      jit::expect(first_index + touch.run.index < std::ssize(pass.indices), "a step reads past its index table");
      first += pass.indices[first_index + touch.run.index];
    }
    return Scalars{bindings[touch.base].buffer, first, touch.run.scalars};
  };
  for (const Touch& touch : pass.reads) memory_->read(scalars_of(touch));
  for (const Touch& touch : pass.writes) memory_->write(scalars_of(touch));
}

}  // namespace spfft
