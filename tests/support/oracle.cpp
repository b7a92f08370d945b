#include "tests/support/oracle.hpp"

#include <algorithm>
#include <cstdlib>
#include <functional>
#include <numeric>
#include <optional>

#include "tests/support/second_thread.hpp"

namespace testing {
namespace {

std::size_t product(const std::vector<std::size_t>& counts, std::size_t from = 0) {
  return std::accumulate(counts.begin() + static_cast<std::ptrdiff_t>(from), counts.end(), std::size_t{1},
                         std::multiplies<>());
}

// Replaces each line along `axis` of a row-major array; the new lines may have another length.
void along(Signal& data, std::vector<std::size_t>& counts, std::size_t axis,
           const std::function<Signal(Signal)>& change) {
  const std::size_t inner = product(counts, axis + 1);
  const std::size_t lines = data.size() / counts[axis];
  Signal result;
  for (std::size_t number = 0; number < lines; ++number) {
    const auto at = [&](std::size_t point, std::size_t n) {
      return (number / inner * n + point) * inner + number % inner;
    };
    Signal points(counts[axis]);
    for (std::size_t point = 0; point < points.size(); ++point) points[point] = data[at(point, points.size())];
    points = change(std::move(points));
    result.resize(lines * points.size());
    for (std::size_t point = 0; point < points.size(); ++point) result[at(point, points.size())] = points[point];
  }
  counts[axis] = result.size() / lines;
  data = std::move(result);
}

void drop_imaginary(Signal& data) {
  for (Exact& value : data) value.imag(0);
}

bool has_large_factor(std::size_t n) {
  for (std::size_t factor = 2; factor <= 13; ++factor) {
    while (n % factor == 0) n /= factor;
  }
  return n > 1;
}

template <class Scalar>
std::vector<Scalar> scalars_of(const Signal& signal, bool complex) {
  std::vector<Scalar> scalars;
  for (const Exact value : signal) {
    scalars.push_back(static_cast<Scalar>(value.real()));
    if (complex) scalars.push_back(static_cast<Scalar>(value.imag()));
  }
  return scalars;
}

}  // namespace

Shape line(std::size_t n, unsigned flags) { return {{{n, 0, 0}}, flags}; }

PlanPointer own(spfft_plan* plan) { return {plan, spfft_destroy}; }

std::vector<std::string> targets() {
#if defined(__aarch64__)
  return {"neon", "portable"};
#elif defined(__x86_64__)
  std::vector<std::string> names;
  if (__builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq")) names.emplace_back("avx512");
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) names.emplace_back("avx2");
  names.emplace_back("portable");
  return names;
#else
  return {"portable"};
#endif
}

bool is_emulated() { return std::getenv("SPFFT_TEST_SMALL") != nullptr; }

Oracle::Oracle(Shape shape) : shape_(std::move(shape)), in_(end_of(true)), out_(end_of(false)) {
  input_ = random_signal(in_.offsets.size(), static_cast<unsigned>(in_.offsets.size()) + shape_.flags);
  if (!in_.complex) drop_imaginary(input_);
  if (shape_.job != SPFFT_TRANSFORM) kernel_ = random_signal(shape_.axes[0].n, 7);
  if (has(SPFFT_REAL)) drop_imaginary(kernel_);
  compute_expected();
}

Oracle::End Oracle::end_of(bool input) const {
  const bool halves = has(SPFFT_REAL) && shape_.job == SPFFT_TRANSFORM && shape_.kinds.empty();
  End end{.complex = shape_.kinds.empty() && (!has(SPFFT_REAL) || (halves && input == has(SPFFT_BACKWARD))),
          .offsets = {0}};
  std::vector<spfft_dimension> dimensions = shape_.batch;
  dimensions.insert(dimensions.end(), shape_.axes.begin(), shape_.axes.end());
  for (const spfft_dimension& dimension : dimensions) end.counts.push_back(dimension.n);
  if (halves && end.complex) end.counts.back() = end.counts.back() / 2 + 1;
  std::vector<std::size_t> room = end.counts;
  if (halves && !end.complex && has(SPFFT_IN_PLACE) && !has(SPFFT_SPLIT)) room.back() = 2 * (room.back() / 2 + 1);
  const std::int64_t unit = end.complex && !has(SPFFT_SPLIT) ? 2 : 1;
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

void Oracle::compute_expected() {
  // Where input rows overlap, the last element written to a place is the one that is read.
  std::vector<std::size_t> order(input_.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](std::size_t a, std::size_t b) { return in_.offsets[a] < in_.offsets[b]; });
  for (std::size_t at = 1; at < order.size(); ++at) {
    if (in_.offsets[order[at]] == in_.offsets[order[at - 1]]) input_[order[at]] = input_[order[at - 1]];
  }
  expected_ = input_;
  std::vector<std::size_t> counts = in_.counts;
  long double length = 1;
  for (std::size_t axis = 0; axis < shape_.axes.size(); ++axis) {
    const std::size_t n = shape_.axes[axis].n;
    const bool halved = has(SPFFT_REAL) && axis + 1 == shape_.axes.size();
    length *= shape_.kinds.empty() ? static_cast<long double>(n) : logical_length(n, shape_.kinds[axis]);
    along(expected_, counts, shape_.batch.size() + axis, [&](Signal x) {
      if (!shape_.kinds.empty()) return real_to_real(x, shape_.kinds[axis], has(SPFFT_ORTHO));
      if (shape_.job != SPFFT_TRANSFORM) return convolution(x, kernel_, shape_.job);
      while (x.size() < n) x.push_back(std::conj(x[n - x.size()]));
      x = dft(x, has(SPFFT_BACKWARD) ? 1 : -1);
      if (halved && !has(SPFFT_BACKWARD)) x.resize(n / 2 + 1);
      return x;
    });
  }
  if (!out_.complex) drop_imaginary(expected_);
  if (!has(SPFFT_NORMALIZE | SPFFT_ORTHO)) return;
  for (Exact& value : expected_) value /= has(SPFFT_ORTHO) ? std::sqrt(length) : length;
}

PlanPointer Oracle::plan(const Shape& shape) const {
  const std::vector<float> singles = scalars_of<float>(kernel_, in_.complex);
  const std::vector<double> doubles = scalars_of<double>(kernel_, in_.complex);
  const void* kernel = has(SPFFT_DOUBLE) ? static_cast<const void*>(doubles.data()) : singles.data();
  const spfft_descriptor descriptor{sizeof descriptor,     shape.flags,         shape.context,
                                    shape.axes.size(),     shape.axes.data(),   shape.isa.c_str(),
                                    shape.path.c_str(),    shape.batch.size(),  shape.batch.data(),
                                    shape.kinds.data(),    shape.time_budget,   shape.wisdom_file.c_str(),
                                    shape.symbols.c_str(), shape.job,           shape.threads,
                                    shape.parallel_for,    shape.parallel_user, kernel};
  return own(spfft_create_from(&descriptor));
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
  // A convolution is two transforms, with a kernel that took a third.
  return (has(SPFFT_DOUBLE) ? 6e-16 : 3e-7) * (hard ? 2 : 1) * (shape_.job == SPFFT_TRANSFORM ? 1 : std::sqrt(3.0));
}

Signal Oracle::reordered(const spfft_plan* plan, const Signal& spectrum) const {
  std::vector<std::size_t> bins((has(SPFFT_BACKWARD) ? in_ : out_).counts.back());
  if (spfft_spectrum_order(plan, bins.data(), bins.size()) != SPFFT_OK) throw std::runtime_error(spfft_last_error());
  Signal result(spectrum.size());
  for (std::size_t at = 0; at < result.size(); ++at)
    result[at] = spectrum[at - at % bins.size() + bins[at % bins.size()]];
  return result;
}

template <class Scalar>
double Oracle::error_in(const spfft_plan* plan, Where where, Position position) const {
  const bool in_place = where == Where::InPlace;
  const auto lowest = [&](const End& end) { return in_place ? std::min(in_.lowest, out_.lowest) : end.lowest; };
  const auto bytes = [&](const End& end) {
    return static_cast<std::size_t>((in_place ? std::max(in_.highest, out_.highest) : end.highest) - lowest(end) + 1) *
           sizeof(Scalar);
  };
  const std::array<GuardedArray, 4> memory{
      {{bytes(in_), position}, {bytes(in_), position}, {bytes(out_), position}, {bytes(out_), position}}};
  const auto parts = [&](const End& end, std::size_t first) {
    Scalar* const re = reinterpret_cast<Scalar*>(memory[first].data()) - lowest(end);
    Scalar* const im = has(SPFFT_SPLIT) ? reinterpret_cast<Scalar*>(memory[first + 1].data()) - lowest(end) : re + 1;
    return std::pair{re, end.complex ? im : nullptr};
  };
  const auto [in_re, in_im] = parts(in_, 0);
  const auto [out_re, out_im] = parts(out_, in_place ? 0 : 2);

  const Signal input = has(SPFFT_UNORDERED) && has(SPFFT_BACKWARD) ? reordered(plan, input_) : input_;
  for (std::size_t at = 0; at < input.size(); ++at) {
    in_re[in_.offsets[at]] = static_cast<Scalar>(input[at].real());
    if (in_im != nullptr) in_im[in_.offsets[at]] = static_cast<Scalar>(input[at].imag());
  }
  for (std::size_t at = 0; at < 2 && !in_place; ++at) memory[at].protect(PROT_READ);
  std::optional<SecondThread> second;
  if (where == Where::OnTwoThreads) second.emplace(memory[0].data(), bytes(in_), PROT_READ);
  if ((has(SPFFT_SPLIT) ? spfft_execute_split(plan, in_re, in_im, out_re, out_im)
                        : spfft_execute(plan, in_re, out_re)) != SPFFT_OK)
    return INFINITY;
  if (second && !SecondThread::has_run()) return INFINITY;

  Signal actual;
  for (const std::int64_t offset : out_.offsets)
    actual.emplace_back(out_re[offset], out_im == nullptr ? 0 : out_im[offset]);
  const auto poison = [](const End& end, Scalar* re, Scalar* im) {
    for (const std::int64_t offset : end.offsets) {
      std::memset(re + offset, 0xFF, sizeof(Scalar));
      if (im != nullptr) std::memset(im + offset, 0xFF, sizeof(Scalar));
    }
  };
  poison(out_, out_re, out_im);
  if (in_place) poison(in_, in_re, in_im);
  if (!memory[in_place ? 0 : 2].is_all_poison() || !memory[in_place ? 1 : 3].is_all_poison()) return INFINITY;
  return relative_error(actual, has(SPFFT_UNORDERED) && !has(SPFFT_BACKWARD) ? reordered(plan, expected_) : expected_);
}

double Oracle::error(const spfft_plan* plan, Where where, Position position) const {
  if (plan == nullptr) return INFINITY;
  return has(SPFFT_DOUBLE) ? error_in<double>(plan, where, position) : error_in<float>(plan, where, position);
}

}  // namespace testing
