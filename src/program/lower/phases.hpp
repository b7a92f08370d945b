// Cuts a program into phases, and finds from what each one writes which scratch its threads may share.
#pragma once

#include "src/program/lower/program.hpp"

namespace spfft {

std::vector<Phase> phases_of(std::span<const jit::Step> steps);

}  // namespace spfft
