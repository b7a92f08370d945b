// FFTW's MPI interface, for C and for Fortran 2003.
#include <array>

#include "src/interfaces/fftw/mpi/distributed_plan.hpp"
#include "src/interfaces/fftw/mpi/wisdom.hpp"

using namespace spfft::fftw;
using namespace spfft::fftw::mpi;

namespace {

std::span<const Count> sizes(int rank, const Count* n) {
  return rank < 1 || n == nullptr ? std::span<const Count>() : std::span(n, static_cast<std::size_t>(rank));
}

Kind complex_kind(int sign) { return sign == -1 ? Kind::Forward : Kind::Backward; }

struct Answers {
  Count* in_count;
  Count* in_first;
  Count* out_count = nullptr;
  Count* out_first = nullptr;
};

Count local_size(MPI_Comm communicator, const Problem& problem, const Answers& answers) {
  const Ranks ranks(communicator);
  const Share share = !has_valid_sizes(problem)   ? Share{}
                      : problem.sizes.size() == 1 ? share_of_line(ranks, problem)
                                                  : share_of_array(ranks, problem);
  const auto answer = [](Range range, Count* count, Count* first) {
    if (count != nullptr) *count = range.count;
    if (first != nullptr) *first = range.count == 0 ? 0 : range.first;
  };
  answer(share.in, answers.in_count, answers.in_first);
  answer(share.out, answers.out_count, answers.out_first);
  // Programs take a null from malloc(0) for failure.
  return std::max<Count>(share.allocation, 1);
}

Plan* plan_transform(MPI_Comm communicator, Problem problem, const Arrays& arrays) {
  if (problem.kind == Kind::RealToReal && problem.real_kinds == nullptr) problem.sizes = {};
  return plan_together(communicator, problem.sizes.size() == 1 ? steps_for_line : steps_for_array, problem, arrays);
}

}  // namespace

FFTW_API void FFTW_NAME(mpi_init)() {}
FFTW_API void FFTW_NAME(mpi_cleanup)() { FFTW_NAME(cleanup)(); }

FFTW_API void FFTW_NAME(mpi_execute_dft)(void* plan, Complex* in, Complex* out) { execute(plan, {in, out}); }
FFTW_API void FFTW_NAME(mpi_execute_dft_r2c)(void* plan, Real* in, Complex* out) { execute(plan, {in, out}); }
FFTW_API void FFTW_NAME(mpi_execute_dft_c2r)(void* plan, Complex* in, Real* out) { execute(plan, {in, out}); }
FFTW_API void FFTW_NAME(mpi_execute_r2r)(void* plan, Real* in, Real* out) { execute(plan, {in, out}); }

#define ENTRY(name) FFTW_NAME(mpi_##name)
#define COMMUNICATOR MPI_Comm
#define IN_C(communicator) (communicator)
#include "src/interfaces/fftw/mpi/functions.hpp"
#undef ENTRY
#undef COMMUNICATOR
#undef IN_C

#define ENTRY(name) FFTW_NAME(mpi_##name##_f03)
#define COMMUNICATOR MPI_Fint
#define IN_C(communicator) MPI_Comm_f2c(communicator)
#include "src/interfaces/fftw/mpi/functions.hpp"
