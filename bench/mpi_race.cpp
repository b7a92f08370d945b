// Races the MPI drop-in against the FFTW that this is linked to, by turns in the same ranks. See docs/benchmarks.md.
#include <dlfcn.h>
#include <fftw3-mpi.h>
#include <spdlog/fmt/fmt.h>

#include <cmath>
#include <fstream>
#include <functional>
#include <random>

#include "src/interfaces/tool/stopwatch.hpp"

namespace {

using Count = std::ptrdiff_t;
using Sizes = std::vector<Count>;

enum class Side : std::uint8_t { Ours, Theirs };
enum class Kind : std::uint8_t { Complex, ToSpectrum, FromSpectrum };

struct Job {
  Sizes sizes;
  Kind kind = Kind::Complex;
  bool is_in_place = true;
  unsigned flags = 0;

  [[nodiscard]] std::string name() const {
    std::string text;
    for (const Count n : sizes) text += (text.empty() ? "" : "x") + std::to_string(n);
    return text + std::array{"", " real", " real back"}[static_cast<int>(kind)] + (is_in_place ? " in place" : "") +
           (flags != 0 ? " transposed" : "");
  }
};

void* ours() {
  static void* const library = dlopen(SPFFT_MPI_MODULE, RTLD_NOW | RTLD_LOCAL);
  if (library == nullptr) throw std::runtime_error(dlerror());
  return library;
}

#define OF(side, name) ((side) == Side::Theirs ? &(name) : reinterpret_cast<decltype(&(name))>(dlsym(ours(), #name)))

double largest(double value) {
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
  return value;
}

double status_bytes(const std::string& field) {
  std::ifstream status("/proc/self/status");
  std::string word;
  while (status >> word && word != field) continue;
  double kibibytes = NAN;
  status >> kibibytes;
  return 1024 * kibibytes;
}

template <class... Values>
void print(fmt::format_string<Values...> format, Values&&... values) {
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  if (rank == 0) fmt::print(format, std::forward<Values>(values)...);
  std::fflush(stdout);
}

class Race {
 public:
  explicit Race(const Job& job) : job_(job), rank_(static_cast<int>(job.sizes.size())) {
    Sizes stored = job.sizes;
    if (job.kind != Kind::Complex) stored.back() = stored.back() / 2 + 1;
    std::array<Count, 4> slabs{};
    for (const Side side : {Side::Ours, Side::Theirs}) {
      reals_ = std::max(
          reals_,
          2 * (rank_ == 1 ? OF(side, fftw_mpi_local_size_1d)(stored[0], MPI_COMM_WORLD, FFTW_FORWARD, 0, &slabs[0],
                                                             &slabs[1], &slabs[2], &slabs[3])
                          : OF(side, fftw_mpi_local_size_transposed)(rank_, stored.data(), MPI_COMM_WORLD, &slabs[0],
                                                                     &slabs[1], &slabs[2], &slabs[3])));
    }
    for (auto& array : arrays_) std::fill_n((array = {fftw_alloc_real(reals_), fftw_free}).get(), reals_, 0.0);
  }

  // The ratio.
  double run() {
    std::ofstream("/proc/self/clear_refs") << 5;  // which forgets the peak
    const double before = status_bytes("VmRSS:");
    fftw_plan own = plan(Side::Ours);
    seconds_of(Side::Ours, own);
    const double arrays = largest((status_bytes("VmHWM:") - before) / (8.0 * static_cast<double>(reals_)));
    fftw_plan theirs = plan(Side::Theirs);
    if (const double difference = largest(std::abs(checksum(Side::Ours, own) / checksum(Side::Theirs, theirs) - 1));
        !(difference < 1e-9))
      throw std::runtime_error("the results differ on " + job_.name());

    for (const auto& array : arrays_) std::fill_n(array.get(), reals_, 0.0);  // which stay finite
    std::vector<double> times;
    std::vector<double> ratios;
    for (int turn = 0; turn < 15; ++turn) {
      times.push_back(seconds_of(Side::Ours, own));
      ratios.push_back(seconds_of(Side::Theirs, theirs) / times.back());
    }
    OF(Side::Ours, fftw_destroy_plan)(own);
    fftw_destroy_plan(theirs);
    const double ratio = spfft::tool::median(ratios);
    print("{:<44} {:8.2f} {:6.2f} {:7.2f}\n", job_.name(), 1e3 * spfft::tool::median(times), ratio, arrays);
    return ratio;
  }

