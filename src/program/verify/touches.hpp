// Lists the scalars that steps read and write, in order, without running them.
#pragma once

#include <map>

#include "jit/ops/footprint.hpp"
#include "src/program/lower/program.hpp"
#include "src/program/verify/shadow_memory.hpp"

namespace spfft {

class Touches {
 public:
  explicit Touches(const Program& program);

  // Replays one iteration of the phase's outermost loop.
  void replay(const Phase& phase, Count iteration, ShadowMemory& memory);
  // The step that was replayed last.
  [[nodiscard]] std::size_t latest_step() const { return latest_step_; }

 private:
  using Bytes = jit::PerPointer<Offset>;

  struct Touch {
    jit::Register pointer;  // of the pass, which moves with its loops
    jit::Register base;     // of the step, which leads to a buffer
    jit::Run run;
  };

  // A step is one of these, or several if it is unrolled.
  struct PassTouches {
    std::vector<jit::ByteLoop> loops;
    std::vector<Touch> reads{};
    std::vector<Touch> writes{};
    std::span<const std::int32_t> indices{};
    int scalar_bytes = 0;
  };

  static PassTouches touches_of(const jit::Pass& pass, const std::array<jit::Route, 4>& routes);
  void add_looped(const jit::Step& step, const jit::Pass& pass);
  void add_unrolled(const jit::RegisterBlock& block);

  void replay_steps(std::size_t begin, std::size_t end, std::size_t depth);
  void replay_step(std::size_t at, Count first, Count count);
  void replay_pass(const PassTouches& pass, std::size_t level, const Bytes& start, Bytes moved);

  const Program& program_;
  std::map<Offset, std::vector<std::int32_t>> index_tables_;  // by the byte at which each starts
  std::vector<std::vector<PassTouches>> steps_;
  std::vector<Count> counters_;  // of the loops around the step in hand
  std::size_t latest_step_ = 0;
  ShadowMemory* memory_ = nullptr;
};

}  // namespace spfft
