// A short line by the definition of its transform, as one product with a real matrix. For every kind, the entry for
// input scalar j and output scalar k has the form
//
//   weight[j] weight[k] cos(2 pi (frequency[j] frequency[k] + phase[j] + phase[k]) / 8m),
//
// where m is n, or n - 1 for DCT-I, or n + 1 for DST-I.
#include <numbers>

#include "jit/exact/roots.hpp"
#include "src/algorithms/real_to_real.hpp"

namespace spfft {
namespace {

struct Wave {
  int frequency = 0;
  int phase = 0;
  double weight = 1;
};

// What the matrix depends on, in the 16 bytes that jit::ListedReals has for it.
struct Definition {
  int n;
  int row;        // scalars, with padding
  int imaginary;  // where a row's imaginary parts start; 1 if they are interleaved
  Kind kind;
  Domain domain;
  Direction direction;
  Scaling scaling;

  [[nodiscard]] bool is_cosine_or_sine() const { return kind >= Kind::Dct1 && kind <= Kind::Dst4; }
  [[nodiscard]] int m() const { return n + (kind == Kind::Dct1 ? -1 : kind == Kind::Dst1 ? 1 : 0); }
  [[nodiscard]] bool takes_half() const {
    return kind == Kind::FromHalfComplex || (domain == Domain::Real && direction == Direction::Backward);
  }

  // Twice the distance from the centre of symmetry. A sample that lies on a centre counts once, and the others twice.
  [[nodiscard]] Wave trigonometric(int at, End end) const {
    constexpr std::array<std::array<int, 2>, 8> kShifts{
        {{0, 0}, {1, 0}, {0, 1}, {1, 1}, {2, 2}, {1, 2}, {2, 1}, {1, 1}}};
    const int frequency =
        2 * at + kShifts[static_cast<int>(kind) - static_cast<int>(Kind::Dct1)][static_cast<int>(end)];
    const bool is_on_centre = frequency % (2 * m()) == 0;
    const double ortho = is_on_centre && scaling == Scaling::Ortho ? std::numbers::sqrt2 : 1;
    if (end == End::Output) return {frequency, kind >= Kind::Dst1 ? 6 * m() : 0, 1 / ortho};
    return {frequency, 0, is_on_centre ? ortho : 2};
  }

  [[nodiscard]] Wave wave(int at, int part, End end) const {
    if (is_cosine_or_sine()) return trigonometric(at, end);
    if (kind == (end == End::Input ? Kind::FromHalfComplex : Kind::ToHalfComplex) && 2 * at > n) {
      at = n - at;
      part = 1;
    }
    if (end == End::Output)
      return kind == Kind::Hartley ? Wave{at, 7 * n, std::numbers::sqrt2} : Wave{at, 2 * n * part};
    const bool is_backward = direction == Direction::Backward || kind == Kind::FromHalfComplex;
    return {8 * (is_backward ? n - at : at), 6 * n * part, takes_half() && 2 * at % n != 0 ? 2.0 : 1.0};
  }

