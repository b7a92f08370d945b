#pragma once

#include "src/algorithms/selector.hpp"

namespace spfft {

// Of the edges that are correct for this problem on this engine, those that the selector admits.
Graph build_graph(const Problem& problem, jit::Engine engine, const EdgeSelector& selector);

}  // namespace spfft
