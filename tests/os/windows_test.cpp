// What Windows asks of generated code and of files, through the DLL.
#include <windows.h>

#include "tests/support/checks.hpp"
#include "tests/support/process.hpp"

using namespace testing;

// Calls spfft_execute with a pattern in each register that must survive, and returns the bits that changed.
extern "C" std::uint64_t changed_registers(const spfft_plan* plan, const void* in, void* out);
asm(R"(.text
.globl changed_registers
.seh_proc changed_registers
changed_registers:
  .irp r,rbx,rbp,rsi,rdi,r12,r13,r14,r15
    push %\r
    .seh_pushreg %\r
  .endr
  sub $200, %rsp
  .seh_stackalloc 200
  .seh_endprologue
  .irp r,rbx,rbp,rsi,rdi,r12,r13,r14,r15
    mov $19, %\r
  .endr
  .irp n,6,7,8,9,10,11,12,13,14,15
    movaps %xmm\n, 16 * (\n - 4)(%rsp)
    mov $\n, %eax
    movq %rax, %xmm\n
    punpcklqdq %xmm\n, %xmm\n
  .endr
  call *__imp_spfft_execute(%rip)
  mov %eax, %eax
  .irp n,6,7,8,9,10,11,12,13,14,15
    .rept 2
      movq %xmm\n, %rcx
      sub $\n, %rcx
      or %rcx, %rax
      psrldq $8, %xmm\n
    .endr
    movaps 16 * (\n - 4)(%rsp), %xmm\n
  .endr
  add $200, %rsp
  .irp r,r15,r14,r13,r12,rdi,rsi,rbp,rbx
    sub $19, %\r
    or %\r, %rax
    pop %\r
  .endr
  ret
.seh_endproc)");

namespace {

constexpr std::array kPaths{"R64", "[R8 R8]", "R2 F32", "R2 R2 R2 R2 R2 R2"};

// Only its first page is committed, so the rest comes one guard page at a time.
void on_new_thread(std::function<void()> body) {
  const auto start = [](void* function) -> DWORD {
    (*static_cast<std::function<void()>*>(function))();
    return 0;
  };
  HANDLE thread = CreateThread(nullptr, 128 << 10, start, &body, STACK_SIZE_PARAM_IS_A_RESERVATION, nullptr);
  REQUIRE(thread != nullptr);
  WaitForSingleObject(thread, INFINITE);
  CloseHandle(thread);
}

const GuardedArray* faulting = nullptr;
CONTEXT unwound;

// Walks up from a fault in generated code, as an exception or a profiler does, to the first frame of this program.
LONG unwind_fault(EXCEPTION_POINTERS* fault) {
  unwound = *fault->ContextRecord;
  DWORD64 base = 0;
  for (RUNTIME_FUNCTION* entry = nullptr; (entry = RtlLookupFunctionEntry(unwound.Rip, &base, nullptr)) != nullptr &&
                                          base != reinterpret_cast<DWORD64>(GetModuleHandleW(nullptr));) {
    void* data = nullptr;
    DWORD64 frame = 0;
    RtlVirtualUnwind(UNW_FLAG_NHANDLER, base, unwound.Rip, entry, &unwound, &data, &frame, nullptr);
  }
  faulting->protect(Access::ReadWrite);
  return EXCEPTION_CONTINUE_EXECUTION;
}

}  // namespace

TEST_CASE("rsi, rdi and xmm6 to xmm15 survive an execute") {
  std::vector<float> data(1 << 14);
  for (const std::string& isa : targets()) {
    for (const char* path : {kPaths[0], kPaths[2], kPaths[3], "preassembled"}) {
      const spfft::Plan<float> plan({.axes = {{64, 0, 0}}, .isa = isa, .path = path});
      CHECK_MESSAGE(changed_registers(plan.get(), data.data(), data.data() + 128) == 0, plan.describe());
    }
    for (const std::size_t n : {2, 4, 8, 16, 32, 1009, 2048}) {
      const spfft::Plan<float> plan({.axes = {{n, 0, 0}}, .flags = SPFFT_ESTIMATE, .isa = isa});
      CHECK_MESSAGE(changed_registers(plan.get(), data.data(), data.data()) == 0, plan.describe());
    }
  }
}

TEST_CASE("Windows can unwind generated code" * doctest::skip(targets().size() == 1)) {
  const GuardedArray array(1024, {});
  faulting = &array;
  void* const handler = AddVectoredExceptionHandler(1, unwind_fault);
  for (const char* path : kPaths) {
    const spfft::Plan<float> plan({.axes = {{64, 0, 0}}, .path = path});
    array.protect(Access::Read);  // the fault then comes when the registers are in use
    unwound = {};
    CHECK(changed_registers(plan.get(), array.data(), array.data()) == 0);
    CHECK(unwound.Rip - reinterpret_cast<DWORD64>(&changed_registers) < 1024);
    CHECK((unwound.Rbp == 19 && unwound.Rsi == 19 && unwound.Rdi == 19));
    CHECK((unwound.Xmm6.Low == 6 && unwound.Xmm10.High == 10 && unwound.Xmm15.High == 15));
  }
  RemoveVectoredExceptionHandler(handler);
}

