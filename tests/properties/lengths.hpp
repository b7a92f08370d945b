// Lengths at which the library changes its mind, or has gone wrong.
#pragma once

#include "tests/properties/dice.hpp"

namespace testing {

// From 1 to `most`.
std::size_t awkward_length(Dice& dice, std::size_t most);
// Above half of `most`.
std::size_t long_length(Dice& dice, std::size_t most);

}  // namespace testing
