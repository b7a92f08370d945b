// Bluestein's algorithm. Since j k = (j^2 + k^2 - (k - j)^2) / 2, with the chirp c[j] = w^(j^2 / 2),
//
//   X[k] = c[k] * sum over j of (x[j] c[j]) conj(c[k - j]):
//
// a convolution, which a cyclic one of any length from inputs + outputs - 1 up computes. An odd real
// transform needs only half of its bins, and so less padding. A column's twiddles merge with the chirp.
#include "src/algorithms/selector.hpp"

namespace spfft {

void add_bluestein(Line line, Between nodes, const Transform& transform) {
  const Count n = transform.n;
  const bool real = transform.as<RealDft>() && n % 2 == 1;
  const auto* twiddled = transform.as<TwiddledDft>();
  if (n == 1 || !(real || twiddled != nullptr || transform.as<ComplexDft>())) return;
  const Count inputs = real && transform.direction == Direction::Backward ? n / 2 + 1 : n;
  const Count outputs = real && transform.direction == Direction::Forward ? n / 2 + 1 : n;
  const Count shortest = inputs + outputs - 1;
  const Count longest = std::min(4 * shortest + 16, 4 * kMaxLength);  // bounds what a wisdom file can make us allocate

  const View mid = line.complex_array(Place::Mid);
  const auto chirp = [&](End end) {
    if (twiddled == nullptr || twiddled->end != end)
      return Operations{jit::Multiply{{jit::Chirp{2 * n}, transform.direction}}};
    return Operations{jit::Multiply{
        {jit::Chirp{2 * twiddled->span, twiddled->span / n}, transform.direction, jit::Spread::ByColumn}}};
  };
  // Of half a spectrum, every bin but the first counts twice. The spectrum's table takes that factor and the scale.
  const double gain = transform.scale.high * (inputs < n ? 2 : 1);
  for (const Count length : line.selector().padded_lengths(line, shortest)) {
    const std::string name = "bluestein" + std::to_string(length);
    if (length < shortest || length > longest || !line.wants(name) || !is_smooth(length)) continue;
    Edge edge{.name = name,
              .stages = {line.map(inputs, transform.source, mid, chirp(End::Input)),
                         line.map(length - inputs, mid.zeros(), mid.from(inputs))},
              .closing = {line.map(outputs, mid, transform.target, chirp(End::Output))},
              .mid_room = MidRoom::Workspace,
              .mid_scalars = line.complex_scalars(length),
              .real_bins = RealBins::Rounded};
    if (inputs < n) edge.stages.push_back(line.map(1, transform.source.real_parts(), mid, jit::scaled(0.5)));
    const Convolution with_chirp{jit::Multiply{{.sequence = jit::ChirpSpectrum{2 * n, length, inputs, outputs},
                                                .direction = transform.direction,
                                                .gain = gain}}};
    add_cooley_tukey(line, {line.then(nodes.from, std::move(edge)), nodes.to},
                     {with_chirp, length, transform.direction, mid, mid});
  }
}

}  // namespace spfft
