#include "tests/support/oracle.hpp"

#include <algorithm>
#include <cstdlib>
#include <functional>
#include <numeric>
#include <optional>

#include "tests/support/arrays.hpp"
#include "tests/support/second_thread.hpp"

namespace testing {
namespace {

template <class Scalar>
std::vector<Scalar> scalars_of(const Signal& signal, bool complex) {
  std::vector<Scalar> scalars;
  for (const Exact value : signal) {
    scalars.push_back(static_cast<Scalar>(value.real()));
    if (complex) scalars.push_back(static_cast<Scalar>(value.imag()));
  }
  return scalars;
}

// The power of two that takes an input to that level.
template <class Scalar>
int exponent_for(Level level, double magnitudes, double rms) {
  using Limits = std::numeric_limits<Scalar>;
  if (level == Level::Usual || magnitudes == 0) return 0;
  // The power itself must fit a double, even where a single small point could take a larger one.
  constexpr int kLargestPower = std::numeric_limits<double>::max_exponent - 1;
  if (level == Level::Largest) return std::min(Limits::max_exponent - 5 - std::ilogb(magnitudes), kLargestPower);
  return std::ilogb(Limits::min() / Limits::epsilon()) - std::ilogb(rms);
}

spfft_descriptor descriptor_of(const Shape& shape, const void* kernel, const Framed& framed) {
  return {sizeof(spfft_descriptor),
          shape.flags,
          shape.context,
          shape.axes.size(),
          shape.axes.data(),
          shape.isa.c_str(),
          shape.path.c_str(),
          shape.batch.size(),
          shape.batch.data(),
          shape.kinds.data(),
          shape.time_budget,
          shape.wisdom_file.c_str(),
          shape.symbols.c_str(),
          shape.job,
          shape.threads,
          shape.parallel_for,
          shape.parallel_user,
          framed.has_window ? nullptr : kernel,
          framed.has_window ? kernel : nullptr,
          framed.signal_length,
          framed.bin_count,
          framed.output};
}

}  // namespace

Shape line(std::size_t n, unsigned flags) { return {{{n, 0, 0}}, flags}; }

PlanPointer own(spfft_plan* plan) { return {plan, spfft_destroy}; }

PlanPointer create(const Shape& shape, const void* kernel, const Framed& framed) {
  const spfft_descriptor descriptor = descriptor_of(shape, kernel, framed);
  return own(spfft_create_padded(&descriptor, framed.counts(true), framed.counts(false)));
}

std::vector<std::string> targets() {
  std::vector<std::string> names;
#if defined(__aarch64__)
  if (std::getenv("SPFFT_TEST_FCMA_ONLY") != nullptr) return {"neon-fcma"};
  if (create({.flags = SPFFT_ESTIMATE, .isa = "neon-fcma"})) names.emplace_back("neon-fcma");
  names.emplace_back("neon");
#elif defined(__x86_64__) && !defined(__clang__)  // Zig's Clang answers no to everything
  if (__builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq")) names.emplace_back("avx512");
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) names.emplace_back("avx2");
#else
  for (const char* isa : {"avx512", "avx2"}) {
    if (create({.flags = SPFFT_ESTIMATE, .isa = isa})) names.emplace_back(isa);
  }
#endif
  names.emplace_back("portable");
  return names;
}

bool is_emulated() { return std::getenv("SPFFT_TEST_SMALL") != nullptr; }

Oracle::Oracle(Shape shape, Framed framed)
    : shape_(std::move(shape)), framed_(std::move(framed)), in_(end_of(true)), out_(end_of(false)) {
  if (framed_.has_window) kernel_ = random_signal((has(SPFFT_BACKWARD) ? out_ : in_).counts.back(), 7);
  if (shape_.job != SPFFT_TRANSFORM) {
    kernel_ = random_signal(shape_.axes[0].n, 7);
    if (has(SPFFT_REAL)) drop_imaginary(kernel_);
    gain_ = 0;
    for (const Exact bin : dft(kernel_, -1)) gain_ = std::max(gain_, bin.abs());
  }
  kernel_singles_ = scalars_of<float>(kernel_, in_.complex && !framed_.has_window);
  kernel_doubles_ = scalars_of<double>(kernel_, in_.complex && !framed_.has_window);
  cases_.emplace(Input::Noise, new_case(Input::Noise));  // now, for the tests that count allocations
}

Oracle::End Oracle::elements_of(bool input) const {
  const bool halves = has(SPFFT_REAL) && shape_.job == SPFFT_TRANSFORM && shape_.kinds.empty();
  const bool is_spectrum = input == has(SPFFT_BACKWARD);
  End end{.complex = shape_.kinds.empty() && (!has(SPFFT_REAL) || (halves && is_spectrum)), .offsets = {0}};
  for (const auto* dimensions : {&shape_.batch, &shape_.axes}) {
    for (const spfft_dimension& dimension : *dimensions) end.counts.push_back(dimension.n);
  }
  if (halves && end.complex) end.counts.back() = end.counts.back() / 2 + 1;
  if (const std::size_t kept = is_spectrum ? framed_.bin_count : framed_.signal_length; kept != 0)
    end.counts.back() = kept;
  for (std::size_t axis = 0; framed_.counts(input) != nullptr && axis < shape_.axes.size(); ++axis) {
    if (const std::size_t kept = framed_.counts(input)[axis]; kept != 0) end.counts[shape_.batch.size() + axis] = kept;
  }
  end.complex = end.complex && (input || framed_.output == SPFFT_SPECTRUM);
  end.unit = end.complex && !has(SPFFT_SPLIT) ? 2 : 1;
  return end;
}

std::size_t Oracle::whole_length(std::size_t axis, bool input) const {
  const bool is_halved = has(SPFFT_REAL) && shape_.job == SPFFT_TRANSFORM && shape_.kinds.empty() &&
                         axis + 1 == shape_.axes.size() && input == has(SPFFT_BACKWARD);
  return is_halved ? shape_.axes[axis].n / 2 + 1 : shape_.axes[axis].n;
}

bool Oracle::is_framed() const {
  for (const bool input : {true, false}) {
    const std::vector<std::size_t> counts = elements_of(input).counts;
    for (std::size_t axis = 0; axis < shape_.axes.size(); ++axis) {
      if (counts[shape_.batch.size() + axis] != whole_length(axis, input)) return true;
    }
  }
  return framed_.has_window || framed_.output != SPFFT_SPECTRUM;
}

// In place, a dense row has room for either end, in whole elements of both. Split real rows are not padded.
std::size_t Oracle::row_room(const End& end) const {
  const End in = elements_of(true);
  const End out = elements_of(false);
  if (!has(SPFFT_IN_PLACE) || (has(SPFFT_SPLIT) && !is_framed())) return end.counts.back();
  const std::size_t unit = std::max(in.unit, out.unit);
  return (std::max(in.counts.back() * in.unit, out.counts.back() * out.unit) + unit - 1) / unit * unit / end.unit;
}

Oracle::End Oracle::end_of(bool input) const {
  End end = elements_of(input);
  std::vector<spfft_dimension> dimensions = shape_.batch;
  dimensions.insert(dimensions.end(), shape_.axes.begin(), shape_.axes.end());
  std::vector<std::size_t> room = end.counts;
  if (!shape_.axes.empty()) room.back() = row_room(end);
  const auto unit = static_cast<std::int64_t>(end.unit);
  for (std::size_t at = 0; at < dimensions.size(); ++at) {
    const auto [n, in_stride, out_stride] = dimensions[at];
    const auto stride = in_stride == 0 && out_stride == 0 ? static_cast<std::int64_t>(product(room, at + 1))
                        : input                           ? in_stride
                                                          : out_stride;
    std::vector<std::int64_t> offsets;
    for (const std::int64_t outer : end.offsets) {
      for (std::size_t step = 0; step < end.counts[at]; ++step)
        offsets.push_back(outer + static_cast<std::int64_t>(step) * stride * unit);
    }
    end.offsets = std::move(offsets);
  }
  end.lowest = *std::min_element(end.offsets.begin(), end.offsets.end());
  end.highest = *std::max_element(end.offsets.begin(), end.offsets.end()) + unit - 1;
  return end;
}

double Oracle::magnitudes_of(const Signal& input) const {
  const std::size_t points = product(in_.counts, shape_.batch.size());
  std::vector<double> sums(input.size() / points);
  for (std::size_t at = 0; at < input.size(); ++at) sums[at / points] += input[at].abs();
  return *std::max_element(sums.begin(), sums.end()) * std::max(gain_, 1.0);
}

Signal Oracle::stored_input(Input input) const {
  Signal x =
      signal_of(input, in_.counts, shape_.batch.size(), static_cast<unsigned>(in_.offsets.size()) + shape_.flags);
  if (!in_.complex) drop_imaginary(x);
  // Where input rows overlap, the last element written to a place is the one that is read.
  std::vector<std::size_t> order(x.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](std::size_t a, std::size_t b) { return in_.offsets[a] < in_.offsets[b]; });
  for (std::size_t at = 1; at < order.size(); ++at) {
    if (in_.offsets[order[at]] == in_.offsets[order[at - 1]]) x[order[at]] = x[order[at - 1]];
  }
  const double magnitudes = magnitudes_of(x);
  if (input == Input::Noise || magnitudes == 0) return x;
  // A power of two then takes it to the very end of the range.
  const double scale = 0.995 / magnitudes;
  for (Exact& value : x) {
    const std::complex<double> scaled(value.real() * scale, value.imag() * scale);
    value = has(SPFFT_DOUBLE) ? Exact(scaled) : Exact(std::complex<float>(scaled));
  }
  return x;
}

