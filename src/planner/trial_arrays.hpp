// Zeroed arrays shaped like a caller's, to time plans on.
#pragma once

#include "src/program/engine/code.hpp"
#include "src/program/tables/buffer.hpp"

namespace spfft {

Count trial_bytes(const Problem& problem);
bool is_too_large_to_time(const Problem& problem);

// The state in which a caller hands over its arrays. It is the context of a path's first edge.
enum class Caller : std::uint8_t {
  Hot,        // aligned, and used just before
  Unaligned,  // the same, but as from malloc
  Cold
};

class TrialArrays {
 public:
  explicit TrialArrays(const Problem& problem);
  [[nodiscard]] Arrays get(Caller caller = Caller::Hot) const;
  void evict() const;

 private:
  AlignedBuffer memory_;
  Arrays arrays_;
};

}  // namespace spfft
