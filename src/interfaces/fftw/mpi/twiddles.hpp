// Between the two halves of a distributed line: the element at row j and column k times exp(±2πi jk / n).
#pragma once

#include <complex>

#include "src/interfaces/fftw/mpi/local_transform.hpp"

namespace spfft::fftw::mpi {

class Twiddles final : public Step {
 public:
  Twiddles(Count n, Range rows, Count columns, Count tuple, Kind kind);

  // Only in place.
  void run(const Real* in, Real* out, Real* scratch) override;
  [[nodiscard]] std::string description() const override { return "twiddles"; }

 private:
  Range rows_;
  Count columns_;
  Count tuple_;
  // A root is the product of one from each table, by the low and the high bits of its power.
  int low_bits_;
  std::vector<std::complex<double>> low_;  // less 1, which keeps the product's rounding small
  std::vector<std::complex<double>> high_;
};

}  // namespace spfft::fftw::mpi
