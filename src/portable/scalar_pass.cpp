#include "src/portable/scalar_pass.hpp"

#include <algorithm>

namespace spfft {
namespace {

using jit::Factor;
using jit::Parts;
using jit::Register;

// Not std::complex, whose product takes a slow path for infinities and whose arrays start zeroed.
struct Point {
  double re;
  double im;

  Point operator+(Point other) const { return {re + other.re, im + other.im}; }
  Point operator-(Point other) const { return {re - other.re, im - other.im}; }
  Point operator*(Point other) const { return {re * other.re - im * other.im, re * other.im + im * other.re}; }
  Point operator*(double factor) const { return {re * factor, im * factor}; }
  [[nodiscard]] Point conjugate() const { return {re, -im}; }
  [[nodiscard]] Point going(Direction direction) const { return direction == Direction::Forward ? *this : conjugate(); }
  [[nodiscard]] Point quarter_turn(Direction direction) const { return *this * Point{0, -1}.going(direction); }
};

using Points = std::array<Point, jit::kMaxRadix>;

// Radix-2 stages that twiddle before they add; `twiddle(n, k)` serves the stage of n points.
template <class Twiddle, class Odd>
void stages_in_time(int n, const Point* x, Count stride, Point* y, const Twiddle& twiddle, const Odd& odd_size) {
  if (n % 2 != 0) return odd_size(n, x, stride, y);
  const int half = n / 2;
  if (half == 1) {
    y[0] = x[0];
    y[1] = x[stride];
  } else {
    stages_in_time(half, x, 2 * stride, y, twiddle, odd_size);
    stages_in_time(half, x + stride, 2 * stride, y + half, twiddle, odd_size);
  }
  for (int k = 0; k < half; ++k) {
    const Point product = twiddle(n, k, y[k + half]);
    y[k + half] = y[k] - product;
    y[k] = y[k] + product;
  }
}

template <class Twiddle>
void stages_in_frequency(int n, Point* x, Point* y, Count stride, const Twiddle& twiddle) {
  if (n == 1) {
    *y = *x;
    return;
  }
  const int half = n / 2;
  for (int k = 0; k < half; ++k) {
    const Point difference = x[k] - x[k + half];
    x[k] = x[k] + x[k + half];
    x[k + half] = twiddle(n, k, difference);
  }
  stages_in_frequency(half, x, y, 2 * stride, twiddle);
  stages_in_frequency(half, x + half, y + stride, 2 * stride, twiddle);
}

}  // namespace

template <class Scalar>
class ScalarPass::Iteration {
 public:
  Iteration(const ScalarPass& owner, const Pointers& pointers)
      : owner_(owner), pass_(owner.pass_), pointers_(pointers) {}

  void run() const {
    Points x;
    Points y;
    load(x);
    if (pass_.work != jit::Work::Convolve) multiply(x, pass_.before, 0);
    combine(x, y);
    multiply(y, pass_.after, owner_.before_scalars_);
    store(y);
  }

 private:
  template <class Value = Scalar>
  [[nodiscard]] Value& at(Register pointer, Offset offset) const {
    return reinterpret_cast<Value*>(pointers_[pointer])[offset];  // NOLINT(performance-no-int-to-ptr)
  }

  [[nodiscard]] Scalar& part(const jit::Addressing& addressing, Register first, int slot, bool imaginary) const {
    const bool mirrored = addressing.second == jit::Second::MirrorPoint && slot == 1;
    Offset offset = mirrored ? 0 : slot * addressing.point;
    if (addressing.indexing != jit::Indexing::None) offset += at<std::int32_t>(Register::Indices, 0);
    if (imaginary && addressing.parts == Parts::Both && !addressing.has_imaginary_pointer())
      offset += addressing.imaginary;
    const Register second = first == Register::Source ? Register::SourceSecond : Register::TargetSecond;
    return at(mirrored || (imaginary && addressing.has_imaginary_pointer()) ? second : first, offset);
  }

  static bool has(const jit::Addressing& addressing, Parts parts) {
    return addressing.parts == Parts::Both || addressing.parts == parts;
  }

  void load(Points& x) const {
    const jit::Addressing& addressing = pass_.source;
    const int stored = addressing.points(pass_.radix);
    for (int point = 0; point < stored; ++point) {
      const int slot = owner_.source_slots_[point];
      const bool is_real = addressing.half && 2 * point % pass_.radix == 0;
      x[point].re = has(addressing, Parts::Real) ? part(addressing, Register::Source, slot, false) : 0;
      x[point].im = has(addressing, Parts::Imaginary) && !is_real ? part(addressing, Register::Source, slot, true) : 0;
      if (pass_.conjugates) x[point] = x[point].conjugate();
    }
    for (int point = stored; point < pass_.radix; ++point) x[point] = x[pass_.radix - point].conjugate();
  }

