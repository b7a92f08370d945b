// Checks what each stage of the generator hands to the next. Each throws BrokenInvariant, naming the
// node at fault.
#pragma once

#include "jit/ir/allocate.hpp"

namespace spfft::jit {

// Operands exist and come first, widths and accesses are the target's, and constants lie in their pool.
void verify_loop_body(const LoopBody& loop_body, const Target& target);

// Operands are issued before their users, every store once, and after each load that was made before it.
void verify_schedule(const LoopBody& loop_body, std::span<const NodeId> order, const Target& target);

// Follows each value through registers and spill slots: every instruction finds the operands of its
// node, keeps the target's constraints, and leaves the loop's constants in place.
void verify_allocation(const LoopBody& loop_body, std::span<const NodeId> order, const Allocation& allocation,
                       const Target& target);

// From now on every snippet and every lowered program is verified. Otherwise only what is printed as IR is.
void verify_every_plan();
bool is_every_plan_verified();

}  // namespace spfft::jit
