#include "src/interfaces/python/finite.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>

#include "src/interfaces/python/gil.hpp"

namespace spfft::python {
namespace {

// Only an exponent of all ones carries into the sign when 1 is added. Integers raise no floating-point flag.
struct Exponents {
  std::uint64_t mask;
  std::uint64_t ones;
  std::uint64_t signs;
};

constexpr Exponents kTwoFloats{0x7f8000007f800000, 0x0080000000800000, 0x8000000080000000};
constexpr Exponents kDouble{0x7ff0000000000000, 0x0010000000000000, 0x8000000000000000};

bool are_finite(const char* data, std::size_t bytes, Exponents exponents) {
  constexpr std::size_t kWords = 8;  // a fixed count, which compilers turn into vectors
  std::array<std::uint64_t, kWords> carries{};
  const auto add = [&](const char* block) {
    for (std::size_t at = 0; at < kWords; ++at) {
      std::uint64_t word = 0;
      std::memcpy(&word, block + at * sizeof word, sizeof word);
      carries[at] |= (word & exponents.mask) + exponents.ones;
    }
  };
  for (; bytes >= sizeof carries; bytes -= sizeof carries, data += sizeof carries) add(data);
  std::array<char, sizeof carries> rest{};
  std::copy_n(data, bytes, rest.data());
  add(rest.data());
  return std::none_of(carries.begin(), carries.end(),
                      [&](std::uint64_t word) { return (word & exponents.signs) != 0; });
}

bool is_finite(nb::handle given) {
  const Array array(given);
  if (PyTypeNum_ISINTEGER(array.type()) || PyTypeNum_ISBOOL(array.type())) return true;
  const bool is_single = array.type() == NPY_FLOAT || array.type() == NPY_CFLOAT;
  const bool is_double = array.type() == NPY_DOUBLE || array.type() == NPY_CDOUBLE;
  if (!(is_single || is_double) || !array.is_native() || !PyArray_ISONESEGMENT(array.get()))
    return nb::cast<bool>(nb::bool_(nb::module_::import_("numpy").attr("isfinite")(given).attr("all")()));
  const auto bytes = static_cast<std::size_t>(PyArray_NBYTES(array.get()));
  return without_gil_if_long(bytes / 16,
                             [&] { return are_finite(array.data(), bytes, is_single ? kTwoFloats : kDouble); });
}

}  // namespace

void bind_finite(nb::module_& module) { module.def("is_finite", is_finite); }

}  // namespace spfft::python
