// Distributions that the manual fixes, failure, wisdom and threads.
#include "tests/fftw/mpi/arrays.hpp"
#include "tests/support/process.hpp"

using namespace testing;

namespace {

bool plans(FFTW(plan) plan) {
  FFTW(destroy_plan)(plan);
  return plan != nullptr;
}

bool plans_alone(int n, unsigned flags) { return plans(FFTW(plan_dft_1d)(n, nullptr, nullptr, FFTW_FORWARD, flags)); }

bool plans_plane(Count n0, Count n1, unsigned flags) {
  return plans(FFTW(mpi_plan_dft_2d)(n0, n1, nullptr, nullptr, MPI_COMM_WORLD, FFTW_FORWARD, flags));
}

// Through the basic interface, in place.
void check_plane(Count n0, Count n1, const std::function<void(const Memory&, FFTW(plan))>& execute) {
  Slab slab;
  const Memory data(2 * FFTW(mpi_local_size_2d)(n0, n1, MPI_COMM_WORLD, &slab.count, &slab.first));
  FFTW(plan)
  plan = FFTW(mpi_plan_dft_2d)(n0, n1, data.pairs(), data.pairs(), MPI_COMM_WORLD, FFTW_FORWARD, FFTW_ESTIMATE);
  REQUIRE(plan != nullptr);
  Array x = random_array({n0, n1, 1}, Element::TwoReals, 1);
  data.store(x.part(slab), Element::TwoReals);
  execute(data, plan);
  FFTW(destroy_plan)(plan);
  for (const std::size_t axis : {0, 1})
    x = x.along(axis, x.sizes[axis], [](const Signal& line) { return dft(line, -1); });
  CHECK(error_of_all(data.load(x.part(slab), Element::TwoReals), x.part(slab), x.values.size()) <= kLimit);
}

}  // namespace

TEST_CASE("rows are dealt in blocks, in the order of the ranks") {
  Slab rows;
  Slab columns;
  FFTW(mpi_local_size_2d)(100, 200, MPI_COMM_WORLD, &rows.count, &rows.first);
  if (rank_count() == 3) CHECK((rows.count == (own_rank() < 2 ? 34 : 32) && rows.first == 34 * own_rank()));
  const Sizes n{6, 5, 4};
  FFTW(mpi_local_size_many_transposed)
  (3, n.data(), 1, 5, 5, MPI_COMM_WORLD, &rows.count, &rows.first, &columns.count, &columns.first);
  CHECK(rows.count == (own_rank() == 0 ? 5 : own_rank() == 1 ? 1 : 0));
  CHECK(columns.count == (own_rank() == 0 ? 5 : 0));
  // A line is shared equally if the square of the ranks divides it.
  FFTW(mpi_local_size_1d)
  (Count{7} * rank_count() * rank_count(), MPI_COMM_WORLD, FFTW_FORWARD, 0, &rows.count, &rows.first, &columns.count,
   &columns.first);
  CHECK((rows.count == 7 * rank_count() && columns.count == rows.count));
}

TEST_CASE("an axis of one point") {
  for (const auto& [n0, n1] : {std::pair{98, 1}, {1, 98}})
    check_plane(n0, n1, [](const Memory&, FFTW(plan) plan) { FFTW(execute)(plan); });
}

