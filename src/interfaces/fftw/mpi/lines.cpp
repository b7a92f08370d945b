// One distributed line of n = ab points, as a matrix x[i][j] of a rows and b columns, with w = exp(±2πi / n):
//
//   X[k + a l] = sum over j of w^(a j l) w^(j k) (sum over i of w^(b i k) x[i][j])
//
// So: transpose, transform rows of a, twiddle, transpose, transform rows of b, transpose. A scrambled input or output
// is one without the first transpose or the last. Going backward, a and b change places.
#include <spfft.h>

#include <cmath>

#include "src/interfaces/fftw/mpi/column_transform.hpp"
#include "src/interfaces/fftw/mpi/problem.hpp"
#include "src/interfaces/fftw/mpi/redistribution.hpp"
#include "src/interfaces/fftw/mpi/transposition.hpp"
#include "src/interfaces/fftw/mpi/twiddles.hpp"

namespace spfft::fftw::mpi {
namespace {

struct Factors {
  Count a;
  Count b;
};

// Those that leave the busiest rank the least, and of such the most alike.
Factors factors_of(const Problem& problem, int ranks) {
  const Count n = problem.sizes[0];
  const auto load = [&](Count a) { return std::max(divide_up(a, ranks) * (n / a), divide_up(n / a, ranks) * a); };
  Count best = 1;
  for (Count a = std::max<Count>(divide_up(n, SPFFT_MAX_LENGTH), 2); a <= n / a; ++a) {
    if (n % a == 0 && (best == 1 || load(a) <= load(best))) best = a;
  }
  return problem.kind == Kind::Backward ? Factors{n / best, best} : Factors{best, n / best};
}

// With a line for each rank, or blocks of the caller's choosing, the lines are dealt out whole.
bool goes_whole(const Problem& problem, int ranks) {
  return problem.sizes[0] <= SPFFT_MAX_LENGTH &&
         (ranks == 1 || (!problem.has(kScrambledIn | kScrambledOut) &&
                         (problem.tuple >= ranks || problem.in_block != kDefaultBlock)));
}

Steps steps_for_whole_lines(const Team& team, const Problem& problem) {
  const Count n = problem.sizes[0];
  const Blocks rows(n, problem.in_block, team.ranks.count);
  if (!rows.fits()) throw Refusal();
  const int real_kind = problem.kind == Kind::RealToReal ? problem.real_kinds[0] : 0;
  Steps steps;
  if (team.ranks.count == 1) {
    steps.push_back(std::make_unique<LocalTransform>(LocalArray{problem.kind, {{n, true, real_kind}}, problem.tuple},
                                                     problem.placement, problem.serial_flags()));
  } else {
    steps.push_back(
        std::make_unique<ColumnTransform>(team, rows, problem.tuple, problem.kind, real_kind, problem.serial_flags()));
  }
  const Count row_reals = problem.tuple * element_reals(problem.kind);
  add_redistribution(steps, team.ranks, rows, row_reals, Blocks(n, problem.out_block, team.ranks.count), row_reals);
  return steps;
}

}  // namespace

Steps steps_for_line(const Team& team, const Problem& problem) {
  if (problem.kind == Kind::ToSpectrum || problem.kind == Kind::FromSpectrum ||
      problem.has(kTransposedIn | kTransposedOut))
    throw Refusal();
  const Ranks& ranks = team.ranks;
  if (goes_whole(problem, ranks.count)) return steps_for_whole_lines(team, problem);
  if (problem.kind == Kind::RealToReal || problem.in_block != kDefaultBlock) throw Refusal();
  const Factors factors = factors_of(problem, ranks.count);
  if (problem.has(kScrambledIn | kScrambledOut) && std::min(factors.a, factors.b) == 1)
    throw Refusal();  // as FFTW does
  const Blocks by_a(factors.a, kDefaultBlock, ranks.count);
  const Blocks by_b(factors.b, kDefaultBlock, ranks.count);
  Steps steps;
  const auto transpose = [&](const Blocks& rows, const Blocks& columns) {
    steps.push_back(std::make_unique<Transposition>(team, rows, columns, 2 * problem.tuple));
  };
  const auto transform = [&](const Blocks& rows, Count length) {
    steps.push_back(std::make_unique<LocalTransform>(
        LocalArray{problem.kind, {{rows.of(ranks.own).count, false}, {length}}, problem.tuple},
        steps.empty() ? problem.placement : Placement::InPlace, problem.serial_flags()));
  };
  if (!problem.has(kScrambledIn)) transpose(by_a, by_b);
  transform(by_b, factors.a);
  steps.push_back(
      std::make_unique<Twiddles>(problem.sizes[0], by_b.of(ranks.own), factors.a, problem.tuple, problem.kind));
  transpose(by_b, by_a);
  transform(by_a, factors.b);
  if (problem.has(kScrambledOut)) return steps;
  transpose(by_a, by_b);
  if (problem.out_block != kDefaultBlock) {
    add_redistribution(steps, ranks, by_b, 2 * factors.a * problem.tuple,
                       Blocks(problem.sizes[0], problem.out_block, ranks.count), 2 * problem.tuple);
  }
  return steps;
}

Share share_of_line(const Ranks& ranks, const Problem& problem) {
  if (goes_whole(problem, ranks.count)) {
    const Range own = Blocks(problem.sizes[0], problem.in_block, ranks.count).of(ranks.own);
    return {own, own, own.count * problem.tuple};
  }
  const auto [a, b] = factors_of(problem, ranks.count);
  const auto points_of = [&](Count rows, Count length) {
    const Range own = Blocks(rows, kDefaultBlock, ranks.count).of(ranks.own);
    return Range{own.first * length, own.count * length};
  };
  const Range by_a = points_of(a, b);
  const Range by_b = points_of(b, a);
  return {problem.has(kScrambledIn) ? by_b : by_a, problem.has(kScrambledOut) ? by_a : by_b,
          std::max(by_a.count, by_b.count) * problem.tuple};
}

}  // namespace spfft::fftw::mpi