  // Calls `visit(element, part)` for the scalars of that end that count: the real parts, and then the imaginary ones.
  template <class Visit>
  void for_each_scalar(End end, Visit visit) const {
    const bool is_half = domain == Domain::Real && (end == End::Input) == (direction == Direction::Backward);
    for (int at = 0; at < (is_half ? n / 2 + 1 : n); ++at) visit(at, 0);
    for (int at = 1; is_half && 2 * at < n; ++at) visit(at, 1);
    for (int at = 0; domain == Domain::Complex && at < n; ++at) visit(at, 1);
  }
};

// Over zeros.
void write_matrix(const jit::ListedReals& listed, std::span<double> reals) {
  const auto definition = std::bit_cast<Definition>(listed.parameters);
  const auto order = static_cast<unsigned>(8 * definition.m());
  const jit::Roots root(order);
  std::vector<double> cosines(order);
  for (unsigned at = 0; 2 * at <= order; ++at)
    cosines[at] = cosines[(order - at) % order] = root.with_true_zeros(at).real();
  std::vector<std::pair<int, Wave>> outputs;
  outputs.reserve(definition.row);
  definition.for_each_scalar(End::Output, [&](int at, int part) {
    outputs.emplace_back((definition.imaginary == 1 ? 2 * at : at) + part * definition.imaginary,
                         definition.wave(at, part, End::Output));
  });
  definition.for_each_scalar(End::Input, [&](int at, int part) {
    const Wave in = definition.wave(at, part, End::Input);
    for (const auto& [place, out] : outputs)
      reals[place] = in.weight * out.weight *
                     cosines[static_cast<unsigned>(in.frequency * out.frequency + in.phase + out.phase) % order];
    reals = reals.subspan(definition.row);
  });
}

}  // namespace

bool suits_definition(const Line& line, const Transform& transform) {
  const auto is_plain = [&](End end) {
    const View& view = transform.view(end);
    return (view.parts == jit::Parts::Real) == transform.is_real(end) && !view.addressing().second_reversed();
  };
  const View& target = transform.target;
  const bool is_dense = target.addressing().interleaved()
                            ? target.stride == 2
                            : target.stride == 1 && (target.is_split() || target.parts == jit::Parts::Real);
  const bool gives_bins = transform.as<ComplexDft>() || (transform.as<RealDft>() && transform.is_real(End::Input));
  return !line.generates() && !line.is_column() && transform.n <= jit::kMaxRadix &&
         !(gives_bins && needs_butterflies(transform.n)) && (line.across() ? !transform.as<ComplexDft>() : is_dense) &&
         (transform.as<ComplexDft>() || transform.as<RealDft>() || transform.as<RealToReal>()) &&
         is_plain(End::Input) && is_plain(End::Output);
}

void add_definition(Line line, Between nodes, const Transform& transform) {
  if (!suits_definition(line, transform) || !line.wants("matrix")) return;
  const View& target = transform.target;
  const Domain domain = transform.as<RealToReal>() ? Domain::RealToReal
                        : transform.as<RealDft>()  ? Domain::Real
                                                   : Domain::Complex;
  jit::Pass pass{
      .radix = static_cast<int>(transform.n), .source = transform.source.addressing(), .target = target.addressing()};
  if (domain == Domain::Real) (transform.direction == Direction::Forward ? pass.target : pass.source).half = true;
  const bool is_interleaved = !transform.is_real(End::Output) && (line.across() || !target.is_split());
  const Count scalars = transform.whole_count(End::Output) * (is_interleaved ? 2 : 1);
  Stage stage = line.stage(std::move(pass), {}, transform.source, target);
  while (!line.across() && stage.pass.capacity() < std::min(scalars, line.lanes())) stage.pass.vector_bytes *= 2;

  const Count lanes = stage.pass.capacity();
  const Count part = jit::ceil_div(scalars, lanes);
  const Count vectors = part * (target.is_split() ? 2 : 1);
  const Count row = line.across() ? jit::round_up(scalars, jit::Matrix::kOutputsAtOnce)
                                  : lanes * jit::round_up(vectors, jit::Matrix::vectors_at_once(vectors));
  const Definition definition{static_cast<int>(transform.n),
                              static_cast<int>(row),
                              static_cast<int>(is_interleaved ? 1 : part * lanes),
                              kind_of(transform),
                              domain,
                              transform.direction,
                              domain == Domain::RealToReal ? transform.as<RealToReal>()->scaling : Scaling::None};
  const int inputs = definition.n * (domain == Domain::Complex ? 2 : 1);
  stage.pass.operations = {
      jit::Matrix{{.sequence = jit::ListedReals{write_matrix, std::bit_cast<std::array<int, 4>>(definition)},
                   .entries = inputs * definition.row / 2,
                   .gain = transform.scale.high}}};
  line.connect(nodes, {"matrix", {std::move(stage)}});
}

}  // namespace spfft
