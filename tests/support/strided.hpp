// An array of any strides between guard pages, with NaNs in its gaps.
#pragma once

#include "tests/support/guarded.hpp"
#include "tests/support/reference.hpp"

namespace testing {

struct ArrayLayout {
  bool is_complex = true;
  bool is_double = false;
  std::vector<std::size_t> counts{};
  std::vector<std::int64_t> strides{};  // in elements
};

class StridedArray {
 public:
  StridedArray(const ArrayLayout& layout, Position position);

  [[nodiscard]] void* data() const { return memory_.data() - lowest_; }
  void protect(Access access) const { memory_.protect(access); }

  void fill(unsigned seed) const;
  // In row-major order.
  [[nodiscard]] Signal load() const;
  // This leaves NaNs in the elements too.
  [[nodiscard]] bool has_untouched_gaps() const;

 private:
  [[nodiscard]] std::size_t element_bytes() const { return std::size_t{4} << (int{is_complex_} + int{is_double_}); }

  bool is_complex_;
  bool is_double_;
  std::vector<std::int64_t> offsets_;  // in bytes
  std::int64_t lowest_;
  GuardedArray memory_;
};

}  // namespace testing
