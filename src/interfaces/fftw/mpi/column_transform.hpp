// The transform along the axis that is distributed. Each round's columns are gathered, transformed and sent home.
#pragma once

#include "src/interfaces/fftw/mpi/local_transform.hpp"
#include "src/interfaces/fftw/mpi/rounds.hpp"

namespace spfft::fftw::mpi {

class ColumnTransform final : public Step {
 public:
  // `kind` is complex, or real to real.
  ColumnTransform(const Team& team, const Blocks& rows, Count columns, Kind kind, int real_kind, unsigned fftw_flags);

  void run(const Real* in, Real* out, Real* scratch) override;
  [[nodiscard]] Count scratch_reals() const override { return rounds_.scratch_reals(); }
  [[nodiscard]] std::string description() const override;
  [[nodiscard]] double operations() const override {
    return static_cast<double>(rounds_.count()) * local_.operations();
  }

 private:
  Rounds rounds_;
  LocalTransform local_;
};

}  // namespace spfft::fftw::mpi
