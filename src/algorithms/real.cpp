// A real transform of even size n is a complex one of half the size, Z = F(x[2j] + i x[2j + 1]), untangled:
//
//   2 X[k] = (Z[k] + conj Z[n/2 - k]) - i w^k (Z[k] - conj Z[n/2 - k]).
//
// Going backward, the same steps run the other way. Operations on the signal go to the complex transform. Where only
// some bins are there, untangling takes just the pairs that hold one of them.
#include "src/algorithms/algorithms.hpp"

namespace spfft {
namespace {

// How the packed spectrum Z is kept.
enum class Packed : std::uint8_t {
  Usual,
  Lean,  // for long lines: in the output or in Mid, with roots derived from a short table
  Split  // magnitudes need split arithmetic, which takes split bins with no shuffles
};

class HalvedReal {
 public:
  HalvedReal(const Line& line, const Transform& transform, Packed packed)
      : line_(line),
        transform_(transform),
        kept_(packed),
        half_(transform.n / 2),
        forward_(transform.direction == Direction::Forward),
        bins_(transform.count(forward_ ? End::Output : End::Input)),
        edge_{std::string(forward_ ? "untangle" : "tangle") + (packed == Packed::Usual  ? ""
                                                               : packed == Packed::Lean ? ":l"
                                                                                        : ":s")} {}

  void add(Between nodes) {
    if (line_.wants(edge_.name)) forward_ ? add_forward(nodes) : add_backward(nodes);
  }

 private:
  void add_forward(Between nodes) {
    const View& target = transform_.target;
    const View spectrum = target.is_split() ? interleaved_bins() : target;
    // Unrolled code must not read back what it has stored in an array.
    const bool stays = spectrum.stride == 2 && !line_.across() && !line_.unrolled() && transform_.after.empty();
    const Count part = jit::round_up(half_, 16) + 16;  // whole cache lines
    const View packed = kept_ == Packed::Split ? line_.real_work(2 * part).halved(part)
                        : stays                ? spectrum
                                               : line_.complex_work(half_);
    const bool is_mid = packed.at.place == Place::Mid;
    const NodeId transformed = line_.node();
    add_halved({nodes.from, transformed}, {ComplexDft{}, half_, Direction::Forward, transform_.source.paired(),
                                           is_mid ? target : packed, 1, jit::in_pairs(transform_.before).value()});
    if (is_mid) edge_.stages.push_back(line_.map(half_, target, packed));
    add_end_bins(packed, spectrum, half_ * spectrum.stride);
    add_pairs(packed, spectrum);
    if (target.is_split()) edge_.stages.push_back(line_.map(half_ + 1, spectrum, target));
    line_.connect({transformed, nodes.to}, std::move(edge_));
  }

  void add_backward(Between nodes) {
    const View& source = transform_.source;
    const View output = transform_.target.paired();
    // In place, each bin must be where its packed bin goes.
    const bool fits_output = output.at.place == Place::Target && output.stride == 2 &&
                             (source.is_split() || source.at.place != Place::Source || source.stride == 2);
    const View packed = kept_ == Packed::Lean && fits_output ? output : line_.complex_work(half_);
    const View spectrum = source.is_split() ? interleaved_bins() : source;
    if (source.is_split()) edge_.stages.push_back(line_.map(half_ + 1, source, spectrum));
    add_pairs(spectrum, packed);
    add_end_bins(packed, spectrum.real_parts(),
                 transform_.as<TuckedRealDft>() ? spectrum.imaginary : half_ * spectrum.stride);
    if (2 * bins_ <= half_)
      edge_.stages.push_back(line_.map(half_ + 1 - 2 * bins_, packed.zeros(), packed.from(bins_)));
    add_halved({line_.then(nodes.from, std::move(edge_)), nodes.to}, {ComplexDft{},
                                                                      half_,
                                                                      Direction::Backward,
                                                                      packed,
                                                                      output,
                                                                      transform_.scale,
                                                                      {},
                                                                      jit::in_pairs(transform_.after).value()});
  }

