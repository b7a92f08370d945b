// The loops of a short-time transform, beside the plan of its frames. Strides count bytes.
#pragma once

#include <cstddef>

#include "jit/ir/loop_body.hpp"

namespace spfft::jit {

enum class SampleType : std::uint8_t { Int8, Uint8, Int16, Int32, Float, Double };

struct StoredSamples {
  const std::byte* data;
  Offset stride;
  int parts;      // 2 for a complex sample
  double offset;  // is taken from each part
};

// The result is `gain` times the natural logarithm, or `least` if that is larger.
struct LogScale {
  double gain;
  double least;
};

// Rows of scalars.
struct Rows {
  std::byte* data;
  Offset stride;
};

// A matrix of bands, as the runs of kRunBins bins that have a weight in some band. A term is one band's part in a run.
constexpr int kRunBins = 4;
struct BinRun {
  std::int32_t first_bin;
  std::int32_t terms;
};
struct BandTerms {
  const BinRun* runs;
  Count run_count;
  const std::int32_t* bands;  // of each term
  const std::byte* weights;   // kRunBins for each term
};

// Three arrays of whole vectors. Terms are added to `recent`, and from there to `total` before rounding builds up.
struct Sums {
  std::byte* recent;
  std::byte* total;
  std::byte* excess;  // by which rounding has left the total too large
};

// Scratch has room for whole vectors. In the caller's arrays, no byte beyond the count is touched.
struct StftKit {
  // By SampleType. Samples of the kit's own type, with no offset, keep their bits.
  std::array<void (*)(const StoredSamples& from, std::byte* scratch, Count count), 6> read{};
  // Of real samples, and then of complex ones.
  std::array<void (*)(const std::byte* from, std::byte* scratch, Count scalars), 2> remove_mean{};

  void (*weigh)(const std::byte* weights, std::byte* row, Count scalars) = nullptr;
  void (*take_logarithms)(const LogScale& scale, std::byte* row, Count scalars) = nullptr;
  // These take a row for each lane, and add to a vector for each band. The first has vectors of 16 bytes.
  std::array<void (*)(const BandTerms& terms, Rows frames, std::byte* sums), 2> add_bands{};

  // Adds the rows in their order.
  void (*add_rows)(Rows rows, Count count, std::byte* sum, Count scalars) = nullptr;
  // Leaves `recent` zero.
  void (*settle)(const Sums& sums, Count scalars) = nullptr;

  // Adds the frame in `recent` to the totals, writes the first `hop` scalars, and moves the others to the start. The
  // last `hop` must be zero. The first leaves the excess alone; the second is Kahan's, for long sums.
  std::array<void (*)(const Sums& sums, Count scalars, std::byte* out, Count hop), 2> overlap_add{};

  // So many rows of `from`, and scalars in each.
  void (*copy)(Rows from, Rows to, Count rows, Count scalars) = nullptr;
  void (*transpose)(Rows from, Rows to, Count rows, Count scalars) = nullptr;
};

}  // namespace spfft::jit
