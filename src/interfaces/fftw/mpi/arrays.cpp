// Two axes or more, in slabs: each rank transforms its planes, and the first axis needs them all.
#include "src/interfaces/fftw/mpi/column_transform.hpp"
#include "src/interfaces/fftw/mpi/problem.hpp"
#include "src/interfaces/fftw/mpi/redistribution.hpp"
#include "src/interfaces/fftw/mpi/transposition.hpp"

namespace spfft::fftw::mpi {
namespace {

using Axes = std::vector<LocalArray::Axis>;

Blocks fitting(Count rows, Count block, const Team& team) {
  const Blocks blocks(rows, block, team.ranks.count);
  if (!blocks.fits()) throw Refusal();
  return blocks;
}

class Slabs {
 public:
  Slabs(const Team& team, const Problem& problem) : team_(team), problem_(problem) {
    for (std::size_t at = 0; at < problem.sizes.size(); ++at)
      axes_.push_back({problem.sizes[at], true, problem.kind == Kind::RealToReal ? problem.real_kinds[at] : 0});
    if (problem.has(kTransposedIn)) std::swap(axes_[0], axes_[1]);
  }

  Steps keeping_order() && {
    const Blocks rows = fitting(axes_[0].n, problem_.in_block, team_);
    const Blocks out_rows = fitting(axes_[0].n, problem_.out_block, team_);
    if (team_.ranks.count == 1) return std::move(*this).all_at_once();
    const Kind kind = problem_.kind == Kind::ToSpectrum     ? Kind::Forward
                      : problem_.kind == Kind::FromSpectrum ? Kind::Backward
                                                            : problem_.kind;
    const auto add_columns = [&] {
      steps_.push_back(std::make_unique<ColumnTransform>(team_, rows, elements_from(1), kind, axes_[0].real_kind,
                                                         problem_.serial_flags()));
    };
    if (problem_.kind == Kind::FromSpectrum) add_columns();
    add_planes(problem_.kind, axes_, rows);
    if (problem_.kind != Kind::FromSpectrum) add_columns();
    const Count row_reals = elements_from(1) * element_reals(problem_.kind);
    add_redistribution(steps_, team_.ranks, rows, row_reals, out_rows, row_reals);
    return std::move(steps_);
  }

  // The real axis must be done first going to a spectrum, and last coming from one.
  Steps transposing() && {
    const bool is_backward_real = problem_.kind == Kind::FromSpectrum;
    const bool is_flat_real = is_real() && axes_.size() == 2;
    Axes before = axes_;
    Axes after = axes_;
    std::swap(after[0], after[1]);
    for (std::size_t at = 2; at < axes_.size(); ++at) (is_backward_real ? before : after)[at].is_transformed = false;
    const auto stored = [&](const LocalArray::Axis& axis, bool is_halved) {
      return is_halved ? axis.n / 2 + 1 : axis.n;
    };
    const Blocks rows = fitting(stored(before[0], is_flat_real && is_backward_real), problem_.in_block, team_);
    const Blocks columns = fitting(stored(after[0], is_flat_real && !is_backward_real), problem_.out_block, team_);
    add_planes(is_flat_real && is_backward_real ? Kind::Backward : problem_.kind, before, rows);
    steps_.push_back(
        std::make_unique<Transposition>(team_, rows, columns, elements_from(2) * element_reals(problem_.kind)));
    add_planes(is_flat_real && !is_backward_real ? Kind::Forward : problem_.kind, after, columns);
    return std::move(steps_);
  }

 private:
  [[nodiscard]] bool is_real() const {
    return problem_.kind == Kind::ToSpectrum || problem_.kind == Kind::FromSpectrum;
  }

  [[nodiscard]] Count elements_from(std::size_t first_axis) const {
    Count count = problem_.tuple;
    for (std::size_t at = first_axis; at < axes_.size(); ++at)
      count *= is_real() && at + 1 == axes_.size() ? axes_[at].n / 2 + 1 : axes_[at].n;
    return count;
  }

  void add_local(Kind kind, Axes axes) {
    steps_.push_back(std::make_unique<LocalTransform>(LocalArray{kind, std::move(axes), problem_.tuple},
                                                      steps_.empty() ? problem_.placement : Placement::InPlace,
                                                      problem_.serial_flags()));
  }

  void add_planes(Kind kind, Axes axes, const Blocks& rows) {
    axes[0] = {rows.of(team_.ranks.own).count, false};
    add_local(kind, std::move(axes));
  }

  Steps all_at_once() && {
    add_local(problem_.kind, axes_);
    return std::move(steps_);
  }

  const Team& team_;
  const Problem& problem_;
  Axes axes_;  // in the input's order
  Steps steps_;
};

}  // namespace

Steps steps_for_array(const Team& team, const Problem& problem) {
  // As in FFTW, reals are never transposed.
  const unsigned on_reals = problem.kind == Kind::ToSpectrum     ? kTransposedIn
                            : problem.kind == Kind::FromSpectrum ? kTransposedOut
                                                                 : 0;
  if (problem.has(kScrambledIn | kScrambledOut | on_reals)) throw Refusal();
  Slabs slabs(team, problem);
  return problem.has(kTransposedIn) == problem.has(kTransposedOut) ? std::move(slabs).keeping_order()
                                                                   : std::move(slabs).transposing();
}

Steps steps_for_transpose(const Team& team, const Problem& problem) {
  if (problem.has(kScrambledIn | kScrambledOut)) throw Refusal();
  Steps steps;
  steps.push_back(std::make_unique<Transposition>(team, fitting(problem.sizes[0], problem.in_block, team),
                                                  fitting(problem.sizes[1], problem.out_block, team), problem.tuple,
                                                  LocalOrder{problem.has(kTransposedIn), problem.has(kTransposedOut)}));
  return steps;
}

Share share_of_array(const Ranks& ranks, const Problem& problem) {
  const auto sizes = problem.sizes;
  Share share{Blocks(sizes[0], problem.in_block, ranks.count).of(ranks.own),
              Blocks(sizes[1], problem.out_block, ranks.count).of(ranks.own)};
  share.allocation = std::max(share.in.count * sizes[1], share.out.count * sizes[0]) * problem.tuple;
  for (const Count n : sizes.subspan(2)) share.allocation *= n;
  return share;
}

}  // namespace spfft::fftw::mpi