// The promise is relative to the whole spectrum. That alone would let all of its error fall on a few bins that are
// kept, so those may also have no more than a few times their share.
double Oracle::yardstick_of_frames(const Signal& input, const Signal& kept) const {
  constexpr double kMostShares = 2;
  const Signal whole = transformed(input, Results::Whole);
  const double share = norm_of(whole) * std::sqrt(static_cast<double>(kept.size()) / static_cast<double>(whole.size()));
  return std::min(norm_of(whole), kMostShares * std::max(share, norm_of(kept)));
}

Oracle::Case Oracle::new_case(Input input) const {
  const Signal x = stored_input(input);
  const Signal y = transformed(x);
  // A convolution's output may cancel, which that of noise does not.
  const bool may_cancel = shape_.job != SPFFT_TRANSFORM && input != Input::Noise;
  Case made{.input = {x.begin(), x.end()},
            .expected = {y.begin(), y.end()},
            .magnitudes = magnitudes_of(x),
            .rms = norm_of(x) / std::sqrt(x.size()),
            .yardstick = may_cancel ? norm_of(x) * gain_ : norm_of(y)};
  if (is_framed()) made.yardstick = yardstick_of_frames(x, y);
  // Along several axes, imaginary parts are rounded into the others before they are ignored. That shows only if they
  // far outweigh those.
  if (has(SPFFT_REAL) && has(SPFFT_BACKWARD) && shape_.axes.size() > 1 && shape_.axes.back().n <= 2)
    made.yardstick = std::max(made.yardstick, norm_of(transformed(x, Results::Whole)) / 2);
  for (std::size_t at = 0; at < y.size(); ++at) made.remainders.emplace_back(y[at] - Exact(made.expected[at]));
  return made;
}

