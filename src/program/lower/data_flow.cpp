#include "src/program/lower/data_flow.hpp"

#include <algorithm>

namespace spfft {
namespace {

using jit::Addressing;
using jit::Buffer;
using jit::Register;

// An array of imaginary parts goes wherever its real parts go.
Buffer whole_array_of(Buffer buffer) {
  switch (buffer) {
    case Buffer::InImaginary: return Buffer::In;
    case Buffer::OutImaginary: return Buffer::Out;
    case Buffer::MidImaginary: return Buffer::Mid;
    default: return buffer;
  }
}

// A block of reals and imaginaries takes up the same scalars as its points would if they were interleaved.
Addressing unblocked(Addressing addressing) {
  if (addressing.packing != jit::Packing::Blocked) return addressing;
  for (Offset* stride : {&addressing.point, &addressing.lane}) *stride = *stride == 1 ? 2 : *stride;
  addressing.imaginary = 1;
  return addressing;
}

bool covers_the_same(const Addressing& a, const Addressing& b) {
  return a.point == b.point && a.lane == b.lane && a.imaginary == b.imaginary && a.parts == b.parts &&
         a.second == b.second;
}

bool keeps_positions(const jit::Step& step) {
  const auto* const pass = std::get_if<jit::Pass>(&step.block);
  if (pass == nullptr || pass->indexing() != jit::Indexing::None) return false;
  const auto in_step = [](const jit::Loop& loop) { return loop.source == loop.target; };
  const auto in_step_outside = [](const jit::Repeat& loop) {
    return loop.step[Register::Source] == loop.step[Register::Target];
  };
  return step.bindings[Register::Source].bytes == step.bindings[Register::Target].bytes &&
         covers_the_same(unblocked(pass->source), unblocked(pass->target)) &&
         pass->points(End::Input) == pass->points(End::Output) &&
         std::all_of(pass->loops.items.begin(), pass->loops.items.end(), in_step) &&
         std::all_of(step.nest.begin(), step.nest.end(), in_step_outside);
}

}  // namespace

void DataFlow::add(const jit::Step& step) {
  moves_.push_back({whole_array_of(step.bindings[Register::Source].buffer),
                    whole_array_of(step.bindings[Register::Target].buffer), keeps_positions(step)});
}

// While both are in use, all that may happen is that points pass from one to the other and stay where they are.
bool DataFlow::can_hand_over(Buffer earlier, Buffer later) const {
  const auto uses = [](Buffer buffer) {
    return [buffer](const Move& move) { return move.from == buffer || move.to == buffer; };
  };
  const auto first = std::find_if(moves_.begin(), moves_.end(), uses(later));
  const auto end = std::find_if(moves_.rbegin(), moves_.rend(), uses(earlier)).base();
  return std::all_of(first, std::max(first, end), [&](const Move& move) {
    return move.from == earlier && move.to == later && move.keeps_positions;
  });
}

MidUse DataFlow::mid_use() const {
  if (!can_hand_over(Buffer::Mid, Buffer::Out)) return MidUse::Workspace;
  // An edge that is timed alone starts in Mid, and stands for a path whose first pass reorders.
  if (!moves_.empty() && moves_.front().from == Buffer::Mid) return MidUse::DistinctOutput;
  return can_hand_over(Buffer::In, Buffer::Mid) ? MidUse::AnyOutput : MidUse::DistinctOutput;
}

}  // namespace spfft
