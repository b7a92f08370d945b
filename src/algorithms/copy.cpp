// A copy, y[j] = scale * x[j], which is also the Fourier transform of one point.
#include "src/algorithms/algorithms.hpp"

namespace spfft {

void add_copy(Line line, Between nodes, const Transform& transform) {
  if (!transform.as<Copy>() && (transform.n > 1 || transform.as<RealToReal>())) return;
  const auto* convolution = transform.as<Convolution>();
  const Operations own = convolution != nullptr ? Operations{convolution->product} : Operations{};
  const Operations operations = transform.before + own + jit::scaled(transform.scale) + transform.after;
  // Of half a spectrum's only bin, just the real part counts.
  const View source = transform.as<RealDft>() ? transform.source.real_parts() : transform.source;
  line.connect(nodes, {.name = "copy",
                       .stages = {line.map(transform.n, source, transform.target, operations)},
                       .role = convolution != nullptr ? Role::Turn : Role::Pass});
  // Between rows and columns, a square at a time is transposed in registers.
  const bool transposes = line.across() && (std::abs(source.line) <= 2) != (std::abs(transform.target.line) <= 2);
  if (!transposes || !transform.as<Copy>() || !operations.empty() || !line.generates() || line.is_column() ||
      !line.wants("transpose"))
    return;
  line.connect(nodes, {"transpose", line.squares(transform.n, line.lines_per_vector(), source, transform.target,
                                                 transform.target.addressing())});
}

}  // namespace spfft
