// Software pipelining. A loop body loads and multiplies at its start, and shuffles and stores at its end, so each part
// leaves some pipes idle, and a core does not look far enough ahead to mix them. So the body is cut in two, and the
// loop runs the tail of one iteration together with the head of the next. The results are the same, bit for bit.
#pragma once

#include "jit/ir/target.hpp"

namespace spfft::jit {

struct OrderedBody {
  LoopBody loop_body;
  std::vector<NodeId> order;  // without the prefetches
};

// For n iterations: the prologue, the kernel n - 1 times, and the epilogue. The pointers move on after each kernel, and
// only it prefetches.
struct Pipeline {
  OrderedBody prologue;
  OrderedBody kernel;
  OrderedBody epilogue;
};

// A shorter loop does not pay for the two ends of a pipeline.
constexpr Count kManyIterations = 8;

// `order` is the body's depth-first one. No iteration may read what an earlier one wrote. Nothing if the loop is too
// short, its body too long, or no head fits the registers.
std::optional<Pipeline> pipelined(const LoopBody& loop_body, std::span<const NodeId> order, const ByteLoop& loop,
                                  const Traits& traits);

}  // namespace spfft::jit
