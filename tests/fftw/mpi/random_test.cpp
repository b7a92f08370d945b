// Seeded problems of every kind, against the reference. Compiled once for each precision.
#include <random>

#include "tests/fftw/mpi/arrays.hpp"

using namespace testing;

namespace {

constexpr unsigned kIn = FFTW_MPI_TRANSPOSED_IN;
constexpr unsigned kOut = FFTW_MPI_TRANSPOSED_OUT;

class Draw {
 public:
  explicit Draw(unsigned number) : seed(number), random_(number * 100 + rank_count()) {}

  Count between(Count least, Count most) { return least + static_cast<Count>(random_() % (most - least + 1)); }
  bool one_in(Count count) { return between(1, count) == 1; }
  unsigned maybe(unsigned flag) { return one_in(2) ? flag : 0; }

  // Now and then, enough for several rounds.
  Sizes sizes(Count rank) {
    const bool is_large = seed % 20 == 10;
    const Count most = !is_large ? 12 : std::array{0, 0, 256, 42, 17}[rank];
    Sizes result(rank);
    for (Count& n : result) n = between(is_large ? most / 2 : 1, most);
    result.push_back(is_large || one_in(2) ? 1 : between(2, 3));
    return result;
  }
  Count block(Count rows) {
    return one_in(3) ? between((rows + rank_count() - 1) / rank_count(), rows) : FFTW_MPI_DEFAULT_BLOCK;
  }
  unsigned effort() { return seed % 20 == 7 ? FFTW_MEASURE : FFTW_ESTIMATE; }

  const unsigned seed;

 private:
  std::mt19937 random_;
};

unsigned draws(unsigned usual) { return is_emulated() || is_sample() ? usual / 4 : usual; }

std::string text_of(const Sizes& sizes) {
  std::string text;
  for (const Count n : sizes) text += std::to_string(n) + ' ';
  return text;
}

struct Job {
  Array input;
  Element in_element;
  Array expected;
  Element out_element;
  Count reals;
  std::function<FFTW(plan)(const Memory& in, const Memory& out)> plan;
  std::function<void(FFTW(plan), const Memory& in, const Memory& out)> execute_on;
};

// On the planned arrays or on others, in place or not.
Array output_of(const Job& job, Draw& draw) {
  const std::array<Memory, 4> arrays{Memory(job.reals), Memory(job.reals), Memory(job.reals), Memory(job.reals)};
  const std::size_t apart = draw.one_in(2) ? 1 : 0;
  const std::size_t used = draw.one_in(2) ? 2 : 0;
  FFTW(plan) plan = job.plan(arrays[0], arrays[apart]);
  REQUIRE(plan != nullptr);
  const Memory& in = arrays[used];
  const Memory& out = arrays[used + apart];
  for (int run = 0; run < 2; ++run) {
    in.store(job.input, job.in_element);
    const std::string before = in.bytes();
    used == 0 ? FFTW(execute)(plan) : job.execute_on(plan, in, out);
    CHECK((apart == 0 || in.bytes() == before));
  }
  FFTW(destroy_plan)(plan);
  return out.load(job.expected, job.out_element);
}

void execute_complex(FFTW(plan) plan, const Memory& in, const Memory& out) {
  FFTW(mpi_execute_dft)(plan, in.pairs(), out.pairs());
}
void execute_reals(FFTW(plan) plan, const Memory& in, const Memory& out) {
  FFTW(mpi_execute_r2r)(plan, in.data(), out.data());
}

Array spectrum_of(Array array, int sign) {
  for (std::size_t axis = 0; axis + 1 < array.sizes.size(); ++axis)
    array = array.along(axis, array.sizes[axis], [&](const Signal& line) { return dft(line, sign); });
  return array;
}

// Where the input and the output lie, for stored sizes in the order that the planner is given.
struct Distribution {
  unsigned flags;
  Count in_block;
  Count out_block;
  Slab in{};
  Slab out{};
  Count elements = 0;

