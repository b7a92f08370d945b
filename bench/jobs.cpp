#include <array>
#include <cmath>

#include "bench/job.hpp"

namespace bench {
namespace {

Job cosine(const Sizes& sizes, spfft_kind kind) { return of_kind(dense(sizes, 0), kind); }

std::vector<Job> lines(const Sizes& sizes, std::initializer_list<unsigned> variants) {
  std::vector<Job> jobs;
  for (const unsigned flags : variants) {
    for (const std::size_t n : sizes) jobs.push_back(dense({n}, flags));
  }
  return jobs;
}

std::vector<Job> operator+(std::vector<Job> jobs, const std::vector<Job>& more) {
  jobs.insert(jobs.end(), more.begin(), more.end());
  return jobs;
}

template <class Field, class Value>
std::vector<Job> with(std::vector<Job> jobs, Field spfft::Descriptor::*field, Value value) {
  for (Job& job : jobs) job.shape.*field = value;
  return jobs;
}

Sizes powers_of_two(int first, int last, int step) {
  Sizes sizes;
  for (int power = first; power <= last; power += step) sizes.push_back(std::size_t{1} << power);
  return sizes;
}

std::vector<Job> shapes() {
  std::vector<Job> jobs;
  for (const Rows rows : {Rows::Contiguous, Rows::Interleaved}) {
    jobs = jobs + std::vector{batch(dense({16}, 0), 4096, rows), batch(dense({64}, 0), 1024, rows),
                              batch(dense({512}, SPFFT_REAL), 256, rows)};
  }
  for (const unsigned flags : {0U, SPFFT_REAL})
    jobs = jobs + std::vector{dense({256, 256}, flags), dense({1024, 1024}, flags), dense({1080, 1920}, flags)};
  return jobs + std::vector{dense({64, 64, 64}, 0), dense({128, 128, 128}, 0)};
}

std::vector<Job> transposing() {
  std::vector<Job> jobs;
  for (const End end : {End::Output, End::Input}) {
    for (const auto& [n, rows, flags] :
         {std::array{1024U, 64U, 0U}, {256, 256, 0}, {4096, 32, 0}, {1000, 100, 0}, {512, 64, SPFFT_DOUBLE}})
      jobs.push_back(transposed(batch(dense({n}, flags), rows, Rows::Contiguous), end));
  }
  return jobs;
}

constexpr unsigned kRealBack = SPFFT_REAL | SPFFT_BACKWARD;

std::vector<Job> placed(std::vector<Job> jobs, const Setting& setting) {
  for (Job& job : jobs) {
    job.setting = setting;
    if (setting.offset != 0) job.name += " +" + std::to_string(setting.offset);
    if (setting.spacing == Spacing::WholePages) job.name += " paged";
  }
  return jobs;
}

std::vector<Job> unaligned() {
  const std::vector<Job> planes{dense({64, 64}, 0), dense({256, 256}, SPFFT_BACKWARD), dense({256, 256}, SPFFT_REAL),
                                dense({120, 160}, kRealBack)};
  std::vector<Job> jobs =
      placed(lines(powers_of_two(6, 16, 1), {0}) + lines({128, 1000, 8192}, {SPFFT_BACKWARD}) +
                 lines({256, 1024, 16384}, {SPFFT_DOUBLE}) + lines({64, 1024, 4096, 48000, 65536}, {SPFFT_REAL}) +
                 lines({256, 1000, 2048, 16384}, {kRealBack}) + planes + lines({256, 4096, 65536}, {SPFFT_IN_PLACE}) +
                 lines({1024}, {SPFFT_REAL | SPFFT_IN_PLACE}),
             {16});
  const std::vector<Job> few = lines({1024, 16384}, {0}) + lines({512}, {SPFFT_REAL});
  return jobs + placed(few, {8}) + placed(few, {32}) + placed(few, {48}) + placed(few, {16, Spacing::WholePages});
}

std::vector<Job> cold() {
  return placed(lines({256, 512, 1000, 1024, 4096, 16384}, {0}) + lines({2048}, {SPFFT_BACKWARD, SPFFT_DOUBLE}) +
                    lines({256, 1024, 4096, 16384}, {SPFFT_REAL}) + lines({512, 8192}, {kRealBack}),
                {.temperature = Temperature::Cold});
}

std::vector<Job> real_and_shapes() {
  std::vector<Job> jobs = lines(powers_of_two(8, 12, 1), {SPFFT_REAL, kRealBack});
  for (const std::size_t n : {400, 512}) jobs.push_back(batch(dense({n}, SPFFT_REAL), 1000, Rows::Contiguous));
  for (const std::size_t n : {32, 64, 100, 128, 200})
    jobs = jobs + std::vector{dense({n, n, n}, 0), dense({n, n, n}, SPFFT_REAL)};
  return jobs + std::vector{dense({48, 48, 48}, kRealBack), dense({128, 128, 128}, kRealBack)};
}

std::vector<Job> portable_jobs() {
  return lines({256, 1000, 4096}, {SPFFT_SPLIT, SPFFT_SPLIT | SPFFT_DOUBLE}) +
         std::vector{batch(dense({64}, 0), 256, Rows::Interleaved),
                     batch(dense({1000}, SPFFT_DOUBLE), 8, Rows::Interleaved),
                     batch(dense({512}, SPFFT_REAL), 32, Rows::Interleaved),
                     batch(dense({4096}, 0), 2, Rows::Interleaved),
                     cosine({1024}, SPFFT_DCT2),
                     cosine({1000}, SPFFT_DCT3),
                     cosine({1024}, SPFFT_DCT4),
                     batch(cosine({8, 8}, SPFFT_DCT2), 1024, Rows::Contiguous)} +
         with(lines({1024, 3000, 16384}, {0}), &spfft::Descriptor::job, SPFFT_CONVOLVE);
}

// Each job is followed by one with about ten times the points.
std::vector<Job> tenfold() {
  return std::vector{batch(dense({64}, 0), 1024, Rows::Interleaved),
                     batch(dense({64}, 0), 10240, Rows::Interleaved),
                     batch(dense({512}, SPFFT_REAL), 256, Rows::Contiguous),
                     batch(dense({512}, SPFFT_REAL), 2560, Rows::Contiguous),
                     dense({1024, 1024}, 0),
                     dense({3240, 3240}, 0),
                     dense({1080, 1920}, SPFFT_REAL),
                     dense({3456, 6000}, SPFFT_REAL),
                     dense({128, 128, 128}, 0),
                     dense({270, 280, 280}, 0),
                     cosine({1000}, SPFFT_DCT2),
                     cosine({10000}, SPFFT_DCT2)} +
         with(lines({65536, 655360}, {0}), &spfft::Descriptor::job, SPFFT_CONVOLVE);
}

}  // namespace

std::size_t Job::points() const {
  std::size_t points = shape.batch.empty() ? 1 : shape.batch[0].n;
  for (const spfft_dimension& axis : shape.axes) points *= axis.n;
  return points;
}

std::size_t Job::array_scalars() const {
  const std::size_t last = shape.axes.back().n;
  return !shape.kinds.empty() ? points() : 2 * (has(SPFFT_REAL) ? points() / last * (last / 2 + 1) : points());
}

double Job::operations() const {
  const auto all = static_cast<double>(points());
  const double each = shape.batch.empty() ? all : all / static_cast<double>(shape.batch[0].n);
  return (has(SPFFT_REAL) || !shape.kinds.empty() ? 2.5 : 5) * (shape.job == SPFFT_TRANSFORM ? 1 : 2) * all *
         std::log2(each);
}

std::vector<Job> first_use_jobs() {
  std::vector<Job> jobs =
      lines({16, 64, 256, 1024, 4096, 16384, 65536, 1 << 18, 60, 1000, 44100, 97, 1009, 10007}, {0}) +
      lines({512, 3000}, {SPFFT_DOUBLE}) + lines({1024, 48000}, {SPFFT_REAL}) +
      lines({375, 4096}, {SPFFT_REAL | SPFFT_DOUBLE}) + lines({2048}, {kRealBack}) +
      std::vector{dense({64, 64}, 0), dense({480, 640}, SPFFT_REAL), dense({7300000}, SPFFT_REAL | SPFFT_DOUBLE)};
  for (Job& job : jobs) job.shape.flags |= SPFFT_QUICK;
  return jobs;
}

std::vector<Group> groups() {
  using spfft::Descriptor;
  const std::string any_size = "geometric mean 1.25x, none below 0.9x";
  return {{"powers", "geometric mean 2x, none below 1.3x; on AVX2, 1.4x and 1.1x", Rivals::Best,
           lines(powers_of_two(2, 22, 1), {0, SPFFT_DOUBLE})},
          {"everyday", "geometric mean 1.25x, none below 1.1x", Rivals::Best,
           lines(powers_of_two(8, 18, 1), {0}) + lines(powers_of_two(8, 16, 1), {SPFFT_DOUBLE})},
          {"real-lines", "geometric mean 1.4x, none below 1.15x", Rivals::Best,
           lines(powers_of_two(8, 17, 1), {SPFFT_REAL, kRealBack})},
          {"unaligned", "geometric mean 1.7x, none below 1.15x; on AVX2, 1.4x and 1.05x", Rivals::Best, unaligned()},
          {"cold", "geometric mean 1.35x, none below 1.05x; on AVX2, 1.15x and 1.0x", Rivals::Best, cold()},
          {"real-and-shapes", "geometric mean 1.9x, none below 1.25x; on AVX2, 1.62x and 1.06x", Rivals::Best,
           real_and_shapes()},
          {"quick-plans", "geometric mean 1.5x, none below 1.0x", Rivals::FftwAndMkl, first_use_jobs()},
          {"variants", "within 10% of our own forward time, or ahead of the peers", Rivals::Best,
           lines(powers_of_two(4, 20, 2), {SPFFT_IN_PLACE, SPFFT_BACKWARD, SPFFT_SPLIT})},
          {"avx2", "geometric mean 1.3x", Rivals::DebianFftw,
           with(lines(powers_of_two(2, 22, 1), {0, SPFFT_DOUBLE}), &Descriptor::isa, "avx2")},
          {"portable", "geometric mean 1.2x FFTW under FFTW_NO_SIMD, none below 0.7x", Rivals::ScalarFftw,
           with(lines({64, 256, 1024, 4096, 16384, 65536, 100, 360, 1000, 2187, 44100}, {0, SPFFT_REAL}) +
                    lines({64, 128, 2048, 65536, 480, 10000}, {SPFFT_DOUBLE, SPFFT_DOUBLE | SPFFT_REAL}) +
                    lines({512, 48000}, {kRealBack, kRealBack | SPFFT_DOUBLE}),
                &Descriptor::isa, "portable")},
          {"portable-jobs", "1.5x FFTW under FFTW_NO_SIMD", Rivals::ScalarFftw,
           with(portable_jobs(), &Descriptor::isa, "portable")},
          {"smooth", any_size, Rivals::Best,
           lines({12, 60, 96, 480, 625, 1000, 1536, 3000, 10000, 44100, 1000000}, {0}) +
               lines({60, 1000, 44100}, {SPFFT_DOUBLE})},
          {"primes", any_size, Rivals::Best,
           lines({17, 97, 257, 1009, 2018, 10007, 65537}, {0}) + lines({97, 1009, 10007}, {SPFFT_DOUBLE})},
          {"real", any_size, Rivals::Best,
           lines({64, 256, 1024, 4096, 65536, 1 << 20, 480, 1000, 1001, 48000}, {SPFFT_REAL}) +
               lines({1024, 1000, 65536}, {SPFFT_REAL | SPFFT_DOUBLE})},
          {"neighbours", "sizes like those of the three groups above, to do as well", Rivals::Best,
           lines({15, 100, 243, 360, 1001, 2187, 5040, 30000, 31, 127, 769, 2049, 4999}, {0}) +
               lines({128, 600, 2048, 3375, 44100}, {SPFFT_REAL})},
          {"large-primes", "geometric mean 3.5x, none below 2x; 0.85 of each on AVX2", Rivals::Best,
           lines({1168, 4288, 24832, 74752, 1097728}, {0}) + lines({7300, 40400, 508000}, {SPFFT_REAL | SPFFT_DOUBLE}) +
               lines({5329}, {SPFFT_DOUBLE})},
          {"large-prime-neighbours", "sizes like those of the group above, to do as well", Rivals::Best,
           lines({83 * 12, 107 * 60, 79 * 89, 1009 * 64, 257 * 1000, 3 * 1009}, {0}) +
               lines({365 * 24, 131 * 45, 151 * 2048}, {SPFFT_REAL}) + lines({71 * 96, 263 * 100}, {SPFFT_DOUBLE})},
          {"shapes", "geometric mean 1.5x, none below 1.0x", Rivals::TunedFftw, shapes()},
          {"transposed", "no slower than our dense plan and our transpose", Rivals::TwoPlans, transposing()},
          {"threads", "1.6x our own one thread, and ahead of FFTW's two", Rivals::TunedFftw,
           with({dense({1 << 22}, 0), dense({2048, 2048}, 0), batch(dense({1024}, 0), 4096, Rows::Contiguous)},
                &Descriptor::threads, 2U)},
          {"convolution", "1.7x", Rivals::TunedFftw,
           with(lines({1024, 4096, 65536}, {0}), &Descriptor::job, SPFFT_CONVOLVE)},
          {"cosine",
           "1.5x",
           Rivals::TunedFftw,
           {cosine({1024}, SPFFT_DCT2), cosine({1000}, SPFFT_DCT2), cosine({1024}, SPFFT_DCT4),
            cosine({1000}, SPFFT_DCT4), batch(cosine({8, 8}, SPFFT_DCT2), 1024, Rows::Contiguous)}},
          {"tenfold", "the same GFLOPS at ten times the size, caches aside, and no more workspace in arrays",
           Rivals::None, tenfold()}};
}

}  // namespace bench
