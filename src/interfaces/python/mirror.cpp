#include "src/interfaces/python/mirror.hpp"

#include <algorithm>
#include <complex>

namespace spfft::python {
namespace {

enum class Half : std::uint8_t { Given, Missing };

// Calls `visit` with each bin of that half, and its opposite.
template <class Bin, class Visit>
void for_each_bin(const Mirror& mirror, const Layout& array, Half half, std::size_t axis, char* own, char* opposite,
                  Visit visit) {
  const npy_intp n = array.shape()[axis];
  const npy_intp stride = array.strides()[axis];
  const bool is_transformed = std::count(mirror.axes.begin(), mirror.axes.end(), axis) > 0;
  const bool is_halved = mirror.axes.back() == static_cast<npy_intp>(axis);
  const bool is_innermost = axis + 1 == array.shape().size();
  const auto run = [&](npy_intp first, npy_intp end, npy_intp first_opposite) {
    const npy_intp step = is_transformed ? -stride : stride;
    char* to = own + first * stride;
    char* from = opposite + first_opposite * stride;
    for (npy_intp at = first; is_innermost && at < end; ++at, to += stride, from += step)
      visit(*reinterpret_cast<Bin*>(to), *reinterpret_cast<const Bin*>(from));
    for (npy_intp at = first; !is_innermost && at < end; ++at, to += stride, from += step)
      for_each_bin<Bin>(mirror, array, half, axis + 1, to, from, visit);
  };
  if (!is_transformed) return run(0, n, 0);
  if (is_halved && half == Half::Missing) return run(n / 2 + 1, n, (n - 1) / 2);
  run(0, 1, 0);
  run(1, is_halved ? n / 2 + 1 : n, n - 1);
}

template <class Bin>
void complete(const Mirror& mirror, const Layout& array, char* data) {
  const auto walk = [&](Half half, auto visit) { for_each_bin<Bin>(mirror, array, half, 0, data, data, visit); };
  if (mirror.sign == Sign::Backward)
    walk(Half::Given, [](Bin& bin, const Bin& /*opposite*/) { bin.imag(-bin.imag()); });
  walk(Half::Missing, [](Bin& bin, const Bin& opposite) { bin = std::conj(opposite); });
}

}  // namespace

void complete_spectrum(const Mirror& mirror, const Layout& layout, char* spectrum) {
  (layout.type() == NPY_CFLOAT ? complete<std::complex<float>> : complete<std::complex<double>>)(mirror, layout,
                                                                                                 spectrum);
}

}  // namespace spfft::python
