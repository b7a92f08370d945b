// A streaming filter, held sample by sample to direct sums of what <spfft.h> promises.
#pragma once

#include <spfft.h>

#include <complex>
#include <map>
#include <memory>
#include <optional>
#include <random>
#include <string>
#include <vector>

namespace testing {

// Only the taps that are not zero, which keeps the direct sums of a long response quick.
struct SparseResponse {
  std::size_t input = 0;
  std::size_t output = 0;
  std::map<std::size_t, std::complex<double>> taps{};
  std::size_t stride = 1;
  bool is_real = false;
};
using SparseMatrix = std::vector<SparseResponse>;

enum class Arrangement { Interleaved, Planar, InterleavedInPlace, PlanarInPlace };

struct FilterShape {
  unsigned flags = SPFFT_REAL | SPFFT_ESTIMATE;
  std::size_t inputs = 1;
  std::size_t outputs = 1;
  std::size_t max_taps = 1;
  std::size_t block = 0;
  std::string isa{};
};

// Every call throws a std::runtime_error that says what is wrong.
class CheckedFilter {
 public:
  // It starts with a drawn matrix, whose responses are at most `first_taps` long.
  CheckedFilter(FilterShape shape, std::size_t first_taps, std::uint64_t seed);

  [[nodiscard]] spfft_filter* get() const { return filter_.get(); }
  [[nodiscard]] std::size_t fade_delay() const { return fade_delay_; }

  // On noise.
  void run(std::size_t count, Arrangement arrangement = Arrangement::Planar);
  void hand_over(std::size_t most_taps, std::size_t fade);
  void catch_up();
  void reset();
  // Goes on with a copy, once the original has run on something else and been destroyed.
  void go_on_with_copy();
  // The history and the taps that the filter reports.
  void check_state();

 private:
  struct Change {
    std::size_t matrix;
    std::size_t fade;
    std::size_t wait = 0;
  };

  SparseMatrix draw_matrix(std::size_t most_taps);
  double draw_number();
  [[nodiscard]] std::map<std::size_t, double> weights() const;
  void start_fade(const Change& change);
  void step();
  [[nodiscard]] std::complex<double> direct_sum(std::size_t output) const;
  [[nodiscard]] double tolerance() const;

  FilterShape shape_;
  std::mt19937_64 random_;
  std::vector<SparseMatrix> matrices_;
  std::unique_ptr<spfft_filter, void (*)(spfft_filter*)> filter_{nullptr, spfft_filter_destroy};
  std::size_t fade_delay_ = 0;
  std::vector<std::vector<std::complex<double>>> past_;  // of each input

  std::map<std::size_t, double> from_;  // the weight of each matrix when the fade began
  Change fading_{0, 0};
  std::size_t faded_ = 0;
  std::optional<Change> waiting_;
  std::optional<Change> posted_;
};

}  // namespace testing
