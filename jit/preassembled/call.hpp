// The arguments of a pre-assembled loop. The loops are compiled with the library and take their counts and strides at
// run time, so they serve every size. All offsets and steps here are in bytes.
#pragma once

#include "jit/ops/step.hpp"

namespace spfft::jit {

// NOLINTBEGIN(modernize-avoid-c-arrays): see vectors.hpp

// Where a call's pointers start: at the step's own, in the order of kPointers, or at one of three small arrays.
enum class Base : std::uint8_t {
  Source,
  Target,
  SourceSecond,
  TargetSecond,
  Factors,
  Indices,
  Strip,  // holds the points of a few iterations between one call and the next
  Zeros,
  Sink  // takes what nobody wants
};
constexpr int kBaseCount = 9;

constexpr int kStripBytes = 2 * kMaxRadix * kMaxVectorBytes;
constexpr int kLongestRowBytes = 2 * kMaxRadix * 8;  // of Zeros and of Sink

struct Stream {
  Base base = Base::Zeros;
  Offset start = 0;
};

// How each base moves with the two loops that every call runs.
struct Walk {
  Offset outer[kBaseCount]{};
  Offset inner[kBaseCount]{};
};

// What changes from one run of a call to the next.
struct Cursor {
  std::byte* bases[kBaseCount];
  const Walk* walk;
  Count outer;
  Count inner;
  int lanes;  // in use
};

// One end of a call. Point j lies offsets[j] past `first`; in split form, its imaginary part lies as far past `second`.
struct Side {
  Stream first{};
  Stream second{};
  const Offset* offsets = nullptr;
};

struct Call;
using KitLoop = void (*)(const Call& call, const Cursor& cursor);

// For the cost model.
enum class CallKind : std::uint8_t { Vectors, Butterflies, Sums, Matrix, Rows, Elements };

struct Call {
  KitLoop loop = nullptr;
  CallKind kind = CallKind::Vectors;
  int points = 1;
  Side from{};
  Side to{};
  Stream factors{};
  bool shares_factors = false;  // among its lanes
  // Of a product's factors, from one point to the next. Those of a point's lanes lie `lane` apart.
  FactorType factor_type = FactorType::Complex;
  Offset factor_stride = 0;
  double constant = 0;
  const std::byte* table = nullptr;  // that all iterations read

  // In the pass's source or target, lane l of point j lies l * lane on, and so many more scalars as entry
  // j * index_per_point + l * index_per_lane of the indices says.
  Offset lane = 0;
  Stream indices{};
  int index_per_point = 0;
  int index_per_lane = 0;

  // A whole short line is a Function of its own, whose tables are this call.
  Function line = nullptr;
  int second_points = 0;  // of a matrix: so many of the source's scalars follow from `second`
  int target_scalars = 0;
  int target_arrays = 1;
};

// NOLINTEND(modernize-avoid-c-arrays)

}  // namespace spfft::jit
