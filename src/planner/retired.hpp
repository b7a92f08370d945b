// Paths that a release could write, and that wisdom files and programs still hold, name edges that are gone. This is
// the one place that knows their successors.
#pragma once

#include "src/algorithms/named.hpp"

namespace spfft {

// Like parse_path, for a path of today or of any release.
Route parse_stored_path(const Problem& problem, Isa isa, std::string_view text);

}  // namespace spfft
