#pragma once

#include "src/interfaces/fftw/mpi/problem.hpp"

namespace spfft::fftw::mpi {

using Algorithm = Steps (*)(const Team&, const Problem&);

// Collective. Null on every rank if it fails on any.
Plan* plan_together(MPI_Comm communicator, Algorithm algorithm, Problem problem, const Arrays& arrays) noexcept;

// Whether the sizes are positive, and the array's bytes can be counted.
bool has_valid_sizes(const Problem& problem);

}  // namespace spfft::fftw::mpi
