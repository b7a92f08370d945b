#include "src/runtime/kernel.hpp"

#include "src/tables/write_factor.hpp"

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
