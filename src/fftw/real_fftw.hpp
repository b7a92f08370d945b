#pragma once

#include <dlfcn.h>

#include "src/fftw/interface.hpp"

namespace spfft::fftw {

// A real FFTW in the same process calls its general functions from its simple ones through the
// dynamic linker, which may lead here. Such a call goes back, so that its user gets its plan or its wisdom.
template <class Function>
Function* callers_own(Function* ours, const char* name, void* return_address) {
  Dl_info caller{};
  Dl_info found{};
  void* const library =
      dladdr(return_address, &caller) == 0 ? nullptr : dlopen(caller.dli_fname, RTLD_LAZY | RTLD_NOLOAD);
  if (library == nullptr) return nullptr;
  void* const own = dlsym(library, name);
  const bool is_theirs = own != nullptr && own != reinterpret_cast<void*>(ours) && dladdr(own, &found) != 0 &&
                         found.dli_fbase == caller.dli_fbase;
  dlclose(library);
  return is_theirs ? reinterpret_cast<Function*>(own) : nullptr;
}

}  // namespace spfft::fftw

#define RETURN_TO_REAL_FFTW(name, ...) \
  if (auto* const own = callers_own(FFTW_NAME(name), __func__, __builtin_return_address(0))) return own(__VA_ARGS__)
