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
// The last two transform, multiply by an array that comes with each call, and transform back. Its factors are complex
// numbers, or real weights.
enum class Job : std::uint8_t { Transform, Convolve, Correlate, Multiply, Weigh };
enum class Placement : std::uint8_t { Either, InPlace };

// Strides count scalars.
struct Dimension {
  Count n = 1;
  Offset in = 0;
  Offset out = 0;
  Kind kind = Kind::Fourier;
  Offset factor = 0;  // in the array of factors, if the job has one

  [[nodiscard]] Offset stride(End end) const { return end == End::Input ? in : out; }
};

// For a stride that a count multiplies. One that would overflow stays just past kMaxSpanBytes, for validation to
// refuse.
inline Offset bounded_product(Offset stride, Count n) { return std::min(stride, kMaxSpanBytes / n + 1) * n; }

// Largest strides first, with neighbours that continue each other made one.
std::vector<Dimension> merged(std::vector<Dimension> loops);

// A number for each end of an axis.
struct AtEnds {
  Count in = 0;
  Count out = 0;

  [[nodiscard]] Count at(End end) const { return end == End::Input ? in : out; }
  Count& at(End end) { return end == End::Input ? in : out; }
  bool operator==(const AtEnds&) const = default;
};

// What is done besides the transform. A window runs along the last axis.
struct Framing {
  // For each axis, or for none: the elements that the arrays hold, or 0 for all. The others are zeros, or not wanted.
  std::vector<AtEnds> counts{};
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
  // For each axis, or for none: the element that stands for index 0. Those before it stand for the last indices.
  std::vector<AtEnds> origins{};

  [[nodiscard]] bool is_framed() const { return framing != Framing{}; }
  [[nodiscard]] bool has_window() const {
    return jit::find<jit::Window>(framing.before) != nullptr || jit::find<jit::Window>(framing.after) != nullptr;
  }
  // A kernel or a window, which each plan has its own tables of.
  [[nodiscard]] bool takes_numbers() const { return (job != Job::Transform && !takes_factors()) || has_window(); }
  [[nodiscard]] bool takes_factors() const { return job == Job::Multiply || job == Job::Weigh; }
  [[nodiscard]] int factor_scalars() const { return job == Job::Multiply ? 2 : 1; }
  [[nodiscard]] End signal_end() const { return direction == Direction::Forward ? End::Input : End::Output; }
  [[nodiscard]] End spectrum_end() const { return direction == Direction::Forward ? End::Output : End::Input; }
  [[nodiscard]] bool is_complex(End end) const;
  [[nodiscard]] bool is_split(End end) const { return is_complex(end) && storage == Storage::Split; }
  [[nodiscard]] int element_scalars(End end) const {
    return is_complex(end) && storage == Storage::Interleaved ? 2 : 1;
  }
  // A batch of no transforms.
  [[nodiscard]] bool is_empty() const;
  // Of a spectrum along that axis.
  [[nodiscard]] Count bin_count(std::size_t axis) const;
  // The elements along an axis that this end has, and those of them that its array holds.
  [[nodiscard]] Count whole_length(std::size_t axis, End end) const;
  [[nodiscard]] Count stored_length(std::size_t axis, End end) const;
  [[nodiscard]] Count stored_length(End end) const { return stored_length(axes.size() - 1, end); }
  // The batch dimensions and then the axes, each with the number of elements that this end holds.
  [[nodiscard]] std::vector<Dimension> stored(End end) const;
};

// The scalars that an array covers, relative to its pointer.
struct Span {
  Offset lowest = 0;
  Count scalars = 0;
};

Span span_along(const std::vector<Dimension>& dimensions, End end, int element_scalars);
Span span_of(const Problem& problem, End end);
Span span_of_factors(const Problem& problem);
Count point_count(const Problem& problem);
// Of the points, as reals or complex numbers.
Count array_bytes(const Problem& problem);
Wide scale_of(const Problem& problem);

// Whether each line's results go where no other line's input lies.
bool lines_keep_their_place(const Problem& problem);
// Whether one array can be input and output with no copy of it: by that rule, or because no element moves.
bool can_run_in_place(const Problem& problem);

// Throws a Failure that gives the reason.
void validate(const Problem& problem);
// Parts of that, for any arrays.
void check_span(const std::vector<Dimension>& dimensions, End end, Precision precision, std::string_view array);
void check_outputs_are_distinct(const std::vector<Dimension>& dimensions, int element_scalars);
// The same for the framing, after which a count that changes nothing is 0.
void settle_framing(Problem& problem);
// Puts index 0 at the middle of both arrays, along every axis.
void center(Problem& problem);
// On the signal: the input going forward, and the output going back.
void add_window(Problem& problem);
void validate_length(std::size_t n);

// The smallest at or above n that transforms quickly.
Count next_fast_size(Count n);

bool can_be_bit_reversed(const Problem& problem);

// Gives each dimension whose strides are all 0 those of a dense row-major array. A batch shares such factors.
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
