// What to compute, and how hard to look for a way.
#pragma once

#include <chrono>
#include <string>

#include "jit/ops/pass.hpp"
#include "jit/targets/targets.hpp"

namespace spfft {

using jit::Count;
using jit::Direction;
using jit::End;
using jit::Isa;
using jit::Offset;
using jit::Operations;
using jit::Precision;
using jit::Wide;

constexpr Count kMaxLength = Count{1} << 27;
constexpr Count kMaxSpanBytes = Count{1} << 46;
constexpr int kMaxDimensions = 64;
constexpr int kMaxThreads = 1024;
constexpr int kMaxContextDepth = 2;

enum class Kind : std::uint8_t {
  Fourier,
  Dct1,
  Dct2,
  Dct3,
  Dct4,
  Dst1,
  Dst2,
  Dst3,
  Dst4,
  ToHalfComplex,
  FromHalfComplex,
  Hartley
};

enum class Domain : std::uint8_t { Complex, Real, RealToReal };
enum class Storage : std::uint8_t { Interleaved, Split };
enum class Scaling : std::uint8_t { None, Normalize, Ortho };
enum class Order : std::uint8_t { Natural, BitReversed };
enum class Job : std::uint8_t { Transform, Convolve, Correlate };
enum class Placement : std::uint8_t { Either, InPlace };

// Strides count scalars.
struct Dimension {
  Count n = 1;
  Offset in = 0;
  Offset out = 0;
  Kind kind = Kind::Fourier;

  [[nodiscard]] Offset stride(End end) const { return end == End::Input ? in : out; }
};

// Largest strides first, with neighbours that continue each other made one.
std::vector<Dimension> merged(std::vector<Dimension> loops);

// What is done besides the transform. A count of 0 means all, and a window runs along the last axis.
struct Framing {
  Count signal_length = 0;
  Count bin_count = 0;
  Operations before{};  // element-wise, on the input
  Operations after{};   // and on the result

  bool operator==(const Framing&) const = default;
};

struct Problem {
  Precision precision = Precision::Single;
  Direction direction = Direction::Forward;
  Domain domain = Domain::Complex;
  Storage storage = Storage::Interleaved;
  Scaling scaling = Scaling::None;
  Order order = Order::Natural;
  Job job = Job::Transform;
  Placement placement = Placement::Either;
  std::vector<Dimension> axes{};  // a real transform halves the last one
  std::vector<Dimension> batch{};
  Framing framing{};

  [[nodiscard]] bool is_framed() const { return framing != Framing{}; }
  [[nodiscard]] bool has_window() const {
    return jit::find<jit::Window>(framing.before) != nullptr || jit::find<jit::Window>(framing.after) != nullptr;
  }
  // A kernel or a window, which each plan has its own tables of.
  [[nodiscard]] bool takes_numbers() const { return job != Job::Transform || has_window(); }
  [[nodiscard]] End spectrum_end() const { return direction == Direction::Forward ? End::Output : End::Input; }
  [[nodiscard]] bool is_complex(End end) const;
  [[nodiscard]] bool is_split(End end) const { return is_complex(end) && storage == Storage::Split; }
  [[nodiscard]] int element_scalars(End end) const {
    return is_complex(end) && storage == Storage::Interleaved ? 2 : 1;
  }
  // A batch of no transforms.
  [[nodiscard]] bool is_empty() const;
  // The elements along the last axis that this end holds.
  [[nodiscard]] Count stored_length(End end) const;
  // The batch dimensions and then the axes, each with the number of elements that this end holds.
  [[nodiscard]] std::vector<Dimension> stored(End end) const;
};

// The scalars that an array covers, relative to its pointer.
struct Span {
  Offset lowest = 0;
  Count scalars = 0;
};

Span span_of(const Problem& problem, End end);
Count point_count(const Problem& problem);
// Of the points, as reals or complex numbers.
Count array_bytes(const Problem& problem);
Wide scale_of(const Problem& problem);

// Whether one array can be input and output with no copy of it.
bool lines_keep_their_place(const Problem& problem);

// Throws a Failure that gives the reason.
void validate(const Problem& problem);
// The same for the framing, after which a count that changes nothing is 0.
void settle_framing(Problem& problem);
// On the signal: the input going forward, and the output going back.
void add_window(Problem& problem);
void validate_length(std::size_t n);

// The smallest at or above n that transforms quickly.
Count next_fast_size(Count n);

bool can_be_bit_reversed(const Problem& problem);

// Gives each dimension whose strides are both 0 those of a dense row-major array.
void fill_dense_strides(Problem& problem);

enum class Effort : std::uint8_t { Quick, Estimate, Measure, Patient };

std::string_view effort_name(Effort effort);

struct Options {
  Isa isa = Isa::Portable;
  Effort effort = Effort::Measure;
  int context_depth = 1;
  bool wisdom_only = false;
  int threads = 1;
  bool uses_pool = true;      // rather than the threads of the caller
  bool is_sliced = false;     // its phases can run a few iterations at a time, on one thread
  bool takes_rows = false;    // the count of its one batch dimension comes at run time
  Count lookahead_bytes = 0;  // that each call prefetches for a later one
  std::optional<std::chrono::duration<double>> budget{};
  std::string path{};  // forced, if not empty
};

}  // namespace spfft
