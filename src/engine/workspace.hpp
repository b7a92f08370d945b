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
        tile_(spaced(needs.tile_mid_bytes + needs.tile_work_bytes)),
        staging_(spaced(needs.staging_bytes)) {}

  // For threads that each take whole lines, or that share one and differ only in their tiles.
  [[nodiscard]] Count bytes(int threads) const { return staging_ + threads * (work_ + 2 * half_mid_ + tile_); }
  [[nodiscard]] Count bytes_of_one_line(int threads) const { return bytes(1) + (threads - 1) * tile_; }

  // A misaligned output would split every access of every pass across two cache lines.
  [[nodiscard]] bool output_is_mid(const Arrays& arrays) const {
    const auto bits =
        reinterpret_cast<std::uintptr_t>(arrays.out) | reinterpret_cast<std::uintptr_t>(arrays.out_imaginary);
    return bits % jit::kMaxVectorBytes == 0 &&
           (mid_use_ == MidUse::AnyOutput || (mid_use_ == MidUse::DistinctOutput && !arrays.in_place()));
  }

  [[nodiscard]] bool is_only_mid() const { return work_ + tile_ + staging_ == 0 && mid_use_ != MidUse::Workspace; }

  [[nodiscard]] bool is_needed(const Arrays& arrays) const {
    return work_ + tile_ + staging_ != 0 || (half_mid_ != 0 && !output_is_mid(arrays));
  }

  [[nodiscard]] jit::Scratch scratch(const Arrays& arrays, std::byte* memory, int thread) const {
    return scratch_at(arrays, memory, memory + bytes(thread), 0);
  }
  [[nodiscard]] jit::Scratch scratch_of_one_line(const Arrays& arrays, std::byte* memory, int thread) const {
    return scratch_at(arrays, memory, memory + staging_, thread);
  }

 private:
  [[nodiscard]] jit::Scratch scratch_at(const Arrays& arrays, std::byte* staging, std::byte* work,
                                        int tile_number) const {
    std::byte* const mid = work + work_;
    std::byte* const tile = mid + 2 * half_mid_ + tile_number * tile_;
    if (output_is_mid(arrays)) return {{arrays.out, arrays.out_imaginary, arrays.kernel, work, tile, staging}};
    return {{mid, mid + half_mid_, arrays.kernel, work, tile, staging}};
  }

  // The extra cache line keeps neighbours out of each other's cache sets.
  static Count spaced(Count bytes) {
    return bytes == 0 ? 0 : jit::round_up(bytes, jit::kMaxVectorBytes) + jit::kMaxVectorBytes;
  }

  MidUse mid_use_ = MidUse::AnyOutput;
  Count half_mid_ = 0;
  Count work_ = 0;
  Count tile_ = 0;
  Count staging_ = 0;
};

}  // namespace spfft
