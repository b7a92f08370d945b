// Rader's algorithm. Modulo a prime p, the powers of a generator g visit every index but 0, so in that order
// all bins but the first are a cyclic convolution of length p - 1:
//
//   X[g^-q] = x[0] + sum over m of x[g^m] w^(g^(m - q)),  X[0] = x[0] + sum over m of x[g^m].
//
// The steps: gather, transform, bring in x[0], multiply and transform back, scatter. Where vectors run across
// lines, the passes of one convolution gather and scatter as they go.
#include "src/algorithms/rader.hpp"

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

jit::Multiply times_spectrum(const Transform& transform) {
  return {{jit::RaderSpectrum{transform.n}, transform.direction}};
}

// A pass that takes the columns' twiddles repeats its own beside them. For one column at a time that doubles the table.
// For two it adds half, which in a long line would pass a plan's promised memory.
bool needs_twiddles_apart(const Line& line, const TwiddledDft& twiddled) {
  constexpr Count kLongSpan = 1 << 15;
  return line.sweep().tile <= (twiddled.span >= kLongSpan ? 2 : 1);
}

void twiddle_apart(Line& line, const TwiddledDft& twiddled, Transform& transform, Edge& edge) {
  const Operations twiddles{
      jit::Multiply{{jit::Chirp{2 * twiddled.span, 0}, transform.direction, jit::Spread::ByColumn}}};
  const View plain = line.complex_work(transform.n);
  if (twiddled.end == End::Input) {
    edge.stages.push_back(line.map(transform.n, std::exchange(transform.source, plain), plain, twiddles));
  } else {
    edge.closing.push_back(line.map(transform.n, plain, std::exchange(transform.target, plain), twiddles));
  }
}

}  // namespace

bool suits_rader(const Transform& transform) {
  const Count n = transform.n - 1;
  const Count farthest_index = n * std::max(std::abs(transform.source.stride), std::abs(transform.target.stride));
  return n >= 2 && std::in_range<std::int32_t>(farthest_index) && is_prime(transform.n) && is_smooth(n);
}

// The roots sum to -1, so bin 0 of the product is -sum / n, and x[0] added there reaches every result. Both are done
// here, where they cost no digits and no range, and the table's bin 0 is 1.
Stage mixing_origin(const Line& line, const View& origin, const View& sum, Count n) {
  View both = origin;
  both.second = jit::Second::MirrorPoint;
  both.second_at = sum.at;
  Stage stage = line.map(1, both, both, {jit::RaderOrigin{Wide(-1) / static_cast<double>(n)}});
  stage.pass.radix = 2;
  return stage;
}

void add_rader(Line line, Between nodes, const Transform& transform) {
  if (!transform.as<ComplexDft>() || !line.wants("rader") || !suits_rader(transform)) return;
  const Count n = transform.n - 1;
  const View first = line.complex_work(1);
  const View points = line.complex_work(n);
  const View spectrum = line.complex_work(n);

  const NodeId gathered = line.then(
      nodes.from, {"rader",
                   {line.map(1, transform.source, first),
                    permuted(line, transform.source, points, transform.n, IndexRule::Kind::GeneratorPowers)}});
  const NodeId transformed = line.node();
  add_cooley_tukey(line, {gathered, transformed}, {ComplexDft{}, n, transform.direction, points, spectrum});

  const NodeId mixed = line.then(transformed, {"origin", {mixing_origin(line, first, spectrum, n)}});
  const NodeId convolved = line.node();
  add_cooley_tukey(
      line, {mixed, convolved},
      {ComplexDft{}, n, jit::opposite(transform.direction), spectrum, points, 1, {times_spectrum(transform)}});

  Stage scatter = permuted(line, transform.target, points, transform.n, IndexRule::Kind::InverseGeneratorPowers);
  scatter.transpose();
  scatter.pass.operations = jit::scaled(transform.scale);
  line.connect({convolved, nodes.to},
               {"scatter", {line.map(1, first, transform.target, jit::scaled(transform.scale)), scatter}});
}

void add_rader_across(Line line, Between nodes, const Transform& transform) {
  const auto* twiddled = transform.as<TwiddledDft>();
  if (!line.across() || line.unrolled() || (twiddled == nullptr && !transform.as<ComplexDft>())) return;
  if (transform.n < 5 || !line.wants("rader:x") || !suits_rader(transform)) return;
  const RaderConvolution convolution{times_spectrum(transform), line.complex_work(1)};
  Transform others = transform;
  Edge edge{"rader:x"};
  if (twiddled != nullptr && needs_twiddles_apart(line, *twiddled)) {
    twiddle_apart(line, *twiddled, others, edge);
  } else if (twiddled != nullptr) {
    const bool in = twiddled->end == End::Input;
    Operations& at_end = in ? others.before : others.after;
    at_end.emplace_back(jit::Multiply{
        {jit::RaderTwiddles{twiddled->span, in ? 1 : -1, transform.n}, transform.direction, jit::Spread::ByColumn}});
  }
  edge.stages.push_back(line.map(1, others.source, convolution.origin));
  edge.closing.push_back(line.map(1, convolution.origin, others.target, jit::scaled(transform.scale)));
  others.task = convolution;
  --others.n;
  add_cooley_tukey(line, {line.then(nodes.from, std::move(edge)), nodes.to}, others);
}

}  // namespace spfft
