#include "src/interfaces/python/chirp_rows.hpp"

#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <optional>

#include "src/interfaces/python/chirp.hpp"
#include "src/interfaces/python/faults.hpp"
#include "src/interfaces/python/layout.hpp"

namespace spfft::python {
namespace {

// The first prime that no pass of the library takes.
constexpr Count kSmallestAwkwardPrime = 67;
// A prime that is 1 more than a product of smaller ones than this takes Rader's algorithm, which is faster.
constexpr Count kSmallestAwkwardForRader = 17;

Count without_factors_below(Count n, Count limit) {
  for (Count factor = 2; factor < limit && n > 1; ++factor) {
    while (n % factor == 0) n /= factor;
  }
  return n;
}

bool is_awkward(Count n) {
  const Count rest = without_factors_below(n, kSmallestAwkwardPrime);
  return rest > 1 && (rest != n || without_factors_below(n - 1, kSmallestAwkwardForRader) > 1);
}

bool is_real(const Layout& layout) { return layout.type() == NPY_FLOAT || layout.type() == NPY_DOUBLE; }

// Real input goes forward, to half or all of its bins. Real output comes back from half of them.
template <class Real>
class ChirpRows {
 public:
  ChirpRows(Layout::Given in, Layout::Given out, bool is_forward, double scale)
      : in_(std::move(in)), out_(std::move(out)), n_(is_real(out_) ? out_.shape().back() : in_.shape().back()) {
    const bool is_halved = (is_real(in_) || is_real(out_)) && n_ % 2 == 0;
    const Count points = is_halved ? n_ / 2 : n_;
    const auto count = [&](const Layout& other) { return is_real(other) && !is_halved ? n_ / 2 + 1 : points; };
    const jit::Roots root(2 * points);
    for (Count at = 0; is_halved && at <= points / 2; ++at) turns_.emplace_back(root(at));
    bytes_ = bytes_added_by([&] {
      chirp_.emplace(ChirpSizes{points, count(out_), count(in_)}, is_forward ? Sign::Forward : Sign::Backward, scale,
                     root);
    });
    bytes_ += chirp_->own_bytes() + turns_.size() * sizeof(Complex);
  }

  [[nodiscard]] std::size_t bytes() const { return bytes_; }

  [[nodiscard]] nb::object run(nb::handle in, nb::handle /*out*/) const {
    const char* const input = in_.input(in);
    nb::object result = out_.output(nb::none());
    char* const output = Array(result).data();
    const std::size_t in_row = static_cast<std::size_t>(in_.shape().back() * in_.strides().back());
    const std::size_t out_row = static_cast<std::size_t>(out_.shape().back() * out_.strides().back());
    forget_faults();
    check(without_gil_if_long(in_.bytes() + out_.bytes(), [&] {
      spfft_status status = SPFFT_OK;
      for (std::size_t row = 0; row < in_.bytes() / in_row && status == SPFFT_OK; ++row)
        status = run_row(input + row * in_row, output + row * out_row);
      return status;
    }));
    raise_any_fault();
    return result;
  }

 private:
  using Complex = std::complex<Real>;

  spfft_status run_row(const void* in, void* out) const {
    const auto* const points = static_cast<const Complex*>(in);
    auto* const bins = static_cast<Complex*>(out);
    if (is_real(out_)) return n_ % 2 == 0 ? to_even_reals(points, bins) : to_odd_reals(points, static_cast<Real*>(out));
    if (!is_real(in_)) return chirp_->transform(reading(points), writing(bins, n_));
    const spfft_status status =
        n_ % 2 == 0 ? from_even_reals(points, bins) : from_odd_reals(static_cast<const Real*>(in), bins);
    for (Count at = n_ / 2 + 1; at < out_.shape().back(); ++at) bins[at] = std::conj(bins[n_ - at]);
    return status;
  }

  static auto reading(const Complex* in) {
    return [in](Count at, Complex chirp) { return times(chirp, in[at]); };
  }

  static auto writing(Complex* out, Count count) {
    return [=](auto bin) {
      for (Count at = 0; at < count; ++at) out[at] = bin(at);
    };
  }

  spfft_status from_odd_reals(const Real* in, Complex* out) const {
    const spfft_status status =
        chirp_->transform([in](Count at, Complex chirp) { return chirp * in[at]; }, writing(out, n_ / 2 + 1));
    out[0].imag(0);
    return status;
  }

  // Every bin but the first stands for two.
  spfft_status to_odd_reals(const Complex* in, Real* out) const {
    return chirp_->transform(
        [in](Count at, Complex chirp) { return at == 0 ? Complex(in[0].real() / 2) : times(chirp, in[at]); },
        [out, n = n_](auto bin) {
          for (Count at = 0; at < n; ++at) out[at] = 2 * bin(at).real();
        });
  }

  // Pairs of reals are transformed as complex numbers. Then the even and odd samples' spectra are taken apart.
  spfft_status from_even_reals(const Complex* pairs, Complex* out) const {
    return chirp_->transform(reading(pairs), [out, half = n_ / 2, turns = turns_.data()](auto bin) {
      for (Count at = 1; at <= half / 2; ++at) {
        const Complex low = bin(at) / Real{2};
        const Complex high = std::conj(bin(half - at)) / Real{2};
        const Complex odd = times(turns[at], low - high);
        out[at] = low + high + Complex(odd.imag(), -odd.real());
        out[half - at] = std::conj(low + high) - Complex(odd.imag(), odd.real());
      }
      out[0] = bin(0).real() + bin(0).imag();
      out[half] = bin(0).real() - bin(0).imag();
    });
  }

  spfft_status to_even_reals(const Complex* in, Complex* pairs) const {
    const Count half = n_ / 2;
    for (Count at = 1; at <= half / 2; ++at) {
      const Complex high = std::conj(in[half - at]);
      const Complex odd = times(std::conj(turns_[static_cast<std::size_t>(at)]), in[at] - high);
      pairs[at] = in[at] + high + Complex(-odd.imag(), odd.real());
      pairs[half - at] = std::conj(in[at] + high) + Complex(odd.imag(), odd.real());
    }
    pairs[0] = {in[0].real() + in[half].real(), in[0].real() - in[half].real()};
    return chirp_->transform(reading(pairs), writing(pairs, half));
  }

  Layout in_;
  Layout out_;
  Count n_;
  std::vector<Complex> turns_;
  std::optional<Chirp<Real>> chirp_;
  std::size_t bytes_ = 0;
};

template <class Real>
void bind_precision(nb::module_& module, const char* name) {
  nb::class_<ChirpRows<Real>>(module, name)
      .def(nb::init<Layout::Given, Layout::Given, bool, double>())
      .def("__call__", &ChirpRows<Real>::run, nb::arg("x"), nb::arg("out").none())
      .def_prop_ro("bytes", &ChirpRows<Real>::bytes);
}

}  // namespace

void bind_chirp_rows(nb::module_& module) {
  module.def("is_awkward", is_awkward);
  bind_precision<float>(module, "FloatChirpRows");
  bind_precision<double>(module, "DoubleChirpRows");
}

}  // namespace spfft::python
