#pragma once

#include <memory>
#include <string>
#include <vector>

#include "src/interfaces/fftw/interface.hpp"
#include "src/interfaces/fftw/mpi/blocks.hpp"

namespace spfft::fftw::mpi {

// Thrown while planning, for what FFTW too would answer with a null plan.
struct Refusal {};

// The first step of a plan goes from the input to the output, and the others work in place there.
class Step {
 public:
  virtual ~Step() = default;
  virtual void run(const Real* in, Real* out, Real* scratch) = 0;
  [[nodiscard]] virtual Count scratch_reals() const { return 0; }
  [[nodiscard]] virtual std::string description() const = 0;
  [[nodiscard]] virtual double operations() const { return 0; }
};

using Steps = std::vector<std::unique_ptr<Step>>;

}  // namespace spfft::fftw::mpi
