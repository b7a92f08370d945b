#pragma once

#include "src/algorithms/chain.hpp"

namespace spfft {

// The outermost pass of an UntangledDft, whose inner passes have radices with the product `done`.
std::vector<Stage> untangling_pass(const Chain& chain, Count done, const Variant& variant);

}  // namespace spfft
