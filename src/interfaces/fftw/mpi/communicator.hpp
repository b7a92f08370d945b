// All that is said between ranks while they plan and transform.
#pragma once

#include <mpi.h>

#include <span>
#include <vector>

#include "src/interfaces/fftw/interface.hpp"
#include "src/interfaces/fftw/mpi/blocks.hpp"

namespace spfft::fftw::mpi {

struct Ranks {
  MPI_Comm communicator;
  int own = 0;
  int count = 1;

  explicit Ranks(MPI_Comm given);
  [[nodiscard]] Count largest(Count value) const;
  [[nodiscard]] bool all(bool is_so) const { return largest(is_so ? 0 : 1) == 0; }
};

// A duplicate of the caller's, so that our messages and theirs cannot meet.
class Communicator {
 public:
  explicit Communicator(MPI_Comm given);
  Communicator(Communicator&& other) noexcept;
  Communicator& operator=(Communicator&&) = delete;
  ~Communicator();

  [[nodiscard]] MPI_Comm get() const { return own_; }

 private:
  MPI_Comm own_ = MPI_COMM_NULL;
};

// The reals of a buffer that go to, or come from, each rank. A message is one item of a type of its own, which holds
// its place and its length, so no count or displacement can overflow an int.
class Messages {
 public:
  explicit Messages(std::span<const Range> parts);
  ~Messages();
  Messages(const Messages&) = delete;
  Messages& operator=(const Messages&) = delete;

  void include(int rank, bool is_included) { counts_[rank] = is_included && types_[rank] != MPI_BYTE ? 1 : 0; }

  friend void exchange(const Ranks& ranks, const Real* from, const Messages& sent, Real* to, const Messages& received);

 private:
  std::vector<MPI_Datatype> types_;
  std::vector<int> counts_;
  std::vector<int> zeros_;
};

}  // namespace spfft::fftw::mpi
