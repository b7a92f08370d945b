// Where a program's scratch buffers lie in one block of memory.
#pragma once

#include "src/program/engine/code.hpp"
#include "src/program/lower/program.hpp"

namespace spfft {

// A workspace up to this size lives on the caller's stack, so threads never contend for it.
constexpr Count kStackWorkspaceBytes = 21 << 10;
// Larger workspaces get their pages at first use.
constexpr Count kMostTouchedBytes = 1 << 20;

class WorkspaceLayout {
 public:
  WorkspaceLayout() = default;
  explicit WorkspaceLayout(const Needs& needs)
      : mid_use_(needs.mid_use),
        mid_alignment_(static_cast<std::uintptr_t>(needs.mid_alignment) - 1),
        mid_slack_(needs.mid_meets_output && needs.mid_bytes >= kWayBytes ? kWayBytes - jit::kMaxVectorBytes : 0),
        half_mid_(spaced(needs.mid_bytes / 2)),
        work_(spaced(needs.work_bytes)),
        column_(spaced(needs.column_mid_bytes + needs.column_work_bytes)),
        staging_(spaced(needs.staging_bytes)) {}

  // For threads that each take whole lines, or that share one and differ only in their Column buffers.
  [[nodiscard]] Count bytes(int threads) const {
    return staging_ + threads * (work_ + mid_slack_ + 2 * half_mid_ + column_);
  }
  [[nodiscard]] Count bytes_of_one_line(int threads) const { return bytes(1) + (threads - 1) * column_; }

  // A misaligned output would split every access of every pass across two cache lines.
  [[nodiscard]] bool output_is_mid(const Arrays& arrays) const {
    const auto bits =
        reinterpret_cast<std::uintptr_t>(arrays.out) | reinterpret_cast<std::uintptr_t>(arrays.out_imaginary);
    return (bits & mid_alignment_) == 0 && !arrays.is_cold &&
           (mid_use_ == MidUse::AnyOutput || (mid_use_ == MidUse::DistinctOutput && !arrays.in_place()));
  }

  // A first pass scatters its rows, which cold memory takes badly, and a last pass streams. Small outputs are warmed
  // by their first pass, and for large ones the workspace is no warmer.
  [[nodiscard]] bool minds_cold_output() const {
    return mid_use_ != MidUse::Workspace && 2 * half_mid_ > kStackWorkspaceBytes && 2 * half_mid_ <= kMostTouchedBytes;
  }
  [[nodiscard]] bool is_needed(const Arrays& arrays) const {
    return work_ + column_ + staging_ != 0 || (half_mid_ != 0 && !output_is_mid(arrays));
  }

  [[nodiscard]] jit::Scratch scratch(const Arrays& arrays, std::byte* memory) const {
    return scratch_at(arrays, memory, memory + staging_, 0);
  }
  // What a thread does not own is where `scratch` has it.
  [[nodiscard]] jit::Scratch scratch_of_thread(const Arrays& arrays, std::byte* memory, OwnScratch own,
                                               int thread) const {
    return scratch_at(arrays, memory, memory + bytes(own == OwnScratch::All ? thread : 0),
                      own == OwnScratch::Column ? thread : 0);
  }

 private:
  static constexpr Count kWayBytes = 4096;
  static constexpr Count kMidLag = 896;

  [[nodiscard]] jit::Scratch scratch_at(const Arrays& arrays, std::byte* staging, std::byte* work,
                                        int column_number) const {
    // A load waits for any recent store to the same place in a page, so Mid keeps well away from the output's.
    const auto shift =
        static_cast<Count>(reinterpret_cast<std::uintptr_t>(arrays.out) - reinterpret_cast<std::uintptr_t>(work));
    std::byte* const mid = work + work_ + ((shift - work_ - kMidLag) & mid_slack_);
    std::byte* const column = work + work_ + mid_slack_ + 2 * half_mid_ + column_number * column_;
    if (output_is_mid(arrays)) return {{arrays.out, arrays.out_imaginary, arrays.own_tables, work, column, staging}};
    return {{mid, mid + half_mid_, arrays.own_tables, work, column, staging}};
  }

  // The extra cache line keeps neighbours out of each other's cache sets.
  static Count spaced(Count bytes) {
    return bytes == 0 ? 0 : jit::round_up(bytes, jit::kMaxVectorBytes) + jit::kMaxVectorBytes;
  }

  MidUse mid_use_ = MidUse::AnyOutput;
  std::uintptr_t mid_alignment_ = 0;  // as a mask
  Count mid_slack_ = 0;
  Count half_mid_ = 0;
  Count work_ = 0;
  Count column_ = 0;
  Count staging_ = 0;
};

}  // namespace spfft
