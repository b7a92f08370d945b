#include "src/problem/problem.hpp"

#include <algorithm>
#include <cmath>

#include "src/problem/error.hpp"

namespace spfft {
namespace {

// Each stride steps over all that the smaller ones cover, so no two elements can meet.
bool nests(std::vector<Dimension> dimensions, Count innermost) {
  std::sort(dimensions.begin(), dimensions.end(),
            [](const Dimension& a, const Dimension& b) { return std::abs(a.out) < std::abs(b.out); });
  Count covered = innermost;
  for (const Dimension& dimension : dimensions) {
    if (dimension.n > 1 && std::abs(dimension.out) < covered) return false;
    covered += dimension.n > 1 ? (dimension.n - 1) * std::abs(dimension.out) : 0;
  }
  return true;
}

// With their strides as `in`.
std::vector<Dimension> factor_dimensions(const Problem& problem) {
  std::vector<Dimension> dimensions;
  for (const Dimension& rows : problem.batch) dimensions.push_back({rows.n, rows.factor});
  for (std::size_t axis = 0; axis < problem.axes.size(); ++axis)
    dimensions.push_back({problem.bin_count(axis), problem.axes[axis].factor});
  return dimensions;
}

// With the elements that either end holds.
std::vector<Dimension> covered(const Problem& problem) {
  std::vector<Dimension> dimensions = problem.stored(End::Output);
  for (std::size_t axis = 0; axis < problem.axes.size(); ++axis) {
    Count& n = dimensions[problem.batch.size() + axis].n;
    n = std::max(n, problem.stored_length(axis, End::Input));
  }
  return dimensions;
}

bool moves(const Dimension& dimension) { return dimension.n > 1 && dimension.in != dimension.out; }

void settle_counts(Problem& problem) {
  std::vector<AtEnds>& counts = problem.framing.counts;
  for (std::size_t axis = 0; axis < counts.size(); ++axis) {
    for (const End end : {End::Input, End::Output}) {
      const Count whole = problem.whole_length(axis, end);
      Count& count = counts[axis].at(end);
      if (count < 0 || count > whole)
        refuse("along axis {}, the {} cannot hold more than the transform's {} elements", axis,
               end == End::Input ? "input" : "output", whole);
      if (count == whole) count = 0;
    }
  }
  if (std::count(counts.begin(), counts.end(), AtEnds{}) == std::ssize(counts)) counts.clear();
}

void check_origins(const Problem& problem) {
  if (problem.origins.empty()) return;
  if (problem.domain == Domain::RealToReal || problem.job != Job::Transform || problem.has_window() ||
      problem.order != Order::Natural || jit::find<jit::Unpack>(problem.framing.before) != nullptr)
    refuse("only a Fourier transform with no window can be centred");
  if (problem.origins.size() != problem.axes.size()) refuse("give an origin for each axis, or none");
  for (std::size_t axis = 0; axis < problem.axes.size(); ++axis) {
    for (const End end : {End::Input, End::Output}) {
      const Count origin = problem.origins[axis].at(end);
      if (origin < 0 || origin >= problem.stored_length(axis, end)) refuse("an origin lies outside its array");
    }
  }
}

bool can_unpack(const Problem& problem) {
  return problem.precision == Precision::Single && problem.domain == Domain::Complex && problem.axes.size() == 1 &&
         problem.storage == Storage::Interleaved && problem.direction == Direction::Forward &&
         problem.job == Job::Transform;
}

Count logical_length(const Dimension& axis) {
  if (axis.kind == Kind::Dct1) return 2 * (axis.n - 1);
  if (axis.kind == Kind::Dst1) return 2 * (axis.n + 1);
  return axis.kind >= Kind::Dct2 && axis.kind <= Kind::Dst4 ? 2 * axis.n : axis.n;
}

}  // namespace

std::vector<Dimension> merged(std::vector<Dimension> loops) {
  std::erase_if(loops, [](const Dimension& loop) { return loop.n == 1; });
  std::stable_sort(loops.begin(), loops.end(), [](const Dimension& a, const Dimension& b) {
    return std::abs(a.in) + std::abs(a.out) > std::abs(b.in) + std::abs(b.out);
  });
  std::vector<Dimension> result;
  for (Dimension loop : loops) {
    if (!result.empty() && result.back().in == loop.n * loop.in && result.back().out == loop.n * loop.out &&
        result.back().factor == loop.n * loop.factor) {
      loop.n *= result.back().n;
      result.pop_back();
    }
    result.push_back(loop);
  }
  return result;
}

bool Problem::is_complex(End end) const {
  if (end == End::Output && jit::gives_reals(framing.after)) return false;
  if (end == End::Input && jit::find<jit::Unpack>(framing.before) != nullptr) return false;
  if (domain != Domain::Real) return domain == Domain::Complex;
  return job == Job::Transform && (end == End::Output) == (direction == Direction::Forward);
}

bool Problem::is_empty() const {
  return std::any_of(batch.begin(), batch.end(), [](const Dimension& rows) { return rows.n == 0; });
}

Count Problem::bin_count(std::size_t axis) const {
  return domain == Domain::Real && axis + 1 == axes.size() ? axes[axis].n / 2 + 1 : axes[axis].n;
}

Count Problem::whole_length(std::size_t axis, End end) const {
  return job == Job::Transform && end == spectrum_end() ? bin_count(axis) : axes[axis].n;
}

Count Problem::stored_length(std::size_t axis, End end) const {
  const Count kept = framing.counts.empty() ? 0 : framing.counts[axis].at(end);
  return kept != 0 ? kept : whole_length(axis, end);
}

std::vector<Dimension> Problem::stored(End end) const {
  std::vector<Dimension> dimensions;
  dimensions.reserve(batch.size() + axes.size());
  for (const auto* own : {&batch, &axes}) dimensions.insert(dimensions.end(), own->begin(), own->end());
  for (std::size_t axis = 0; axis < axes.size(); ++axis) dimensions[batch.size() + axis].n = stored_length(axis, end);
  return dimensions;
}

Span span_along(const std::vector<Dimension>& dimensions, End end, int element_scalars) {
  Span span{0, element_scalars};
  for (const Dimension& dimension : dimensions) {
    const Offset reach = (dimension.n - 1) * dimension.stride(end);
    span.lowest += std::min<Offset>(reach, 0);
    span.scalars += std::abs(reach);
  }
  return span;
}

Span span_of(const Problem& problem, End end) {
  return problem.is_empty() ? Span{} : span_along(problem.stored(end), end, problem.element_scalars(end));
}

Span span_of_factors(const Problem& problem) {
  if (problem.is_empty() || !problem.takes_factors()) return {};
  return span_along(factor_dimensions(problem), End::Input, problem.factor_scalars());
}

Count point_count(const Problem& problem) {
  Count points = 1;
  for (const Dimension& dimension : problem.batch) points *= dimension.n;
  for (const Dimension& dimension : problem.axes) points *= dimension.n;
  return points;
}

Count array_bytes(const Problem& problem) {
  return point_count(problem) * (problem.domain == Domain::Complex ? 2 : 1) * jit::scalar_bytes(problem.precision);
}

Wide scale_of(const Problem& problem) {
  if (problem.scaling == Scaling::None) return 1;
  Wide length = 1;
  for (const Dimension& axis : problem.axes) length *= static_cast<double>(logical_length(axis));
  return 1 / (problem.scaling == Scaling::Ortho ? jit::square_root(length) : length);
}

bool lines_keep_their_place(const Problem& problem) {
  if (problem.is_empty()) return true;
  std::vector<Dimension> others = covered(problem);
  if (problem.is_complex(End::Input) == problem.is_complex(End::Output) && !problem.is_framed()) {
    if (std::none_of(others.begin(), others.end(), moves)) return true;
    if (problem.axes.size() != 1) return false;
  }
  // Unless a real axis comes first or last, a sweep along another may be the one that moves the rows.
  if (problem.axes.size() > 1 && !problem.framing.counts.empty() &&
      problem.is_complex(End::Input) == problem.is_complex(End::Output))
    return false;
  const Dimension in = problem.stored(End::Input).back();
  const Dimension out = problem.stored(End::Output).back();
  others.pop_back();
  if (std::any_of(others.begin(), others.end(), moves)) return false;
  const Offset in_reach = (in.n - 1) * in.in;
  const Offset out_reach = (out.n - 1) * out.out;
  const Offset end = std::max(std::max<Offset>(in_reach, 0) + problem.element_scalars(End::Input),
                              std::max<Offset>(out_reach, 0) + problem.element_scalars(End::Output));
  return nests(others, end - std::min({Offset{0}, in_reach, out_reach}));
}

bool can_run_in_place(const Problem& problem) {
  if (lines_keep_their_place(problem)) return true;
  const std::vector<Dimension> dimensions = covered(problem);
  return problem.is_complex(End::Input) == problem.is_complex(End::Output) &&
         std::none_of(dimensions.begin(), dimensions.end(), moves) &&
         nests(dimensions, problem.element_scalars(End::Output));
}

bool can_be_bit_reversed(const Problem& problem) {
  return problem.domain == Domain::Complex && problem.job == Job::Transform && problem.axes.size() == 1 &&
         jit::is_power_of_two(problem.axes[0].n) && !problem.is_framed() && problem.origins.empty();
}

Count next_fast_size(Count n) {
  // Small factors, and enough twos to fill vectors once the size can afford them.
  const Count unit = n > 256 ? 16 : n > 16 ? 4 : 1;
  Count best = kMaxLength;
  for (Count sevens = unit; sevens < best; sevens *= 7) {
    for (Count fives = sevens; fives < best; fives *= 5) {
      for (Count threes = fives; threes < best; threes *= 3) {
        Count size = threes;
        while (size < n) size *= 2;
        best = std::min(best, size);
      }
    }
  }
  return best;
}

void validate_length(std::size_t n) {
  if (n == 0) refuse("size 0: a transform needs at least 1 point");
  if (n > static_cast<std::size_t>(kMaxLength))
    refuse("size {} is past the limit of 2^27 ({}) points along an axis", n, kMaxLength);
}

void add_window(Problem& problem) {
  Operations& signal = problem.direction == Direction::Forward ? problem.framing.before : problem.framing.after;
  const bool unpacks = !signal.empty() && std::holds_alternative<jit::Unpack>(signal.front());
  signal.insert(signal.begin() + (unpacks ? 1 : 0), jit::Window{});
}

void center(Problem& problem) {
  problem.origins.clear();
  for (std::size_t axis = 0; axis < problem.axes.size(); ++axis)
    problem.origins.push_back(
        {problem.stored_length(axis, End::Input) / 2, problem.stored_length(axis, End::Output) / 2});
}

void settle_framing(Problem& problem) {
  if (problem.has_window() && (problem.axes.empty() || problem.job != Job::Transform))
    refuse("a window needs an axis to run along, and cannot go with a convolution");
  const auto& [counts, before, after] = problem.framing;
  const auto unpacks = std::count(before.begin(), before.end(), jit::Operation(jit::Unpack{}));
  if (jit::find<jit::Unpack>(after) != nullptr ||
      (unpacks != 0 && (unpacks > 1 || !std::holds_alternative<jit::Unpack>(before.front()) || !can_unpack(problem))))
    refuse("only a forward transform of interleaved complex floats, of rank 1, can unpack, and it does that first");
  if (!counts.empty() && counts.size() != problem.axes.size()) refuse("give a count for each axis, or none");
  settle_counts(problem);
  if (!counts.empty() && problem.job != Job::Transform && !problem.takes_factors())
    refuse("a circular convolution cannot be padded or cropped: use spfft_convolver_create");
  if (problem.takes_factors() && !(before.empty() && after.empty()))
    refuse("a product with a spectrum takes no other operation");
  if (!counts.empty() && problem.axes.size() > 1 && problem.has_window())
    refuse("with several axes, a window cannot go with padding or cropping");
}

void check_outputs_are_distinct(const std::vector<Dimension>& dimensions, int element_scalars) {
  constexpr Count kMostListed = Count{1} << 24;
  if (nests(dimensions, element_scalars)) return;
  Count outputs = 1;
  for (const Dimension& dimension : dimensions) outputs *= dimension.n;
  const bool crowded = outputs > span_along(dimensions, End::Output, element_scalars).scalars;
  if (!crowded && outputs > kMostListed) {
    refuse("outputs may collide: above 2^24 points, each output stride must step over all that the smaller ones cover");
  }
  std::vector<Offset> offsets{0};
  for (const Dimension& dimension : dimensions) {
    const std::size_t inner = offsets.size();
    for (Count step = 1; step < dimension.n && !crowded; ++step) {
      for (std::size_t at = 0; at < inner; ++at) offsets.push_back(offsets[at] + step * dimension.out);
    }
  }
  std::sort(offsets.begin(), offsets.end());
  if (crowded || std::adjacent_find(offsets.begin(), offsets.end()) != offsets.end()) {
    refuse("outputs collide: the output strides send two results to one place");
  }
}

void check_span(const std::vector<Dimension>& dimensions, End end, Precision precision, std::string_view array) {
  double points = 1;
  double scalars = 2;
  for (const Dimension& dimension : dimensions) {
    if (dimension.n == 0) continue;
    points *= static_cast<double>(dimension.n);
    scalars += static_cast<double>(dimension.n - 1) * std::abs(static_cast<double>(dimension.stride(end)));
  }
  if (std::max(points, scalars) * jit::scalar_bytes(precision) > static_cast<double>(kMaxSpanBytes))
    refuse("the shape overflows: the {} is past the limit of 2^46 bytes", array);
}

void validate(const Problem& problem) {
  if (problem.axes.size() + problem.batch.size() > kMaxDimensions)
    refuse("the shape is past the limit of {} dimensions", kMaxDimensions);
  if (problem.domain == Domain::RealToReal &&
      (problem.storage == Storage::Split || problem.direction == Direction::Backward ||
       problem.job != Job::Transform)) {
    refuse(
        "a cosine, sine, half-complex or Hartley transform is not split, backward or a convolution; its kind alone "
        "says what it does");
  }
  if (problem.job != Job::Transform &&
      (problem.direction == Direction::Backward || (problem.scaling != Scaling::None && !problem.takes_factors()))) {
    refuse("a convolution has no direction and no scaling; scale its kernel instead");
  }
  if (problem.job != Job::Transform && problem.domain == Domain::Real && problem.storage == Storage::Split)
    refuse("a real convolution has no split arrays");
  if (problem.domain == Domain::Real && problem.axes.empty()) refuse("a real transform needs at least one axis");
  if (problem.order == Order::BitReversed && !can_be_bit_reversed(problem))
    refuse("only a complex power of two along one axis can be bit-reversed");
  for (const Dimension& axis : problem.axes) {
    if (axis.kind == Kind::Dct1 && axis.n < 2) refuse("DCT-I needs at least 2 points");
  }
  if (problem.takes_factors() && (problem.axes.empty() || problem.storage == Storage::Split))
    refuse("a product with a spectrum needs at least one axis, and has no split arrays");
  if (problem.job != Job::Transform && !problem.takes_factors() && problem.axes.size() != 1) {
    refuse(
        "this circular convolution runs along exactly one axis, not {}; in any rank, use spfft_convolver_create for a "
        "linear one, or spfft_multiplier_create with the kernel's spectrum for a circular one",
        problem.axes.size());
  }
  check_span(problem.stored(End::Input), End::Input, problem.precision, "input");
  check_span(problem.stored(End::Output), End::Output, problem.precision, "output");
  if (problem.takes_factors() || !problem.framing.counts.empty())
    check_span(factor_dimensions(problem), End::Input, problem.precision, "spectrum");
  check_origins(problem);
  if (!problem.is_empty())
    check_outputs_are_distinct(problem.stored(End::Output), problem.element_scalars(End::Output));
}

void fill_dense_strides(Problem& problem) {
  const bool padded =
      problem.placement == Placement::InPlace && problem.job == Job::Transform &&
      (problem.is_framed() || (problem.domain == Domain::Real && problem.storage == Storage::Interleaved));
  const std::array<std::vector<Dimension>, 2> stored{problem.stored(End::Input), problem.stored(End::Output)};
  std::array<Offset, 2> dense{problem.element_scalars(End::Input), problem.element_scalars(End::Output)};
  Offset dense_factor = problem.factor_scalars();
  for (std::size_t at = stored[0].size(); at-- > 0;) {
    Dimension& dimension = at < problem.batch.size() ? problem.batch[at] : problem.axes[at - problem.batch.size()];
    const bool has_factors = problem.takes_factors() && at >= problem.batch.size();
    if (dimension.n == 1 || (dimension.in == 0 && dimension.out == 0 && dimension.factor == 0)) {
      dimension.in = dense[0];
      dimension.out = dense[1];
      dimension.factor = has_factors ? dense_factor : 0;
    }
    if (has_factors) dense_factor = bounded_product(dense_factor, problem.bin_count(at - problem.batch.size()));
    for (std::size_t end = 0; end < 2 && dimension.n > 0; ++end)
      dense[end] = bounded_product(dense[end], stored[end][at].n);
    // In place, a row has room for either end, in whole elements of both.
    if (padded && at + 1 == stored[0].size())
      dense.fill(problem.is_framed()
                     ? jit::round_up(std::max(dense[0], dense[1]), std::max(problem.element_scalars(End::Input),
                                                                            problem.element_scalars(End::Output)))
                     : 2 * (dimension.n / 2 + 1));
  }
}

std::string_view effort_name(Effort effort) {
  constexpr std::array<std::string_view, 4> kNames{"quick", "estimated", "measured", "patient"};
  return kNames[static_cast<std::size_t>(effort)];
}

}  // namespace spfft
