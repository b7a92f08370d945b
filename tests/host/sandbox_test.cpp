// QEMU passes neither seccomp nor PR_SET_MDWE through, so there the interposers refuse and count.
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

#include "tests/host/interposers.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/children.hpp"
#include "tests/support/process.hpp"

using namespace testing;

namespace {

constexpr int kSetMdwe = 65;

bool install(std::vector<sock_filter> filter) {
  const sock_fprog program{static_cast<unsigned short>(filter.size()), filter.data()};
  return prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 && prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program) == 0;
}

// Where the third argument has `bits`; always, if they are 0.
bool refuse_call(unsigned number, unsigned bits) {
  return install({BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, nr)),
                  BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, number, 0, 4),
                  BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, args) + 16),
                  BPF_STMT(BPF_ALU | BPF_AND | BPF_K, bits), BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, bits, 0, 1),
                  BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EPERM), BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW)});
}

bool die_at_any_call_but_exit() {
  return install({BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, nr)),
                  BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_exit_group, 0, 1),
                  BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW), BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_KILL_PROCESS)});
}

bool plans_and_says(const std::string& words) {
  forget_everything();
  const CapturedLog log(SPFFT_LOG_INFO);
  const Oracle oracle(line(268, 0));
  const PlanPointer plan = oracle.plan("");
  return oracle.is_right(plan.get()) && contains(spfft_describe(plan.get()), words) && contains(log.text, words);
}

bool has_seccomp() {
  return holds_in_child([] { return refuse_call(SYS_memfd_create, 0); });
}
bool has_mdwe() {
  return holds_in_child([] { return prctl(kSetMdwe, 1, 0, 0, 0) == 0; });
}

}  // namespace

TEST_CASE("under PR_SET_MDWE, code goes through a memory file" * doctest::skip(!has_mdwe())) {
  CHECK(holds_in_child([] { return prctl(kSetMdwe, 1, 0, 0, 0) == 0 && plans_and_says("code through memfd"); }));
}

TEST_CASE("under seccomp, each route is tried in turn" * doctest::skip(!has_seccomp())) {
  CHECK(holds_in_child([] { return refuse_call(SYS_mprotect, PROT_EXEC) && plans_and_says("code through memfd"); }));
  // Where /dev/shm is mounted noexec, the last route fails too, and says so.
  CHECK(holds_in_child([] {
    return refuse_call(SYS_mprotect, PROT_EXEC) && refuse_call(SYS_memfd_create, 0) && plans_and_says("shm");
  }));
  CHECK(holds_in_child([] {
    return refuse_call(SYS_mprotect, PROT_EXEC) && refuse_call(SYS_mmap, PROT_EXEC) && plans_and_says("isa=portable");
  }));
}

TEST_CASE("with no executable memory, the portable engine runs and says why") {
  CHECK(holds_in_child([] {
    interposed.refuses_code = true;
    return plans_and_says("portable because the host refuses executable memory (mprotect: Permission denied");
  }));
}

TEST_CASE("the portable engine never asks for executable memory") {
  const Oracle oracle({.axes = {{67, 0, 0}}, .job = SPFFT_CONVOLVE});
  const long before = interposed.code_requests;
  CHECK(oracle.is_right(oracle.plan("portable").get()));
  CHECK(interposed.code_requests == before);
}

TEST_CASE("a filter runs and resets with no allocation, lock or system call") {
  const bool filters = has_seccomp();
  for (const std::size_t taps : {40, 3000, 100000}) {
    CHECK(holds_in_child([&] {
      spfft::Filter<float> filter(std::vector<float>(taps, 1), 64, SPFFT_ESTIMATE);
      std::vector<float> samples(997, 1);
      std::vector<float> results(samples.size());
      if (filters && !die_at_any_call_but_exit()) return false;
      const std::pair before{interposed.requests.load(), interposed.locks.load()};
      for (std::size_t done = 0; done <= taps + samples.size(); done += samples.size()) filter.run(samples, results);
      filter.reset();
      const bool sums = std::abs(results.back() / static_cast<float>(taps) - 1) < 1e-5F;
      _exit(sums && before == std::pair{interposed.requests.load(), interposed.locks.load()} ? 0 : 1);
    }));
  }
}

