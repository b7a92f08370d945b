// A real transform of even size with no pass of its own for untangling (compare real.cpp). Let n = 2 r d. Before its
// last pass, the complex transform of the n / 2 pairs holds r transforms of d pairs, which are 2 r transforms U_q of d
// reals. Columns k and d - k together separate them, and one butterfly of radix 2 r then gives the bins
//
//   X[k + d j] = sum over q < 2 r of w_2r^(q j) (w_n^(q k) U_q[k]).
//
// Those past the middle of the spectrum are the conjugates of column d - k. Column 0 holds only reals, and takes a
// small real transform. Going backward, all the passes run the other way.
#include "src/algorithms/untangled_real.hpp"

#include "src/algorithms/algorithms.hpp"

namespace spfft {
namespace {

class UntanglingPass {
 public:
  UntanglingPass(const Chain& chain, Count columns, const Variant& variant)
      : chain_(chain),
        line_(chain.line()),
        columns_(columns),
        variant_(variant),
        direction_(chain.transform().direction),
        forward_(direction_ == Direction::Forward) {
    variant_.radix *= 2;
  }

  [[nodiscard]] std::vector<Stage> stages() const {
    if (line_.unrolled() || chain_.mid_room({}) == MidRoom::Workspace)
      return {first_column(chain_.mid()), column_pairs()};
    // Mid can be the output only if all its points go to their own places there.
    const jit::Pass copy{
        .radix = variant_.radix / 2, .source = by_column(chain_.mid()), .target = by_column(chain_.outer())};
    return {line_.stage(copy, {}, chain_.mid(), chain_.outer()), column_pairs(), first_column(chain_.outer())};
  }

 private:
  [[nodiscard]] jit::Addressing by_column(const View& view, jit::PointOrder order = jit::PointOrder::Natural) const {
    jit::Addressing addressing = view.addressing();
    addressing.point *= columns_;
    addressing.order = order;
    return addressing;
  }

  [[nodiscard]] static View with_mirror(View view, const Location& mirror) {
    view.second = jit::Second::MirrorPoint;
    view.second_at = mirror;
    return view;
  }

  // The stage is given as it runs going forward.
  [[nodiscard]] Stage finished(Stage stage, const Operations& operations) const {
    if (!forward_) stage.transpose();
    stage.pass.operations = forward_ ? operations + chain_.transform().after : operations;
    return stage;
  }

  // Lanes run up from the middle column, which is aligned where column 1 is not.
  [[nodiscard]] Stage column_pairs() const {
    const Count first = (columns_ + 1) / 2;
    const View mid = with_mirror(chain_.mid(), chain_.mid().from(columns_).at).from(first);
    const View bins = with_mirror(chain_.outer(), chain_.outer().from(columns_).at).from(first);
    const jit::Pass pass{.radix = variant_.radix,
                         .first_position = first,
                         .source = by_column(mid, jit::PointOrder::DigitReversed),
                         .target = by_column(bins, jit::PointOrder::Folded)};
    Stage stage = line_.stage(pass, {columns_ - first, mid.stride, bins.stride, 1}, mid, bins);
    stage.chain = chain_.id();
    stage.done = columns_;
    stage.points = chain_.n();

    const Wide gain = chain_.untangled()->scale / (forward_ ? 2 : 1);
    Operations core = chain_.combining(columns_, variant_, direction_, chain_.decimation());
    jit::factors_of(forward_ ? core.front() : core.back())->gain = gain.high;
    stage = finished(stage, forward_ ? Operations{jit::Separate{gain}} + core : core + Operations{jit::Rejoin{gain}});
    if (variant_.prefetches) stage.pass.source.prefetch = kVectorsAhead;
    return stage;
  }

  [[nodiscard]] Stage first_column(const View& packed) const {
    const View reals = with_mirror(packed.real_parts(), packed.imaginary_parts().at);
    jit::Pass pass{.radix = variant_.radix,
                   .source = by_column(reals, jit::PointOrder::DigitReversed),
                   .target = by_column(chain_.outer())};
    pass.target.half = true;
    return finished(line_.stage(pass, {}, reals, chain_.outer()),
                    Operations{jit::Butterfly{direction_}} + jit::scaled(chain_.untangled()->scale));
  }

  const Chain& chain_;
  const Line& line_;
  Count columns_;
  Variant variant_;
  Direction direction_;
  bool forward_;
};

// The mirror takes the second pointer, and meets every bin.
bool can_untangle(const Line& line, const Transform& transform) {
  const bool forward = transform.direction == Direction::Forward;
  const End bins = forward ? End::Output : End::Input;
  return transform.as<RealDft>() && transform.n % 2 == 0 && transform.n >= 8 && is_smooth(transform.n) &&
         line.generates() && !line.is_column() && transform.view(bins).second == jit::Second::Nothing &&
         (forward ? !transform.is_cut(bins) : transform.before.empty() && !transform.is_cut(End::Output));
}

void add_untangled(const Line& line, Between nodes, const Transform& transform, jit::Form mid) {
  if (!can_untangle(line, transform)) return;
  Transform pairs = transform;
  pairs.task = UntangledDft{mid, std::exchange(pairs.scale, 1)};
  pairs.n /= 2;
  const bool forward = transform.direction == Direction::Forward;
  View& signal = forward ? pairs.source : pairs.target;
  Operations& operations = forward ? pairs.before : pairs.after;
  signal = signal.paired();
  operations = jit::in_pairs(operations).value();
  add_cooley_tukey(line, nodes, pairs);
}

}  // namespace

std::vector<Stage> untangling_pass(const Chain& chain, Count done, const Variant& variant) {
  return UntanglingPass(chain, done, variant).stages();
}

void add_untangled_real(Line line, Between nodes, const Transform& transform) {
  add_untangled(line, nodes, transform, jit::Form::Interleaved);
}

// Blocks of reals and imaginaries would not do, since a mirror's vectors straddle them.
void add_split_untangled_real(Line line, Between nodes, const Transform& transform) {
  if (!line.across()) add_untangled(line, nodes, transform, jit::Form::Split);
}

}  // namespace spfft
