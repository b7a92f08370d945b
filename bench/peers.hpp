// The other libraries, loaded at run time. Each function returns nothing if its library is absent.
#pragma once

#include <dlfcn.h>

#include <optional>
#include <set>
#include <stdexcept>

#include "bench/job.hpp"

namespace bench {

// Opens a library so that it binds to its own symbols, as every library does on macOS.
#ifdef RTLD_DEEPBIND
constexpr int kSelfContained = RTLD_NOW | RTLD_LOCAL | RTLD_DEEPBIND;
#else
constexpr int kSelfContained = RTLD_NOW | RTLD_LOCAL;
#endif

// Where the tuned FFTW and the peers' wisdom are kept.
std::string peers_folder();
// One of the libraries that `./run bench` installs from PyPI, by the start of its file's name; null if there is none.
void* open_installed(const std::string& stem);

std::optional<Library> tuned_fftw();
std::optional<Library> debian_fftw();
std::optional<Library> drop_in();
std::optional<Library> mkl();
std::optional<Library> ipp();
std::optional<Library> vdsp();
// For a complex batch with one end transposed: our own plan for dense rows, and our own transpose.
Library two_plans();
std::vector<Library> present_peers();

// The libraries of kernels that MKL and IPP have picked for this CPU so far.
std::set<std::string> dispatched_libraries();
// Throws if one of them is generic code.
void refuse_slowed_peers();

// Each call plans, executes and destroys a transform of 8 points. `folder` ends in a slash.
std::optional<Run> fftw_planning_loop(const std::string& folder);

// A cold FFTW_MEASURE plan of complex floats.
std::optional<double> fftw_planning_ms(const std::string& folder, int n);

template <class Signature>
Signature* symbol(void* library, const std::string& name) {
  void* const address = dlsym(library, name.c_str());
  if (address == nullptr) throw std::runtime_error("a peer lacks " + name);
  return reinterpret_cast<Signature*>(address);
}

// A build of spfft: the one that is linked, or another to race it against.
class Build {
 public:
  explicit Build(const std::string& file = "");

  [[nodiscard]] void* library() const { return library_; }
  [[nodiscard]] std::shared_ptr<spfft_plan> create(const spfft::Descriptor& shape, const void* kernel) const;
  [[nodiscard]] Run running(const std::shared_ptr<spfft_plan>& plan, const Job& job, const Arrays& arrays) const;
  [[nodiscard]] Library as_peer() const;

 private:
  void* library_;
};

#define SPFFT_OF(build, function) bench::symbol<decltype(function)>((build).library(), #function)

}  // namespace bench
