#include "src/interfaces/fftw/shapes.hpp"

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <new>
#include <span>

namespace spfft::fftw {
namespace {

using Wide = IoDimension<std::ptrdiff_t>;

// In the order of FFTW's kinds: R2HC, HC2R, DHT, REDFT00, 01, 10 and 11, and RODFT likewise.
constexpr std::array kKinds{SPFFT_TO_HALF_COMPLEX,
                            SPFFT_FROM_HALF_COMPLEX,
                            SPFFT_HARTLEY,
                            SPFFT_DCT1,
                            SPFFT_DCT3,
                            SPFFT_DCT2,
                            SPFFT_DCT4,
                            SPFFT_DST1,
                            SPFFT_DST3,
                            SPFFT_DST2,
                            SPFFT_DST4};

template <class Integer>
bool copy_dimensions(int rank, const IoDimension<Integer>* given, Integer fewest,
                     std::vector<spfft_dimension>& dimensions) {
  if (rank < 0 || (rank > 0 && given == nullptr)) return false;
  for (const auto& [n, in, out] : std::span(given, static_cast<std::size_t>(rank))) {
    if (n < fewest) return false;
    dimensions.push_back({static_cast<std::size_t>(n), in, out});
  }
  return true;
}

// Two zeros would mean a dense array to us.
bool stays_put(const spfft_dimension& dimension) {
  return dimension.n > 1 && dimension.in_stride == 0 && dimension.out_stride == 0;
}

}  // namespace

template <class Integer>
Plan* plan_guru(int rank, const IoDimension<Integer>* axes, int batch_rank, const IoDimension<Integer>* batch,
                const Task& task) noexcept try {
  Shape shape{task.type};
  if (!copy_dimensions<Integer>(rank, axes, 1, shape.axes) ||
      !copy_dimensions<Integer>(batch_rank, batch, 0, shape.batch))
    return nullptr;
  if (!shape.is_empty() && std::any_of(shape.axes.begin(), shape.axes.end(), stays_put)) return nullptr;
  std::erase_if(shape.batch, stays_put);  // such rows are all one row, so once is enough
  if (rank == 0 && (task.type & SPFFT_REAL) != 0) shape.axes.push_back({1, 0, 0});
  for (int axis = 0; axis < rank && task.real_to_real; ++axis) {
    if (task.kinds == nullptr || task.kinds[axis] < 0 || task.kinds[axis] >= std::ssize(kKinds)) return nullptr;
    shape.kinds.push_back(kKinds[task.kinds[axis]]);
  }
  if (task.real_to_real) shape.kinds.push_back(SPFFT_HARTLEY);
  return SerialPlan::create(std::move(shape), task.arrays, task.fftw_flags);
} catch (const std::bad_alloc&) {
  return nullptr;
}

template Plan* plan_guru(int, const IoDimension<int>*, int, const IoDimension<int>*, const Task&) noexcept;
template Plan* plan_guru(int, const Wide*, int, const Wide*, const Task&) noexcept;

Plan* plan_many(int rank, const int* n, int count, Embedding in, Embedding out, const Task& task) noexcept {
  std::array<Wide, SPFFT_MAX_DIMENSIONS> axes{};
  if (rank < 0 || rank > std::ssize(axes) || (rank > 0 && n == nullptr)) return nullptr;
  const auto lay_out = [&](const Embedding& array, std::ptrdiff_t Wide::*field, unsigned is_spectrum_for) {
    std::ptrdiff_t stride = array.stride;
    for (int axis = rank - 1; axis >= 0; --axis) {
      axes[axis].n = n[axis];
      axes[axis].*field = stride;
      std::ptrdiff_t room = array.sizes == nullptr ? n[axis] : array.sizes[axis];
      if (array.sizes == nullptr && axis == rank - 1 && (task.type & SPFFT_REAL) != 0) {
        room = task.type == is_spectrum_for ? room / 2 + 1 : task.arrays.in_place() ? 2 * (room / 2 + 1) : room;
      }
      if (axis == 0) break;
      if (room != 0 && std::abs(stride) > PTRDIFF_MAX / std::abs(room)) return false;
      stride *= room;
    }
    return true;
  };
  if (!lay_out(in, &Wide::in_stride, kFromSpectrum) || !lay_out(out, &Wide::out_stride, kToSpectrum)) return nullptr;
  const Wide rows{count, in.distance, out.distance};
  return plan_guru(rank, axes.data(), 1, &rows, task);
}

}  // namespace spfft::fftw
