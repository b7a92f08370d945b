#include "src/program/lower/lookahead.hpp"

namespace spfft {
namespace {

struct Carrier {
  jit::Step* step;
  jit::Pass* pass;
  jit::Route* route;  // if it is unrolled
  Count iterations;

  [[nodiscard]] Count points() const { return iterations * pass->radix * pass->lanes; }
};

bool has_free_pointer(const jit::Pass& pass) {
  return pass.target.second == jit::Second::Nothing && pass.warmed_bytes == 0;
}

std::vector<Carrier> carriers_of(Program& program) {
  std::vector<Carrier> carriers;
  for (jit::Step& step : program.steps) {
    if (auto* const pass = std::get_if<jit::Pass>(&step.block)) {
      Count iterations =
          pass->loops.depth == 0 ? 1 : pass->loops.iterations() / pass->loops.items[0].count * step.own.count;
      for (const jit::Repeat& repeat : step.nest) iterations *= repeat.count;
      if (has_free_pointer(*pass)) carriers.push_back({&step, pass, nullptr, iterations});
    } else if (auto& block = std::get<jit::RegisterBlock>(step.block); step.nest.empty() && !block.repeat_bytes) {
      for (jit::UnrolledPass& each : block.passes) {
        if (has_free_pointer(each.pass))
          carriers.push_back({&step, &each.pass, &each.routes.back(), each.pass.loops.iterations()});
      }
    }
  }
  return carriers;
}

void start_at(const Carrier& carrier, Offset start) {
  constexpr jit::Register kPointer = jit::Register::TargetSecond;
  if (carrier.route != nullptr) {
    *carrier.route = {.pointer = kPointer, .scalars = start / jit::scalar_bytes(carrier.pass->precision)};
    return;
  }
  jit::Step& step = *carrier.step;
  step.bindings[kPointer] = {jit::Buffer::OutImaginary, start};
  step.own.step[kPointer] =
      carrier.pass->loops.depth == 0 ? carrier.pass->warmed_bytes : jit::byte_loops(*carrier.pass)[0].step[kPointer];
  Offset covered = step.own.count * step.own.step[kPointer];
  for (auto repeat = step.nest.rbegin(); repeat != step.nest.rend(); ++repeat)
    repeat->step[kPointer] = std::exchange(covered, covered * repeat->count);
}

}  // namespace

// Each pass takes a share by its points, but no less than a cache line in each iteration while there are any left.
Count add_lookahead(Program& program, Count bytes) {
  if (bytes == 0 || !program.engine.generates()) return 0;
  const std::vector<Carrier> carriers = carriers_of(program);
  Count points_left = 0;
  for (const Carrier& carrier : carriers) points_left += carrier.points();
  Count done = 0;
  for (const Carrier& carrier : carriers) {
    if (done >= bytes) break;
    const Count share = jit::ceil_div((bytes - done) * carrier.points(), points_left);
    carrier.pass->warmed_bytes = std::min(jit::round_up(jit::ceil_div(share, carrier.iterations), jit::kCacheLineBytes),
                                          jit::ceil_div(bytes - done, carrier.iterations));
    start_at(carrier, done);
    done += carrier.pass->warmed_bytes * carrier.iterations;
    points_left -= carrier.points();
  }
  return std::min(done, bytes);
}

}  // namespace spfft
