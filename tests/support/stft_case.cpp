#include "tests/support/stft_case.hpp"

#include <algorithm>
#include <limits>

namespace testing {
namespace {

template <class Visit>
auto with_type(spfft_sample type, Visit visit) {
  switch (type) {
    case SPFFT_SAMPLE_INT8: return visit(std::int8_t{});
    case SPFFT_SAMPLE_UINT8: return visit(std::uint8_t{});
    case SPFFT_SAMPLE_INT16: return visit(std::int16_t{});
    case SPFFT_SAMPLE_INT32: return visit(std::int32_t{});
    case SPFFT_SAMPLE_FLOAT: return visit(float{});
    default: return visit(double{});
  }
}

}  // namespace

std::size_t bytes_of(spfft_sample type) {
  return with_type(type, [](auto stored) { return sizeof stored; });
}

double load_as(spfft_sample type, const unsigned char* from) {
  return with_type(type, [&](auto stored) {
    std::memcpy(&stored, from, sizeof stored);
    return static_cast<double>(stored);
  });
}

void store_as(spfft_sample type, double value, unsigned char* to) {
  with_type(type, [&]<class Stored>(Stored stored) {
    using Limits = std::numeric_limits<Stored>;
    stored = static_cast<Stored>(
        Limits::is_integer ? std::clamp<double>(std::nearbyint(value), Limits::min(), Limits::max()) : value);
    std::memcpy(to, &stored, sizeof stored);
  });
}

double stored_as(spfft_sample type, double value) {
  std::array<unsigned char, sizeof value> bytes{};
  store_as(type, value, bytes.data());
  return load_as(type, bytes.data());
}

void StftCase::describe(const std::function<void(const spfft_stft_descriptor&)>& use) const {
  std::vector<std::vector<float>> singles;
  const auto pointer_to = [&](const std::vector<double>& reals) -> const void* {
    if (reals.empty()) return nullptr;
    if (has(SPFFT_DOUBLE)) return reals.data();
    return singles.emplace_back(reals.begin(), reals.end()).data();
  };
  spfft_stft_descriptor descriptor = fields;
  descriptor.size = sizeof descriptor;
  descriptor.window = pointer_to(window);
  descriptor.weights = pointer_to(weights);
  descriptor.bands = pointer_to(bands);
  descriptor.band_count = bands.size() / bins();
  descriptor.isa = isa.c_str();
  descriptor.path = path.c_str();
  use(descriptor);
}

StftPointer StftCase::create() const {
  StftPointer stft(nullptr, spfft_stft_destroy);
  describe([&](const spfft_stft_descriptor& descriptor) { stft.reset(spfft_stft_create(&descriptor)); });
  return stft;
}

}  // namespace testing
