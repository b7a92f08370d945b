// A whole plan as a list of steps: what both back ends take.
#pragma once

#include <string>

#include "jit/ops/generate.hpp"

namespace spfft::jit {

// The first five are a function's arguments, in the order of kPointers; the rest come in Scratch.
enum class Buffer : std::uint8_t {
  In,
  Out,
  InImaginary,
  OutImaginary,
  Tables,
  Mid,
  MidImaginary,
  OwnTables,  // of a convolution's kernel or a window, which plans cannot share; or a product's factors
  Work,
  Column,
  Staging
};
constexpr int kArgumentBuffers = 5;
constexpr int kBufferCount = 11;

struct Scratch {
  std::array<void*, kBufferCount - kArgumentBuffers> buffers{};
  Count first = 0;  // of the outermost loop's iterations, for a function that runs a share of them
  Count count = 0;
  Count rows = 0;  // of the batch, for a plan that takes their count at run time
};

using Function = int (*)(const void* in, void* out, const void* in_imaginary, void* out_imaginary, const void* tables,
                         const Scratch* scratch);

struct Binding {
  Buffer buffer = Buffer::In;
  Offset bytes = 0;
  bool operator==(const Binding&) const = default;
};

enum class LoopId : int {};

// A loop around steps. Neighbouring steps that name the same loop run inside one instance of it.
struct Repeat : ByteLoop {
  LoopId id{};
  // A pre-assembled loop over tiles of lines runs the last tile too, with only so many of its lanes.
  Count tile = 0;
  Count last_tile = 0;
};

struct Step {
  Block block;
  PerPointer<Binding> bindings{};
  std::vector<Repeat> nest{};  // outermost first
  ByteLoop own{};              // the block's outermost loop, with the trip count of this step
  int spare_lanes = 0;         // in the last vector of a pre-assembled pass
  std::string label{};
  Offset realigned_to = 0;  // if set, the block starts at the first column whose address is a multiple of this

  [[nodiscard]] const ByteLoop& outermost() const { return nest.empty() ? own : nest.front(); }
};

enum class Extent : std::uint8_t { Whole, Share };

// The leading steps that run inside one instance of their loop at `depth`.
inline std::size_t steps_in_loop(std::span<const Step> steps, std::size_t depth) {
  const auto inside = [&](const Step& step) {
    return step.nest.size() > depth && steps[0].nest.size() > depth && step.nest[depth].id == steps[0].nest[depth].id;
  };
  std::size_t count = 1;
  while (count < steps.size() && inside(steps[count])) ++count;
  return count;
}

}  // namespace spfft::jit
