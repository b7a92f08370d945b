// In place, each round's output lands on rows that later rounds still need. What is left of those is set aside first,
// which comes to half an array.
#include "src/interfaces/fftw/mpi/transposition.hpp"

namespace spfft::fftw::mpi {

Transposition::Transposition(const Team& team, const Blocks& rows, const Blocks& columns, Count tuple, LocalOrder order)
    : rounds_(team, rows, reals_of(columns, tuple, team.ranks.count), tuple <= 2 ? tuple : 1),
      all_rows_(rows.rows()),
      own_columns_(columns.of(team.ranks.own).count),
      tuple_(tuple),
      order_(order) {
  sources_.reserve(std::min(rounds_.count(), rounds_.own_rows()) + 1);
}

Count Transposition::rows_overwritten_by(Count round) const {
  if (own_columns_ == 0) return 0;
  if (order_.is_input_transposed || order_.is_output_transposed) return rounds_.own_rows();
  const Count written = divide_up(rounds_.own_columns(round).end(), tuple_) * all_rows_ * tuple_;
  return std::min(rounds_.own_rows(), divide_up(written, rounds_.row_reals()));
}

Count Transposition::scratch_reals() const {
  Count total = rounds_.scratch_reals();
  for (Count round = 0, gone = 0; round < rounds_.count(); gone = rows_overwritten_by(round++))
    total += (rows_overwritten_by(round) - gone) * rounds_.reals_left_in_row(round + 1);
  return total;
}

void Transposition::run(const Real* in, Real* out, Real* scratch) {
  const Count rows = rounds_.own_rows();
  const Source input =
      order_.is_input_transposed ? Source{in, tuple_, tuple_, rows * tuple_} : Source{in, rounds_.row_reals()};
  const Destination output = order_.is_output_transposed ? Destination{out, own_columns_ * tuple_}
                                                         : Destination{out, tuple_, tuple_, all_rows_ * tuple_};
  Real* store = scratch + rounds_.scratch_reals();
  sources_.assign(1, {{0, rows}, input});
  for (Count round = 0; round < rounds_.count(); ++round) {
    rounds_.gather(round, sources_, scratch);
    const Count gone = sources_[0].range.first;
    if (const Count going = in == out ? rows_overwritten_by(round) - gone : 0; going > 0) {
      sources_.push_back(rounds_.set_aside({{gone, going}, sources_[0].matrix}, round + 1, store));
      store += going * sources_.back().matrix.row_stride;
      sources_[0] = {{gone + going, rows - gone - going}, input.from(gone + going, 0)};
    }
    const Range columns = rounds_.own_columns(round);
    copy_block(output.from(0, columns.first), {scratch, rounds_.width()}, all_rows_, columns.count);
  }
}

std::string Transposition::description() const {
  return "a transpose in " + std::to_string(rounds_.count()) + " rounds";
}

}  // namespace spfft::fftw::mpi
