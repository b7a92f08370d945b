// What differs by compiler, by C library, or by the format of its objects.
#pragma once

#include <cstdint>

#if defined(__x86_64__) || (defined(_M_X64) && !defined(_M_ARM64EC))
#define SPFFT_X86_64
#endif

// Vectors with operators and shuffles. MSVC has none, and the tests can pretend not to.
#if (defined(__GNUC__) || defined(__clang__)) && !defined(SPFFT_PLAIN_VECTORS)
#define SPFFT_VECTOR_TYPES
#endif

#ifdef _MSC_VER
#include <intrin.h>
#define SPFFT_RETURN_ADDRESS() _ReturnAddress()
#else
#define SPFFT_RETURN_ADDRESS() __builtin_return_address(0)
#endif

// Asks for the cache line at an address, which may lie outside every array.
#ifdef _MSC_VER
#define SPFFT_PREFETCH(address) static_cast<void>(address)
#else
// GCC drops a call of a function that only prefetches, unless it holds something volatile.
#define SPFFT_PREFETCH(address)        \
  do {                                 \
    __builtin_prefetch(address, 0, 2); \
    __asm__ volatile("");              \
  } while (false)
#endif

#ifdef _WIN32
#define SPFFT_EXPORTED __declspec(dllexport)
#else
#define SPFFT_EXPORTED [[gnu::visibility("default")]]
#endif

// gdb 15 takes only a global symbol. It is weak, since another JIT in a static program may define it too.
#ifdef __ELF__
#define SPFFT_FOR_DEBUGGER [[gnu::used, gnu::weak, gnu::visibility("default")]]
#else
#define SPFFT_FOR_DEBUGGER [[gnu::used]]
#endif

#if __has_include(<sys/single_threaded.h>)
#include <sys/single_threaded.h>
#define SPFFT_LIBC_COUNTS_THREADS
#endif

namespace spfft::os {

#ifdef SPFFT_LIBC_COUNTS_THREADS
inline bool is_surely_single_threaded() { return __libc_single_threaded != 0; }
#else
inline bool is_surely_single_threaded() { return false; }
#endif

#ifdef SPFFT_VECTOR_TYPES
constexpr bool kHasVectorTypes = true;
#else
constexpr bool kHasVectorTypes = false;
#endif

// Of x86-64. On AArch64 the generated code keeps every system's.
enum class Convention : std::uint8_t { SystemV, Windows };

#ifdef _WIN32
constexpr Convention kConvention = Convention::Windows;
#else
constexpr Convention kConvention = Convention::SystemV;
#endif

}  // namespace spfft::os
