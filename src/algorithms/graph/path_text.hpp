// Paths as text: edge names with spaces between them. Wisdom files hold this, so a name never
// changes its meaning, and an edge is withdrawn only with a successor in src/planner/retired.cpp.
#pragma once

#include "src/algorithms/graph/graph.hpp"

namespace spfft {

constexpr std::size_t kMaxPathBytes = 16384;
// It starts a path whose steps are pre-assembled on a target that could generate them.
constexpr std::string_view kPreassembledWord = "preassembled";

std::string path_text(const Graph& graph, const Path& path);

// The edge names in a path, or in a whole description. An unrolled edge, "[R8 R8]", is one name.
std::vector<std::string> split_path(std::string_view text);

// The names inside an unrolled edge's brackets; nothing for any other name.
std::vector<std::string> unrolled_names(std::string_view name);

// Nothing unless the names spell a path from Start to Goal. `matched` counts those that lead somewhere.
std::optional<Path> find_path(const Graph& graph, const std::vector<std::string>& names, std::size_t& matched);

}  // namespace spfft
