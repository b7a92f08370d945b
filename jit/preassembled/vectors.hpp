// The compiler's vectors, and their shuffles.
//
// Each file that makes a kit has its own compiler flags. All here has internal linkage, so that the linker never gives
// one file's code to another. For the same reason a kit uses C's arrays: std::array's members have external linkage.
#pragma once

#include <bit>
#include <cstring>
#include <type_traits>
#include <utility>

#include "jit/os/toolchain.hpp"
#include "jit/preassembled/kit.hpp"
#include "jit/preassembled/plain_vector.hpp"

#define SPFFT_UNROLLED _Pragma("GCC unroll 16")

// Short of registers, GCC would load a value again for each of its uses.
#if defined(__x86_64__) && defined(SPFFT_VECTOR_TYPES)
#define SPFFT_KEEP_IN_REGISTER(vector) __asm__("" : "+v"(vector))
#else
#define SPFFT_KEEP_IN_REGISTER(vector)
#endif

namespace spfft::jit {
namespace {  // NOLINT(cert-dcl59-cpp,google-build-namespaces)

// A target with masks specialises this, to load and store the lanes whose bits are set.
template <class Scalar, int kBytes>
struct Masked {};

// A target specialises this if it can load a chunk of 16 bytes into place with no shuffle, and compilers do not.
template <int kBytes>
struct Inserting {};

// NOLINTBEGIN(modernize-avoid-c-arrays)
template <class Real, int kBytes>
struct Vectors {
  using Scalar = Real;
#ifdef SPFFT_VECTOR_TYPES
  typedef Scalar Vector __attribute__((vector_size(kBytes)));  // NOLINT(modernize-use-using): GCC ignores it there
#else
  using Vector = PlainVector<Scalar, kBytes / sizeof(Scalar)>;
#endif
  using Bits = std::conditional_t<sizeof(Scalar) == 4, std::uint32_t, std::uint64_t>;
  using Narrowest = Vectors<Scalar, 16>;
  using Half = Vectors<Scalar, kBytes / 2>;
  static constexpr int kSize = kBytes;
  static constexpr int kLanes = kBytes / sizeof(Scalar);
  static constexpr bool kHasMasks = requires { Masked<Scalar, kBytes>::load(nullptr, 0); };
  static constexpr int kChunk = 16 / sizeof(Scalar);  // shuffles within 128 bits are the cheap ones

  template <int kMoved = kBytes>
  static Vector load(const std::byte* address) {
    Vector vector{};
    if constexpr (kMoved == kBytes) {
      std::memcpy(&vector, address, kMoved);
      SPFFT_KEEP_IN_REGISTER(vector);
    } else {
      std::conditional_t<kMoved == sizeof(float), float, double> leading = 0;
      std::memcpy(&leading, address, kMoved);
      const typename Vectors<decltype(leading), kBytes>::Vector padded{leading};
      std::memcpy(&vector, &padded, kBytes);
    }
    return vector;
  }

  // For a value that is used once, and may stay in memory.
  static Vector operand(const std::byte* address) {
    Vector vector;
    std::memcpy(&vector, address, kBytes);
    return vector;
  }

  template <int kMoved = kBytes>
  static void store(std::byte* address, Vector vector) {
    std::memcpy(address, &vector, kMoved);
  }

  static Scalar scalar_at(const std::byte* address) {
    Scalar scalar = 0;
    std::memcpy(&scalar, address, sizeof scalar);
    return scalar;
  }

  template <class ValueOf>
  static Vector of(ValueOf value_of) {
    return [&]<int... kLane>(std::integer_sequence<int, kLane...>) { return Vector{value_of(kLane)...}; }
    (std::make_integer_sequence<int, kLanes>{});
  }
  static Vector all(Scalar value) {
    return of([&](int /*lane*/) { return value; });
  }

  // Lane i comes from lane source_of(i) of a and b joined, which may be wider or narrower than these vectors.
  template <class Operand, class SourceOf>
  static Vector shuffle(Operand a, Operand b, SourceOf /*source_of*/) {
    return [&]<int... kLane>(std::integer_sequence<int, kLane...>)->Vector {
#ifdef SPFFT_VECTOR_TYPES
      return __builtin_shufflevector(a, b, SourceOf{}(kLane)...);
#else
      return {(SourceOf{}(kLane) < kLanes ? a : b)[SourceOf{}(kLane) % kLanes]...};
#endif
    }
    (std::make_integer_sequence<int, kLanes>{});
  }

