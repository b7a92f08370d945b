#include "src/jobs/stft/sample_writer.hpp"

#include <cstring>
#include <limits>

namespace spfft::stft {
namespace {

template <class Stored>
Stored stored_as(double value, double offset) {
  if constexpr (std::is_integral_v<Stored>) {
    constexpr double kWhole = 0x1.8p52;  // beside it, a double has no fraction
    const double clipped = std::clamp<double>(std::isnan(value) ? offset : value + offset,
                                              std::numeric_limits<Stored>::min(), std::numeric_limits<Stored>::max());
    return static_cast<Stored>((clipped + kWhole) - kWhole);
  } else {
    return static_cast<Stored>(value + offset);
  }
}

template <class Stored, class Values>
void write_each(Values value_at, SampleFormat format, SampleArray to) {
  for (Count sample = 0; sample < to.count; ++sample) {
    for (int part = 0; part < format.parts; ++part) {
      const auto stored = stored_as<Stored>(value_at(sample * format.parts + part), format.offset);
      std::memcpy(to.data + sample * to.stride + part * Offset{sizeof stored}, &stored, sizeof stored);
    }
  }
}

template <class Values>
void write_values(Values value_at, const SampleFormat& format, const SampleArray& to) {
  switch (format.type) {
    case SampleType::Int8: return write_each<std::int8_t>(value_at, format, to);
    case SampleType::Uint8: return write_each<std::uint8_t>(value_at, format, to);
    case SampleType::Int16: return write_each<std::int16_t>(value_at, format, to);
    case SampleType::Int32: return write_each<std::int32_t>(value_at, format, to);
    case SampleType::Float: return write_each<float>(value_at, format, to);
    case SampleType::Double: return write_each<double>(value_at, format, to);
  }
}

template <class Real>
auto values_in(const std::byte* from) {
  return [reals = reinterpret_cast<const Real*>(from)](Count at) { return reals[at]; };
}

}  // namespace

void write_samples(const std::byte* from, Precision precision, const SampleFormat& format, const SampleArray& to) {
  if (format == format.in(precision) && to.stride == format.bytes()) {
    std::memcpy(to.data, from, static_cast<std::size_t>(to.count * to.stride));
  } else if (precision == Precision::Single) {
    write_values(values_in<float>(from), format, to);
  } else {
    write_values(values_in<double>(from), format, to);
  }
}

void write_silence(const SampleFormat& format, const SampleArray& to) {
  write_values([](Count /*at*/) { return 0.0; }, format, to);
}

}  // namespace spfft::stft
