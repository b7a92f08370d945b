// A convolver or a multiplier, run through the public interface on guarded arrays and held to the definition.
#pragma once

#include <functional>
#include <memory>
#include <spfft.hpp>

#include "tests/support/strided.hpp"

namespace testing {

using ConvolverPointer = std::unique_ptr<spfft_convolver, void (*)(spfft_convolver*)>;
using MultiplierPointer = std::unique_ptr<spfft_multiplier, void (*)(spfft_multiplier*)>;

// Makes a call into the library, perhaps in unfriendly surroundings.
using Surroundings = std::function<spfft_status(const std::function<spfft_status()>&)>;

inline spfft_status plainly(const std::function<spfft_status()>& call) { return call(); }

struct ConvolverCase {
  spfft::ConvolverShape shape;
  spfft::JobOptions options{.flags = SPFFT_ESTIMATE};
  Position position{};

  // It points into this case, and has no kernel.
  [[nodiscard]] spfft_convolver_descriptor descriptor() const;
  [[nodiscard]] ConvolverPointer create() const;
  // Empty if a run, with a new kernel from that seed, gives the direct sums and writes nothing else.
  [[nodiscard]] std::string fault_in(spfft_convolver* convolver, unsigned seed = 1,
                                     const Surroundings& around = plainly) const;
};

struct MultiplierCase {
  spfft::MultiplierShape shape;
  spfft::JobOptions options{.flags = SPFFT_ESTIMATE};
  spfft_factors factors = SPFFT_COMPLEX_FACTORS;
  std::string path{};
  Position position{};
  bool is_in_place = false;  // which needs the same strides at both ends

  [[nodiscard]] spfft_multiplier_descriptor descriptor() const;
  [[nodiscard]] MultiplierPointer create() const;
  [[nodiscard]] std::string fault_in(const spfft_multiplier* multiplier, const Surroundings& around = plainly) const;
};

}  // namespace testing
