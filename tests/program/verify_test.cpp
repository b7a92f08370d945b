// A verifier is only worth what it refuses, so these tests break programs that are right.
#include "src/program/verify/verify.hpp"

#include "src/algorithms/named.hpp"
#include "src/problem/problem_text.hpp"
#include "src/program/lower/lower.hpp"
#include "tests/support/checks.hpp"

using namespace testing;
using spfft::MidUse;
using spfft::OwnScratch;
using spfft::Program;
using spfft::jit::Register;

namespace {

// Lowering needs no CPU, so these are NEON's programs on any host.
template <class Break>
std::string complaint_after(const char* text, const char* path, Break damage) {
  const spfft::Problem problem = spfft::parse_problem(text);
  const spfft::Route route = spfft::parse_path(problem, spfft::Isa::Neon, path);
  Program program = spfft::lower(route.graph, route.path, {});
  CHECK_NOTHROW(spfft::verify_program(program, problem));
  damage(program);
  try {
    spfft::verify_program(program, problem);
  } catch (const spfft::jit::BrokenInvariant& broken) {
    return broken.what();
  }
  return "";
}

auto using_mid(MidUse use) {
  return [use](Program& program) { program.needs.mid_use = use; };
}

auto owning(OwnScratch own) {
  return [own](Program& program) {
    for (spfft::Phase& phase : program.phases) phase.own_scratch = own;
  };
}

}  // namespace

TEST_SUITE_BEGIN("lowering");

TEST_CASE("the verifier refuses a tile for each thread, where one phase hands the tile to the next") {
  CHECK(contains(complaint_after("140554", "P2267:b4r2267 bluestein4608 R16 R24 R12 place R31:b4r2267 R2:b4r2267",
                                 owning(OwnScratch::Column)),
                 "reads what another thread's scratch holds"));
}

TEST_CASE("the verifier refuses the output as Mid, in a sweep that reads the output") {
  CHECK(complaint_after("36x1,real,double", "axis1 copy axis0 R6 R6", using_mid(MidUse::DistinctOutput)) ==
        "internal fault: step 1 (R6) of 36x1,real,double,forward with the output as Mid reads data that another buffer "
        "has overwritten, at scalar 2 of Out");
}

TEST_CASE("the verifier refuses the output as Mid where it is the input too, or too small") {
  CHECK(contains(complaint_after("64", "R8 R8", using_mid(MidUse::AnyOutput)), "another buffer has overwritten"));
  CHECK(contains(complaint_after("37", "bluestein80 R10 R8", using_mid(MidUse::DistinctOutput)),
                 "writes outside the output"));
}

TEST_CASE("the verifier refuses tasks that meet") {
  CHECK(contains(complaint_after("4*64", "R8 R8", owning(OwnScratch::None)), "another task of its phase writes"));
  CHECK(contains(complaint_after("256", "R16 R16", owning(OwnScratch::All)), "another thread's scratch holds"));
  // In place, each line now reads its neighbour's place: the one before it, and then the one after.
  const auto reading_line = [](int first, int step) {
    return [=](Program& program) {
      program.steps[0].bindings[Register::Source].bytes = first * 512;
      program.steps[0].nest[0].step[Register::Source] = step * 512;
    };
  };
  CHECK(contains(complaint_after("2*64", "R8 R8", reading_line(1, -1)), "another buffer has overwritten"));
  CHECK(contains(complaint_after("2*64", "R8 R8", reading_line(1, 0)), "writes what another task of its phase reads"));
}

TEST_CASE("the verifier refuses a read of what nothing wrote, too little scratch, and a missing result") {
  const auto cutting_short = [](std::size_t step) {
    return [step](Program& program) { --program.steps[step].own.count; };
  };
  CHECK(contains(complaint_after("256", "R16 R16", cutting_short(0)), "reads what nothing wrote"));
  CHECK(contains(complaint_after("256", "R16 R16", cutting_short(1)), "a result is missing"));
  CHECK(contains(complaint_after("256", "R16 R16", [](Program& program) { program.needs.mid_bytes -= 8; }),
                 "goes outside its scratch"));
}

TEST_CASE("the output stands in for Mid wherever it safely can") {
  const auto use_of = [](const char* text, const char* path) {
    const spfft::Route route = spfft::parse_path(spfft::parse_problem(text), spfft::Isa::Neon, path);
    return spfft::lower(route.graph, route.path, {}).needs.mid_use;
  };
  CHECK(use_of("256", "R16:b4 R16:b4") == MidUse::DistinctOutput);
  CHECK(use_of("512,real", "R16 R16 untangle") == MidUse::DistinctOutput);
  CHECK(use_of("256,bit-reversed", "R16:b4 R16:b4") == MidUse::AnyOutput);
  CHECK(use_of("256,convolve", "R16:b4 R16:b4") == MidUse::AnyOutput);
  CHECK(use_of("256x1,real", "axis1 copy axis0 R16 R16") == MidUse::Workspace);
}

TEST_SUITE_END();