TEST_CASE("a workspace of 17 KiB, and a frame of several pages, work on a new thread's stack") {
  for (const Shape& shape : {line(2160, SPFFT_ESTIMATE), line(2160, SPFFT_QUICK),
                             Shape{.axes = {{64, 0, 0}}, .flags = SPFFT_DOUBLE | SPFFT_ESTIMATE, .batch = {{64, 0, 0}}},
                             Shape{.axes = {{512, 0, 0}}, .path = targets().size() == 1 ? "R8 R64" : "[R8 R64]"}}) {
    const Oracle oracle(shape);
    const PlanPointer plan = oracle.plan(shape);
    on_new_thread([&] { check_result(oracle, plan, Where::InPlace); });
  }
}

TEST_CASE("planning leaves the last error as it was") {
  SetLastError(1234);
  CHECK(spfft_wisdom_import_file("C:\\no\\such\\file") == SPFFT_BAD_FILE);
  CHECK(GetLastError() == 1234);
}

TEST_CASE("wisdom takes backslashes, long names and the system's code page") {
  const TemporaryFolder folder;
  own(spfft_create(8, 0));
  std::string deep = folder / std::string(200, 'd');
  std::filesystem::create_directory(path_named(deep));
  std::replace(deep.begin(), deep.end(), '/', '\\');
  const std::string name = deep + "\\" + std::string(100, 'n');
  CHECK_MESSAGE(spfft_wisdom_export_file(name.c_str()) == SPFFT_OK, std::string(spfft_last_error()));
  CHECK(spfft_wisdom_import_file(name.c_str()) == SPFFT_OK);
  CHECK(DeleteFileW(path_named("\\\\?\\" + name).c_str()) != 0);
  if (GetACP() == 1252) {
    CHECK(spfft_wisdom_export_file((folder / "pl\xE4ne").c_str()) == SPFFT_OK);
    CHECK(contains(read_file(folder / "pl\xC3\xA4ne"), "8,complex"));
  }
  CHECK((spfft_wisdom_export_file("NUL") == SPFFT_BAD_FILE && last_error_says("NUL")));
}

TEST_CASE("a save waits for a reader") {
  const TemporaryFolder folder;
  const std::string name = folder / "plans";
  own(spfft_create(8, 0));
  write_file(name, "");
  HANDLE reader =
      CreateFileW(path_named(name).c_str(), GENERIC_READ, FILE_SHARE_READ, nullptr, OPEN_EXISTING, 0, nullptr);
  REQUIRE(reader != INVALID_HANDLE_VALUE);
  std::thread closer([&] {
    Sleep(100);
    CloseHandle(reader);
  });
  CHECK(spfft_wisdom_export_file(name.c_str()) == SPFFT_OK);
  closer.join();
  CHECK((contains(read_file(name), "8,complex") && folder.entries() == 1));
}

TEST_CASE("a plug-in may end the threads while it is unloaded") {
  HMODULE plug_in = LoadLibraryA(SPFFT_PLUG_IN);
  REQUIRE(plug_in != nullptr);
  CHECK(reinterpret_cast<bool (*)()>(GetProcAddress(plug_in, "transform_on_threads"))());
  CHECK(FreeLibrary(plug_in) != 0);
  const Oracle oracle({.axes = {{256, 0, 0}}, .flags = SPFFT_ESTIMATE, .batch = {{2048, 0, 0}}, .threads = 2});
  check_result(oracle, oracle.plan(""), has_one_core() ? Where::OutOfPlace : Where::OnTwoThreads);
}

TEST_CASE("each Fortran subroutine has its name in upper case too") {
  for (const char* file : {SPFFT_DROP_IN "/libfftw3-3.dll", SPFFT_DROP_IN "/libfftw3f-3.dll"}) {
    HMODULE library = LoadLibraryA(file);
    REQUIRE(library != nullptr);
    const char* const image = reinterpret_cast<const char*>(library);
    const auto& headers =
        *reinterpret_cast<const IMAGE_NT_HEADERS*>(image + reinterpret_cast<const IMAGE_DOS_HEADER*>(image)->e_lfanew);
    const auto& exports = *reinterpret_cast<const IMAGE_EXPORT_DIRECTORY*>(
        image + headers.OptionalHeader.DataDirectory[0].VirtualAddress);
    int subroutines = 0;
    for (DWORD at = 0; at < exports.NumberOfNames; ++at) {
      const std::string name = image + reinterpret_cast<const DWORD*>(image + exports.AddressOfNames)[at];
      if (!name.ends_with('_') || name.ends_with("__")) continue;
      std::string upper = name.substr(0, name.size() - 1);
      CharUpperA(upper.data());
      CHECK_MESSAGE((GetProcAddress(library, upper.c_str()) == GetProcAddress(library, name.c_str())), upper);
      ++subroutines;
    }
    CHECK(subroutines > 40);
  }
}
