// Zeroed arrays shaped like a caller's, to time plans on.
#pragma once

#include "src/engine/code.hpp"
#include "src/tables/buffer.hpp"

namespace spfft {

Count trial_bytes(const Problem& problem);
bool is_too_large_to_time(const Problem& problem);

class TrialArrays {
 public:
  explicit TrialArrays(const Problem& problem);
  [[nodiscard]] const Arrays& get() const { return arrays_; }

 private:
  AlignedBuffer memory_;
  Arrays arrays_;
};

}  // namespace spfft
