#include "src/planner/retired.hpp"

#include "src/algorithms/graph/path_text.hpp"
#include "src/planner/quick.hpp"

namespace spfft {

Route parse_stored_path(const Problem& problem, Isa isa, std::string_view text) {
  std::vector<std::string> names = split_path(text);
  // This word alone stood for pre-assembled passes that were chosen by rule, and had no names.
  if (names.size() == 1 && names[0] == kPreassembledWord) return quick_route(problem, isa);
  // The portable engine had fused blocks. The radix pass of the same size computes the same.
  for (std::string& name : names) {
    if (isa == Isa::Portable && name[0] == 'F' && name != "F2" && name != "F4" &&
        jit::is_power_of_two(std::strtol(&name[1], nullptr, 10)))
      name[0] = 'R';
  }
  return parse_path(problem, isa, text, names);
}

}  // namespace spfft