  static Vector joined(auto low, auto high) {
    return shuffle(low, high, [](int lane) { return lane; });
  }
  template <int kWhich>
  static auto half(Vector a) {
    return Half::shuffle(a, a, [](int lane) { return lane + kWhich * kLanes / 2; });
  }
  static Vector swapped(Vector a) {
    return shuffle(a, a, [](int lane) { return lane ^ 1; });
  }
  static Vector reversed(Vector a) {
    return shuffle(a, a, [](int lane) { return kLanes - 1 - lane; });
  }
  static Vector alternating(Scalar even, Scalar odd) {
    return of([&](int lane) { return lane % 2 == 0 ? even : odd; });
  }

  // These touch the memory of so many leading lanes, at least one, and no more. The other lanes load as zeros.
  static Vector load_leading(const std::byte* address, int count) {
    if constexpr (kHasMasks) return Masked<Scalar, kBytes>::load(address, (1U << count) - 1);
    if (count == kLanes) return load(address);
    if constexpr (kBytes > 16) {
      if (count <= kLanes / 2) return joined(Half::load_leading(address, count), typename Half::Vector{});
      return joined(Half::load(address), Half::load_leading(address + kBytes / 2, count - kLanes / 2));
    } else {
      if (kLanes == 2 || count == 1) return load<sizeof(Scalar)>(address);
      if (count == 2) return load<8>(address);
      return of([&](int lane) { return lane < 3 ? scalar_at(address + lane * sizeof(Scalar)) : 0; });
    }
  }
  static void store_leading(std::byte* address, Vector vector, int count) {
    if constexpr (kHasMasks) return Masked<Scalar, kBytes>::store(address, vector, (1U << count) - 1);
    if (count == kLanes) return store(address, vector);
    if constexpr (kBytes > 16) {
      if (count <= kLanes / 2) return Half::store_leading(address, half<0>(vector), count);
      Half::store(address, half<0>(vector));
      Half::store_leading(address + kBytes / 2, half<1>(vector), count - kLanes / 2);
    } else {
      count == 1 ? store<sizeof(Scalar)>(address, vector) : store<8>(address, vector);
      if (kLanes == 4 && count == 3) store<sizeof(Scalar)>(address + 8, swapped(reversed(vector)));
    }
  }

  // The lanes whose bits are set, if the kit has masks, and otherwise all.
  static Vector load_masked(const std::byte* address, unsigned lanes) {
    if constexpr (kHasMasks) return Masked<Scalar, kBytes>::load(address, lanes);
    return load(address);
  }
  static void store_masked(std::byte* address, Vector vector, unsigned lanes) {
    if constexpr (kHasMasks) return Masked<Scalar, kBytes>::store(address, vector, lanes);
    store(address, vector);
  }

  // `change` gets the bits of one lane, or a vector of them.
  template <class Change>
  static Vector with_bits(Vector vector, Change change) {
#ifdef SPFFT_VECTOR_TYPES
    typedef Bits Integers __attribute__((vector_size(kBytes)));  // NOLINT(modernize-use-using)
    return __builtin_bit_cast(Vector, change(__builtin_bit_cast(Integers, vector)));
#else
    return of([&](int lane) { return std::bit_cast<Scalar>(change(std::bit_cast<Bits>(vector[lane]))); });
#endif
  }

  // Of as many numbers of another type as there are lanes.
  template <class Stored>
  static Vector converted(const std::byte* address) {
#ifdef SPFFT_VECTOR_TYPES
    typedef Stored Narrow __attribute__((vector_size(kLanes * sizeof(Stored))));  // NOLINT(modernize-use-using)
    Narrow stored;
    std::memcpy(&stored, address, sizeof stored);
    if constexpr (sizeof(Stored) >= 4) return __builtin_convertvector(stored, Vector);
    if constexpr (sizeof stored == 4 && kBytes == 16 && kLanes == 4) return from_four_bytes<Stored>(address);
    // GCC finds the widening load only if the lanes are spelled out.
    using Words = typename Vectors<std::int32_t, 4 * kLanes>::Vector;
    return [&]<int... kLane>(std::integer_sequence<int, kLane...>) {
      return __builtin_convertvector((Words{static_cast<std::int32_t>(stored[kLane])...}), Vector);
    }
    (std::make_integer_sequence<int, kLanes>{});
#else
    Stored stored[kLanes];
    std::memcpy(stored, address, sizeof stored);
    return of([&](int lane) { return static_cast<Scalar>(stored[lane]); });
#endif
  }

#ifdef SPFFT_VECTOR_TYPES
  // NEON and SSE2 have no such widening load, so each byte fills its lane and is shifted down.
  template <class Byte>
  static Vector from_four_bytes(const std::byte* address) {
    using Bytes = Vectors<Byte, 16>;
    const auto doubled = [](auto bytes) { return Bytes::template zip<0>(bytes, bytes); };
    const auto filled = doubled(doubled(__builtin_bit_cast(typename Bytes::Vector, load<4>(address))));
    using Words = typename Vectors<std::int32_t, 16>::Vector;
    const Words words = __builtin_bit_cast(Words, filled) >> 24;
    return __builtin_convertvector(std::is_signed_v<Byte> ? words : words & 0xFF, Vector);
  }
#endif

