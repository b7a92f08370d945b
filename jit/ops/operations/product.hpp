#pragma once

#include "jit/ops/emission.hpp"

namespace spfft::jit {

enum class FactorType : std::uint8_t { Complex, Real };

// Each element times its own in an array that comes with every call. The array takes the place of the pass's table, so
// the pass can have no other. Strides count scalars.
struct Product {
  static constexpr std::string_view kName = "multiply";
  FactorType type = FactorType::Complex;
  Offset stride = 0;     // to the next element of a line
  Offset line = 0;       // to the same element of the next line, where each lane holds one
  Offset start = 0;      // of the first lane's line
  Count spacing = 0;     // elements from one point of the pass to the next
  Offset next_line = 0;  // as in Addressing

  [[nodiscard]] Offset point_stride() const { return spacing * stride; }
  [[nodiscard]] Offset lane_stride(const Pass& pass) const;
  [[nodiscard]] Input emit(const Emission& out, Input x) const;
  bool operator==(const Product&) const = default;
};

}  // namespace spfft::jit
