// What the model knows of the processor that will run a plan.
#pragma once

#include "jit/host/cpu.hpp"
#include "src/planner/model/features.hpp"

namespace spfft {

enum class Evidence : std::uint8_t { Measured, Simulated };

// The cost of each feature on one core, in nanoseconds. `./run fit` writes these.
struct Fit {
  std::string_view core;  // the name of a microarchitecture or, for one that is not listed, of a model
  std::string_view target;
  Evidence evidence = Evidence::Simulated;
  jit::Caches caches{};  // that the core had, or typically has
  Features coefficients{};
};

// Features that are not listed cost nothing. Unknown names are skipped, so that an old table still builds the
// program that writes the new one.
constexpr Features costs(std::initializer_list<std::pair<std::string_view, double>> listed) {
  Features coefficients;
  for (const auto& [name, ns] : listed) {
    const auto known = std::find(kFeatureNames.begin(), kFeatureNames.end(), name);
    if (known != kFeatureNames.end()) coefficients.values[known - kFeatureNames.begin()] = ns;
  }
  return coefficients;
}

struct Machine {
  Isa isa = Isa::Portable;
  jit::Caches caches{};
  const Fit* fit = nullptr;
  bool can_evict = false;
};

std::span<const Fit> known_fits();

// The core's own fit; else that of the nearest in age in its lineage; else the first for the target. A target that has
// no fit yet takes those of the target whose registers are most like its own.
const Fit& nearest_fit(std::span<const Fit> fits, const jit::Cpu& cpu, Isa isa);

// Code that `cpu` cannot run is planned for a typical core of its target.
Machine machine_for(Isa isa, const jit::Cpu& cpu);

}  // namespace spfft
