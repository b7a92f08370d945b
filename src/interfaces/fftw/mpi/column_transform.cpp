#include "src/interfaces/fftw/mpi/column_transform.hpp"

#include <cmath>

namespace spfft::fftw::mpi {
namespace {

// Any rank may take any column, so each takes the share that it has of the rows.
std::vector<Range> shares_of(Count columns, Count unit, const Blocks& rows, int ranks) {
  std::vector<Range> shares;
  for (int rank = 0; rank < ranks; ++rank) {
    const Count held = rows.of(rank).end();
    const double part = static_cast<double>(columns) * static_cast<double>(held) / static_cast<double>(rows.rows());
    const Count end = held == rows.rows() ? columns : std::min(static_cast<Count>(std::ceil(part)), columns);
    const Count first = rank == 0 ? 0 : shares.back().end();
    shares.push_back({first, end * unit - first});
  }
  return shares;
}

}  // namespace

ColumnTransform::ColumnTransform(const Team& team, const Blocks& rows, Count columns, Kind kind, int real_kind,
                                 unsigned fftw_flags)
    : rounds_(team, rows, shares_of(columns, element_reals(kind), rows, team.ranks.count), element_reals(kind)),
      local_({kind, {{rows.rows(), true, real_kind}}, rounds_.width() / element_reals(kind)}, Placement::InPlace,
             fftw_flags) {}

void ColumnTransform::run(const Real* in, Real* out, Real* scratch) {
  const Rounds::Rows rows{{0, rounds_.own_rows()}, {in, rounds_.row_reals()}};
  for (Count round = 0; round < rounds_.count(); ++round) {
    rounds_.gather(round, {&rows, 1}, scratch);
    if (rounds_.own_columns(round).count > 0) local_.run(scratch, scratch, nullptr);
    rounds_.scatter(round, scratch, out);
  }
}

std::string ColumnTransform::description() const {
  return "columns in " + std::to_string(rounds_.count()) + " rounds of " + local_.description();
}

}  // namespace spfft::fftw::mpi