 private:
  [[nodiscard]] double* out() const { return arrays_[job_.is_in_place ? 0 : 1].get(); }

  [[nodiscard]] fftw_plan plan(Side side) const {
    double* const in = arrays_[0].get();
    const auto pairs = [](double* reals) { return reinterpret_cast<fftw_complex*>(reals); };
    const Count* const n = job_.sizes.data();
    const unsigned flags = FFTW_MEASURE | job_.flags;
    if (job_.kind == Kind::ToSpectrum)
      return OF(side, fftw_mpi_plan_dft_r2c)(rank_, n, in, pairs(out()), MPI_COMM_WORLD, flags);
    if (job_.kind == Kind::FromSpectrum)
      return OF(side, fftw_mpi_plan_dft_c2r)(rank_, n, pairs(in), out(), MPI_COMM_WORLD, flags);
    return OF(side, fftw_mpi_plan_dft)(rank_, n, pairs(in), pairs(out()), MPI_COMM_WORLD, FFTW_FORWARD, flags);
  }

  // Of the output's first reals, which both sides put in the same place.
  double checksum(Side side, fftw_plan plan) const {
    std::mt19937 random(1);
    std::generate_n(arrays_[0].get(), reals_, [&] { return std::uniform_real_distribution<>(-1, 1)(random); });
    // Libraries differ on the bins that symmetry would fix.
    const Count row = job_.sizes.back() + 2;
    for (Count at = 0; job_.kind == Kind::FromSpectrum && at + row <= reals_; at += row) {
      for (const Count bin : {at, at + row - 2}) std::fill_n(arrays_[0].get() + bin, 2, 0.0);
    }
    OF(side, fftw_execute)(plan);
    double sum = 0;
    for (int at = 0; at < 32; ++at) sum += (at + 1) * std::abs(out()[at]);
    return sum;
  }

  static double seconds_of(Side side, fftw_plan plan) {
    auto* const execute = OF(side, fftw_execute);
    execute(plan);
    MPI_Barrier(MPI_COMM_WORLD);
    return largest(spfft::tool::nanoseconds_of([&] { execute(plan); }) / 1e9);
  }

  const Job& job_;
  int rank_;
  Count reals_ = 0;
  std::array<std::shared_ptr<double>, 2> arrays_;
};

void run_group(const char* title, const std::vector<Job>& jobs) {
  print("\n{}\n{:<44} {:>8} {:>6} {:>7}\n", title, "", "our ms", "ratio", "arrays");
  double logarithms = 0;
  double lowest = INFINITY;
  for (const Job& job : jobs) {
    const double ratio = Race(job).run();
    logarithms += std::log(ratio);
    lowest = std::min(lowest, ratio);
  }
  print("geometric mean {:.2f}x, lowest {:.2f}x\n", std::exp(logarithms / static_cast<double>(jobs.size())), lowest);
}

}  // namespace

int main(int count, char** arguments) try {
  MPI_Init(&count, &arguments);
  fftw_mpi_init();
  std::vector<Job> cubes;
  for (const Count n : {128, 256}) {
    for (const Kind kind : {Kind::Complex, Kind::ToSpectrum})
      cubes.insert(cubes.end(), {{{n, n, n}, kind}, {{n, n, n}, kind, false}});
  }
  run_group("Cubes: target geometric mean 1.5x, none below 1.1x, and a peak of at most one more array", cubes);
  run_group("Their neighbours", {{{64, 64, 64}},
                                 {{100, 100, 100}},
                                 {{192, 192, 192}, Kind::ToSpectrum},
                                 {{128, 128, 128}, Kind::FromSpectrum},
                                 {{128, 128, 128}, Kind::Complex, true, FFTW_MPI_TRANSPOSED_OUT},
                                 {{256, 256, 256}, Kind::ToSpectrum, false, FFTW_MPI_TRANSPOSED_OUT},
                                 {{256, 256, 256}, Kind::FromSpectrum, true, FFTW_MPI_TRANSPOSED_IN},
                                 {{2048, 2048}},
                                 {{2048, 2048}, Kind::Complex, true, FFTW_MPI_TRANSPOSED_OUT},
                                 {{1 << 22}}});
  MPI_Finalize();
} catch (const std::exception& error) {
  std::fprintf(stderr, "spfft_mpi_race: %s\n", error.what());
  MPI_Abort(MPI_COMM_WORLD, 1);
}
