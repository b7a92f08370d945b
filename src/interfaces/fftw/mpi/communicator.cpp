#include "src/interfaces/fftw/mpi/communicator.hpp"

#include <array>
#include <cstdint>
#include <utility>

namespace spfft::fftw::mpi {
namespace {

// Programs destroy their plans after MPI_Finalize, from a static object's destructor.
bool is_finalized() {
  int is_so = 0;
  MPI_Finalized(&is_so);
  return is_so != 0;
}

MPI_Datatype type_of(Range part) {
  constexpr int kPiece = 1 << 14;
  constexpr auto kBytes = static_cast<MPI_Aint>(sizeof(Real));
  MPI_Datatype real = sizeof(Real) == 4 ? MPI_FLOAT : MPI_DOUBLE;
  std::array types{real, real};
  MPI_Type_contiguous(kPiece, real, types.data());
  const std::array lengths{static_cast<int>(part.count / kPiece), static_cast<int>(part.count % kPiece)};
  const std::array<MPI_Aint, 2> places{part.first * kBytes, (part.end() - lengths[1]) * kBytes};
  const int first = lengths[0] == 0 ? 1 : 0;
  const int end = lengths[1] == 0 ? 1 : 2;
  MPI_Datatype whole = MPI_DATATYPE_NULL;
  MPI_Type_create_struct(end - first, &lengths[first], &places[first], &types[first], &whole);
  MPI_Type_commit(&whole);
  MPI_Type_free(types.data());
  return whole;
}

}  // namespace

Ranks::Ranks(MPI_Comm given) : communicator(given) {
  MPI_Comm_rank(given, &own);
  MPI_Comm_size(given, &count);
}

Count Ranks::largest(Count value) const {
  std::int64_t result = value;
  MPI_Allreduce(MPI_IN_PLACE, &result, 1, MPI_INT64_T, MPI_MAX, communicator);
  return result;
}

Communicator::Communicator(MPI_Comm given) {
  if (given == MPI_COMM_NULL || MPI_Comm_dup(given, &own_) != MPI_SUCCESS) own_ = MPI_COMM_NULL;
}

Communicator::Communicator(Communicator&& other) noexcept : own_(std::exchange(other.own_, MPI_COMM_NULL)) {}

Communicator::~Communicator() {
  if (own_ != MPI_COMM_NULL && !is_finalized()) MPI_Comm_free(&own_);
}

Messages::Messages(std::span<const Range> parts)
    : types_(parts.size(), MPI_BYTE), counts_(parts.size()), zeros_(parts.size()) {
  for (std::size_t rank = 0; rank < parts.size(); ++rank) {
    if (parts[rank].count > 0) types_[rank] = type_of(parts[rank]);
  }
}

Messages::~Messages() {
  if (is_finalized()) return;
  for (MPI_Datatype& type : types_) {
    if (type != MPI_BYTE) MPI_Type_free(&type);
  }
}

void exchange(const Ranks& ranks, const Real* from, const Messages& sent, Real* to, const Messages& received) {
  if (MPI_Alltoallw(from, sent.counts_.data(), sent.zeros_.data(), sent.types_.data(), to, received.counts_.data(),
                    received.zeros_.data(), received.types_.data(), ranks.communicator) != MPI_SUCCESS)
    complain("MPI_Alltoallw failed, so the result is not valid");
}

}  // namespace spfft::fftw::mpi
