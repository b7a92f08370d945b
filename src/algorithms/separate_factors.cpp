// A transform between factors, y = b . F(a . x), as products of their own around a plain transform. That opens
// it to the algorithms that cannot take the factors into their passes.
#include "src/algorithms/algorithms.hpp"

namespace spfft {

void add_separate_factors(Line line, Between nodes, const Transform& transform) {
  const auto* dft = transform.as<ComplexDft>();
  if (dft == nullptr || !dft->has_factors() || !line.wants("multiply")) return;
  const Count n = transform.n;
  Transform plain = transform;
  plain.task = ComplexDft{};
  if (dft->on_input != jit::Factor{}) {
    plain.source = line.complex_work(n);
    nodes.from =
        line.then(nodes.from, {"multiply", {line.map(n, transform.source, plain.source, {.before = dft->on_input})}});
  }
  if (dft->on_output != jit::Factor{}) {
    plain.target = line.complex_work(n);
    const NodeId end = std::exchange(nodes.to, line.node());
    line.connect({nodes.to, end},
                 {"multiply", {line.map(n, plain.target, transform.target, {.before = dft->on_output})}});
  }
  add_transform(line, nodes, plain);
}

}  // namespace spfft
