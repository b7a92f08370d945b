// What the other headers share: errors, and the types of sample. Part of <spfft.hpp>.
#ifndef SPFFT_JIT_COMMON_HPP
#define SPFFT_JIT_COMMON_HPP

#include <spfft.h>

#include <complex>
#include <cstdio>
#include <cstdlib>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>

// One program may hold code of both kinds.
#if defined(__cpp_exceptions) || defined(_CPPUNWIND)
#define SPFFT_JIT_NAMESPACE jit_v1
#else
#define SPFFT_JIT_NAMESPACE jit_v1_without_exceptions
#endif

namespace spfft {
inline namespace SPFFT_JIT_NAMESPACE {

/// What every failure throws. Its `what()` names the cause.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

[[noreturn]] inline void fail_with(const std::string& cause) {
#if defined(__cpp_exceptions) || defined(_CPPUNWIND)
  throw Error(cause);
#else
  std::fprintf(stderr, "spfft: %s\n", cause.c_str());
  std::abort();
#endif
}

/// Which transforms a RealPlan or a ComplexPlan prepares: `Both`, `Forward` or `Backward`. Each direction takes its own
/// planning time and memory.
enum class Directions { Both, Forward, Backward };

// Sample is float, double or a std::complex of either.
template <class Sample>
using RealOf = decltype(std::real(std::declval<Sample>()));

template <class Sample>
constexpr unsigned flags_of() {
  static_assert(std::is_same_v<RealOf<Sample>, float> || std::is_same_v<RealOf<Sample>, double>,
                "spfft computes in float or double");
  return (std::is_floating_point_v<Sample> ? SPFFT_REAL : 0U) |
         (std::is_same_v<RealOf<Sample>, double> ? SPFFT_DOUBLE : 0U);
}

}  // namespace SPFFT_JIT_NAMESPACE
}  // namespace spfft

#endif
