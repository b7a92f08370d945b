#include "tests/support/operator_case.hpp"

#include <algorithm>
#include <sstream>

#include "tests/support/arrays.hpp"

namespace testing {
namespace {

constexpr std::size_t kMostTerms = 1500000;  // of the direct sums; beyond them, results are sampled

// Three arrays of one rank, which get their dimensions from the last to the first.
struct Layouts {
  std::array<ArrayLayout, 3> all;  // the input, the output, and the kernel or the factors
  std::array<std::int64_t, 3> dense{1, 1, 1};

  explicit Layouts(unsigned flags) { all.fill({(flags & SPFFT_REAL) == 0, (flags & SPFFT_DOUBLE) != 0}); }

  void prepend(std::array<std::size_t, 3> counts, std::array<std::int64_t, 3> strides) {
    const bool is_dense = strides == std::array<std::int64_t, 3>{};
    for (std::size_t at = 0; at < all.size(); ++at) {
      all[at].counts.insert(all[at].counts.begin(), counts[at]);
      all[at].strides.insert(all[at].strides.begin(), is_dense ? dense[at] : strides[at]);
      dense[at] *= static_cast<std::int64_t>(counts[at]);
    }
  }
};

std::vector<std::int64_t> index_of(std::size_t at, const std::vector<std::size_t>& counts) {
  std::vector<std::int64_t> index(counts.size());
  for (std::size_t axis = counts.size(); axis-- > 0; at /= counts[axis])
    index[axis] = static_cast<std::int64_t>(at % counts[axis]);
  return index;
}

std::string verdict(double error, double limit) {
  if (error <= limit) return {};
  std::ostringstream text;
  text << "the error is " << error << ", and the limit " << limit;
  return text.str();
}

// Two transforms, and one more for the kernel or the product.
double limit_for(unsigned flags, bool is_hard) {
  return ((flags & SPFFT_DOUBLE) != 0 ? 6e-16 : 3e-7) * (is_hard ? 2 : 1) * std::sqrt(3.0);
}

class DirectSums {
 public:
  DirectSums(const spfft::ConvolverShape& shape, const Layouts& layouts, Signal x, Signal kernel)
      : shape_(shape),
        in_(layouts.all[0].counts),
        out_(layouts.all[1].counts),
        taps_(layouts.all[2].counts),
        x_(std::move(x)),
        kernel_(std::move(kernel)) {}

  [[nodiscard]] Exact result(std::size_t at) const { return sum(index_of(at, out_), 0, 0, 0); }

  [[nodiscard]] std::size_t most_terms() const {
    std::size_t terms = 1;
    for (const spfft_convolver_dimension& axis : shape_.axes) terms *= std::min(axis.n, axis.kernel_n);
    return terms;
  }

  // Of the full convolution of noise, to which the error is relative.
  [[nodiscard]] double typical_result() const {
    double terms = 1;
    for (const auto& axis : shape_.axes)
      terms *= static_cast<double>(axis.n * axis.kernel_n) /
               static_cast<double>(spfft_convolved_length(axis.n, axis.kernel_n, SPFFT_FULL));
    return norm_of(x_) * norm_of(kernel_) * std::sqrt(terms / static_cast<double>(x_.size() * kernel_.size()));
  }

 private:
  [[nodiscard]] Exact sum(const std::vector<std::int64_t>& index, std::size_t depth, std::size_t in,
                          std::size_t tap) const {
    const bool correlates = shape_.job == SPFFT_CORRELATE;
    if (depth == index.size()) return x_[in] * (correlates ? kernel_[tap].conj() : kernel_[tap]);
    const auto n = static_cast<std::int64_t>(in_[depth]);
    const auto k = static_cast<std::int64_t>(taps_[depth]);
    const auto inner = [&](std::int64_t element, std::int64_t own_tap) {
      return sum(index, depth + 1, in * in_[depth] + static_cast<std::size_t>(element),
                 tap * taps_[depth] + static_cast<std::size_t>(own_tap));
    };
    if (depth < shape_.batch.size()) return inner(index[depth], index[depth] % k);
    const std::int64_t of_all = index[depth] + (n + k - 1 - static_cast<std::int64_t>(out_[depth])) / 2;
    Exact total;
    for (std::int64_t j = std::max<std::int64_t>(0, of_all - n + 1); j <= std::min(k - 1, of_all); ++j)
      total += inner(of_all - j, correlates ? k - 1 - j : j);
    return total;
  }

