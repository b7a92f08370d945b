// The edges of a target that this CPU lacks, and that QEMU cannot run either, in the IR interpreter.
#include <cstring>

#include "src/program/lower/lower.hpp"
#include "src/program/verify/verify.hpp"
#include "src/runtime/own_tables.hpp"
#include "src/runtime/plan.hpp"
#include "tests/algorithms/covering.hpp"
#include "tests/jit/interpreter.hpp"
#include "tests/support/checks.hpp"

using namespace testing;
using spfft::End;

namespace {

template <class Real>
Signal output_of(const std::array<Bytes, 4>& arrays) {
  Signal signal;
  for (const Bytes* output : {&arrays[1], &arrays[3]}) {
    const auto* const first = reinterpret_cast<const Real*>(output->data());
    signal.insert(signal.end(), first, first + output->size() / sizeof(Real));
  }
  return signal;
}

// The portable engine is the reference here, and is itself tested against the oracle.
template <class Real>
void interpret_every_edge(const char* text, spfft::Isa isa) {
  const spfft::Problem problem = spfft::parse_problem(text);
  std::array<Bytes, 4> given;  // in the order of jit::Buffer
  for (unsigned at = 0; at < given.size(); ++at) {
    const End end = at % 2 == 0 ? End::Input : End::Output;
    const Signal noise = random_signal(at < 2 || problem.is_split(end) ? spfft::span_of(problem, end).scalars : 0, at);
    given[at].resize(noise.size() * sizeof(Real));
    std::transform(noise.begin(), noise.end(), reinterpret_cast<Real*>(given[at].data()),
                   [](Exact value) { return static_cast<Real>(value.real()); });
  }
  const Signal taps = random_signal(problem.axes[0].n, 9);
  const std::vector<std::complex<Real>> kernel(taps.begin(), taps.end());
  std::array<Bytes, 4> expected = given;
  spfft::PlanInstance({problem, {.effort = spfft::Effort::Estimate}}, {}, kernel.data(), {})
      .execute({expected[0].data(), expected[1].data(), expected[2].data(), expected[3].data()});

  for (const std::string& path :
       sampled(covering_paths(graph_of(text, std::string(jit::isa_name(isa)), spfft::Breadth::Whole), true))) {
    const spfft::Route route = spfft::parse_path(problem, isa, path);
    const spfft::Program program = spfft::lower(route.graph, route.path, {});
    CHECK_NOTHROW(spfft::verify_program(program, problem));
    CHECK_NOTHROW(jit::Stitcher(isa, problem.precision, jit::Listing::Off).stitch(program.steps, jit::Extent::Whole));
    const spfft::AlignedBuffer filled = spfft::tables_for(program, spfft::Isa::Portable);
    Bytes tables(filled.data(), filled.data() + filled.size());
    const auto dirty = [](spfft::Count bytes) { return Bytes(bytes, std::byte{0xFF}); };
    const spfft::OwnTables recipe = spfft::own_tables_for(problem, program, spfft::Isa::Portable);
    const spfft::AlignedBuffer gains =
        recipe.bytes != 0 ? spfft::own_tables_from(recipe, kernel.data(), 0) : spfft::AlignedBuffer();
    const spfft::Needs& needs = program.needs;
    std::array scratch{dirty(needs.mid_bytes),
                       dirty(needs.mid_bytes / 2),
                       Bytes(gains.data(), gains.data() + recipe.bytes),
                       dirty(needs.work_bytes),
                       dirty(needs.column_mid_bytes + needs.column_work_bytes),
                       dirty(needs.staging_bytes)};
    std::array<Bytes, 4> actual = given;
    run_steps(isa, program.steps,
              {actual.data(), &actual[1], &actual[2], &actual[3], &tables, scratch.data(), &scratch[1], &scratch[2],
               &scratch[3], &scratch[4], &scratch[5]});
    CHECK_MESSAGE(
        relative_error(output_of<Real>(actual), output_of<Real>(expected)) <= (sizeof(Real) == 4 ? 6e-7 : 1.2e-15),
        std::string(text), " ", path);
  }
}

}  // namespace

TEST_CASE("one edge of each name, for AVX-512" * doctest::test_suite("interpreted") *
          doctest::skip(is_emulated() || spfft::host_cpu().can_run(spfft::Isa::Avx512))) {
  for (const char* problem :
       {"8", "60", "1024", "37,backward", "175,split", "48,real", "256,real,backward", "105,real", "63,real,backward",
        "96,convolve", "12x20", "19*10dct3", "34dct4", "256,bit-reversed", "1168", "335,real,backward",
        "256,real,window,signal=200,power", "120,backward,window,signal=77,bins=31"})
    interpret_every_edge<float>(problem, spfft::Isa::Avx512);
  for (const char* problem :
       {"4096,double", "90,double,backward", "67,double,split", "45,real,double", "6x10,real,backward,double",
        "2x3x5,real,backward,double", "332,double", "96,double,bins=50,magnitude"})
    interpret_every_edge<double>(problem, spfft::Isa::Avx512);
}