  void store(const Points& y) const {
    const jit::Addressing& addressing = pass_.target;
    for (int point = 0; point < addressing.points(pass_.radix); ++point) {
      const int slot = owner_.target_slots_[point];
      const Point value = y[point] * owner_.scale_;
      if (has(addressing, Parts::Real)) part(addressing, Register::Target, slot, false) = static_cast<Scalar>(value.re);
      if (has(addressing, Parts::Imaginary))
        part(addressing, Register::Target, slot, true) = static_cast<Scalar>(value.im);
    }
  }

  [[nodiscard]] Point entry(Offset table, Count number, Direction direction) const {
    return Point{at(Register::Factors, table + 2 * number), at(Register::Factors, table + 2 * number + 1)}.going(
        direction);
  }

  void multiply(Points& x, const Factor& factor, Offset table) const {
    if (factor.kind != Factor::Kind::Element && factor.kind != Factor::Kind::Twiddle) return;
    const int first = factor.kind == Factor::Kind::Twiddle ? 1 : 0;
    for (int point = first; point < pass_.radix; ++point)
      x[point] = x[point] * entry(table, point - first, factor.direction);
  }

  void butterfly(const Points& x, Points& y, Direction direction) const {
    const auto root = [&](int n, int k, Point value) {
      const std::complex<double> w = owner_.roots_[static_cast<std::size_t>(pass_.radix / n) * k];
      return k == 0 ? value : value * Point{w.real(), w.imag()}.going(direction);
    };
    const auto by_definition = [&](int n, const Point* in, Count stride, Point* out) {
      for (int k = 0; k < n; ++k) {
        out[k] = in[0];
        for (int j = 1; j <= n / 2; ++j)
          out[k] = out[k] + (root(n, j * k % n, in[j * stride]) + root(n, (n - j) * k % n, in[(n - j) * stride]));
      }
    };
    stages_in_time(pass_.radix, x.data(), 1, y.data(), root, by_definition);
  }

  void fused(Points& x, Points& y) const {
    const auto twiddle = [&](int n, int k, Point value) {
      if (n > 2 && k >= n / 4) value = value.quarter_turn(pass_.direction);
      return value * entry(pass_.after.kind == Factor::Kind::Staged ? owner_.before_scalars_ : 0,
                           n == 2 ? 0 : n / 4 + k % (n / 4), pass_.direction);
    };
    if (pass_.after.kind == Factor::Kind::Staged)
      return stages_in_frequency(pass_.radix, x.data(), y.data(), 1, twiddle);
    if (pass_.before.kind != Factor::Kind::Staged) return butterfly(x, y, pass_.direction);
    stages_in_time(pass_.radix, x.data(), 1, y.data(), twiddle, [](int, const Point*, Count, Point*) {});
  }

  void combine(Points& x, Points& y) const {
    switch (pass_.work) {
      case jit::Work::Radix: return butterfly(x, y, pass_.direction);
      case jit::Work::Fused: return fused(x, y);
      case jit::Work::Convolve: {
        Points spectrum;
        butterfly(x, spectrum, pass_.direction);
        multiply(spectrum, pass_.before, 0);
        return butterfly(spectrum, y, jit::opposite(pass_.direction));
      }
      case jit::Work::Untangle: {
        const Point sum = x[0] + x[1].conjugate();
        const Point odd = ((x[0] - x[1].conjugate()) * entry(0, 0, pass_.direction)).quarter_turn(pass_.direction);
        y[0] = sum + odd;
        y[1] = (sum - odd).conjugate();
        return;
      }
      case jit::Work::Move: std::copy_n(x.begin(), pass_.radix, y.begin()); return;
      case jit::Work::Mix:
        y[0] = x[0] * pass_.mix[0] + x[1] * pass_.mix[1];
        y[1] = x[0] * pass_.mix[2] + x[1] * pass_.mix[3];
    }
  }

  const ScalarPass& owner_;
  const jit::Pass& pass_;
  const Pointers& pointers_;
};

ScalarPass::ScalarPass(const jit::Pass& pass)
    : pass_(pass),
      scale_(static_cast<double>(pass.scale)),
      before_scalars_(jit::FactorLayout(pass, pass.before).scalars()),
      loops_(jit::byte_loops(pass)),
      source_slots_(jit::point_slots(pass.source, pass.radix)),
      target_slots_(jit::point_slots(pass.target, pass.radix)) {
  jit::check_factors(pass);
  jit::expect(pass.radix <= jit::kMaxRadix && pass.lanes == 1, "a pass is too wide for the portable engine");
  for (int k = 0; k < pass.radix; ++k) roots_.emplace_back(jit::unit_root(k, pass.radix));
}

void ScalarPass::run_loop(Pointers pointers, std::size_t level, Count count) const {
  if (level == loops_.size()) {
    return pass_.precision == Precision::Single ? Iteration<float>(*this, pointers).run()
                                                : Iteration<double>(*this, pointers).run();
  }
  for (; count > 0; --count) {
    run_loop(pointers, level + 1, level + 1 < loops_.size() ? loops_[level + 1].count : 1);
    for (const Register pointer : jit::kPointers) pointers[pointer] += loops_[level].step[pointer];
  }
}

}  // namespace spfft
