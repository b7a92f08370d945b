// Checks a lowered program, as jit/ir/verify.hpp checks each of its snippets.
#pragma once

#include "src/program/lower/program.hpp"

namespace spfft {

// Larger problems pass unseen.
constexpr Count kMostVerifiedPoints = Count{1} << 24;

// Follows every scalar through the program, in each way that a caller and the workspace may overlap its buffers. Throws
// BrokenInvariant, naming the step at fault, if
// - a step reads what nothing wrote, or writes outside the output and its scratch;
// - scratch, or the output in place, overwrites data that is still needed;
// - two tasks of a phase meet at a scalar that either writes;
// - a task reads what another thread's scratch holds; or
// - an element of the output is left without a result.
// It takes many times as long as the transform, and 8 bytes for each scalar.
void verify_program(const Program& program, const Problem& problem);

}  // namespace spfft
