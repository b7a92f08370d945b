#include "src/preassembled/lines.hpp"

#include <cstring>

#include "jit/ops/arithmetic.hpp"
#include "src/preassembled/passes.hpp"
#include "src/program/lower/indices.hpp"
#include "src/program/tables/roots.hpp"

namespace spfft::preassembled {
namespace {

// What a multiplication conjugates beside.
enum class Conjugating : std::uint8_t { Nothing, Element, Product };

template <class Scalar>
class Lines {
 public:
  explicit Lines(Draft& draft)
      : draft_(draft), kit_(*draft.kits.front()), calls_(draft.calls), resources_(draft.resources) {}

  void add_complex(const LineTask& task) {
    const Recipe recipe = recipe_for(task.n, draft_.kits);
    draft_.note(recipe.text());
    const bool is_direct = recipe.way == Way::CooleyTukey;
    const Passes passes(recipe.radices, Vectors::Along, is_direct ? task.direction : Direction::Forward, resources_);
    draft_.mid_fits_output = is_direct && passes.mid_fits_target() && task.target.array == Array::Out;
    if (recipe.way == Way::Bluestein) return add_bluestein(task, passes, recipe.length);
    is_direct ? passes.add_line(calls_, task.source, task.target) : add_rader(task, passes);
    add_scale(task, 2 * task.n);
  }

  void add_real(const LineTask& task) {
    const bool forward = task.direction == Direction::Forward;
    const jit::ByRadix& whole = forward ? draft_.kits.back()->from_reals : draft_.kits.back()->to_reals;
    if (task.n > jit::kMostRadix || whole[task.n] == nullptr)
      return task.n % 2 == 0 ? add_even_real(task) : add_odd_real(task);
    draft_.note("R" + std::to_string(task.n));
    calls_.add_for_lines(whole[task.n], task.source, task.target, {});
    add_scale(task, forward ? task.n / 2 * 2 + 2 : task.n);
  }

 private:
  using Element = std::complex<Scalar>;
  static constexpr Offset kElement = sizeof(Element);

  static Number going(Direction direction, Number root) {
    return direction == Direction::Forward ? root : std::conj(root);
  }

  void add_scale(const LineTask& task, Count scalars) {
    if (task.scale != 1) calls_.add(kit_.scale, task.target, task.target, {.inner = {scalars}, .gain = task.scale});
  }

  // Arguments that multiply element i by gain(i).
  template <class Gain>
  jit::Arguments gains(Count count, Gain gain, Conjugating conjugating = Conjugating::Nothing) {
    const int lanes = kit_.lanes;
    auto* out = resources_.template table<Scalar>(2 * jit::round_up(2 * count, lanes));
    const jit::Arguments arguments{.inner = {count}, .factors = reinterpret_cast<const std::byte*>(out)};
    const Scalar straight = conjugating == Conjugating::Nothing ? 1 : -1;
    const Scalar crossed_real = conjugating == Conjugating::Element ? 1 : -1;
    const Scalar crossed_imaginary = conjugating == Conjugating::Product ? -1 : 1;
    for (Count at = 0; at < count; out += 2 * lanes) {
      for (int lane = 0; lane < lanes && at < count; lane += 2) {
        const Element value(gain(at++));
        out[lane] = value.real();
        out[lane + 1] = straight * value.real();
        out[lanes + lane] = crossed_real * value.imag();
        out[lanes + lane + 1] = crossed_imaginary * value.imag();
      }
    }
    return arguments;
  }

  // The same as complex numbers, in half of the memory.
  template <class Gain>
  jit::Arguments plain_gains(Count count, Gain gain) {
    auto* const table = resources_.template table<Element>(count);
    for (Count at = 0; at < count; ++at) table[at] = Element(gain(at));
    return {.inner = {count}, .factors = reinterpret_cast<const std::byte*>(table)};
  }

  // Of the points that `fill` writes over zeros. Every place that the passes use is reserved by now.
  template <class Fill>
  std::vector<Element> spectrum_of(const Passes& passes, Count length, Fill fill) {
    std::vector<Element> points(length);
    fill(points);
    Calls calls;
    passes.add_line(calls, {Array::In}, {Array::In});
    const AlignedBuffer mid(resources_.mid_bytes(), Pages::Recycled);
    const AlignedBuffer work(resources_.work_bytes(), Pages::Recycled);
    calls.run({reinterpret_cast<std::byte*>(points.data()), nullptr, mid.data(), work.data()});
    return points;
  }

