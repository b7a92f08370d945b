// A short-time transform and a call of it, through the public interface.
#pragma once

#include <functional>
#include <memory>
#include <string>

#include "tests/support/guarded.hpp"
#include "tests/support/inputs.hpp"

namespace testing {

using StftPointer = std::unique_ptr<spfft_stft, void (*)(spfft_stft*)>;

struct StftCase {
  spfft_stft_descriptor fields{};  // without its size, and its pointers to what follows
  std::vector<double> window{};    // these three hold only numbers that a float does
  std::vector<double> weights{};
  std::vector<double> bands{};
  std::string isa{};
  std::string path{};

  std::size_t in_count = 0;
  std::ptrdiff_t more = 0;  // than the usual count of the output
  Input input = Input::Noise;
  Position position{};
  unsigned seed = 0;

  void describe(const std::function<void(const spfft_stft_descriptor&)>& use) const;
  // Null on failure.
  [[nodiscard]] StftPointer create() const;

  [[nodiscard]] bool has(unsigned flag) const { return (fields.flags & flag) != 0; }
  [[nodiscard]] std::size_t hop() const { return fields.hop != 0 ? fields.hop : fields.length; }
  [[nodiscard]] std::size_t n() const { return fields.n != 0 ? fields.n : fields.length; }
  [[nodiscard]] std::size_t lead() const { return fields.centering == SPFFT_UNCENTERED ? 0 : fields.length / 2; }
  [[nodiscard]] std::size_t bins() const {
    return fields.bin_count != 0 ? fields.bin_count : has(SPFFT_REAL) ? n() / 2 + 1 : n();
  }
  [[nodiscard]] double gain() const { return fields.gain != 0 ? fields.gain : 1; }
  [[nodiscard]] double weight_at(std::size_t at) const { return window.empty() ? 1 : window[at]; }
  [[nodiscard]] double rounded(double value) const { return has(SPFFT_DOUBLE) ? value : static_cast<float>(value); }
  [[nodiscard]] double epsilon() const { return has(SPFFT_DOUBLE) ? 0x1p-52 : 0x1p-23; }
  // The type of a bin's parts, and that of a sample's.
  [[nodiscard]] spfft_sample own_type() const { return has(SPFFT_DOUBLE) ? SPFFT_SAMPLE_DOUBLE : SPFFT_SAMPLE_FLOAT; }
  [[nodiscard]] spfft_sample sample_type() const {
    return fields.sample != SPFFT_SAMPLE_DEFAULT ? fields.sample : own_type();
  }
};

std::size_t bytes_of(spfft_sample type);
double load_as(spfft_sample type, const unsigned char* from);
// Rounds and clips.
void store_as(spfft_sample type, double value, unsigned char* to);
double stored_as(spfft_sample type, double value);

// Runs a call into the library in some surroundings.
using Surround = std::function<spfft_status(const std::function<spfft_status()>&)>;

// Empty if the whole signal gives the reference's result, and pieces, other strides and threads give the same.
std::string fault_in(
    const StftCase& given, const Surround& surround = [](const auto& call) { return call(); });

}  // namespace testing