  const spfft::ConvolverShape& shape_;
  std::vector<std::size_t> in_;
  std::vector<std::size_t> out_;
  std::vector<std::size_t> taps_;
  Signal x_;
  Signal kernel_;
};

Signal transformed(Signal data, std::vector<std::size_t>& counts, const spfft::MultiplierShape& shape, bool is_real,
                   int sign) {
  for (std::size_t axis = 0; axis < shape.axes.size(); ++axis) {
    const std::size_t n = shape.axes[axis].n;
    along(data, counts, shape.batch.size() + axis, [&](Signal line) {
      while (line.size() < n) line.push_back(line[n - line.size()].conj());
      line = dft(line, sign);
      if (is_real && sign < 0 && axis + 1 == shape.axes.size()) line.resize(n / 2 + 1);
      for (Exact& value : line) value = sign > 0 ? value.over(static_cast<double>(n)) : value;
      return line;
    });
  }
  return data;
}

}  // namespace

spfft_convolver_descriptor ConvolverCase::descriptor() const {
  return {.size = sizeof(spfft_convolver_descriptor),
          .flags = options.flags,
          .mode = shape.mode,
          .rank = shape.axes.size(),
          .axes = shape.axes.empty() ? nullptr : shape.axes.data(),
          .job = shape.job,
          .threads = options.threads,
          .batch_rank = shape.batch.size(),
          .batch = shape.batch.empty() ? nullptr : shape.batch.data(),
          .tile = shape.tile.empty() ? nullptr : shape.tile.data(),
          .parallel_for = options.parallel_for,
          .parallel_user = options.parallel_user,
          .isa = options.isa.c_str(),
          .wisdom_file = options.wisdom_file.c_str(),
          .time_budget = options.time_budget};
}

ConvolverPointer ConvolverCase::create() const {
  const spfft_convolver_descriptor own = descriptor();
  return {spfft_convolver_create(&own), spfft_convolver_destroy};
}

std::string ConvolverCase::fault_in(spfft_convolver* convolver, unsigned seed, const Surroundings& around) const {
  if (convolver == nullptr) return std::string("no convolver: ") + spfft_last_error();
  Layouts layouts(options.flags);
  for (auto own = shape.axes.rbegin(); own != shape.axes.rend(); ++own) {
    const std::size_t results = shape.mode == SPFFT_FULL ? own->n + own->kernel_n - 1
                                : shape.mode == SPFFT_SAME
                                    ? own->n
                                    : std::max(own->n, own->kernel_n) - std::min(own->n, own->kernel_n) + 1;
    layouts.prepend({own->n, results, own->kernel_n}, {own->in_stride, own->out_stride, own->kernel_stride});
  }
  for (auto own = shape.batch.rbegin(); own != shape.batch.rend(); ++own)
    layouts.prepend({own->n, own->n, std::max<std::size_t>(own->kernel_n, 1)},
                    {own->in_stride, own->out_stride, own->kernel_stride});
  const StridedArray in(layouts.all[0], position);
  const StridedArray out(layouts.all[1], position);
  const StridedArray kernel(layouts.all[2], position);
  in.fill(seed);
  kernel.fill(seed + 100);
  const DirectSums sums(shape, layouts, in.load(), kernel.load());
  in.protect(Access::Read);
  kernel.protect(Access::Read);
  spfft_status status = around([&] { return spfft_convolver_set_kernel(convolver, kernel.data()); });
  kernel.protect(Access::None);
  if (status == SPFFT_OK) status = around([&] { return spfft_convolver_run(convolver, in.data(), out.data()); });
  if (status != SPFFT_OK) return std::string("it was refused: ") + spfft_last_error();

  const Signal actual = out.load();
  if (!out.has_untouched_gaps()) return "it wrote outside its output";
  if (std::isnan(norm_of(actual))) return "a result is missing, or a NaN";
  // A prime step meets every row, column and tile.
  std::size_t step = 1;
  for (const std::size_t prime : {7, 31, 127, 509, 2039}) {
    if (actual.size() / step * sums.most_terms() > kMostTerms) step = prime;
  }
  double error = 0;
  double size = 0;
  double count = 0;
  for (std::size_t left = actual.size(); left > 0; left -= std::min(left, step), ++count) {
    const Exact expected = sums.result(left - 1);
    error += (actual[left - 1] - expected).norm();
    size += expected.norm();
  }
  const double yardstick = std::max(std::sqrt(size), sums.typical_result() * std::sqrt(count));
  // The error of a few results is not an average.
  const double luck = count < 20 ? 3 : 1;
  return verdict(std::sqrt(error) / yardstick,
                 luck * limit_for(options.flags, std::any_of(shape.tile.begin(), shape.tile.end(), [](std::size_t n) {
                                    return n != 0 && has_large_factor(n);
                                  })));
}

spfft_multiplier_descriptor MultiplierCase::descriptor() const {
  return {.size = sizeof(spfft_multiplier_descriptor),
          .flags = options.flags,
          .factors = factors,
          .rank = shape.axes.size(),
          .axes = shape.axes.data(),
          .batch_rank = shape.batch.size(),
          .batch = shape.batch.empty() ? nullptr : shape.batch.data(),
          .threads = options.threads,
          .parallel_for = options.parallel_for,
          .parallel_user = options.parallel_user,
          .isa = options.isa.c_str(),
          .path = path.c_str(),
          .wisdom_file = options.wisdom_file.c_str(),
          .time_budget = options.time_budget};
}

MultiplierPointer MultiplierCase::create() const {
  const spfft_multiplier_descriptor own = descriptor();
  return {spfft_multiplier_create(&own), spfft_multiplier_destroy};
}

std::string MultiplierCase::fault_in(const spfft_multiplier* multiplier, const Surroundings& around) const {
  if (multiplier == nullptr) return std::string("no multiplier: ") + spfft_last_error();
  const bool is_real = (options.flags & SPFFT_REAL) != 0;
  Layouts layouts(options.flags);
  layouts.all[2].is_complex = factors == SPFFT_COMPLEX_FACTORS;
  for (auto own = shape.axes.rbegin(); own != shape.axes.rend(); ++own)
    layouts.prepend({own->n, own->n, is_real && own == shape.axes.rbegin() ? own->n / 2 + 1 : own->n},
                    {own->in_stride, own->out_stride, own->factor_stride});
  for (auto own = shape.batch.rbegin(); own != shape.batch.rend(); ++own) {
    layouts.dense[2] = 0;
    layouts.prepend({own->n, own->n, own->n}, {own->in_stride, own->out_stride, own->factor_stride});
  }
  const StridedArray in(layouts.all[0], position);
  const StridedArray apart(layouts.all[1], position);
  const StridedArray& out = is_in_place ? in : apart;
  const StridedArray gains(layouts.all[2], position);
  in.fill(3);
  gains.fill(4);

  std::vector<std::size_t> counts = layouts.all[0].counts;
  Signal spectrum = transformed(in.load(), counts, shape, is_real, -1);
  const Signal h = gains.load();
  for (std::size_t at = 0; at < h.size(); ++at) spectrum[at] *= h[at];
  Signal expected = transformed(std::move(spectrum), counts, shape, is_real, 1);
  // The error is relative to the result before its imaginary parts are ignored, and to what typical factors would give.
  const double yardstick =
      std::max(norm_of(expected), norm_of(in.load()) * norm_of(h) / std::sqrt(static_cast<double>(h.size())));
  if (is_real) drop_imaginary(expected);

  if (!is_in_place) in.protect(Access::Read);
  gains.protect(Access::Read);
  if (around([&] { return spfft_multiplier_run(multiplier, in.data(), gains.data(), out.data()); }) != SPFFT_OK)
    return std::string("it was refused: ") + spfft_last_error();
  Signal errors = out.load();
  if (!out.has_untouched_gaps()) return "it wrote outside its output";
  for (std::size_t at = 0; at < errors.size(); ++at) errors[at] = errors[at] - expected[at];
  const bool is_hard =
      std::any_of(shape.axes.begin(), shape.axes.end(), [](auto& axis) { return has_large_factor(axis.n); });
  return verdict(norm_of(errors) / yardstick, limit_for(options.flags, is_hard));
}

}  // namespace testing
