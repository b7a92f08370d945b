// The calls that stand for one pass. A butterfly and its twiddles are one call, and each other operation is another.
// The first reads the source and the last writes the target, if those lie as a loop wants them. Otherwise, and in
// between, the points pass through the strip.
#pragma once

#include <memory>

#include "jit/preassembled/kit.hpp"

namespace spfft::jit {

// Holds the offsets and the small tables that calls point to.
class CallMemory {
 public:
  template <class Entry>
  Entry* take(Count count) {
    return reinterpret_cast<Entry*>(take_words(ceil_div(count * Count{sizeof(Entry)}, sizeof(Offset))));
  }
  [[nodiscard]] Count bytes() const { return bytes_; }

 private:
  Offset* take_words(Count count);

  std::vector<std::unique_ptr<Offset[]>> blocks_;  // NOLINT(modernize-avoid-c-arrays)
  std::span<Offset> free_;
  Count bytes_ = 0;
};

// Whether all of the lanes that a pass has room for are in use.
enum class Fill : std::uint8_t { Whole, Partial };

// Appends them to `calls`, and returns the bytes of the strip that each iteration takes.
Count add_calls(std::vector<Call>& calls, const Pass& pass, Fill fill, Kits kits, CallMemory& memory);

}  // namespace spfft::jit
