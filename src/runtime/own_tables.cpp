#include "src/runtime/own_tables.hpp"

#include <algorithm>

namespace spfft {

Problem kernel_transform_of(const Problem& convolution) {
  Problem problem{.precision = convolution.precision,
                  .domain = convolution.domain,
                  .scaling = Scaling::Normalize,
                  .axes = {{convolution.axes[0].n}}};
  fill_dense_strides(problem);
  return problem;
}

AlignedBuffer own_tables_from(const OwnTables& own, const void* numbers, Count spare_bytes) {
  const Compiled* const transform = own.transform.get();
  const Count bins = transform == nullptr ? 0 : transform->problem.stored_length(End::Output);
  const Count spectrum_bytes = transform == nullptr ? 0 : 2 * bins * jit::scalar_bytes(transform->problem.precision);
  AlignedBuffer memory(own.bytes + std::max(spare_bytes, spectrum_bytes), Pages::Recycled);
  if (transform != nullptr || spare_bytes <= kMostTouchedBytes) memory.touch();
  std::copy_n(own.blank.data(), own.blank.size(), memory.data());
  if (transform != nullptr)
    transform->run_once({std::exchange(numbers, memory.data() + own.bytes), memory.data() + own.bytes});
  write_own_tables(own.tables, {numbers, bins}, memory.data());
  return memory;
}

}  // namespace spfft
