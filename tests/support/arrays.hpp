// Row-major arrays of the reference's numbers.
#pragma once

#include <functional>

#include "tests/support/reference.hpp"

namespace testing {

std::size_t product(const std::vector<std::size_t>& counts, std::size_t from = 0);

// Replaces each line along `axis`; the new lines may have another length.
void along(Signal& data, std::vector<std::size_t>& counts, std::size_t axis,
           const std::function<Signal(Signal)>& change);

void drop_imaginary(Signal& data);

// A prime above 13, for which twice the error is promised.
bool has_large_factor(std::size_t n);

}  // namespace testing
