#include "jit/os/programs.hpp"
#include "src/interfaces/tool/commands.hpp"
#include "src/problem/error.hpp"

namespace spfft::tool {
namespace {

// Beside the tool, wherever it was installed or built.
std::vector<std::filesystem::path> drop_in_folders() {
  const std::filesystem::path tool = os::own_executable().parent_path();
  for (const char* libraries : {SPFFT_LIBRARIES_FROM_TOOL, "../lib"}) {
    const std::filesystem::path folder = (tool / libraries / "spfft-jit/fftw3").lexically_normal();
    if (!std::filesystem::is_directory(folder) || std::filesystem::is_empty(folder)) continue;
    // A DLL cannot say where the ones that it needs are.
    if (std::filesystem::exists(tool / SPFFT_LIBRARY_FILE)) return {folder, tool};
    if (std::filesystem::is_directory(folder / "without-mpi")) return {folder, folder / "without-mpi"};
    return {folder};
  }
  refuse("the FFTW drop-in is not installed beside this tool: build with -DSPFFT_BUILD_FFTW=ON");
}

}  // namespace

void with_fftw_command(std::span<const std::string> command) {
  // A bad variable would reach the program only as a null plan.
  Log::current();
  std::ignore = Settings{}.request("1");
  const std::vector<std::filesystem::path> folders = drop_in_folders();
  try {
    os::run_instead(command, folders);
  } catch (const std::runtime_error& cause) {
    refuse("cannot run {}: {}", in_quotes(command[0]), cause.what());
  }
}

}  // namespace spfft::tool
