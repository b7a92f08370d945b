#pragma once

#include "src/planner/model/features.hpp"

namespace spfft {

// The pipe and overhead features of one line: what the back end makes of a stage.
void count_instructions(const Setting& setting, Tally tally);

// Roughly. A single pass of an unrolled graph stands for the few that it will be joined with.
double unrolled_instructions(const Graph& graph, const Edge& edge);

}  // namespace spfft
