// What a caller of FFTW's MPI interface asks for.
#pragma once

#include "src/interfaces/fftw/mpi/local_transform.hpp"
#include "src/interfaces/fftw/mpi/rounds.hpp"

namespace spfft::fftw::mpi {

constexpr unsigned kScrambledIn = 1U << 27U;
constexpr unsigned kScrambledOut = 1U << 28U;
constexpr unsigned kTransposedIn = 1U << 29U;
constexpr unsigned kTransposedOut = 1U << 30U;
constexpr unsigned kMpiFlags = kScrambledIn | kScrambledOut | kTransposedIn | kTransposedOut;

struct Problem {
  Kind kind;
  std::span<const Count> sizes;  // empty if the caller's are not valid
  unsigned flags;
  const int* real_kinds = nullptr;
  Count tuple = 1;
  Count in_block = kDefaultBlock;
  Count out_block = kDefaultBlock;
  Placement placement = Placement::OutOfPlace;

  [[nodiscard]] bool has(unsigned flag) const { return (flags & flag) != 0; }
  [[nodiscard]] unsigned serial_flags() const { return flags & ~kMpiFlags; }
};

// A rank's part of the input and the output, along their first axes, and the elements that it must allocate.
struct Share {
  Range in{};
  Range out{};
  Count allocation = 0;
};

// Each throws a Refusal if it cannot be done.
Steps steps_for_array(const Team& team, const Problem& problem);
Steps steps_for_line(const Team& team, const Problem& problem);
Steps steps_for_transpose(const Team& team, const Problem& problem);

// The output is the transposed one.
Share share_of_array(const Ranks& ranks, const Problem& problem);
Share share_of_line(const Ranks& ranks, const Problem& problem);

}  // namespace spfft::fftw::mpi
