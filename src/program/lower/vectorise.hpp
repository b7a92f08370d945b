#pragma once

#include "src/algorithms/graph/stage.hpp"

namespace spfft {

// What becomes of the lanes that do not fill a last vector, and of the lines that do not fill a last tile.
enum class Remainders : std::uint8_t {
  Apart,    // they have steps of their own
  Together  // the loop goes round once more, with spare lanes; only pre-assembled steps can do that
};

// Stages whose `lanes` are spent. Apart, they are the whole vectors and then what is left over.
std::vector<Stage> vectorised(Stage stage, Remainders remainders);

}  // namespace spfft
