#pragma once

#include "jit/preassembled/stft/band_loops.hpp"
#include "jit/preassembled/stft/matrix_loops.hpp"
#include "jit/preassembled/stft/mean_loops.hpp"
#include "jit/preassembled/stft/row_loops.hpp"
#include "jit/preassembled/stft/sample_loops.hpp"

namespace spfft::jit {
namespace {  // NOLINT(cert-dcl59-cpp,google-build-namespaces)

template <class V>
constexpr StftKit make_stft_kit() {
  return {.read = {read_samples<V, std::int8_t>, read_samples<V, std::uint8_t>, read_samples<V, std::int16_t>,
                   read_samples<V, std::int32_t>, read_samples<V, float>, read_samples<V, double>},
          .spread_frames = spread_frames<V>,
          .remove_mean = {MeanLoops<V, 1>::remove, MeanLoops<V, 2>::remove},
          .weigh = RowLoops<V>::weigh,
          .take_logarithms = RowLoops<V>::take_logarithms,
          .write_logarithms = RowLoops<V>::write_logarithms,
          .add_bands_of_rows = {add_bands_of_rows<typename V::Narrowest>, add_bands_of_rows<V>},
          .add_bands_of_lanes = add_bands_of_lanes<V>,
          .add_rows = RowLoops<V>::add_rows,
          .settle = RowLoops<V>::settle,
          .overlap_add = {RowLoops<V>::overlap_add, RowLoops<V>::overlap_add_carefully},
          .copy = copy_rows<V>,
          .transpose = transpose_rows<V>};
}

}  // namespace
}  // namespace spfft::jit
