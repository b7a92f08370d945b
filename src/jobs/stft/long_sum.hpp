// A row of sums whose error does not grow with the number of terms.
#pragma once

#include <cstring>

#include "src/jobs/common/crew.hpp"

namespace spfft::stft {

// So many plain additions cost about two units in the last place if all round the same way.
constexpr Count kPlainTerms = 8;

// It lies in memory of its user's.
class LongSum {
 public:
  static Count bytes_for(Count row_bytes) { return 3 * WorkspaceParts::spaced(row_bytes); }

  LongSum(const jit::Kit& kit, std::byte* memory, Count row_bytes)
      : kit_(kit), memory_(memory), row_bytes_(row_bytes), pitch_(WorkspaceParts::spaced(row_bytes)) {}

  // Add a few terms here, and then settle.
  [[nodiscard]] std::byte* recent() const { return memory_; }
  [[nodiscard]] std::byte* total() const { return memory_ + pitch_; }

  // Any bytes of the row, as long as the others have nothing recent.
  void settle(Range bytes) const {
    const Offset at = bytes.first - bytes.first % kit_.vector_bytes();
    kit_.stft.settle({recent() + at, total() + at, total() + pitch_ + at}, (bytes.end - at) / kit_.scalar_bytes);
  }
  void settle() const { settle({0, row_bytes_}); }

  void absorb(const LongSum& other) const {
    settle();
    other.settle();
    std::memcpy(recent(), other.total(), static_cast<std::size_t>(row_bytes_));
  }

  void clear() const { std::memset(memory_, 0, static_cast<std::size_t>(3 * pitch_)); }

 private:
  const jit::Kit& kit_;
  std::byte* memory_;
  Count row_bytes_;
  Count pitch_;
};

}  // namespace spfft::stft