  // A NaN in `b` stays.
  static Vector max(Vector a, Vector b) {
#ifdef SPFFT_VECTOR_TYPES
    return a > b ? a : b;
#else
    return of([&](int lane) { return a[lane] > b[lane] ? a[lane] : b[lane]; });
#endif
  }

  // Each chunk of 16 bytes at its own address.
  template <class AddressOf>
  static Vector load_chunks(AddressOf address_of, int first = 0) {
    if constexpr (kBytes == 16) {
      return operand(address_of(first));
    } else if constexpr (requires { Inserting<kBytes>::load(address_of); }) {
      return __builtin_bit_cast(Vector, Inserting<kBytes>::load(address_of));
    } else {
      return joined(Half::load_chunks(address_of, first), Half::load_chunks(address_of, first + kBytes / 32));
    }
  }
  template <class AddressOf>
  static void store_chunks(AddressOf address_of, Vector vector, int first = 0) {
    if constexpr (kBytes == 16) {
      store(address_of(first), vector);
    } else {
      Half::store_chunks(address_of, half<0>(vector), first);
      Half::store_chunks(address_of, half<1>(vector), first + kBytes / 32);
    }
  }

  template <int kHalf>
  static Vector zip_each_chunk(Vector a, Vector b) {
    return shuffle(a, b, [](int lane) {
      return lane / kChunk * kChunk + kHalf * kChunk / 2 + lane % kChunk / 2 + lane % 2 * kLanes;
    });
  }
  template <int kParity>
  static Vector unzip_chunks(Vector a, Vector b) {
    return shuffle(a, b, [](int lane) { return (lane / kChunk * 2 + kParity) * kChunk + lane % kChunk; });
  }

  // Vectors of 32 bytes have no one shuffle for these, and compilers find a longer way than these two.
  template <int kHalf>
  static Vector zip(Vector a, Vector b) {
    if constexpr (kBytes == 32) return unzip_chunks<kHalf>(zip_each_chunk<0>(a, b), zip_each_chunk<1>(a, b));
    return shuffle(a, b, [](int lane) { return kHalf * kLanes / 2 + lane / 2 + lane % 2 * kLanes; });
  }
  template <int kParity>
  static Vector unzip(Vector a, Vector b) {
    if constexpr (kBytes != 32) return shuffle(a, b, [](int lane) { return 2 * lane + kParity; });
    return shuffle(unzip_chunks<0>(a, b), unzip_chunks<1>(a, b), [](int lane) {
      return lane / kChunk * kChunk + 2 * lane % kChunk + kParity + 2 * lane / kChunk % 2 * kLanes;
    });
  }

  // Of two rows, whose chunks each hold two pairs of lanes.
  static void transpose_pairs(Vector& a, Vector& b) {
    const Vector firsts = shuffle(a, b, [](int lane) { return lane % 4 < 2 ? lane : kLanes + lane - 2; });
    b = shuffle(a, b, [](int lane) { return lane % 4 < 2 ? lane + 2 : kLanes + lane; });
    a = firsts;
  }

  // Of kChunk rows.
  static void transpose_each_chunk(Vector* rows) {
    SPFFT_UNROLLED for (int round = 1; round < kChunk; round *= 2) {
      Vector next[kChunk];
      SPFFT_UNROLLED for (int at = 0; at < kChunk; at += 2) {
        next[at] = zip_each_chunk<0>(rows[at / 2], rows[(at + kChunk) / 2]);
        next[at + 1] = zip_each_chunk<1>(rows[at / 2], rows[(at + kChunk) / 2]);
      }
      SPFFT_UNROLLED for (int at = 0; at < kChunk; ++at) rows[at] = next[at];
    }
  }

  // Of kLanes rows.
  static void transpose(Vector* rows) {
    SPFFT_UNROLLED for (int first = 0; first < kLanes; first += kChunk) transpose_each_chunk(rows + first);
    SPFFT_UNROLLED for (int round = kChunk; round < kLanes; round *= 2) {
      Vector next[kLanes];
      SPFFT_UNROLLED for (int at = 0; at < kLanes / 2; ++at) {
        const int even = at + at / kChunk * kChunk;
        next[at] = unzip_chunks<0>(rows[even], rows[even + kChunk]);
        next[at + kLanes / 2] = unzip_chunks<1>(rows[even], rows[even + kChunk]);
      }
      SPFFT_UNROLLED for (int at = 0; at < kLanes; ++at) rows[at] = next[at];
    }
  }
};
// NOLINTEND(modernize-avoid-c-arrays)

}  // namespace
}  // namespace spfft::jit
