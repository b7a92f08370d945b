#include "src/tables/roots.hpp"

namespace spfft {

Roots::Roots(Count order) : order_(order) {
  constexpr Count kFewestCoarse = 128;
  while ((order >> (shift_ + 1)) >= std::max(kFewestCoarse, Count{2} << shift_)) ++shift_;
  for (Count k = 0; k < order; k += Count{1} << shift_) {
    const jit::Exact root = jit::unit_root(k, order);
    const Number high(root);
    coarse_.push_back({high, Number(root - jit::Exact(high))});
  }
  for (Count k = 0; k < Count{1} << shift_; ++k) fine_.emplace_back(jit::unit_root(k, order) - 1.0L);
}

}  // namespace spfft
