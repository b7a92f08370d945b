#include "tests/support/arrays.hpp"

#include <numeric>

namespace testing {

std::size_t product(const std::vector<std::size_t>& counts, std::size_t from) {
  return std::accumulate(counts.begin() + static_cast<std::ptrdiff_t>(from), counts.end(), std::size_t{1},
                         std::multiplies<>());
}

void along(Signal& data, std::vector<std::size_t>& counts, std::size_t axis,
           const std::function<Signal(Signal)>& change) {
  const std::size_t inner = product(counts, axis + 1);
  const std::size_t lines = data.size() / counts[axis];
  Signal result;
  for (std::size_t number = 0; number < lines; ++number) {
    const auto at = [&](std::size_t point, std::size_t n) {
      return (number / inner * n + point) * inner + number % inner;
    };
    Signal points(counts[axis]);
    for (std::size_t point = 0; point < points.size(); ++point) points[point] = data[at(point, points.size())];
    points = change(std::move(points));
    result.resize(lines * points.size());
    for (std::size_t point = 0; point < points.size(); ++point) result[at(point, points.size())] = points[point];
  }
  counts[axis] = result.size() / lines;
  data = std::move(result);
}

void drop_imaginary(Signal& data) {
  for (Exact& value : data) value.im = 0;
}

bool has_large_factor(std::size_t n) {
  for (std::size_t factor = 2; factor <= 13; ++factor) {
    while (n % factor == 0) n /= factor;
  }
  return n > 1;
}

}  // namespace testing
