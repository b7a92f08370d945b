// A real transform of even size n is a complex one of half the size, Z = F(x[2j] + i x[2j + 1]), untangled:
//
//   2 X[k] = (Z[k] + conj Z[n/2 - k]) - i w^k (Z[k] - conj Z[n/2 - k]).
//
// Going backward, the same steps run the other way.
#include "src/algorithms/algorithms.hpp"

namespace spfft {
namespace {

// Bins k and half - k, for k from 1 to the middle, from `source` to `target`.
Stage untangling(const Line& line, const Transform& transform, View source, View target, long double scale) {
  const Count half = transform.n / 2;
  for (View* view : {&source, &target}) {
    view->second_at = view->from(half).at;
    view->second = jit::Second::MirrorPoint;
  }
  const jit::Factor roots{.kind = jit::Factor::Kind::Shared, .sequence = {.order = transform.n, .start = 1}};
  const jit::Pass pass{
      .work = jit::Work::Untangle, .direction = transform.direction, .radix = 2, .before = roots, .scale = scale};
  return line.map(half / 2, source.from(1), target.from(1), pass);
}

// The first and last bins are the sum and difference of the two parts of packed bin 0.
Stage ends(const Line& line, const View& packed, const View& spectrum, Count half) {
  jit::Pass pass{.radix = 2, .source = packed.real_parts().addressing(), .target = spectrum.addressing()};
  pass.source.point = packed.imaginary;
  pass.target.point = half * spectrum.stride;
  return line.stage(pass, {}, packed, spectrum);
}

void add_even_forward(Line& line, Between nodes, const Transform& transform) {
  const Count half = transform.n / 2;
  const View spectrum = transform.target.is_split() ? line.complex_work(half + 1) : transform.target;
  const bool dense = spectrum.stride == line.complex_array(Place::Work).stride && !line.across();
  // Unrolled code must not read back what it has stored in an array.
  const View packed = dense && !line.unrolled() ? spectrum : line.complex_work(half);
  const NodeId transformed = line.node();
  add_transform(line, {nodes.from, transformed},
                {ComplexDft{}, half, Direction::Forward, transform.source.paired(), packed});

  Edge edge{"untangle",
            {ends(line, packed, spectrum, half), untangling(line, transform, packed, spectrum, transform.scale / 2)}};
  edge.stages[0].pass.scale = transform.scale;
  if (transform.target.is_split()) edge.stages.push_back(line.map(half + 1, spectrum, transform.target));
  line.connect({transformed, nodes.to}, std::move(edge));
}

void add_even_backward(Line& line, Between nodes, const Transform& transform) {
  const Count half = transform.n / 2;
  const View packed = line.complex_work(half);
  const View spectrum = transform.source.is_split() ? line.complex_work(half + 1) : transform.source;
  Edge edge{"tangle"};
  if (transform.source.is_split()) edge.stages.push_back(line.map(half + 1, transform.source, spectrum));
  edge.stages.push_back(untangling(line, transform, spectrum, packed, 1));
  edge.stages.push_back(ends(line, packed, spectrum.real_parts(), half).transposed());
  const NodeId tangled = line.then(nodes.from, std::move(edge));
  add_transform(line, {tangled, nodes.to},
                {ComplexDft{}, half, Direction::Backward, packed, transform.target.paired(), transform.scale});
}

}  // namespace

void add_halved_real(Line line, Between nodes, const Transform& transform) {
  if (!transform.as<RealDft>() || transform.n % 2 != 0) return;
  (transform.direction == Direction::Forward ? add_even_forward : add_even_backward)(line, nodes, transform);
}

}  // namespace spfft
