#include "src/interfaces/fftw/mpi/wisdom.hpp"

#include <cstdlib>
#include <cstring>
#include <memory>

#include "src/interfaces/fftw/functions.hpp"
#include "src/interfaces/fftw/mpi/communicator.hpp"

namespace spfft::fftw::mpi {
namespace {

using Text = std::unique_ptr<char, void (*)(void*)>;

Text own_wisdom() { return {FFTW_NAME(export_wisdom_to_string)(), std::free}; }

// With its terminator. Wisdom is at most 64 MiB.
Count bytes_of(const Text& text) { return text ? static_cast<Count>(std::strlen(text.get())) + 1 : 0; }

// Null on every rank if one has no room.
Text room_on_all(const Ranks& ranks, Count bytes) {
  Text room(static_cast<char*>(std::calloc(std::max<Count>(bytes, 1), 1)), std::free);
  if (ranks.all(room != nullptr)) return room;
  if (!room) complain("there is no memory for the wisdom of other ranks, so none is passed on");
  return {nullptr, std::free};
}

}  // namespace

void gather_wisdom(MPI_Comm communicator) {
  const Communicator own(communicator);
  if (own.get() == MPI_COMM_NULL) return;
  const Ranks ranks(own.get());
  const Text mine = own_wisdom();
  const Count longest = std::max<Count>(ranks.largest(bytes_of(mine)), 1);
  // A group of ranks at a time, each of which fills its own part of a buffer of zeros.
  constexpr Count kGroupBytes = 1 << 20;
  const auto group = static_cast<int>(std::clamp<Count>(kGroupBytes / longest, 1, ranks.count));
  const Text texts = room_on_all(ranks, group * longest);
  for (int first = 1; texts && first < ranks.count; first += group) {
    std::memset(texts.get(), 0, group * longest);
    if (mine && ranks.own >= first && ranks.own - first < group)
      std::memcpy(texts.get() + (ranks.own - first) * longest, mine.get(), bytes_of(mine));
    MPI_Reduce(ranks.own == 0 ? MPI_IN_PLACE : texts.get(), ranks.own == 0 ? texts.get() : nullptr,
               static_cast<int>(group * longest), MPI_BYTE, MPI_BOR, 0, own.get());
    for (int at = 0; ranks.own == 0 && at < group; ++at)
      FFTW_NAME(import_wisdom_from_string)(texts.get() + at * longest);
  }
}

void broadcast_wisdom(MPI_Comm communicator) {
  const Communicator own(communicator);
  if (own.get() == MPI_COMM_NULL) return;
  const Ranks ranks(own.get());
  const Text mine = ranks.own == 0 ? own_wisdom() : Text(nullptr, std::free);
  const Count bytes = ranks.largest(bytes_of(mine));
  const Text received = room_on_all(ranks, bytes);
  if (!received || bytes == 0) return;
  MPI_Bcast(ranks.own == 0 ? mine.get() : received.get(), static_cast<int>(bytes), MPI_BYTE, 0, own.get());
  if (ranks.own == 0) return;
  FFTW_NAME(forget_wisdom)();
  FFTW_NAME(import_wisdom_from_string)(received.get());
}

}  // namespace spfft::fftw::mpi