const Oracle::Case& Oracle::case_of(Input input) const {
  const auto known = cases_.find(input);
  return (known != cases_.end() ? known : cases_.emplace(input, new_case(input)).first)->second;
}

bool Oracle::has_real_bins(const Numbers& spectrum) const {
  if (in_.complex || !out_.complex || has(SPFFT_CENTERED)) return true;
  std::vector<std::size_t> real_bins(product(out_.counts) / product(out_.counts, shape_.batch.size()));
  std::iota(real_bins.begin(), real_bins.end(), 0);
  for (std::size_t axis = 0; axis < shape_.axes.size(); ++axis) {
    const std::size_t n = shape_.axes[axis].n;
    for (std::size_t& at : real_bins) at *= out_.counts[shape_.batch.size() + axis];
    for (std::size_t at = n % 2 == 0 && n / 2 < out_.counts[shape_.batch.size() + axis] ? real_bins.size() : 0; at > 0;
         --at)
      real_bins.push_back(real_bins[at - 1] + n / 2);
  }
  return std::all_of(real_bins.begin(), real_bins.end(), [&](std::size_t at) { return spectrum[at].imag() == 0; });
}

Signal Oracle::windowed(Signal line) const {
  for (std::size_t at = 0; at < kernel_.size(); ++at) line[at] = line[at].times(kernel_[at].re);
  return line;
}

