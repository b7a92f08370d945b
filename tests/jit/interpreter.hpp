// Runs the IR, before or after register allocation, one lane at a time. Its shuffles follow the vendors'
// manuals and share nothing with the selectors, so every target is tested on every host.
#pragma once

#include "jit/ir/allocate.hpp"
#include "jit/ops/step.hpp"
#include "jit/targets/targets.hpp"

namespace testing {

namespace jit = spfft::jit;

using Words = std::array<std::uint32_t, jit::kMaxLanes>;
using Bytes = std::vector<std::byte>;

Words shuffled(jit::Isa isa, jit::ShuffleCode code, int vector_bytes, const std::array<Words, 3>& in);

// What the loop bodies of these tests read and write: Source and Target lead to `data`, and Factors to `factors`.
struct Memory {
  Bytes data;
  Bytes factors;
  jit::Offset target = 0;  // where in `data` Target leads
  bool operator==(const Memory&) const = default;
};

// The nodes in the order given, or as they were made.
Memory run_nodes(jit::Isa isa, const jit::LoopBody& loop_body, std::span<const jit::NodeId> order, Memory memory);
Memory run_nodes(jit::Isa isa, const jit::LoopBody& loop_body, Memory memory);

// The preheader, and then the body so many times.
Memory run_instructions(jit::Isa isa, const jit::LoopBody& loop_body, const jit::Allocation& allocation, int iterations,
                        Memory memory);

// A whole program, on the arrays that its buffers stand for.
using Buffers = std::array<Bytes*, jit::kBufferCount>;
void run_steps(jit::Isa isa, std::span<const jit::Step> steps, const Buffers& buffers);

}  // namespace testing