TEST_CASE("what cannot be done gives null on every rank") {
  const Sizes n{10, 100};
  const auto plans_in_blocks = [&](Count block) {
    return plans(FFTW(mpi_plan_many_dft)(2, n.data(), 1, block, block, nullptr, nullptr, MPI_COMM_WORLD, FFTW_FORWARD,
                                         FFTW_ESTIMATE));
  };
  CHECK(plans_in_blocks(3) == (rank_count() > 3));
  CHECK_FALSE(plans_in_blocks(-1));
  CHECK_FALSE(plans_plane(0, 8, FFTW_ESTIMATE));
  CHECK_FALSE(plans_plane(Count{1} << 40, Count{1} << 40, FFTW_ESTIMATE));
  CHECK_FALSE(plans(FFTW(mpi_plan_dft_r2c)(1, n.data(), nullptr, nullptr, MPI_COMM_WORLD, FFTW_ESTIMATE)));
  CHECK_FALSE(
      plans(FFTW(mpi_plan_dft_r2c_2d)(8, 8, nullptr, nullptr, MPI_COMM_WORLD, FFTW_ESTIMATE | FFTW_MPI_TRANSPOSED_IN)));
  CHECK_FALSE(
      plans(FFTW(mpi_plan_r2r_2d)(8, 1, nullptr, nullptr, MPI_COMM_WORLD, FFTW_DHT, FFTW_REDFT00, FFTW_ESTIMATE)));
  CHECK_FALSE(plans(
      FFTW(mpi_plan_dft_c2r_3d)(8, 8, 8, nullptr, nullptr, MPI_COMM_WORLD, FFTW_ESTIMATE | FFTW_MPI_TRANSPOSED_OUT)));
  CHECK_FALSE(
      plans(FFTW(mpi_plan_transpose)(8, 8, nullptr, nullptr, MPI_COMM_WORLD, FFTW_ESTIMATE | FFTW_MPI_SCRAMBLED_IN)));
  CHECK(plans(FFTW(mpi_plan_dft_1d)(101, nullptr, nullptr, MPI_COMM_WORLD, FFTW_FORWARD,
                                    FFTW_ESTIMATE | FFTW_MPI_SCRAMBLED_OUT)) == (rank_count() == 1));
  CHECK(plans_plane(own_rank() == 1 ? 9 : 8, 8, FFTW_ESTIMATE) == (rank_count() == 1));

  CHECK((plans_plane(16, 16, FFTW_MEASURE) && plans_plane(16, 16, FFTW_WISDOM_ONLY)));
  if (own_rank() == rank_count() / 2) FFTW(forget_wisdom)();
  CHECK_FALSE(plans_plane(16, 16, FFTW_WISDOM_ONLY));
}

TEST_CASE("rank 0 gathers all the wisdom, and its own replaces the others'") {
  FFTW(forget_wisdom)();
  CHECK(plans_alone(10 + own_rank(), FFTW_MEASURE));
  FFTW(mpi_gather_wisdom)(MPI_COMM_WORLD);
  for (int rank = 0; rank < rank_count() && own_rank() == 0; ++rank) CHECK(plans_alone(10 + rank, FFTW_WISDOM_ONLY));
  if (own_rank() != 0) CHECK(plans_alone(9, FFTW_MEASURE));
  FFTW(mpi_broadcast_wisdom)(MPI_COMM_WORLD);
  for (int rank = 0; rank < rank_count(); ++rank) CHECK(plans_alone(10 + rank, FFTW_WISDOM_ONLY));
  CHECK_FALSE(plans_alone(9, FFTW_WISDOM_ONLY));
}

TEST_CASE("a rank uses threads") {
  int jobs = 0;
  const Variable slow_enough_for_threads("SPFFT_ISA", "portable");
  FFTW(plan_with_nthreads)(own_rank() == 0 ? 2 : 1);
  FFTW(threads_set_callback)
  (
      [](void* (*work)(char*), char* data, std::size_t size, int count, void* total) {
        for (int job = 0; job < count; ++job, ++*static_cast<int*>(total)) work(data + job * size);
      },
      &jobs);
  check_plane(Count{16} * rank_count(), rank_count() > 2 ? 64 : 16384, [](const Memory&, FFTW(plan) plan) {
    FFTW(execute)(plan);
  });
  if (rank_count() <= 2) CHECK((jobs > 0) == (own_rank() == 0));
  FFTW(threads_set_callback)(nullptr, nullptr);
  FFTW(plan_with_nthreads)(1);
}

TEST_CASE("a plan has a communicator of its own") {
  MPI_Comm reversed = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, 0, -own_rank(), &reversed);
  std::vector<Real> row(rank_count(), static_cast<Real>(own_rank()));
  FFTW(plan)
  plan = FFTW(mpi_plan_transpose)(rank_count(), rank_count(), row.data(), row.data(), reversed, FFTW_ESTIMATE);
  MPI_Comm_free(&reversed);
  FFTW(execute)(plan);
  FFTW(destroy_plan)(plan);
  for (int at = 0; at < rank_count(); ++at) CHECK(row[at] == static_cast<Real>(rank_count() - 1 - at));
}