// In a centred array of m elements, element i stands for index i - m / 2.
Signal Oracle::line_of(Signal line, std::size_t axis, Results results) const {
  const std::size_t n = shape_.axes[axis].n;
  const auto middle = [&](std::size_t count) {
    return static_cast<std::ptrdiff_t>(has(SPFFT_CENTERED) ? count / 2 : 0);
  };
  if (!has(SPFFT_BACKWARD)) line = windowed(std::move(line));
  const std::ptrdiff_t origin = middle(line.size());
  line.resize(whole_length(axis, true));
  std::rotate(line.begin(), line.begin() + origin, line.end());
  while (line.size() < n) line.push_back(line[n - line.size()].conj());
  line = shape_.kinds.empty() ? dft(line, has(SPFFT_BACKWARD) ? 1 : -1)
                              : real_to_real(line, shape_.kinds[axis], has(SPFFT_ORTHO));
  line.resize(whole_length(axis, false));
  if (results == Results::Whole) return line;
  const std::size_t kept = out_.counts[shape_.batch.size() + axis];
  std::rotate(line.begin(), line.end() - middle(kept), line.end());
  line.resize(kept);
  return has(SPFFT_BACKWARD) ? windowed(std::move(line)) : line;
}

Signal Oracle::transformed(Signal data, Results results) const {
  std::vector<std::size_t> counts = in_.counts;
  double length = 1;
  for (std::size_t axis = 0; axis < shape_.axes.size(); ++axis) {
    const std::size_t n = shape_.axes[axis].n;
    length *= shape_.kinds.empty() ? static_cast<double>(n) : logical_length(n, shape_.kinds[axis]);
    along(data, counts, shape_.batch.size() + axis, [&](Signal x) {
      return shape_.job == SPFFT_TRANSFORM ? line_of(std::move(x), axis, results) : convolution(x, kernel_, shape_.job);
    });
  }
  const Precise scale = 1 / (has(SPFFT_ORTHO) ? square_root(Precise(length)) : length);
  for (Exact& value : data) {
    if (has(SPFFT_NORMALIZE | SPFFT_ORTHO)) value = value.times(scale);
    if (framed_.output != SPFFT_SPECTRUM) value *= value.conj();
    if (framed_.output == SPFFT_MAGNITUDE && value.real() > 0) value = square_root(value.re);
  }
  if (!out_.complex && (results == Results::Kept || (is_framed() && shape_.axes.size() == 1))) drop_imaginary(data);
  return data;
}

spfft_descriptor Oracle::descriptor(const Shape& shape) const {
  const void* const kernel =
      has(SPFFT_DOUBLE) ? static_cast<const void*>(kernel_doubles_.data()) : kernel_singles_.data();
  return descriptor_of(shape, kernel, framed_);
}

PlanPointer Oracle::plan(const Shape& shape) const {
  const spfft_descriptor wanted = descriptor(shape);
  return own(spfft_create_padded(&wanted, framed_.counts(true), framed_.counts(false)));
}

PlanPointer Oracle::plan(const std::string& isa, const std::string& path) const {
  Shape shape = shape_;
  shape.isa = isa;
  shape.path = path;
  return plan(shape);
}

double Oracle::limit() const {
  bool hard = false;
  for (std::size_t axis = 0; axis < shape_.axes.size(); ++axis) {
    const std::size_t n = shape_.axes[axis].n;
    hard = hard ||
           has_large_factor(shape_.kinds.empty() ? n : static_cast<std::size_t>(logical_length(n, shape_.kinds[axis])));
  }
  return hard ? wider_limit() : wider_limit() / 2;
}

double Oracle::limit_for(const spfft_plan* plan, Stimulus stimulus) const {
  const std::string_view about = plan != nullptr ? spfft_describe(plan) : "";
  const bool has_chirps =
      about.find("bluestein") != about.rfind("bluestein") && about.find("(forced") != std::string_view::npos;
  return has_chirps && stimulus.input != Input::Noise ? wider_limit() : limit();
}

// A square doubles an error. A convolution is two transforms, with a kernel that took a third.
double Oracle::wider_limit() const {
  return (has(SPFFT_DOUBLE) ? 1.2e-15 : 6e-7) * (framed_.output == SPFFT_POWER ? 2 : 1) *
         (shape_.job == SPFFT_TRANSFORM ? 1 : std::sqrt(3.0));
}

Oracle::Numbers Oracle::reordered(const spfft_plan* plan, const Numbers& spectrum) const {
  std::vector<std::size_t> bins((has(SPFFT_BACKWARD) ? in_ : out_).counts.back());
  if (spfft_spectrum_order(plan, bins.data(), bins.size()) != SPFFT_OK) throw std::runtime_error(spfft_last_error());
  Numbers result(spectrum.size());
  for (std::size_t at = 0; at < result.size(); ++at)
    result[at] = spectrum[at - at % bins.size() + bins[at % bins.size()]];
  return result;
}

