// What a rank transforms alone, through the serial interface: so threads, time limits and wisdom are as they are there.
#pragma once

#include <cstdint>

#include "src/interfaces/fftw/functions.hpp"
#include "src/interfaces/fftw/mpi/step.hpp"

namespace spfft::fftw::mpi {

enum class Kind : std::uint8_t { Forward, Backward, ToSpectrum, FromSpectrum, RealToReal };
enum class Placement : std::uint8_t { InPlace, OutOfPlace };

constexpr Count element_reals(Kind kind) { return kind == Kind::RealToReal ? 1 : 2; }

// A dense array. Under a real kind the last axis is halved, and its reals are padded to the same length.
struct LocalArray {
  struct Axis {
    Count n;
    bool is_transformed = true;
    int real_kind = 0;
  };

  Kind kind;
  std::vector<Axis> axes;
  Count tuple = 1;  // elements that lie together, and belong to different transforms
};

class LocalTransform final : public Step {
 public:
  // A real kind counts as the complex one of its direction unless the last axis is transformed.
  LocalTransform(LocalArray array, Placement placement, unsigned fftw_flags);

  void run(const Real* in, Real* out, Real* scratch) override;
  [[nodiscard]] std::string description() const override;
  [[nodiscard]] double operations() const override;

 private:
  using OwnPlan = std::unique_ptr<Plan, void (*)(void*)>;

  // Measuring borrows arrays of the size that it plans for. So many planes are done as a few equal pieces, and a rest.
  Count pieces_ = 1;
  Count piece_reals_ = 0;
  OwnPlan piece_{nullptr, FFTW_NAME(destroy_plan)};
  OwnPlan rest_{nullptr, FFTW_NAME(destroy_plan)};
};

}  // namespace spfft::fftw::mpi
