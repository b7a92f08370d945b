#include "tests/support/strided.hpp"

#include <algorithm>

namespace testing {
namespace {

std::vector<std::int64_t> offsets_of(const ArrayLayout& layout, std::size_t element_bytes) {
  std::vector<std::int64_t> offsets{0};
  for (std::size_t at = 0; at < layout.counts.size(); ++at) {
    std::vector<std::int64_t> finer;
    for (const std::int64_t outer : offsets) {
      for (std::size_t step = 0; step < layout.counts[at]; ++step)
        finer.push_back(outer + static_cast<std::int64_t>(step * element_bytes) * layout.strides[at]);
    }
    offsets = std::move(finer);
  }
  return offsets;
}

}  // namespace

StridedArray::StridedArray(const ArrayLayout& layout, Position position)
    : is_complex_(layout.is_complex),
      is_double_(layout.is_double),
      offsets_(offsets_of(layout, element_bytes())),
      lowest_(*std::min_element(offsets_.begin(), offsets_.end())),
      memory_(static_cast<std::size_t>(*std::max_element(offsets_.begin(), offsets_.end()) - lowest_) + element_bytes(),
              position) {}

void StridedArray::fill(unsigned seed) const {
  const Signal noise = random_signal(offsets_.size(), seed);
  for (std::size_t at = 0; at < noise.size(); ++at) {
    const std::complex<double> wide = noise[at];
    const std::complex<float> narrow = noise[at];
    std::memcpy(memory_.data() + (offsets_[at] - lowest_), is_double_ ? static_cast<const void*>(&wide) : &narrow,
                element_bytes());
  }
}

Signal StridedArray::load() const {
  Signal values;
  values.reserve(offsets_.size());
  for (const std::int64_t offset : offsets_) {
    std::complex<double> wide;
    std::complex<float> narrow;
    std::memcpy(is_double_ ? static_cast<void*>(&wide) : &narrow, memory_.data() + (offset - lowest_), element_bytes());
    values.push_back(is_double_ ? Exact(wide) : Exact(narrow));
  }
  return values;
}

bool StridedArray::has_untouched_gaps() const {
  for (const std::int64_t offset : offsets_) std::memset(memory_.data() + (offset - lowest_), 0xFF, element_bytes());
  return memory_.is_all_poison();
}

}  // namespace testing
