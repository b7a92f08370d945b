#include "src/program/verify/verify.hpp"

#include "src/problem/error.hpp"
#include "src/problem/problem_text.hpp"
#include "src/program/verify/touches.hpp"

namespace spfft {
namespace {

constexpr std::array<std::string_view, jit::kBufferCount> kBufferNames{
    "In",           "Out",       "InImaginary", "OutImaginary", "Tables", "Mid",
    "MidImaginary", "OwnTables", "Work",        "Column",       "Staging"};

// A program that is right with two buffers in one place is right with them apart, so only the closest cases are tried.
std::vector<Overlaps> closest_overlaps(const Needs& needs, const Problem& problem) {
  const bool in_place = problem.placement == Placement::InPlace || can_run_in_place(problem);
  std::vector<Overlaps> cases{{.in_place = in_place}};
  if (needs.mid_bytes == 0) return cases;
  if (needs.mid_use == MidUse::AnyOutput) cases.push_back({.in_place = in_place, .output_is_mid = true});
  if (needs.mid_use == MidUse::DistinctOutput && problem.placement != Placement::InPlace)
    cases.push_back({.output_is_mid = true});
  return cases;
}

void replay_all(const Program& program, Touches& touches, ShadowMemory& memory) {
  for (const Phase& phase : program.phases) {
    const Count iterations = program.steps[phase.begin].outermost().count;
    // A single task runs on the thread whose scratch is also the shared one.
    memory.start_phase(iterations == 1 ? OwnScratch::None : phase.own_scratch);
    for (Count iteration = 0; iteration < iterations; ++iteration) {
      memory.start_task();
      touches.replay(phase, iteration, memory);
    }
  }
  memory.finish();
}

}  // namespace

void verify_program(const Program& program, const Problem& problem) {
  if (problem.is_empty() || point_count(problem) > kMostVerifiedPoints) return;
  jit::expect(!program.steps.empty(), "a program has no steps");
  Touches touches(program);
  for (const Overlaps overlaps : closest_overlaps(program.needs, problem)) {
    try {
      ShadowMemory memory(problem, program.needs, overlaps);
      replay_all(program, touches, memory);
    } catch (const Violation& violation) {
      throw jit::BrokenInvariant(
          fmt::format("step {} ({}) of {}{}{} {}, at scalar {} of {}", touches.latest_step(),
                      program.steps[touches.latest_step()].label, problem_text(problem),
                      overlaps.in_place ? ", in place," : "", overlaps.output_is_mid ? " with the output as Mid" : "",
                      violation.rule, violation.scalar, kBufferNames[static_cast<std::size_t>(violation.buffer)]));
    }
  }
}

}  // namespace spfft
