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

// Adds to a vector of frames for each band.
using BandLoop = void (*)(const BandTerms& terms, Rows bins, std::byte* sums);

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
  // Gives each of `length` points a vector, with a frame in each lane. The hop is at most the length, and that at least
  // the lanes.
  void (*spread_frames)(const std::byte* samples, Count hop, Count length, std::byte* scratch) = nullptr;
  // Of real samples, and then of complex ones.
  std::array<void (*)(const std::byte* from, std::byte* scratch, Count scalars), 2> remove_mean{};

  void (*weigh)(const std::byte* weights, std::byte* row, Count scalars) = nullptr;
  void (*take_logarithms)(const LogScale& scale, std::byte* row, Count scalars) = nullptr;
  // The same while it copies rows of one vector, which hides the cache misses of those.
  void (*write_logarithms)(const LogScale& scale, const std::byte* vectors, Rows to, Count rows) = nullptr;
  // From a row for each lane's frame. The first has vectors of 16 bytes.
  std::array<BandLoop, 2> add_bands_of_rows{};
  // From a vector of frames for each bin.
  BandLoop add_bands_of_lanes = nullptr;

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
