// This program's own malloc, mmap, mprotect and mutex lock, which count calls and fail on demand.
#pragma once

#include <atomic>

namespace testing {

struct Interposed {
  std::atomic<long> requests = 0;  // for memory, of any kind
  std::atomic<long> code_requests = 0;
  std::atomic<long> locks = 0;
  std::atomic<long> live_blocks = 0;
  std::atomic<long> live_mappings = 0;
  std::atomic<long> first_failure = -1;  // the requests from this one...
  std::atomic<long> last_failure = -1;   // ...to this one fail
  std::atomic<bool> refuses_code = false;
  std::atomic<bool> saw_writable_code = false;
};

extern constinit Interposed interposed;

}  // namespace testing
