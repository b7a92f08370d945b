// A convolution's kernel is data, and so is a window: each plan has its own table of them, and shares all else.
#pragma once

#include "src/runtime/compiled.hpp"

namespace spfft {

// The transform that takes a convolution's kernel to its spectrum.
Problem kernel_transform_of(const Problem& convolution);

// The tables, and after them at least `spare_bytes` for the caller. `numbers` are the kernel or the window, and have
// the problem's precision.
AlignedBuffer own_tables_from(const OwnTables& own, const void* numbers, Count spare_bytes);

}  // namespace spfft
