// A real transform of even size n is a complex one of half the size, Z = F(x[2j] + i x[2j + 1]), untangled:
//
//   2 X[k] = (Z[k] + conj Z[n/2 - k]) - i w^k (Z[k] - conj Z[n/2 - k]).
//
// Going backward, the same steps run the other way. The lean form is for long lines: it derives its roots from a short
// table, and keeps the packed spectrum in the output or in Mid.
#include "src/algorithms/algorithms.hpp"
#include "src/algorithms/untangling.hpp"

namespace spfft {
namespace {

// Untangling needs interleaved bins. In Mid they cost no more memory, but last only until the next transform.
View interleaved_bins(Line& line, Count count, Memory memory, Edge& edge) {
  if (memory == Memory::Usual) return line.complex_work(count);
  edge.mid_room = MidRoom::Workspace;
  edge.mid_scalars = line.complex_scalars(count);
  return line.complex_array(Place::Mid);
}

void add_even_forward(Line& line, Between nodes, const Transform& transform, Memory memory) {
  const Count half = transform.n / 2;
  const bool split = transform.target.is_split();
  Edge edge{memory == Memory::Lean ? "untangle:l" : "untangle"};
  const View spectrum = split ? interleaved_bins(line, half + 1, memory, edge) : transform.target;
  const bool dense = spectrum.stride == line.complex_array(Place::Work).stride && !line.across();
  // Unrolled code must not read back what it has stored in an array.
  const View packed = dense && !line.unrolled() ? spectrum : line.complex_work(half);
  const bool is_mid = packed.at.place == Place::Mid;
  const NodeId transformed = line.node();
  add_transform(
      line, {nodes.from, transformed},
      {ComplexDft{}, half, Direction::Forward, transform.source.paired(), is_mid ? transform.target : packed});

  if (is_mid) edge.stages.push_back(line.map(half, transform.target, packed));
  edge.stages.emplace_back(end_bins(line, packed, spectrum, half * spectrum.stride)).pass.scale = transform.scale;
  edge.stages.push_back(untangling(line, transform, packed, spectrum, transform.scale, memory));
  if (split) edge.stages.push_back(line.map(half + 1, spectrum, transform.target));
  line.connect({transformed, nodes.to}, std::move(edge));
}

void add_even_backward(Line& line, Between nodes, const Transform& transform, Memory memory) {
  const Count half = transform.n / 2;
  const View& source = transform.source;
  const View output = transform.target.paired();
  // In place, each bin must be where its packed bin goes.
  const bool fits_output = output.at.place == Place::Target && output.stride == 2 &&
                           (source.is_split() || source.at.place != Place::Source || source.stride == 2);
  const View packed = memory == Memory::Lean && fits_output ? output : line.complex_work(half);
  Edge edge{memory == Memory::Lean ? "tangle:l" : "tangle"};
  const View spectrum = source.is_split() ? interleaved_bins(line, half + 1, memory, edge) : source;
  if (source.is_split()) edge.stages.push_back(line.map(half + 1, source, spectrum));
  edge.stages.push_back(untangling(line, transform, spectrum, packed, 1, memory));
  const Offset to_last = transform.as<TuckedRealDft>() ? spectrum.imaginary : half * spectrum.stride;
  edge.stages.push_back(end_bins(line, packed, spectrum.real_parts(), to_last).transposed());
  const NodeId tangled = line.then(nodes.from, std::move(edge));
  add_transform(line, {tangled, nodes.to}, {ComplexDft{}, half, Direction::Backward, packed, output, transform.scale});
}

void add_even(Line& line, Between nodes, const Transform& transform, Memory memory) {
  if (!(transform.as<RealDft>() || transform.as<TuckedRealDft>()) || transform.n % 2 != 0) return;
  (transform.direction == Direction::Forward ? add_even_forward : add_even_backward)(line, nodes, transform, memory);
}

}  // namespace

void add_halved_real(Line line, Between nodes, const Transform& transform) {
  add_even(line, nodes, transform, Memory::Usual);
}

void add_lean_real(Line line, Between nodes, const Transform& transform) {
  if (!line.across() && !line.unrolled() &&
      line.wants(transform.direction == Direction::Forward ? "untangle:l" : "tangle:l"))
    add_even(line, nodes, transform, Memory::Lean);
}

}  // namespace spfft
