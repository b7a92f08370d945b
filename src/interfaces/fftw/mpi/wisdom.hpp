// Both are collective.
#pragma once

#include <mpi.h>

namespace spfft::fftw::mpi {

// Rank 0 gets the others' beside its own.
void gather_wisdom(MPI_Comm communicator);
// The others get rank 0's in place of their own.
void broadcast_wisdom(MPI_Comm communicator);

}  // namespace spfft::fftw::mpi
