// A matrix of tuples, distributed by rows, becomes its transpose, distributed by its rows.
#pragma once

#include "src/interfaces/fftw/mpi/rounds.hpp"
#include "src/interfaces/fftw/mpi/step.hpp"

namespace spfft::fftw::mpi {

// Whether a rank keeps its part of the input, and of the output, with the distributed axis second.
struct LocalOrder {
  bool is_input_transposed = false;
  bool is_output_transposed = false;
};

class Transposition final : public Step {
 public:
  Transposition(const Team& team, const Blocks& rows, const Blocks& columns, Count tuple, LocalOrder order = {});

  void run(const Real* in, Real* out, Real* scratch) override;
  [[nodiscard]] Count scratch_reals() const override;
  [[nodiscard]] std::string description() const override;

 private:
  [[nodiscard]] Count rows_overwritten_by(Count round) const;

  Rounds rounds_;
  Count all_rows_;
  Count own_columns_;
  Count tuple_;
  LocalOrder order_;
  std::vector<Rounds::Rows> sources_;
};

}  // namespace spfft::fftw::mpi
