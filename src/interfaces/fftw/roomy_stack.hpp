#pragma once

#include "jit/os/stack.hpp"

namespace spfft::fftw {

// FFTW plans on a stack of 16 KiB. We need more, so such a caller waits while another thread does the work. If there
// can be no thread, the result is left as it starts: null, or 0.
template <class Work>
auto on_roomy_stack(Work work) {
  constexpr std::size_t kNeededBytes = 120 << 10;
  if (os::stack_bytes_left() >= kNeededBytes) return work();
  decltype(work()) result{};
  auto keep_result = [&] { result = work(); };
  os::run_on_large_stack([](void* body) { (*static_cast<decltype(keep_result)*>(body))(); }, &keep_result);
  return result;
}

}  // namespace spfft::fftw
