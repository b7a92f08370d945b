// A whole problem out of passes that exist before its size is known. Nothing is compiled, so it is ready in
// microseconds.
#pragma once

#include <memory>

#include "src/preassembled/calls.hpp"
#include "src/program/lower/program.hpp"

namespace spfft::preassembled {

// The whole of such a plan's path. Its passes are chosen by rule, so they are not part of it.
constexpr std::string_view kPath = "preassembled";

struct Transform {
  Calls calls;
  Resources resources;
  Needs needs;
  std::string passes;              // as text
  std::vector<Calls::Part> parts;  // only for threads

  [[nodiscard]] Count bytes() const { return calls.bytes() + resources.table_bytes(); }

  // Its tables are the Transform.
  [[nodiscard]] jit::Function function() const;
};

// A Function for a share of a part's iterations. Its tables are the Part.
int run_part(const void* in, void* out, const void* in_imaginary, void* out_imaginary, const void* part,
             const jit::Scratch* scratch);

// What keeps these passes from the problem; nothing if they can do it.
std::optional<std::string_view> obstacle_to(const Problem& problem, Isa isa);

// Whether a plan that is left to us should be made of them.
bool is_preferred(const Problem& problem, const Options& options);

std::unique_ptr<Transform> make_transform(const Problem& problem, const Options& options);

}  // namespace spfft::preassembled
