#include "src/planner/model/machine.hpp"

#include <algorithm>

#include "src/planner/model/coefficients.hpp"

namespace spfft {

std::span<const Fit> known_fits() { return kFits; }

const Fit& nearest_fit(std::span<const Fit> fits, const jit::Cpu& cpu, Isa isa) {
  std::array<std::tuple<bool, int, int>, jit::kIsas.size()> unlikeness;
  const jit::Traits own = jit::Engine{isa}.traits();
  std::transform(jit::kIsas.begin(), jit::kIsas.end(), unlikeness.begin(), [&](Isa other) {
    const jit::Traits traits = jit::Engine{other}.traits();
    return std::tuple{other != isa, std::abs(traits.vector_bytes - own.vector_bytes),
                      std::abs(traits.registers - own.registers)};
  });
  const auto distance = [&](const Fit& fit) {
    const jit::Microarchitecture core = jit::core_named(fit.core);
    const bool related = core.lineage == cpu.core.lineage && core.lineage != jit::Lineage::Unknown;
    const auto target = std::find_if(jit::kIsas.begin(), jit::kIsas.end() - 1,
                                     [&](Isa each) { return jit::isa_name(each) == fit.target; });
    return std::tuple{unlikeness[target - jit::kIsas.begin()], fit.core != cpu.model.data(), !related,
                      related ? std::abs(core.year - cpu.core.year) : 0};
  };
  return *std::min_element(fits.begin(), fits.end(),
                           [&](const Fit& a, const Fit& b) { return distance(a) < distance(b); });
}

Machine machine_for(Isa isa, const jit::Cpu& cpu) {
  const Fit* const fit = &nearest_fit(known_fits(), cpu.can_run(isa) ? cpu : jit::Cpu{}, isa);
  return {isa, cpu.can_run(isa) ? cpu.caches : fit->caches, fit, cpu.can_evict};
}

}  // namespace spfft
