#include "src/interfaces/fftw/mpi/rounds.hpp"

namespace spfft::fftw::mpi {
namespace {

constexpr Count reals_in(Count bytes) { return bytes / static_cast<Count>(sizeof(Real)); }

constexpr Count kLine = reals_in(64);
constexpr Count kCachedRound = reals_in(1 << 20);
constexpr Count kGoodMessage = reals_in(256 << 10);  // beside which a network's latency is little
constexpr Count kSmallestRound = reals_in(32 << 10);
constexpr Count kFewestRounds = 8;  // so that both buffers take a quarter of an array

std::vector<Count> widths_for(const Team& team, const Blocks& rows, std::span<const Range> columns, Count unit) {
  Count largest = rows.of(0).count * columns.back().end();
  for (const Range& share : columns) largest = std::max(largest, rows.rows() * share.count);
  const Count wanted = std::max(kCachedRound * team.threads, kGoodMessage * team.ranks.count);
  const Count rounds = divide_up(largest, std::min(wanted, std::max(largest / kFewestRounds, kSmallestRound)));
  std::vector<Count> widths;
  for (const Range& share : columns) {
    const Count width = divide_up(divide_up(share.count, rounds), unit) * unit;
    // An odd number of cache lines spreads a column over the cache's sets.
    widths.push_back(rounds > 1 && width >= 8 * kLine ? (divide_up(width, kLine) | 1) * kLine : width);
  }
  return widths;
}

}  // namespace

Rounds::Rounds(const Team& team, const Blocks& rows, std::vector<Range> columns, Count unit)
    : ranks_(team.ranks),
      rows_(rows),
      columns_(std::move(columns)),
      widths_(widths_for(team, rows, columns_, unit)),
      parcels_(parcels()),
      of_rows_(parcels_),
      of_columns_(shares_of_columns()) {
  for (int rank = 0; rank < ranks_.count; ++rank) {
    if (widths_[rank] > 0) count_ = std::max(count_, divide_up(columns_[rank].count, widths_[rank]));
  }
}

std::vector<Range> Rounds::shares_of_columns() const {
  std::vector<Range> shares(ranks_.count);
  for (int rank = 0; rank < ranks_.count; ++rank)
    shares[rank] = {rows_.of(rank).first * width(), rows_.of(rank).count * width()};
  return shares;
}

std::vector<Range> Rounds::parcels() const {
  std::vector<Range> parcels(ranks_.count);
  for (int rank = 0; rank < ranks_.count; ++rank)
    parcels[rank] = {rank == 0 ? 0 : parcels[rank - 1].end(), rank == ranks_.own ? 0 : own_rows() * widths_[rank]};
  return parcels;
}

// A rank's parcel for itself is its share of the columns.
Count Rounds::parcel_for(int rank) const {
  return rank == ranks_.own ? rows_.of(rank).first * width() : first_parcel() + parcels_[rank].first;
}

Count Rounds::reals_left_for(int rank, Count first_round) const {
  return std::max<Count>(columns_[rank].count - first_round * widths_[rank], 0);
}

Count Rounds::reals_left_in_row(Count first_round) const {
  Count total = 0;
  for (int rank = 0; rank < ranks_.count; ++rank) total += reals_left_for(rank, first_round);
  return total;
}

Range Rounds::columns_of(int rank, Count round) const {
  const Count left = reals_left_for(rank, round);
  return {columns_[rank].count - left, std::min(widths_[rank], left)};
}

void Rounds::choose_messages(Count round) {
  for (int rank = 0; rank < ranks_.count; ++rank) {
    of_rows_.include(rank, rank != ranks_.own && columns_of(rank, round).count > 0);
    of_columns_.include(rank, rank != ranks_.own && own_columns(round).count > 0);
  }
}

void Rounds::gather(Count round, std::span<const Rows> sources, Real* scratch) {
  for (const auto& [range, matrix, first_round] : sources) {
    Count start = 0;
    for (int rank = 0; rank < ranks_.count; ++rank) {
      const Count width = widths_[rank];
      const Count count = columns_of(rank, round).count;
      Real* const parcel = scratch + parcel_for(rank) + range.first * width;
      copy_block({parcel, width}, matrix.from(0, start + (round - first_round) * width), range.count, count);
      // A short last round is sent and transformed whole.
      for (Count row = 0; count > 0 && count < width && row < range.count; ++row)
        std::fill_n(parcel + row * width + count, width - count, Real{0});
      start += reals_left_for(rank, first_round);
    }
  }
  choose_messages(round);
  exchange(ranks_, scratch + first_parcel(), of_rows_, scratch, of_columns_);
}

void Rounds::scatter(Count round, Real* scratch, Real* rows) {
  choose_messages(round);
  exchange(ranks_, scratch, of_columns_, scratch + first_parcel(), of_rows_);
  for (int rank = 0; rank < ranks_.count; ++rank) {
    const Range columns = columns_of(rank, round);
    copy_block(Destination{rows, row_reals()}.from(0, columns_[rank].first + columns.first),
               {scratch + parcel_for(rank), widths_[rank]}, own_rows(), columns.count);
  }
}

Rounds::Rows Rounds::set_aside(const Rows& rows, Count first_round, Real* store) const {
  const Count length = reals_left_in_row(first_round);
  Real* next = store;
  for (int rank = 0; rank < ranks_.count; ++rank) {
    const Count left = reals_left_for(rank, first_round);
    copy_block({next, length}, rows.matrix.from(0, columns_[rank].end() - left), rows.range.count, left);
    next += left;
  }
  return {rows.range, {store, length}, first_round};
}

}  // namespace spfft::fftw::mpi