  Distribution(Sizes sizes, unsigned transposed, Draw& draw) : flags(transposed) {
    const bool is_turned = ((flags & kIn) != 0) != ((flags & kOut) != 0);
    if ((flags & kIn) != 0) std::swap(sizes[0], sizes[1]);
    in_block = draw.block(sizes[0]);
    out_block = draw.block(sizes[is_turned ? 1 : 0]);
    elements = FFTW(mpi_local_size_many_transposed)(static_cast<int>(sizes.size()) - 1, sizes.data(), sizes.back(),
                                                    in_block, is_turned ? out_block : 0, MPI_COMM_WORLD, &in.count,
                                                    &in.first, &out.count, &out.first);
    if (is_turned) return;
    elements =
        std::max(elements, FFTW(mpi_local_size_many)(static_cast<int>(sizes.size()) - 1, sizes.data(), sizes.back(),
                                                     out_block, MPI_COMM_WORLD, &out.count, &out.first));
  }
  [[nodiscard]] Array input(const Array& whole) const {
    return ((flags & kIn) != 0 ? whole.transposed() : whole).part(in);
  }
  [[nodiscard]] Array output(const Array& whole) const {
    return ((flags & kOut) != 0 ? whole.transposed() : whole).part(out);
  }
};

}  // namespace

TEST_CASE("complex arrays") {
  for (unsigned seed = 1; seed <= draws(40); ++seed) {
    Draw draw(seed);
    const int rank = static_cast<int>(draw.between(2, 4));
    const Sizes n = draw.sizes(rank);
    const int sign = draw.one_in(2) ? FFTW_FORWARD : FFTW_BACKWARD;
    const unsigned in_flag = draw.maybe(kIn);
    const Distribution where(n, in_flag | draw.maybe(kOut), draw);
    INFO(text_of(n), "flags ", where.flags, " blocks ", where.in_block, " ", where.out_block);
    const Array x = random_array(n, Element::TwoReals, seed);
    const Job job{where.input(x),
                  Element::TwoReals,
                  where.output(spectrum_of(x, sign)),
                  Element::TwoReals,
                  2 * where.elements,
                  [&](const Memory& in, const Memory& out) {
                    return FFTW(mpi_plan_many_dft)(rank, n.data(), n.back(), where.in_block, where.out_block,
                                                   in.pairs(), out.pairs(), MPI_COMM_WORLD, sign,
                                                   where.flags | draw.effort());
                  },
                  execute_complex};
    CHECK(error_of_all(output_of(job, draw), job.expected, x.values.size()) <= kLimit);
  }
}

TEST_CASE("real arrays, to a spectrum and back") {
  for (unsigned seed = 1; seed <= draws(40); ++seed) {
    Draw draw(seed);
    const int rank = static_cast<int>(draw.between(2, 4));
    const Sizes n = draw.sizes(rank);
    const Count bins = n[rank - 1] / 2 + 1;
    const Array x = random_array(n, Element::OneReal, seed);
    const Array spectrum = spectrum_of(x, -1).resized(rank - 1, bins);
    Array padded = x.resized(rank - 1, 2 * bins);
    const unsigned complex_side = draw.maybe(1);
    INFO(text_of(n), "transposed ", complex_side);

    const Distribution there(spectrum.sizes, complex_side * kOut, draw);
    const Job forward{there.input(padded),
                      Element::OneReal,
                      there.output(spectrum),
                      Element::TwoReals,
                      2 * there.elements,
                      [&](const Memory& in, const Memory& out) {
                        return FFTW(mpi_plan_many_dft_r2c)(rank, n.data(), n.back(), there.in_block, there.out_block,
                                                           in.data(), out.pairs(), MPI_COMM_WORLD,
                                                           there.flags | draw.effort());
                      },
                      [](FFTW(plan) plan, const Memory& in, const Memory& out) {
                        FFTW(mpi_execute_dft_r2c)(plan, in.data(), out.pairs());
                      }};
    CHECK(error_of_all(output_of(forward, draw), forward.expected, spectrum.values.size()) <= kLimit);

    const Distribution back(spectrum.sizes, complex_side * kIn, draw);
    for (Exact& value : padded.values)
      value = value.times(static_cast<double>(x.values.size()) / static_cast<double>(n.back()));
    const Job backward{back.input(spectrum),
                       Element::TwoReals,
                       back.output(padded),
                       Element::OneReal,
                       2 * back.elements,
                       [&](const Memory& in, const Memory& out) {
                         return FFTW(mpi_plan_many_dft_c2r)(rank, n.data(), n.back(), back.in_block, back.out_block,
                                                            in.pairs(), out.data(), MPI_COMM_WORLD,
                                                            back.flags | draw.effort());
                       },
                       [](FFTW(plan) plan, const Memory& in, const Memory& out) {
                         FFTW(mpi_execute_dft_c2r)(plan, in.pairs(), out.data());
                       }};
    const auto unpadded = [&](const Array& part) { return part.resized(rank - 1, n[rank - 1]); };
    CHECK(error_of_all(unpadded(output_of(backward, draw)), unpadded(backward.expected), x.values.size()) <= kLimit);
  }
}

