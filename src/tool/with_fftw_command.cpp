#include <unistd.h>

#include <cstring>
#include <filesystem>

#include "src/problem/error.hpp"
#include "src/tool/commands.hpp"

namespace spfft::tool {
namespace {

// Beside the tool, wherever it was installed or built.
std::filesystem::path drop_in_folder() {
  const std::filesystem::path tool = std::filesystem::read_symlink("/proc/self/exe").parent_path();
  for (const char* libraries : {SPFFT_LIBRARIES_FROM_TOOL, "../lib"}) {
    std::filesystem::path folder = (tool / libraries / "spfft-jit/fftw3").lexically_normal();
    if (std::filesystem::exists(folder / "libfftw3.so.3")) return folder;
  }
  refuse("the FFTW drop-in is not installed beside this tool: build with -DSPFFT_BUILD_FFTW=ON");
}

}  // namespace

void with_fftw_command(char** command) {
  // A bad variable would reach the program only as a null plan.
  Log::current();
  std::ignore = Settings{}.request("1");
  std::string folders = drop_in_folder();
  if (folders.find_first_of(":;$") != std::string::npos)
    refuse("LD_LIBRARY_PATH cannot name {}: install under a path without ':', ';' or '$'", in_quotes(folders));
  // An empty entry would mean the current folder.
  if (const char* others = std::getenv("LD_LIBRARY_PATH"); others != nullptr && *others != '\0')
    folders.append(":").append(others);
  setenv("LD_LIBRARY_PATH", folders.c_str(), 1);
  execvp(command[0], command);
  refuse("cannot run {}: {}", in_quotes(command[0]), std::strerror(errno));
}

}  // namespace spfft::tool
