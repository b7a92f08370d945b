// The first and last steps of Bluestein's algorithm, around a multiplier of the library's. With c[j] = w^(j^2 / 2),
//
//   X[k] = c[k] * sum over j of (x[j] c[j]) conj(c[k - j]).
//
// The library's own plan for such a length runs a little faster, but has its own copy of every table. Here all lengths
// that pad to the same size share the multiplier's, so a length that comes only once costs half as much.
#pragma once

#include <cstring>
#include <memory>

#include "jit/exact/roots.hpp"
#include "src/interfaces/python/interruptible.hpp"
#include "src/interfaces/python/library.hpp"
#include "src/interfaces/python/mirror.hpp"

namespace spfft::python {

using jit::Count;

// The operator of std::complex looks for infinities, which keeps a loop from being vectorised.
template <class Real>
std::complex<Real> times(std::complex<Real> a, std::complex<Real> b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

// Uninitialised, and on a cache line.
template <class Item>
class Buffer {
 public:
  explicit Buffer(Count count)
      : bytes_(static_cast<std::size_t>(count) * sizeof(Item) + kLine), memory_(new std::byte[bytes_]) {}

  [[nodiscard]] Item* data() const {
    return reinterpret_cast<Item*>(memory_.get() + kLine - reinterpret_cast<std::uintptr_t>(memory_.get()) % kLine);
  }
  [[nodiscard]] std::size_t bytes() const { return bytes_; }

 private:
  static constexpr std::size_t kLine = 64;
  std::size_t bytes_;
  std::unique_ptr<std::byte[]> memory_;  // NOLINT(modernize-avoid-c-arrays)
};

// So many of the n points are given, and so many of the n bins are wanted.
struct ChirpSizes {
  Count n;
  Count inputs;
  Count outputs;
};

template <class Real>
class Chirp {
 public:
  using Complex = std::complex<Real>;

  // `root` has the order 2 n.
  Chirp(ChirpSizes sizes, Sign sign, double scale, const jit::Roots& root)
      : sizes_(sizes), length_(padded(sizes.inputs + sizes.outputs - 1)), chirp_(sizes.n), spectrum_(length_) {
    const spfft_multiplier_dimension axis{.n = static_cast<std::size_t>(length_)};
    const spfft_multiplier_descriptor descriptor{
        .size = sizeof descriptor, .flags = SPFFT_QUICK | (kIsDouble ? SPFFT_DOUBLE : 0), .rank = 1, .axes = &axis};
    const bool is_made = interruptibly([&] {
      multiplier_.reset(spfft_multiplier_create(&descriptor));
      if (multiplier_) forward_.reset(spfft_create(axis.n, SPFFT_DOUBLE | SPFFT_QUICK));
      return forward_ != nullptr;
    });
    if (!is_made) raise_failure_to_create();
    write_tables(sign, scale, root);
  }

  // `point(j, c)` is x[j] times c. `finish` gets a function from k to X[k]. It needs no GIL.
  template <class Point, class Finish>
  [[nodiscard]] spfft_status transform(Point point, Finish finish) const {
    const Buffer<Complex> buffer(length_);
    Complex* const work = buffer.data();
    const Complex* const chirp = chirp_.data();
    const Count inputs = sizes_.inputs;
    for (Count at = 0; at < inputs; ++at) work[at] = point(at, chirp[at]);
    std::fill(work + inputs, work + length_, Complex{});
    const spfft_status status = spfft_multiplier_run(multiplier_.get(), work, spectrum_.data(), work);
    finish([=](Count at) { return times(chirp[at], work[at]); });
    return status;
  }

  [[nodiscard]] std::size_t own_bytes() const {
    return chirp_.bytes() + spectrum_.bytes() + spfft_multiplier_bytes(multiplier_.get()) +
           spfft_workspace_size(forward_.get());
  }

 private:
  static constexpr bool kIsDouble = std::is_same_v<Real, double>;

  // Three sizes in an octave, so that they come again.
  static Count padded(Count shortest) {
    Count unit = 16;
    while (6 * unit < shortest) unit *= 2;
    return std::max<Count>(4, (shortest + unit - 1) / unit) * unit;
  }

  // The spectrum is computed in double, whatever the precision.
  void write_tables(Sign sign, double scale, const jit::Roots& root) {
    const auto [n, inputs, outputs] = sizes_;
    const Buffer<jit::Number> wide(kIsDouble ? 0 : length_);
    jit::Number* const kernel = kIsDouble ? reinterpret_cast<jit::Number*>(spectrum_.data()) : wide.data();
    Complex* const chirp = chirp_.data();
    std::fill(kernel + outputs, kernel + length_ - inputs + 1, 0);
    const auto put = [&](Count at, jit::Number value) {
      chirp[at] = Complex(value);
      if (at < sizes_.outputs) kernel[at] = std::conj(value) * scale;
      if (at > 0 && at < sizes_.inputs) kernel[length_ - at] = std::conj(value) * scale;
    };
    jit::for_each_chirp_exponent(n, [&, n = n](Count at, Count square) {
      const jit::Number value = sign == Sign::Forward ? root(square) : std::conj(root(square));
      put(at, value);
      if (at > 0) put(n - at, n % 2 == 0 ? value : -value);
    });
    check(spfft_execute(forward_.get(), kernel, kernel));
    if (!kIsDouble)
      std::transform(kernel, kernel + length_, spectrum_.data(), [](jit::Number bin) { return Complex(bin); });
  }

  ChirpSizes sizes_;
  Count length_;
  Buffer<Complex> chirp_;
  Buffer<Complex> spectrum_;
  std::unique_ptr<spfft_multiplier, void (*)(spfft_multiplier*)> multiplier_{nullptr, spfft_multiplier_destroy};
  std::unique_ptr<spfft_plan, void (*)(spfft_plan*)> forward_{nullptr, spfft_destroy};  // kept for the next length
};

}  // namespace spfft::python
