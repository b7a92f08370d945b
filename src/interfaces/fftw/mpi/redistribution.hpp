// Deals the rows of the output to the ranks anew, for a caller whose output blocks are not the input's.
#pragma once

#include "src/interfaces/fftw/mpi/communicator.hpp"
#include "src/interfaces/fftw/mpi/step.hpp"

namespace spfft::fftw::mpi {

// Adds a step, unless every rank has the same reals under both. `before` and `after` count rows of so many reals.
void add_redistribution(Steps& steps, const Ranks& ranks, const Blocks& before, Count reals_before, const Blocks& after,
                        Count reals_after);

}  // namespace spfft::fftw::mpi
