// A quick plan takes one good edge at each node, by rules, so its graph is a single path. Its steps are pre-assembled,
// and nothing is costed or compiled.
#pragma once

#include "src/algorithms/named.hpp"

namespace spfft {

// Beyond so many points, compiling is cheap beside one execute.
constexpr Count kMostQuickPoints = Count{1} << 18;

// For any problem.
Route quick_route(const Problem& problem, Isa isa);

// A count of rows whose quick plan serves these too, and any others for which this gives the same.
Count stand_in_for_rows(Count rows, Count n);

}  // namespace spfft
