#include "src/runtime/kernel.hpp"

#include <cstring>

#include "src/program/tables/write_factor.hpp"

namespace spfft {
namespace {

template <class Scalar>
void write_gains(const KernelRecipe& recipe, const std::byte* spectrum, std::byte* out) {
  const Problem& problem = recipe.transform->problem;
  const Count n = problem.axes[0].n;
  const Count stored = problem.stored(End::Output)[0].n;
  const auto* const bins = reinterpret_cast<const std::complex<Scalar>*>(spectrum);
  for (const Table& table : recipe.tables) {
    write_spectrum(table, table.pass.before, reinterpret_cast<Scalar*>(out + table.at.bytes), n,
                   [=](Count at) { return at < stored ? bins[at] : std::conj(bins[n - at]); });
  }
}

template <class Scalar>
void write_weights(const Table& table, const void* window, std::byte* tables) {
  const jit::Pass& pass = table.pass;
  const bool is_first = pass.before.kind == jit::Factor::Kind::Weight;
  const jit::Factor& factor = is_first ? pass.before : pass.after;
  const jit::FactorLayout layout(pass, factor);
  const std::vector<int> lanes = layout.lanes == 1 ? std::vector{0} : jit::lane_numbers(pass);
  const bool is_split = pass.form == jit::Form::Split;
  // Unused lanes may lie past the end.
  const auto weight = [&](Count at) { return at < factor.sequence.order ? static_cast<const Scalar*>(window)[at] : 0; };
  Scalar* out = reinterpret_cast<Scalar*>(tables + table.at.bytes) +
                (is_first ? 0 : jit::FactorLayout(pass, pass.before).scalars());
  for_each_position(pass, [&](Count position) {
    for (int point = 0; point < layout.entries; ++point) {
      Scalar* re = out + point * layout.rows * layout.row;
      for (const int lane : lanes) {
        const Count at = factor.sequence.step * (position + lane * pass.lane_position + point * factor.spacing);
        re[0] = weight(at);
        re[is_split ? layout.row : 1] = weight(at + factor.sequence.step - 1);
        re += is_split ? 1 : 2;
      }
    }
    out += jit::factor_scalars_per_iteration(pass);
  });
}

AlignedBuffer window_table(const KernelRecipe& recipe, const void* window, Count spare_bytes) {
  AlignedBuffer memory(recipe.bytes + spare_bytes, Pages::Recycled);
  if (spare_bytes <= kMostTouchedBytes) memory.touch();
  std::memcpy(memory.data(), recipe.blank.data(), static_cast<std::size_t>(recipe.bytes));
  for (const Table& table : recipe.tables)
    (table.pass.precision == Precision::Single ? write_weights<float> : write_weights<double>)(table, window,
                                                                                               memory.data());
  return memory;
}

}  // namespace

Problem kernel_transform_of(const Problem& convolution) {
  Problem problem{.precision = convolution.precision,
                  .domain = convolution.domain,
                  .scaling = Scaling::Normalize,
                  .axes = {{convolution.axes[0].n}}};
  fill_dense_strides(problem);
  return problem;
}

AlignedBuffer kernel_table(const KernelRecipe& recipe, const void* kernel, Count spare_bytes) {
  if (!recipe.transform) return window_table(recipe, kernel, spare_bytes);
  const Compiled& transform = *recipe.transform;
  const Precision precision = transform.problem.precision;
  const Count spectrum_bytes = span_of(transform.problem, End::Output).scalars * jit::scalar_bytes(precision);
  AlignedBuffer memory(recipe.bytes + std::max(spare_bytes, spectrum_bytes), Pages::Recycled);
  memory.touch();
  std::byte* const spectrum = memory.data() + recipe.bytes;
  transform.run_once({kernel, spectrum});
  (precision == Precision::Single ? write_gains<float> : write_gains<double>)(recipe, spectrum, memory.data());
  return memory;
}

}  // namespace spfft
