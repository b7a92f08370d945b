// Complex transforms of any size: radix passes, and Rader's and Bluestein's ways past a large prime.
#include <charconv>
#include <limits>

#include "src/graph/chain.hpp"

namespace spfft {
namespace {

using jit::Sequence;

constexpr Count kLargestEasyPrime = 13;
constexpr std::string_view kBluestein = "bluestein";

// The shortest length of each of a few shapes that vectorise well; the search picks among them.
std::set<Count> padded_lengths(const Offer& offer, Count shortest) {
  std::set<Count> lengths;
  for (const std::string& name : offer.names) {
    Count length = 0;
    if (name.starts_with(kBluestein))
      std::from_chars(name.data() + kBluestein.size(), name.data() + name.size(), length);
    if (length >= shortest && length <= std::min(4 * shortest + 16, 4 * kMaxLength) && is_smooth(length))
      lengths.insert(length);
  }
  if (offer.kind == Offer::Kind::Named) return lengths;
  const auto padded = [&](Count length) {
    while (length < shortest) length *= 2;
    return length;
  };
  const Count unit = shortest > 2048 ? 256 : 16;
  for (const Count odd : {3, 5, 7, 9, 15, 25, 27, 45, 75, 81, 135}) lengths.insert(padded(unit * odd));
  const Count power_of_two = padded(1);
  while (lengths.size() > 2 || (!lengths.empty() && *lengths.rbegin() > power_of_two))
    lengths.erase(std::prev(lengths.end()));
  lengths.insert(power_of_two);
  if (offer.kind == Offer::Kind::Quick) return {shortest > 2048 ? *lengths.begin() : power_of_two};
  return lengths;
}

Stage permuted(const Line& line, const View& user, const View& work, Count prime, IndexRule::Kind order) {
  jit::Pass pass{.source = user.side(), .target = work.side()};
  pass.source.indexing = line.across() ? jit::Indexing::EachVector : jit::Indexing::EachLane;
  Stage stage = line.stage(pass, {prime - 1, 0, work.stride, 1}, user, work);
  stage.indices = {order, prime, user.stride};
  return stage;
}

// With the points in the order of a generator's powers, all bins but the first are a convolution.
void add_rader(Line line, Between nodes, const Transform& transform) {
  const Count n = transform.n - 1;
  const Count reach = n * std::max(std::abs(transform.source.stride), std::abs(transform.target.stride));
  if (reach > std::numeric_limits<std::int32_t>::max() || !line.wants("rader", Promise::High)) return;
  const View first = line.complex_work(1);
  const View points = line.complex_work(n);
  const View spectrum = line.complex_work(n);

  const NodeId gathered = line.then(
      nodes.from, {"rader",
                   {line.map(1, transform.source, first),
                    permuted(line, transform.source, points, transform.n, IndexRule::Kind::GeneratorPowers)}});
  const NodeId transformed = line.node();
  add_chain(line, {gathered, transformed}, {n, transform.direction, points, spectrum}, Flow::InTime, Inner::Natural);

  // The first bin is the first point plus the sum of the others. The product then multiplies that
  // sum by -1 / n, so taking n first points from it adds one to every result.
  jit::Pass mix{.work = jit::Work::Mix, .radix = 2, .source = first.side(), .mix = {1, 1, static_cast<int>(-n), 1}};
  mix.source.point = spectrum.at.offset - first.at.offset;
  mix.target = mix.source;
  const NodeId mixed = line.then(transformed, {"origin", {line.stage(mix, {}, first, first)}});

  Transform back{n, jit::opposite(transform.direction), spectrum, points};
  back.on_input = element_factor({Sequence::Kind::RaderSpectrum, transform.n}, transform.direction);
  const NodeId convolved = line.node();
  add_chain(line, {mixed, convolved}, back, Flow::InTime, Inner::Natural);

  Stage scatter =
      permuted(line, transform.target, points, transform.n, IndexRule::Kind::InverseGeneratorPowers).transposed();
  scatter.pass.scale = transform.scale;
  line.connect({convolved, nodes.to},
               {"scatter", {line.map(1, first, transform.target, {.scale = transform.scale}), scatter}});
}

}  // namespace

// j k = (j^2 + k^2 - (k - j)^2) / 2 turns the transform into a convolution with a chirp, of any
// length that is long enough.
void add_bluestein(Line line, Between nodes, const Transform& transform, Count inputs, Count outputs) {
  const View mid = line.complex_array(Place::Mid);
  View nothing = mid;
  nothing.parts = jit::Parts::Neither;
  const jit::Factor chirp =
      element_factor({.kind = Sequence::Kind::Chirp, .order = 2 * transform.n}, transform.direction);
  for (const Count length : padded_lengths(line.offer(), inputs + outputs - 1)) {
    Edge edge{.name = std::string(kBluestein) + std::to_string(length),
              .stages = {line.map(inputs, transform.source, mid, {.before = chirp}),
                         line.map(length - inputs, nothing, mid.from(inputs))},
              .closing = {line.map(outputs, mid, transform.target, {.before = chirp, .scale = transform.scale})},
              .mid_use = MidUse::Workspace,
              .mid_scalars = line.complex_scalars(length)};
    if (!line.wants(edge.name, Promise::High)) continue;
    if (inputs < transform.n) {  // half a spectrum: every bin but the first counts twice
      edge.stages.push_back(line.map(1, transform.source.real_parts(), mid, {.scale = 0.5L}));
      edge.closing[0].pass.scale *= 2;
    }
    Transform convolution{length, transform.direction, mid, mid};
    convolution.on_output =
        element_factor({Sequence::Kind::ChirpSpectrum, length, outputs, inputs, 2 * transform.n}, transform.direction);
    add_chain(line, {line.then(nodes.from, std::move(edge)), nodes.to}, convolution, Flow::ThereAndBack,
              Inner::Natural);
  }
}

void add_complex(Line line, Between nodes, const Transform& transform) {
  const Count n = transform.n;
  if (is_smooth(n)) add_chain(line, nodes, transform, Flow::InTime, Inner::Natural);
  if (n == 1 || jit::prime_factors(n).back() <= (line.hurried() ? kMaxRadix : kLargestEasyPrime)) return;

  Transform bare{n, transform.direction, transform.source, transform.target, transform.scale};
  if (transform.on_input.kind != jit::Factor::Kind::None) {
    bare.source = line.complex_work(n);
    nodes.from = line.then(nodes.from,
                           {"multiply", {line.map(n, transform.source, bare.source, {.before = transform.on_input})}});
  }
  if (transform.on_output.kind != jit::Factor::Kind::None) {
    bare.target = line.complex_work(n);
    const NodeId unmultiplied = line.node();
    line.connect({unmultiplied, nodes.to},
                 {"multiply", {line.map(n, bare.target, transform.target, {.before = transform.on_output})}});
    nodes.to = unmultiplied;
  }
  if (jit::prime_factors(n).size() == 1 && is_smooth(n - 1) && !line.hurried()) add_rader(line, nodes, bare);
  add_bluestein(line, nodes, bare, n, n);
}

}  // namespace spfft
