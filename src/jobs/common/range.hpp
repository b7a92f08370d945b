#pragma once

#include "src/problem/problem.hpp"

namespace spfft {

struct Range {
  Count first = 0;
  Count end = 0;

  [[nodiscard]] Count count() const { return end - first; }
};

}  // namespace spfft
