#include "src/interfaces/fftw/mpi/local_transform.hpp"

#include <array>

namespace spfft::fftw::mpi {
namespace {

Count reals_of(const LocalArray& array) {
  const bool is_halved = array.kind == Kind::ToSpectrum || array.kind == Kind::FromSpectrum;
  Count reals = array.tuple * element_reals(array.kind);
  for (const LocalArray::Axis& axis : array.axes)
    reals *= is_halved && &axis == &array.axes.back() ? axis.n / 2 + 1 : axis.n;
  return reals;
}

Count planes_in_piece(const LocalArray& array) {
  constexpr Count kSmallestSplit = (1 << 20) / sizeof(Real);
  constexpr Count kLargestPiece = (64 << 20) / sizeof(Real);
  constexpr Count kFewestPieces = 4;
  const Count planes = array.axes[0].n;
  if (array.axes[0].is_transformed || reals_of(array) < kSmallestSplit) return planes;
  const Count most = std::max<Count>(std::min(planes / kFewestPieces, kLargestPiece / (reals_of(array) / planes)), 1);
  for (Count divisor = most; 2 * divisor > most; --divisor) {
    if (planes % divisor == 0) return divisor;
  }
  return most;
}

Plan* plan_for(const LocalArray& array, Placement placement, unsigned fftw_flags) {
  const Kind kind = array.kind;
  const bool is_halved = kind == Kind::ToSpectrum || kind == Kind::FromSpectrum;
  const bool has_reals = is_halved && array.axes.back().is_transformed;
  std::vector<WideDimension> axes;
  std::vector<WideDimension> batch{{array.tuple, 1, 1}};
  std::vector<int> kinds;
  Count stride = array.tuple;
  for (auto axis = array.axes.rbegin(); axis != array.axes.rend(); ++axis) {
    const bool is_last = axis == array.axes.rbegin();
    const Count stored = is_halved && is_last ? axis->n / 2 + 1 : axis->n;
    const Count real_stride = has_reals && !is_last ? 2 * stride : stride;
    const WideDimension dimension{axis->is_transformed ? axis->n : stored,
                                  kind == Kind::ToSpectrum ? real_stride : stride,
                                  kind == Kind::FromSpectrum ? real_stride : stride};
    std::vector<WideDimension>& dimensions = axis->is_transformed ? axes : batch;
    dimensions.insert(dimensions.begin(), dimension);
    if (axis->is_transformed) kinds.insert(kinds.begin(), axis->real_kind);
    stride *= stored;
  }

  // Planning only compares the two addresses.
  std::array<Real, 2> marks{};
  Real* const in = marks.data();
  Real* const out = placement == Placement::InPlace ? in : in + 1;
  const auto plan = [&](auto* planner, auto... details) {
    return planner(static_cast<int>(axes.size()), axes.data(), static_cast<int>(batch.size()), batch.data(), in, out,
                   details..., fftw_flags);
  };
  const bool is_forward = kind == Kind::Forward || kind == Kind::ToSpectrum;
  Plan* const made =
      Plan::from(kind == Kind::RealToReal ? plan(FFTW_NAME(plan_guru64_r2r), kinds.data())
                 : has_reals ? plan(is_forward ? FFTW_NAME(plan_guru64_dft_r2c) : FFTW_NAME(plan_guru64_dft_c2r))
                             : plan(FFTW_NAME(plan_guru64_dft), is_forward ? -1 : 1));
  if (made == nullptr) throw Refusal();
  return made;
}

}  // namespace

LocalTransform::LocalTransform(LocalArray array, Placement placement, unsigned fftw_flags) {
  const Count planes = array.axes[0].n;
  const Count each = array.axes[0].n = planes_in_piece(array);
  piece_.reset(plan_for(array, placement, fftw_flags));
  if (each == planes) return;
  pieces_ = planes / each;
  piece_reals_ = reals_of(array);
  array.axes[0].n = planes % each;
  if (array.axes[0].n > 0) rest_.reset(plan_for(array, placement, fftw_flags));
}

void LocalTransform::run(const Real* in, Real* out, Real* /*scratch*/) {
  for (Count piece = 0; piece < pieces_; ++piece, in += piece_reals_, out += piece_reals_) piece_->execute({in, out});
  if (rest_) rest_->execute({in, out});
}

std::string LocalTransform::description() const {
  const std::string piece = piece_->description();
  return (pieces_ == 1 ? piece : std::to_string(pieces_) + " times " + piece) +
         (rest_ ? std::string(", ") + rest_->description() : "");
}

double LocalTransform::operations() const {
  return static_cast<double>(pieces_) * piece_->operations() + (rest_ ? rest_->operations() : 0);
}

}  // namespace spfft::fftw::mpi