TEST_CASE("a filter takes new taps, and calls of any length, with no allocation, free, lock or system call") {
  const bool filters = has_seccomp();
  for (const std::size_t taps : {40, 20000}) {
    CHECK(holds_in_child([&] {
      spfft::Filter<float> filter({},
                                  {.inputs = 2, .outputs = 2, .max_taps = taps, .block = 512, .flags = SPFFT_ESTIMATE});
      const std::vector<float> ones(600000, 1);
      std::vector<float> results(ones.size());
      std::vector<spfft::PreparedTaps> rooms;
      for (std::size_t count = taps - 7; count <= taps; ++count)
        rooms.push_back(filter.prepare({{0, 1, ones.data(), count}, {1, 1, ones.data(), count}}));
      if (filters && !die_at_any_call_but_exit()) return false;
      const auto counts = [] {
        return std::array{interposed.requests.load(), interposed.locks.load(), interposed.live_blocks.load()};
      };
      const auto before = counts();
      for (std::size_t room = 0; room < rooms.size(); ++room) {
        filter.hand_over(std::move(rooms[room]), 5000);
        for (int call = 0; call < 300 && room % 3 != 1; ++call)
          filter.run(ones.data(), results.data(), room % 2 == 0 ? 32 : 512);
      }
      for (const std::size_t count : {300000, 300000, 16, 16, 16}) filter.run(ones.data(), results.data(), count);
      const bool sums = results[0] == 0 && std::abs(results[1] / static_cast<float>(2 * taps) - 1) < 1e-5F;
      _exit(sums && before == counts() ? 0 : 1);
    }));
  }
}

TEST_CASE("a short-time transform runs, whole and live, with no allocation, lock or system call") {
  const bool filters = has_seccomp();
  CHECK(holds_in_child([&] {
    spfft::ShortTimeOptions<float> options{
        .hop = 160, .length = 400, .centering = SPFFT_CENTER_REFLECT, .flags = SPFFT_ESTIMATE};
    spfft::ShortTime<std::int16_t> spectra(options);
    spfft::InverseShortTime<std::int16_t> inverse(options);
    options.bands = {std::vector<float>(201, 1)};
    options.logarithm = SPFFT_LOG10;
    options.layout = SPFFT_MEAN_OF_FRAMES;
    spfft::ShortTime<std::int16_t, SPFFT_POWER> level(options);
    const std::vector<std::int16_t> signal(48000, 25);
    std::vector<std::complex<float>> bins(spectra.run_size(signal.size()));
    std::vector<std::int16_t> back(signal.size() + 400);
    std::array<float, 1> whole{};
    std::array<float, 1> live{};
    if (filters && !die_at_any_call_but_exit()) return false;
    const std::pair before{interposed.requests.load(), interposed.locks.load()};
    spectra.push(signal, bins);
    spectra.reset();
    spectra.run(signal, bins);
    inverse.push(bins, back);
    inverse.finish(back);
    inverse.run(bins, back);
    level.run(signal, whole);
    level.push(signal, live);
    level.finish(live);
    const bool is_right = back[47999] == 25 && std::abs(whole[0] - 8) < 1e-5F && live == whole &&
                          spfft_stft_run(level.get(), signal.data(), 1, nullptr, 1) == SPFFT_BAD_ARGUMENT;
    _exit(is_right && before == std::pair{interposed.requests.load(), interposed.locks.load()} ? 0 : 1);
  }));
}

TEST_CASE("execute allocates nothing, takes no lock and makes no system call, from its first call on") {
  const bool filters = has_seccomp();
  if (filters) CHECK_FALSE(holds_in_child([] { return die_at_any_call_but_exit() && syscall(SYS_getpid) > 0; }));
  const CapturedLog log(SPFFT_LOG_INFO);
  for (Shape shape : {line(1024, 0), line(1009, 0), line(65536, SPFFT_DOUBLE), line(48000, SPFFT_REAL | SPFFT_BACKWARD),
                      Shape{.axes = {{60, 0, 0}, {134, 0, 0}}}, Shape{.axes = {{4096, 0, 0}}, .kinds = {SPFFT_DCT4}}}) {
    for (const std::string& isa : targets()) {
      CHECK(holds_in_child([&] {
        shape.isa = isa;
        shape.flags |= SPFFT_ESTIMATE;
        const long locks_at_first = interposed.locks;
        const spfft::Plan<double> plan(shape);
        std::vector<double> in(1 << 17);
        std::vector<double> out(in.size());
        std::vector<char> workspace(plan.workspace_size());
        if (interposed.locks == locks_at_first || (filters && !die_at_any_call_but_exit())) return false;
        const std::tuple before{interposed.requests.load(), interposed.locks.load(), log.text.size()};
        plan.execute(in, out);
        plan.execute(out);
        plan.execute(in, out, workspace);
        const bool refused = spfft_execute(plan.get(), nullptr, nullptr) != SPFFT_OK;
        _exit(refused && before == std::tuple{interposed.requests.load(), interposed.locks.load(), log.text.size()}
                  ? 0
                  : 1);
      }));
    }
  }
}