  // Operations that came this far are to be fused.
  void add_halved(Between nodes, const Transform& halved) const {
    halved.has_operations() ? add_cooley_tukey(line_, nodes, halved) : add_transform(line_, nodes, halved);
  }

  // Untangling needs interleaved bins. In Mid they cost no more memory, but last only until the next transform.
  View interleaved_bins() {
    if (kept_ != Packed::Lean) return line_.complex_work(half_ + 1);
    edge_.mid_room = MidRoom::Workspace;
    edge_.mid_scalars = line_.complex_scalars(half_ + 1);
    return line_.complex_array(Place::Mid);
  }

  // For a pass of two points, of which so many are among the bins.
  [[nodiscard]] Operations around(const Operations& core, int points) const {
    return forward_ ? core + jit::spaced(transform_.after, points, 0)
                    : jit::spaced(transform_.before, points, 0) + core;
  }

  // The first and last bins are the sum and the difference of the two parts of packed bin 0.
  void add_end_bins(const View& packed, const View& spectrum, Offset to_last) {
    jit::Pass pass{.radix = 2, .source = packed.real_parts().addressing(), .target = spectrum.addressing()};
    pass.source.point = packed.imaginary;
    pass.target.point = to_last;
    Stage& stage = edge_.stages.emplace_back(line_.stage(std::move(pass), {}, packed, spectrum));
    if (!forward_) stage.transpose();
    stage.pass.operations =
        around(Operations{jit::Butterfly{}} + jit::scaled(forward_ ? transform_.scale : 1), bins_ > half_ ? 2 : 1);
  }

  // Bins k and n / 2 - k, for k from 1 to the middle. Before `first_whole`, the second is not among the bins.
  void add_pairs(View source, View target) {
    for (View* view : {&source, &target}) {
      view->second_at = view->from(half_).at;
      view->second = jit::Second::MirrorPoint;
    }
    const Count first_whole = std::clamp<Count>(half_ - bins_ + 1, 1, half_ / 2 + 1);
    const auto add = [&](Count first, Count end, int points) {
      if (first >= end) return;
      Stage& stage = edge_.stages.emplace_back(
          line_.map(end - first, source.from(first), target.from(first), around(untangling(), points)));
      stage.pass.radix = 2;
      stage.pass.first_position = first - 1;
      if (is_derived() && stage.pass.capacity() == 1) stage.pass.form = jit::Form::Split;  // one lane derives nothing
    };
    add(1, std::min(bins_, first_whole), 1);
    add(first_whole, half_ / 2 + 1, 2);
  }

  [[nodiscard]] bool is_derived() const { return kept_ == Packed::Lean && line_.generates(); }

  [[nodiscard]] Operations untangling() const {
    const Wide gain = forward_ ? transform_.scale : 2;
    const Direction direction = transform_.direction;
    if (!is_derived())
      return {jit::Untangle{{.sequence = jit::UntanglingGains{transform_.n}, .direction = direction, .gain = gain.high},
                            gain}};
    return Operations{jit::UntangleByRoots{{jit::RootPowers{transform_.n, 1, 1}, direction, jit::Spread::ByVector}}} +
           jit::scaled(gain / 2);
  }

  Line line_;
  const Transform& transform_;
  Packed kept_;
  Count half_;
  bool forward_;
  Count bins_;
  Edge edge_;
};

bool is_even_real(const Transform& transform) {
  return (transform.as<RealDft>() || transform.as<TuckedRealDft>()) && transform.n % 2 == 0;
}

}  // namespace

void add_halved_real(Line line, Between nodes, const Transform& transform) {
  if (!is_even_real(transform)) return;
  const bool interleaves_little = jit::gives_reals(transform.after) || 4 * transform.count(End::Output) <= transform.n;
  if (transform.direction == Direction::Forward && interleaves_little && !line.across())
    HalvedReal(line, transform, Packed::Split).add(nodes);
  HalvedReal(line, transform, Packed::Usual).add(nodes);
}

void add_lean_real(Line line, Between nodes, const Transform& transform) {
  if (is_even_real(transform) && !line.across() && !line.unrolled())
    HalvedReal(line, transform, Packed::Lean).add(nodes);
}

}  // namespace spfft
