// A matrix of reals in memory. The columns come in tuples, which a transposed array keeps apart.
#pragma once

#include <cstring>
#include <limits>

#include "src/interfaces/fftw/interface.hpp"
#include "src/interfaces/fftw/mpi/blocks.hpp"

namespace spfft::fftw::mpi {

template <class Scalar>
struct Matrix {
  static constexpr Count kWholeRow = std::numeric_limits<Count>::max();

  Scalar* data;
  Count row_stride;
  Count tuple = kWholeRow;
  Count tuple_stride = 0;
  Count first_column = 0;

  [[nodiscard]] Matrix from(Count row, Count column) const {
    return {data + row * row_stride, row_stride, tuple, tuple_stride, first_column + column};
  }
  [[nodiscard]] Scalar* start() const { return data + first_column / tuple * tuple_stride + first_column % tuple; }
  [[nodiscard]] Count left_of_tuple() const { return tuple - first_column % tuple; }
};

using Source = Matrix<const Real>;
using Destination = Matrix<Real>;

inline void copy_block(const Destination& to, const Source& from, Count rows, Count columns) {
  constexpr Count kTileRows = 16;  // whose cache lines stay until the next tuples have used them
  for (Count row = 0; row < rows; row += kTileRows) {
    for (Count column = 0, run = 0; column < columns; column += run) {
      const Destination out = to.from(row, column);
      const Source in = from.from(row, column);
      run = std::min({columns - column, out.left_of_tuple(), in.left_of_tuple()});
      const auto copy_runs = [&, out_start = out.start(), in_start = in.start()](auto reals) {
        for (Count at = 0; at < std::min(kTileRows, rows - row); ++at)
          std::memcpy(out_start + at * to.row_stride, in_start + at * from.row_stride, reals * sizeof(Real));
      };
      if (run == 1) {
        copy_runs(std::integral_constant<Count, 1>());
      } else if (run == 2) {
        copy_runs(std::integral_constant<Count, 2>());
      } else {
        copy_runs(run);
      }
    }
  }
}

}  // namespace spfft::fftw::mpi
