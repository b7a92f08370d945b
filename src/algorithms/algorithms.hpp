// The list of ways to compute a line. Each adds, between two nodes, every edge of its own that is correct
// for the transform and that the line's selector admits. It adds nothing for a transform that it cannot do.
#pragma once

#include "src/algorithms/line.hpp"

// One line for each algorithm: its enumerator, and the function in its file.
#define SPFFT_ALGORITHMS(ALGORITHM)                       \
  ALGORITHM(Copy, add_copy)                               \
  ALGORITHM(CooleyTukey, add_cooley_tukey)                \
  ALGORITHM(Definition, add_definition)                   \
  ALGORITHM(Rader, add_rader)                             \
  ALGORITHM(RaderAcross, add_rader_across)                \
  ALGORITHM(Bluestein, add_bluestein)                     \
  ALGORITHM(HalvedReal, add_halved_real)                  \
  ALGORITHM(LeanReal, add_lean_real)                      \
  ALGORITHM(UntangledReal, add_untangled_real)            \
  ALGORITHM(SplitUntangledReal, add_split_untangled_real) \
  ALGORITHM(TuckedReal, add_tucked_real)                  \
  ALGORITHM(Extension, add_extension)                     \
  ALGORITHM(Cosine, add_cosine)                           \
  ALGORITHM(HalfComplex, add_half_complex)                \
  ALGORITHM(TransposedRows, add_transposed_rows)          \
  ALGORITHM(SquareTranspose, add_square_transpose)        \
  ALGORITHM(EndOperations, add_end_operations)            \
  ALGORITHM(OrderedConvolution, add_ordered_convolution)  \
  ALGORITHM(ProductPass, add_product_pass)                \
  ALGORITHM(FusedProduct, add_fused_product)              \
  ALGORITHM(TurningProduct, add_turning_product)          \
  ALGORITHM(ShiftedChain, add_shifted_chain)              \
  ALGORITHM(ShiftedCopy, add_shifted_copy)

namespace spfft {

#define SPFFT_ENUMERATOR(algorithm, function) algorithm,
enum class Algorithm : std::uint8_t { SPFFT_ALGORITHMS(SPFFT_ENUMERATOR) };
#undef SPFFT_ENUMERATOR

// Each takes a copy of the Line, so the Work that it reserves is free again when it returns.
#define SPFFT_DECLARE_ALGORITHM(algorithm, function) \
  void function(Line line, Between nodes, const Transform& transform);
SPFFT_ALGORITHMS(SPFFT_DECLARE_ALGORITHM)
#undef SPFFT_DECLARE_ALGORITHM

bool can_transpose_rows(const Line& line, const Transform& transform);
bool suits_definition(const Line& line, const Transform& transform);

bool can_fuse_product(const Line& line, const Transform& transform);
bool can_shift_chain(const Transform& transform);

// By all of them. A transform that is not bare goes only to those that hand it on, or take off what it has.
void add_transform(const Line& line, Between nodes, const Transform& transform);

// The edge `before`, the transform by all algorithms, and the edge `after`.
void add_between(Line& line, Between nodes, Edge before, const Transform& transform, Edge after);

}  // namespace spfft
