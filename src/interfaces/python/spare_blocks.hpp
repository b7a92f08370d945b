// The memory of the last few results that were freed. malloc gives such blocks back to the system, and the page faults
// of a new one can take longer than the transform that fills it.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <utility>

namespace spfft::python {

struct Block {
  void* start = nullptr;
  std::size_t bytes = 0;
};

// The GIL guards it.
class SpareBlocks {
 public:
  explicit SpareBlocks(void (*release)(Block)) : release_(release) {}

  // An empty block if none is about that large.
  Block take(std::size_t bytes) {
    const auto suits = [&](const Block& each) { return each.bytes >= bytes && each.bytes - bytes <= bytes / 8; };
    const auto found = std::find_if(blocks_.begin(), blocks_.end(), suits);
    if (bytes < kSmallest || found == blocks_.end()) return {};
    std::rotate(found, found + 1, blocks_.end());
    bytes_ -= blocks_.back().bytes;
    return std::exchange(blocks_.back(), {});
  }

  void give(Block block) {
    if (block.bytes < kSmallest || block.bytes > limit_) return release_(block);
    drop(blocks_.back());
    std::rotate(blocks_.begin(), blocks_.end() - 1, blocks_.end());
    blocks_.front() = block;
    bytes_ += block.bytes;
    trim(limit_);
  }

  void set_limit(std::size_t bytes) { trim(limit_ = bytes); }

  void trim(std::size_t bytes) {
    for (auto oldest = blocks_.rbegin(); bytes_ > bytes; ++oldest) drop(*oldest);
  }

 private:
  static constexpr std::size_t kSmallest = 128 << 10;  // malloc keeps smaller ones itself

  void drop(Block& block) {
    bytes_ -= block.bytes;
    if (block.start != nullptr) release_(std::exchange(block, {}));
  }

  void (*release_)(Block);
  std::array<Block, 4> blocks_{};  // the newest first
  std::size_t bytes_ = 0;
  std::size_t limit_ = 0;
};

}  // namespace spfft::python
