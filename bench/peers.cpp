#include "bench/peers.hpp"

#include <filesystem>
#include <fstream>
#include <regex>

namespace bench {

std::string peers_folder() {
  const auto variable = [](const char* name) {
    return std::string(std::getenv(name) == nullptr ? "" : std::getenv(name));
  };
  const std::string cache =
      variable("XDG_CACHE_HOME").empty() ? variable("HOME") + "/.cache" : variable("XDG_CACHE_HOME");
  return variable("SPFFT_PEERS").empty() ? cache + "/spfft-peers" : variable("SPFFT_PEERS");
}

void* open_installed(const std::string& stem) {
  std::error_code absent;
  for (const auto& file : std::filesystem::directory_iterator(SPFFT_INSTALLED_PEERS, absent)) {
    if (file.path().filename().string().starts_with(stem)) return dlopen(file.path().c_str(), RTLD_NOW | RTLD_LOCAL);
  }
  return nullptr;
}

std::set<std::string> dispatched_libraries() {
  const std::regex kernels(R"(/(libmkl_(def|mc\d?|avx\w*)|libipps[a-z]\d)\.so[.\d]*$)");
  std::set<std::string> names;
  std::ifstream maps("/proc/self/maps");
  std::smatch match;
  for (std::string line; std::getline(maps, line);) {
    if (line.find(" r-xp ") != std::string::npos && std::regex_search(line, match, kernels))
      names.insert(match.str().substr(1));
  }
  return names;
}

std::vector<Library> present_peers() {
  std::vector<Library> peers;
  // The system's FFTW must come second: the tuned one's thread library binds to the first that is loaded.
  for (const auto& peer : {mkl(), ipp(), vdsp(), tuned_fftw(), debian_fftw()}) {
    if (peer) peers.push_back(*peer);
  }
  return peers;
}

void refuse_slowed_peers() {
  for (const std::string& name : dispatched_libraries()) {
    if (name.starts_with("libmkl_def"))
      throw std::runtime_error("MKL has loaded its generic code, " + name + ", so any ratio would flatter us");
  }
}

}  // namespace bench
