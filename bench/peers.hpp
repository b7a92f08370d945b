// The other libraries, loaded at run time. Each function returns nothing if its library is absent.
#pragma once

#include <dlfcn.h>

#include <optional>
#include <stdexcept>

#include "bench/job.hpp"

namespace bench {

// Where the tuned FFTW and the peers' wisdom are kept.
std::string peers_folder();

// `folder` ends in a slash.
std::optional<Library> fftw(const std::string& name, const std::string& folder);
std::optional<Library> mkl();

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
