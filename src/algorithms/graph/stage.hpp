// A pass over one line of a problem, before it is cut into vectors and bound to buffers.
#pragma once

#include "src/problem/problem.hpp"

namespace spfft {

// Mid carries the data between the passes of one transform; Work carries it between transforms.
enum class Place : std::uint8_t { Source, Target, Mid, Work };

struct Location {
  Place place = Place::Source;
  bool imaginary = false;  // the place's array of imaginary parts
  Offset offset = 0;
};

// A one-dimensional array of real or complex elements. Strides count scalars.
struct View {
  Location at{};
  Offset stride = 1;
  Offset line = 0;  // to the same element of the next line
  Offset imaginary = 1;
  jit::Parts parts = jit::Parts::Both;
  jit::Second second = jit::Second::Nothing;
  Location second_at{};
  jit::Packing packing = jit::Packing::Exact;

  [[nodiscard]] View from(Count element) const;
  [[nodiscard]] View reversed(Count n) const;
  [[nodiscard]] View real_parts() const;
  [[nodiscard]] View imaginary_parts() const;  // as a real array
  [[nodiscard]] View zeros() const;            // reads no memory

  // A real array as a complex one: neighbours paired; its halves as the two parts; or element k
  // paired with element `last` - k.
  [[nodiscard]] View paired() const;
  [[nodiscard]] View halved(Count half) const;
  [[nodiscard]] View folded(Count last) const;

  [[nodiscard]] jit::Addressing addressing() const;
  [[nodiscard]] bool is_split() const { return second == jit::Second::Imaginary; }
};

// How a stage's index table is filled: `stride` times a permutation of the positions.
struct IndexRule {
  enum class Kind : std::uint8_t {
    None,
    DigitReversal,
    StaggeredReversal,  // as staggered_rows.hpp has it
    Trades,             // no permutation: for each block, how far its staggered rows have moved
    GeneratorPowers,
    InverseGeneratorPowers,
    OfColumn  // stands for the table of the pass whose column the stage works on
  };
  Kind kind = Kind::None;
  Count size = 0;  // the positions reversed, the blocks, or the prime
  Offset stride = 0;
  Count spacing = 0;  // of the positions of an iteration's points, where each has an index

  [[nodiscard]] bool reverses_digits() const { return kind == Kind::DigitReversal || kind == Kind::StaggeredReversal; }
  bool operator==(const IndexRule&) const = default;
};

enum class ChainId : int { None };

struct Stage {
  jit::Pass pass{};  // its loops are those outside `lanes`
  jit::Loop lanes{};
  std::array<Location, 4> locations{};  // in the order of jit::kPointers
  IndexRule indices{};
  ChainId chain = ChainId::None;
  Count done = 0;  // the product of the chain's radices inside this one
  // For a pass that can run depth first: the points that each iteration of its outermost loop has
  // to itself, and the number in all.
  Count block_points = 0;
  Count points = 0;

  [[nodiscard]] bool is_in_scratch() const { return std::min(locations[0].place, locations[1].place) >= Place::Mid; }

  // Makes the data flow the other way, which turns decimation in time into decimation in frequency.
  void transpose();
};

std::vector<Stage> transposed(std::vector<Stage> stages);

// Across lines, scratch has room for every lane of a tile. This lets a pass move whole vectors there, whichever lanes
// are in use.
void free_spare_lanes(jit::Pass& pass, const std::array<Location, 4>& locations);

}  // namespace spfft
