// Steps made runnable: by either back end.
#pragma once

#include "jit/os/executable.hpp"
#include "jit/preassembled/linked.hpp"
#include "jit/stitch/stitch.hpp"
#include "src/program/lower/program.hpp"

namespace spfft {

struct Arrays {
  const void* in = nullptr;
  void* out = nullptr;
  const void* in_imaginary = nullptr;
  void* out_imaginary = nullptr;
  void* own_tables = nullptr;  // a convolution's gains, a window's weights, or the factors of a product
  bool is_cold = false;        // the output, probably

  [[nodiscard]] bool in_place() const {
    return in == out || in == out_imaginary || in_imaginary == out ||
           (in_imaginary != nullptr && in_imaginary == out_imaginary);
  }
};

struct Code {
  jit::Function function = nullptr;
  const void* argument = nullptr;  // that it takes as its tables
  os::ExecutableCode executable{};
  std::vector<jit::Symbol> symbols{};
  std::string listing{};
  std::unique_ptr<const jit::Linked> linked{};

  void operator()(const Arrays& arrays, const jit::Scratch& scratch) const {
    function(arrays.in, arrays.out, arrays.in_imaginary, arrays.out_imaginary, argument, &scratch);
  }
  [[nodiscard]] Count bytes() const {
    return linked ? linked->bytes() : static_cast<Count>(executable.mapping.get_deleter().bytes);
  }
};

// Keeps the snippets that it assembles, so that those timed are those stitched. It serves one target.
class CodeMaker {
 public:
  explicit CodeMaker(Precision precision, jit::Listing listing = jit::Listing::Off)
      : precision_(precision), listing_(listing) {}

  // Of some of the program's steps. `tables` must outlive the code.
  Code make(const Program& program, std::span<const jit::Step> steps, jit::Extent extent, const std::byte* tables);

 private:
  Precision precision_;
  jit::Listing listing_;
  std::optional<jit::Stitcher> stitcher_;
};

}  // namespace spfft
