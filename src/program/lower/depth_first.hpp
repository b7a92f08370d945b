// Neighbouring passes whose blocks fit a cache finish one block before they start the next.
#pragma once

#include "jit/host/cpu.hpp"
#include "jit/ops/step.hpp"
#include "src/algorithms/graph/stage.hpp"

namespace spfft {

// The bytes of the largest block for each cache, outermost first.
inline std::array<Count, 2> block_limits(const jit::Caches& caches) { return {caches.level2 / 2, caches.level1 / 3}; }

// The limit of the smallest block that the stage will run in, if a neighbour joins it there.
std::optional<Count> block_bytes(const Stage& stage, const jit::Caches& caches);

// How many such blocks its line has; 1 if it runs in none.
Count block_count(const Stage& stage, const jit::Caches& caches);

// `origins` has the stage of each step. New loops are named from `next_loop` on.
void run_depth_first(std::span<jit::Step> steps, std::span<const Stage* const> origins, const jit::Caches& caches,
                     int& next_loop);

}  // namespace spfft
