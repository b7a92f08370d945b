#include "src/planner/model/machine.hpp"

#include <algorithm>

#include "src/planner/model/coefficients.hpp"

namespace spfft {

std::span<const Fit> known_fits() { return kFits; }

const Fit& nearest_fit(std::span<const Fit> fits, const jit::Cpu& cpu, const jit::Traits& traits) {
  const auto distance = [&](const Fit& fit) {
    const jit::Microarchitecture core = jit::core_named(fit.core);
    const bool related = core.lineage == cpu.core.lineage && core.lineage != jit::Lineage::Unknown;
    return std::tuple{std::abs(fit.vector_bytes - traits.vector_bytes), std::abs(fit.registers - traits.registers),
                      fit.core != cpu.model.data(), !related, related ? std::abs(core.year - cpu.core.year) : 0};
  };
  return *std::min_element(fits.begin(), fits.end(),
                           [&](const Fit& a, const Fit& b) { return distance(a) < distance(b); });
}

Machine machine_for(Isa isa, const jit::Cpu& cpu) {
  const Fit* const fit = &nearest_fit(known_fits(), cpu.can_run(isa) ? cpu : jit::Cpu{}, jit::Engine{isa}.traits());
  return {isa, cpu.can_run(isa) ? cpu.caches : fit->caches, fit, cpu.can_evict};
}

}  // namespace spfft
