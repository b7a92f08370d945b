// Circular convolution and correlation with a kernel whose spectrum is in the plan's tables.
#include "src/graph/chain.hpp"

namespace spfft {

void add_convolution(Line line, Between nodes, const Transform& transform, Job job) {
  const Count n = transform.n;
  const jit::Factor kernel = element_factor({jit::Sequence::Kind::KernelSpectrum, n},
                                            job == Job::Convolve ? Direction::Forward : Direction::Backward);
  const bool real = transform.source.parts == jit::Parts::Real;
  if (is_smooth(n)) {
    Transform both_ways = transform;
    both_ways.on_output = kernel;
    add_chain(line, nodes, both_ways, Flow::ThereAndBack, Inner::Natural);
    if (!real) return;
  }
  // Real data can halve the work, but untangling pairs bins that unordered passes leave far apart.
  // So that way, like a large prime, goes through an ordered spectrum.
  const Count bins = real ? n / 2 + 1 : n;
  const auto add_transform = real ? add_real : add_complex;
  const View spectrum = line.complex_work(bins);
  const NodeId transformed = line.node();
  add_transform(line, {nodes.from, transformed}, {n, Direction::Forward, transform.source, spectrum});
  const NodeId multiplied =
      line.then(transformed, {"multiply", {line.map(bins, spectrum, spectrum, {.before = kernel})}});
  add_transform(line, {multiplied, nodes.to}, {n, Direction::Backward, spectrum, transform.target});
}

}  // namespace spfft
