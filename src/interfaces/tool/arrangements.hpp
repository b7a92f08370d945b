#pragma once

#include <array>
#include <string_view>

namespace spfft::tool {

struct Arrangement {
  std::string_view name;
  std::string_view path;
};

// The rows of the paper's central table, for 1024 points. Two of its rows are the same arrangement.
constexpr std::array<Arrangement, 10> kArrangements{{{"pure radix-2", "R2 R2 R2 R2 R2 R2 R2 R2 R2 R2"},
                                                     {"pure radix-4", "R4 R4 R4 R4 R4"},
                                                     {"pure radix-8", "R8 R8 R8 R2"},
                                                     {"max radix", "R8 R8 R8 R2"},
                                                     {"two of each", "R8 R8 R4 R4"},
                                                     {"Haswell's best", "R4 R8 R8 R4"},
                                                     {"radix-2, then F32", "R2 R2 R2 R2 R2 F32"},
                                                     {"radix-4, then F16", "R4 R4 R4 F16"},
                                                     {"the M1's context-free", "R4 F8 F32"},
                                                     {"the M1's context-aware", "R4 R2 R4 R4 F8"}}};

}  // namespace spfft::tool
