// Ranks hold rows of a matrix, and each needs whole columns. They trade a few columns at a time, so that the buffers
// are small and stay in the caches.
#pragma once

#include "src/interfaces/fftw/mpi/communicator.hpp"
#include "src/interfaces/fftw/mpi/matrix.hpp"

namespace spfft::fftw::mpi {

struct Team {
  Ranks ranks;
  Count threads = 1;  // the most that a rank has
};

class Rounds {
 public:
  // Some of this rank's rows, with only the columns that are traded from `first_round` on.
  struct Rows {
    Range range;
    Source matrix;
    Count first_round = 0;
  };

  // `columns` are the reals of a row that each rank gets. No round splits a `unit` of them.
  Rounds(const Team& team, const Blocks& rows, std::vector<Range> columns, Count unit);

  [[nodiscard]] Count count() const { return count_; }
  [[nodiscard]] Count own_rows() const { return rows_.of(ranks_.own).count; }
  [[nodiscard]] Count row_reals() const { return columns_.back().end(); }
  // Counted from this rank's first.
  [[nodiscard]] Range own_columns(Count round) const { return columns_of(ranks_.own, round); }
  // The scratch starts with the round's columns, as a row of this length for each row of the whole matrix.
  [[nodiscard]] Count width() const { return widths_[ranks_.own]; }
  [[nodiscard]] Count scratch_reals() const { return first_parcel() + parcels_.back().end(); }

  void gather(Count round, std::span<const Rows> sources, Real* scratch);
  void scatter(Count round, Real* scratch, Real* rows);

  // Moves rows that are whole to `store`, without the columns of earlier rounds.
  Rows set_aside(const Rows& rows, Count first_round, Real* store) const;
  [[nodiscard]] Count reals_left_in_row(Count first_round) const;

 private:
  [[nodiscard]] Range columns_of(int rank, Count round) const;
  [[nodiscard]] Count reals_left_for(int rank, Count first_round) const;
  [[nodiscard]] std::vector<Range> parcels() const;
  [[nodiscard]] std::vector<Range> shares_of_columns() const;
  // MPI wants two buffers to have two addresses, even if one is empty.
  [[nodiscard]] Count first_parcel() const { return std::max<Count>(rows_.rows() * width(), 1); }
  [[nodiscard]] Count parcel_for(int rank) const;
  void choose_messages(Count round);

  Ranks ranks_;
  Blocks rows_;
  std::vector<Range> columns_;
  std::vector<Count> widths_;
  Count count_ = 0;
  std::vector<Range> parcels_;  // the own rows of each other rank's columns
  Messages of_rows_;
  Messages of_columns_;
};

}  // namespace spfft::fftw::mpi
