// How rows are dealt to ranks: a block each, in order, until they run out.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

namespace spfft::fftw::mpi {

using Count = std::ptrdiff_t;

constexpr Count kDefaultBlock = 0;

constexpr Count divide_up(Count count, Count divisor) { return count / divisor + (count % divisor != 0 ? 1 : 0); }

struct Range {
  Count first = 0;
  Count count = 0;

  [[nodiscard]] Count end() const { return first + count; }
};

class Blocks {
 public:
  Blocks(Count rows, Count block, int ranks)
      : rows_(std::max<Count>(rows, 0)),
        block_(std::max<Count>(block == kDefaultBlock ? divide_up(rows_, ranks) : std::min(block, rows_), 1)),
        fits_(block >= 0 && holders() <= ranks) {}

  // Whether the ranks' blocks cover the rows.
  [[nodiscard]] bool fits() const { return fits_; }
  [[nodiscard]] Count rows() const { return rows_; }
  [[nodiscard]] Range of(int rank) const {
    if (rank >= holders()) return {rows_, 0};
    return {rank * block_, std::min(block_, rows_ - rank * block_)};
  }

 private:
  [[nodiscard]] Count holders() const { return divide_up(rows_, block_); }

  Count rows_;
  Count block_;
  bool fits_;
};

// For each rank, its reals within the whole array.
inline std::vector<Range> reals_of(const Blocks& rows, Count row_reals, int ranks) {
  std::vector<Range> shares(ranks);
  for (int rank = 0; rank < ranks; ++rank)
    shares[rank] = {rows.of(rank).first * row_reals, rows.of(rank).count * row_reals};
  return shares;
}

}  // namespace spfft::fftw::mpi
