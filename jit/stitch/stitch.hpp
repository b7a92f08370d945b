#pragma once

#include <deque>

#include "jit/ops/step.hpp"
#include "jit/stitch/snippet.hpp"
#include "jit/targets/targets.hpp"

namespace spfft::jit {

struct Symbol {
  std::string name;
  std::size_t begin = 0;
  std::size_t end = 0;
};

struct Stitched {
  MachineCode code;  // a Function, followed by its constants
  std::vector<Symbol> symbols;
};

// Assembles each distinct block once, and joins the snippets into functions.
class Stitcher {
 public:
  Stitcher(Isa isa, Precision precision, Listing listing);

  // For Extent::Share all the steps must have one outermost loop.
  Stitched stitch(std::span<const Step> steps, Extent extent);

 private:
  const Snippet& snippet_for(Block block);

  const Target& target_;
  Precision precision_;
  Listing listing_;
  std::deque<std::pair<Block, Snippet>> snippets_;
};

}  // namespace spfft::jit