TEST_CASE("arrays from reals to reals") {
  // In the order of FFTW's kinds.
  constexpr std::array kKinds{SPFFT_TO_HALF_COMPLEX,
                              SPFFT_FROM_HALF_COMPLEX,
                              SPFFT_HARTLEY,
                              SPFFT_DCT1,
                              SPFFT_DCT3,
                              SPFFT_DCT2,
                              SPFFT_DCT4,
                              SPFFT_DST1,
                              SPFFT_DST3,
                              SPFFT_DST2,
                              SPFFT_DST4};
  for (unsigned seed = 1; seed <= draws(30); ++seed) {
    Draw draw(seed);
    const int rank = static_cast<int>(draw.between(2, 3));
    const Sizes n = draw.sizes(rank);
    const Array x = random_array(n, Element::OneReal, seed);
    Array expected = x;
    std::vector<FFTW(r2r_kind)> kinds;
    for (int axis = 0; axis < rank; ++axis) {
      kinds.push_back(static_cast<FFTW(r2r_kind)>(draw.between(n[axis] == 1 ? FFTW_REDFT01 : 0, FFTW_RODFT11)));
      expected = expected.along(axis, n[axis],
                                [&](const Signal& line) { return real_to_real(line, kKinds[kinds[axis]], false); });
    }
    const unsigned in_flag = draw.maybe(kIn);
    const Distribution where(n, in_flag | draw.maybe(kOut), draw);
    INFO(text_of(n), "flags ", where.flags);
    const Job job{where.input(x),
                  Element::OneReal,
                  where.output(expected),
                  Element::OneReal,
                  where.elements,
                  [&](const Memory& in, const Memory& out) {
                    return FFTW(mpi_plan_many_r2r)(rank, n.data(), n.back(), where.in_block, where.out_block, in.data(),
                                                   out.data(), MPI_COMM_WORLD, kinds.data(),
                                                   where.flags | draw.effort());
                  },
                  execute_reals};
    CHECK(error_of_all(output_of(job, draw), job.expected, x.values.size()) <= kLimit);
  }
}

TEST_CASE("transposes") {
  for (unsigned seed = 1; seed <= draws(80); ++seed) {
    Draw draw(seed % 4 == 0 ? 10 * seed : seed);
    Sizes n = draw.sizes(draw.between(2, 3));
    if (n.size() == 4) n = {n[0] / draw.between(1, 6) + 1, n[1] / draw.between(1, 12) + 1, n[2] * 9};
    const Distribution where(n, kOut, draw);
    const unsigned in_flag = draw.maybe(kIn);
    const unsigned flags = in_flag | draw.maybe(kOut);
    INFO(text_of(n), "flags ", flags);
    const Array x = random_array(n, Element::OneReal, seed);
    const auto locally = [&](const Array& part, unsigned flag) {
      return (flags & flag) != 0 ? part.transposed() : part;
    };
    const Job job{locally(where.input(x), kIn),
                  Element::OneReal,
                  locally(where.output(x), kOut),
                  Element::OneReal,
                  where.elements,
                  [&](const Memory& in, const Memory& out) {
                    return FFTW(mpi_plan_many_transpose)(n[0], n[1], n[2], where.in_block, where.out_block, in.data(),
                                                         out.data(), MPI_COMM_WORLD, flags | FFTW_ESTIMATE);
                  },
                  execute_reals};
    CHECK(error_of_all(output_of(job, draw), job.expected, x.values.size()) == 0);
  }
}

