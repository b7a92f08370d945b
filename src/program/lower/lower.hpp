// Turns a path into steps: vectorises its stages, wraps them in their sweeps' loops, orders them
// depth first, binds them to buffers and lays out their tables.
#pragma once

#include "jit/host/cpu.hpp"
#include "src/program/lower/program.hpp"

namespace spfft {

// `path` may be any run of edges, so that they can be timed. The caches decide the order of the work, and
// never a bit of the result.
Program lower(const Graph& graph, std::span<const EdgeId> path, const jit::Caches& caches);
// With every remainder in steps of its own, as generated code has them and the verifier reads them.
Program lower_exactly(const Graph& graph, std::span<const EdgeId> path, const jit::Caches& caches);

}  // namespace spfft
