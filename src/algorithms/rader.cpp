// Rader's algorithm. Modulo a prime p, the powers of a generator g visit every index but 0, so in that order
// all bins but the first are a cyclic convolution of length p - 1:
//
//   X[g^-q] = x[0] + sum over m of x[g^m] w^(g^(m - q)),  X[0] = x[0] + sum over m of x[g^m].
//
// The steps: gather, transform, bring in x[0], multiply and transform back, scatter.
#include <limits>

#include "src/algorithms/algorithms.hpp"

namespace spfft {
namespace {

Stage permuted(const Line& line, const View& user, const View& work, Count prime, IndexRule::Kind order) {
  jit::Pass pass{.source = user.addressing(), .target = work.addressing()};
  pass.source.indexing = line.across() ? jit::Indexing::EachVector : jit::Indexing::EachLane;
  Stage stage = line.stage(pass, {prime - 1, 0, work.stride, 1}, user, work);
  stage.indices = {order, prime, user.stride};
  return stage;
}

}  // namespace

void add_rader(Line line, Between nodes, const Transform& transform) {
  const Count n = transform.n - 1;
  const Count reach =
      n * std::max(std::abs(transform.source.stride), std::abs(transform.target.stride));  // of an index
  if (!transform.is_plain_dft() || n < 2 || reach > std::numeric_limits<std::int32_t>::max()) return;
  if (!line.wants("rader") || jit::prime_factors(transform.n).size() > 1 || !is_smooth(n)) return;
  const View first = line.complex_work(1);
  const View points = line.complex_work(n);
  const View spectrum = line.complex_work(n);

  const NodeId gathered = line.then(
      nodes.from, {"rader",
                   {line.map(1, transform.source, first),
                    permuted(line, transform.source, points, transform.n, IndexRule::Kind::GeneratorPowers)}});
  const NodeId transformed = line.node();
  add_cooley_tukey(line, {gathered, transformed}, {ComplexDft{}, n, transform.direction, points, spectrum});

  // The first bin is the first point plus the sum of the others. The product then multiplies that
  // sum by -1 / n, so taking n first points from it adds one to every result.
  jit::Pass mix{
      .work = jit::Work::Mix, .radix = 2, .source = first.addressing(), .mix = {1, 1, static_cast<int>(-n), 1}};
  mix.source.point = spectrum.at.offset - first.at.offset;
  mix.target = mix.source;
  const NodeId mixed = line.then(transformed, {"origin", {line.stage(mix, {}, first, first)}});

  const ComplexDft of_product{element_factor({jit::Sequence::Kind::RaderSpectrum, transform.n}, transform.direction)};
  const NodeId convolved = line.node();
  add_cooley_tukey(line, {mixed, convolved}, {of_product, n, jit::opposite(transform.direction), spectrum, points});

  Stage scatter =
      permuted(line, transform.target, points, transform.n, IndexRule::Kind::InverseGeneratorPowers).transposed();
  scatter.pass.scale = transform.scale;
  line.connect({convolved, nodes.to},
               {"scatter", {line.map(1, first, transform.target, {.scale = transform.scale}), scatter}});
}

}  // namespace spfft
