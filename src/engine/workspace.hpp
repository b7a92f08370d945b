// Where a program's scratch buffers lie in one block of memory.
#pragma once

#include "src/engine/code.hpp"
#include "src/lower/program.hpp"

namespace spfft {

class WorkspaceLayout {
 public:
  WorkspaceLayout() = default;
  explicit WorkspaceLayout(const Needs& needs)
      : mid_use_(needs.mid_use),
        half_mid_(spaced(needs.mid_bytes / 2)),
        work_(spaced(needs.work_bytes)),
        staging_(spaced(needs.staging_bytes)) {}

  // With Mid and Work for each of `threads`.
  [[nodiscard]] Count bytes(int threads) const { return staging_ + threads * (2 * half_mid_ + work_); }

  // A misaligned output would split every access of every pass across two cache lines.
  [[nodiscard]] bool output_is_mid(const Arrays& arrays) const {
    const auto bits =
        reinterpret_cast<std::uintptr_t>(arrays.out) | reinterpret_cast<std::uintptr_t>(arrays.out_imaginary);
    return bits % jit::kMaxVectorBytes == 0 &&
           (mid_use_ == MidUse::AnyOutput || (mid_use_ == MidUse::DistinctOutput && !arrays.in_place()));
  }

  [[nodiscard]] bool is_only_mid() const { return work_ + staging_ == 0 && mid_use_ != MidUse::Workspace; }

  [[nodiscard]] bool is_needed(const Arrays& arrays) const {
    return work_ + staging_ != 0 || (half_mid_ != 0 && !output_is_mid(arrays));
  }

  [[nodiscard]] jit::Scratch scratch(const Arrays& arrays, std::byte* memory, int thread) const {
    std::byte* const work = memory + bytes(thread);
    if (output_is_mid(arrays)) return {{arrays.out, arrays.out_imaginary, work, memory}};
    return {{work + work_, work + work_ + half_mid_, work, memory}};
  }

 private:
  // The extra cache line keeps neighbours out of each other's cache sets.
  static Count spaced(Count bytes) {
    return bytes == 0 ? 0 : jit::round_up(bytes, jit::kMaxVectorBytes) + jit::kMaxVectorBytes;
  }

  MidUse mid_use_ = MidUse::AnyOutput;
  Count half_mid_ = 0;
  Count work_ = 0;
  Count staging_ = 0;
};

}  // namespace spfft
