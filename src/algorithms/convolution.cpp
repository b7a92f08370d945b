// A circular convolution through a spectrum in natural order: y = F^-1(H . F(x)), as three separate parts.
//
// A smooth size can do without the order (cooley_tukey.cpp). This way serves any size, and real data can
// halve its work only here, since untangling pairs bins that unordered passes leave far apart.
#include "src/algorithms/algorithms.hpp"

namespace spfft {

void add_ordered_convolution(Line line, Between nodes, const Transform& transform) {
  const auto* convolution = transform.as<Convolution>();
  if (convolution == nullptr || !line.wants("multiply")) return;
  const Count n = transform.n;
  const bool real = transform.source.parts == jit::Parts::Real;
  const Task dft = real ? Task{RealDft{}} : Task{ComplexDft{}};
  const Count bins = real ? n / 2 + 1 : n;
  const View spectrum = line.complex_work(bins);
  const NodeId transformed = line.node();
  add_transform(line, {nodes.from, transformed}, {dft, n, transform.direction, transform.source, spectrum});
  const NodeId multiplied =
      line.then(transformed, {"multiply", {line.map(bins, spectrum, spectrum, {convolution->product})}});
  add_transform(line, {multiplied, nodes.to},
                {dft, n, jit::opposite(transform.direction), spectrum, transform.target, transform.scale});
}

}  // namespace spfft
