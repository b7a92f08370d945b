// Steps made runnable: as machine code, or for the portable engine.
#pragma once

#include "jit/os/executable.hpp"
#include "jit/stitch/stitch.hpp"
#include "src/portable/interpreter.hpp"

namespace spfft {

struct Arrays {
  const void* in = nullptr;
  void* out = nullptr;
  const void* in_imaginary = nullptr;
  void* out_imaginary = nullptr;
  void* own_tables = nullptr;  // a convolution's gains, or a window's weights
  bool is_cold = false;        // the output, probably

  [[nodiscard]] bool in_place() const {
    return in == out || in == out_imaginary || in_imaginary == out ||
           (in_imaginary != nullptr && in_imaginary == out_imaginary);
  }
};

struct Code {
  jit::Function function = nullptr;  // null for the portable engine
  os::ExecutableCode executable{};
  std::vector<jit::Symbol> symbols{};
  std::string listing{};
  std::unique_ptr<Interpreter> interpreter{};

  void operator()(const Arrays& arrays, const void* tables, const jit::Scratch& scratch) const {
    if (function == nullptr) return interpret(arrays, tables, scratch);
    function(arrays.in, arrays.out, arrays.in_imaginary, arrays.out_imaginary, tables, &scratch);
  }
  [[nodiscard]] Count bytes() const { return static_cast<Count>(executable.mapping.get_deleter().bytes); }

 private:
  void interpret(const Arrays& arrays, const void* tables, const jit::Scratch& scratch) const;
};

// Keeps the snippets that it assembles, so that those timed are those stitched.
class CodeMaker {
 public:
  CodeMaker(Isa isa, Precision precision, jit::Listing listing);
  Code make(std::span<const jit::Step> steps, jit::Extent extent);

 private:
  std::optional<jit::Stitcher> stitcher_;
};

}  // namespace spfft
