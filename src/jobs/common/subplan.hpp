// A plan that a job calls again and again, on one thread at a time and in the job's own workspace.
#pragma once

#include "src/jobs/common/ahead.hpp"
#include "src/runtime/cache.hpp"
#include "src/runtime/threads.hpp"

namespace spfft {

class Subplan {
 public:
  // Each call prefetches `ahead_bytes`.
  Subplan(const Request& request, Count ahead_bytes, const Log& log);

  void operator()(Arrays arrays, Ahead ahead, std::byte* workspace) const {
    prefetch(ahead, {compiled_.lookahead_bytes, ahead_bytes_});
    const jit::Scratch scratch = compiled_.workspace.scratch(arrays, workspace);
    if (compiled_.lookahead_bytes != 0) arrays.out_imaginary = address_of(ahead);
    compiled_.whole(arrays, scratch);
  }

  [[nodiscard]] Count workspace_bytes() const { return compiled_.workspace.bytes(1); }
  [[nodiscard]] const Compiled& compiled() const { return compiled_; }
  [[nodiscard]] std::string text() const { return description_of(compiled_.problem, compiled_, {}, {}); }

 private:
  Count ahead_bytes_;
  CachedPlan cached_;
  const Compiled& compiled_ = cached_.get();
};

}  // namespace spfft