TEST_CASE("lines whose output blocks the caller chooses") {
  for (unsigned seed = 1; seed <= draws(20); ++seed) {
    Draw draw(seed);
    const Sizes n{draw.between(2, 6) * draw.between(2, 12), draw.one_in(2) ? 1 : draw.between(2, 9)};
    const Count in_block = draw.block(n[0]);
    const Count out_block = draw.between((n[0] + rank_count() - 1) / rank_count(), n[0]);
    INFO(text_of(n), "blocks ", in_block, " ", out_block);
    Slab in;
    Slab out;
    const auto elements_in = [&](Count block, Slab& slab) {
      return FFTW(mpi_local_size_many)(1, n.data(), n[1], block, MPI_COMM_WORLD, &slab.count, &slab.first);
    };
    const Count elements = std::max(elements_in(in_block, in), elements_in(out_block, out));
    const Array x = random_array(n, Element::TwoReals, seed);
    const Job job{x.part(in),
                  Element::TwoReals,
                  spectrum_of(x, FFTW_FORWARD).part(out),
                  Element::TwoReals,
                  2 * elements,
                  [&](const Memory& from, const Memory& to) {
                    return FFTW(mpi_plan_many_dft)(1, n.data(), n[1], in_block, out_block, from.pairs(), to.pairs(),
                                                   MPI_COMM_WORLD, FFTW_FORWARD, FFTW_ESTIMATE);
                  },
                  execute_complex};
    CHECK(error_of_all(output_of(job, draw), job.expected, x.values.size()) <= kLimit);
  }
}

TEST_CASE("lines, in order and scrambled") {
  for (unsigned seed = 1; seed <= draws(40); ++seed) {
    Draw draw(seed);
    const Sizes factors = draw.sizes(2);
    const Sizes n{(factors[0] + 1) * (factors[1] + 1), seed % 10 == 3 ? 9 : factors[2]};
    const int sign = draw.one_in(2) ? FFTW_FORWARD : FFTW_BACKWARD;
    INFO(text_of(n), "sign ", sign);
    const Array x = random_array(n, Element::TwoReals, seed);
    Slab in;
    Slab out;
    // Its input is a whole array, or a part that an earlier call gave.
    const auto transformed = [&](const Array& input, int direction, unsigned flags) {
      const Count elements = FFTW(mpi_local_size_many_1d)(n[0], n[1], MPI_COMM_WORLD, direction, flags, &in.count,
                                                          &in.first, &out.count, &out.first);
      const Array part = &input == &x ? x.part(in) : input;
      REQUIRE(part.sizes[0] == in.count);
      return output_of({part, Element::TwoReals, x.part(out), Element::TwoReals, 2 * elements,
                        [&](const Memory& from, const Memory& to) {
                          return FFTW(mpi_plan_many_dft)(1, n.data(), n[1], 0, 0, from.pairs(), to.pairs(),
                                                         MPI_COMM_WORLD, direction, flags | draw.effort());
                        },
                        execute_complex},
                       draw);
    };
    const Array spectrum = transformed(x, sign, 0);
    CHECK(error_of_all(spectrum, spectrum_of(x, sign).part(out), x.values.size()) <= kLimit);

    const auto check_multiple = [&](const Array& actual, Array expected, double times) {
      for (Exact& value : expected.values) value = value.times(times);
      CHECK(error_of_all(actual, expected, x.values.size()) <= 2 * kLimit);
    };
    const auto points = static_cast<double>(n[0]);
    const Array back = transformed(spectrum, -sign, 0);
    check_multiple(back, x.part(out), points);
    constexpr unsigned kBoth = FFTW_MPI_SCRAMBLED_IN | FFTW_MPI_SCRAMBLED_OUT;
    const Array scrambled = transformed(x, sign, FFTW_MPI_SCRAMBLED_OUT);
    const Array unscrambled = transformed(scrambled, -sign, FFTW_MPI_SCRAMBLED_IN);
    check_multiple(unscrambled, x.part(out), points);
    check_multiple(transformed(transformed(scrambled, -sign, kBoth), sign, kBoth), scrambled, points);
  }
}
