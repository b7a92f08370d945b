// Chooses a filter's ladder.
#pragma once

#include "src/jobs/filter/model.hpp"

namespace spfft::filter {

// The fastest gear for the usual count, by the model, among those that keep to a filter's memory. Rungs for much
// shorter calls and for much longer ones are added where that gear would be slow.
Ladder choose_ladder(const Model& model);

}  // namespace spfft::filter
