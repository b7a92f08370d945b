// Compiled plans by request. Each is made once, outside the lock; those that nobody holds stay
// within a limit, and the least recently used leave first.
#pragma once

#include "src/runtime/compiled.hpp"

namespace spfft {

struct CacheEntry;

// Keeps an entry alive and out of reach of eviction.
class CachedPlan {
 public:
  CachedPlan(const Request& request, const Log& log);
  ~CachedPlan();
  CachedPlan(const CachedPlan&) = delete;
  CachedPlan& operator=(const CachedPlan&) = delete;

  [[nodiscard]] const Compiled& get() const;
  [[nodiscard]] bool was_cached() const { return was_cached_; }

 private:
  std::shared_ptr<CacheEntry> entry_;
  bool was_cached_ = false;
};

void set_cache_limit(std::size_t bytes);
spfft_cache_statistics cache_statistics();
void clear_cache();

}  // namespace spfft
