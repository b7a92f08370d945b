// A problem as one word, such as "64*256x256,real,float,forward". Wisdom files are keyed by it, so
// it must never change.
#pragma once

#include "src/problem/problem.hpp"

namespace spfft {

std::string problem_text(const Problem& problem);

// Words that are left out take their defaults. Throws a Failure that gives the reason.
Problem parse_problem(std::string_view text);

}  // namespace spfft