template <class Scalar>
double Oracle::error_in(const spfft_plan* plan, const Call& call) const {
  const Where where = call.where;
  const Stimulus stimulus = call.stimulus;
  const Case& wanted = case_of(stimulus.input);
  const Level level = framed_.output == SPFFT_POWER ? Level::Usual : stimulus.level;
  const double scale = std::ldexp(1.0, exponent_for<Scalar>(level, wanted.magnitudes, wanted.rms));
  const bool in_place = where == Where::InPlace;
  const auto lowest = [&](const End& end) { return in_place ? std::min(in_.lowest, out_.lowest) : end.lowest; };
  const auto bytes = [&](const End& end) {
    return static_cast<std::size_t>((in_place ? std::max(in_.highest, out_.highest) : end.highest) - lowest(end) + 1) *
           sizeof(Scalar);
  };
  const std::array<GuardedArray, 4> memory{
      {{bytes(in_), call.input}, {bytes(in_), call.input}, {bytes(out_), call.output}, {bytes(out_), call.output}}};
  const auto parts = [&](const End& end, std::size_t first) {
    Scalar* const re = reinterpret_cast<Scalar*>(memory[first].data()) - lowest(end);
    Scalar* const im = has(SPFFT_SPLIT) ? reinterpret_cast<Scalar*>(memory[first + 1].data()) - lowest(end) : re + 1;
    return std::pair{re, end.complex ? im : nullptr};
  };
  const auto [in_re, in_im] = parts(in_, 0);
  const auto [out_re, out_im] = parts(out_, in_place ? 0 : 2);

  const Numbers input = has(SPFFT_UNORDERED) && has(SPFFT_BACKWARD) ? reordered(plan, wanted.input) : wanted.input;
  for (std::size_t at = 0; at < input.size(); ++at) {
    in_re[in_.offsets[at]] = static_cast<Scalar>(input[at].real() * scale);
    if (in_im != nullptr) in_im[in_.offsets[at]] = static_cast<Scalar>(input[at].imag() * scale);
  }
  for (std::size_t at = 0; at < 2 && !in_place; ++at) memory[at].protect(Access::Read);
  std::optional<SecondThread> second;
  if (where == Where::OnTwoThreads) second.emplace(memory[0].data(), bytes(in_), Access::Read);
  const spfft_status status = call.execute       ? call.execute(plan, {in_re, in_im, out_re, out_im})
                              : has(SPFFT_SPLIT) ? spfft_execute_split(plan, in_re, in_im, out_re, out_im)
                                                 : spfft_execute(plan, in_re, out_re);
  if (status != SPFFT_OK) return INFINITY;
  if (second && !SecondThread::has_run()) return INFINITY;

  Numbers actual;
  actual.reserve(out_.offsets.size());
  const auto unscaled = [&](const Scalar* part, std::int64_t offset) {
    return part == nullptr ? 0 : part[offset] / scale;
  };
  for (const std::int64_t offset : out_.offsets)
    actual.emplace_back(unscaled(out_re, offset), unscaled(out_im, offset));
  if (!has_real_bins(actual)) return INFINITY;
  const auto poison = [](const End& end, Scalar* re, Scalar* im) {
    for (const std::int64_t offset : end.offsets) {
      std::memset(re + offset, 0xFF, sizeof(Scalar));
      if (im != nullptr) std::memset(im + offset, 0xFF, sizeof(Scalar));
    }
  };
  poison(out_, out_re, out_im);
  if (in_place) poison(in_, in_re, in_im);
  if (!memory[in_place ? 0 : 2].is_all_poison() || !memory[in_place ? 1 : 3].is_all_poison()) return INFINITY;
  const bool is_unordered = has(SPFFT_UNORDERED) && !has(SPFFT_BACKWARD);
  const Numbers expected = is_unordered ? reordered(plan, wanted.expected) : wanted.expected;
  const Numbers remainders = is_unordered ? reordered(plan, wanted.remainders) : wanted.remainders;
  double error = 0;
  for (std::size_t at = 0; at < actual.size(); ++at) error += std::norm(actual[at] - expected[at] - remainders[at]);
  return std::isnan(error) ? INFINITY : error == 0 ? 0 : std::sqrt(error) / wanted.yardstick;
}

double Oracle::error(const spfft_plan* plan, const Call& call) const {
  if (plan == nullptr) return INFINITY;
  return has(SPFFT_DOUBLE) ? error_in<double>(plan, call) : error_in<float>(plan, call);
}

}  // namespace testing