  // A second forward transform is the way back with its results reversed, which the scattering undoes.
  void add_rader(const LineTask& task, const Passes& passes) {
    const Count n = task.n - 1;
    const std::vector<std::int32_t> powers = generator_powers(task.n, 1);
    const Roots root(task.n);
    const std::vector<Element> spectrum = spectrum_of(passes, n, [&](std::vector<Element>& points) {
      for (Count at = 0; at < n; ++at) points[at] = going(task.direction, root(powers[at == 0 ? 0 : n - at]));
    });
    auto* const offsets = resources_.template table<std::int32_t>(n);
    for (Count at = 0; at < n; ++at) offsets[at] = powers[at] * static_cast<std::int32_t>(kElement);
    const double each = 1 / static_cast<double>(n);
    const Place origin = resources_.work(kElement);
    const Place points = resources_.work(n * kElement);
    calls_.add(kit_.scale, task.source, origin, {.inner = {2}});
    calls_.add(kit_.gather, task.source, points, {.inner = {n}, .indices = offsets});
    passes.add_line(calls_, points, points);
    calls_.add(kit_.mix_origin, origin, points, {.gain = -each});
    // The spectrum of the roots has one magnitude throughout, so that part of its rounding error can be taken out.
    const auto gain = [&](Count at) {
      const Number bin(spectrum[at]);
      const double excess = (bin.real() * bin.real() + bin.imag() * bin.imag()) / static_cast<double>(task.n) - 1;
      return at == 0 ? Number(1) : (bin - bin * (excess / 2)) / static_cast<double>(n);
    };
    calls_.add(kit_.multiply, points, points, gains(n, gain));
    passes.add_line(calls_, points, points);
    calls_.add(kit_.scatter, points, task.target, {.inner = {n}, .indices = offsets});
    calls_.add(kit_.scale, origin, task.target, {.inner = {2}});
  }

  // The way back is a forward transform between two conjugations.
  void add_bluestein(const LineTask& task, const Passes& passes, Count length) {
    const Count n = task.n;
    const Roots root(2 * n);
    std::vector<Number> chirp(n);
    for (Count at = 0, square = 0; at < n; square += 2 * at++ + 1) {
      square -= square >= 2 * n ? 2 * n : 0;
      chirp[at] = going(task.direction, root(square));
    }
    const std::vector<Element> spectrum = spectrum_of(passes, length, [&](std::vector<Element>& points) {
      for (Count at = 0; at < n; ++at) points[at] = points[at == 0 ? 0 : length - at] = std::conj(chirp[at]);
    });
    const Place points = resources_.work(length * kElement);
    calls_.add(kit_.multiply, task.source, points, gains(n, [&](Count at) { return chirp[at]; }));
    calls_.add(kit_.clear, points, points.plus(n * kElement), {.inner = {(length - n) * kElement}});
    passes.add_line(calls_, points, points);
    const auto gain = [&](Count at) { return Number(spectrum[at]) / static_cast<double>(length); };
    calls_.add(kit_.multiply, points, points, gains(length, gain, Conjugating::Product));
    passes.add_line(calls_, points, points);
    calls_.add(kit_.multiply, points, task.target,
               gains(
                   n, [&](Count at) { return chirp[at] * task.scale; }, Conjugating::Element));
  }

  void add_even_real(const LineTask& task) {
    const Count half = task.n / 2;
    const bool forward = task.direction == Direction::Forward;
    const Roots root(task.n);
    const auto gain = [&](Count at) {
      const Number w = root(at + 1);
      return Number(1 + w.imag(), forward ? -w.real() : w.real()) * (forward ? task.scale / 2 : task.scale);
    };
    const bool is_lean = task.n >= kShortestLeanLine;
    const jit::PassFunction untangle = is_lean ? kit_.untangle_leanly : kit_.untangle;
    jit::Arguments untangling = is_lean ? plain_gains(half / 2, gain) : gains(half / 2, gain);
    untangling.source_point = half * kElement;
    untangling.gain = forward ? task.scale : 2 * task.scale;
    const jit::Arguments ends{.source_point = half * kElement, .gain = task.scale};
    if (forward) {
      add_complex({half, task.direction, task.source, task.target});
      calls_.add(untangle, task.target, task.target, untangling);
      calls_.add(kit_.to_end_bins, task.target, task.target, ends);
      return draft_.note("untangle");
    }
    const Place packed = is_lean ? task.target : resources_.work(half * kElement);
    draft_.note("tangle");
    calls_.add(kit_.from_end_bins, task.source, packed, ends);
    calls_.add(untangle, task.source, packed, untangling);
    add_complex({half, task.direction, packed, task.target});
    draft_.mid_fits_output = draft_.mid_fits_output && !is_lean;
  }

  // As a complex transform, which wastes half of the work.
  void add_odd_real(const LineTask& task) {
    const bool forward = task.direction == Direction::Forward;
    const Place points = resources_.work(task.n * kElement);
    calls_.add(forward ? kit_.widen : kit_.mirror, task.source, points, {.inner = {task.n}});
    add_complex({task.n, task.direction, points, points, forward ? 1 : task.scale});
    if (!forward) return calls_.add(kit_.real_parts, points, task.target, {.inner = {task.n}});
    calls_.add(kit_.scale, points, task.target, {.inner = {task.n + 1}, .gain = task.scale});
    calls_.add(kit_.clear, points, task.target.plus(sizeof(Scalar)), {.inner = {sizeof(Scalar)}});
  }

  Draft& draft_;
  const jit::Kit& kit_;
  Calls& calls_;
  Resources& resources_;
};

bool is_single(const Draft& draft) { return draft.kits.front()->scalar_bytes == sizeof(float); }

}  // namespace

void add_complex_line(Draft& draft, const LineTask& task) {
  is_single(draft) ? Lines<float>(draft).add_complex(task) : Lines<double>(draft).add_complex(task);
}

void add_real_line(Draft& draft, const LineTask& task) {
  is_single(draft) ? Lines<float>(draft).add_real(task) : Lines<double>(draft).add_real(task);
}

}  // namespace spfft::preassembled
