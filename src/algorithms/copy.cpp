// A copy, y[j] = scale * x[j], which is also the Fourier transform of one point.
#include "src/algorithms/algorithms.hpp"

namespace spfft {

void add_copy(Line line, Between nodes, const Transform& transform) {
  if (!transform.as<Copy>() && (transform.n > 1 || transform.as<RealToReal>())) return;
  jit::Pass pass{.scale = transform.scale};
  Role role = Role::Pass;
  if (const auto* dft = transform.as<ComplexDft>()) {
    pass.before = dft->on_input;
    pass.after = dft->on_output;
  } else if (const auto* convolution = transform.as<Convolution>()) {
    pass.after = convolution->spectrum;
    role = Role::Turn;
  }
  // Of half a spectrum's only bin, just the real part counts.
  const View source = transform.as<RealDft>() ? transform.source.real_parts() : transform.source;
  line.connect(nodes,
               {.name = "copy", .stages = {line.map(transform.n, source, transform.target, pass)}, .role = role});
}

}  // namespace spfft
