// Ways to run a plan's tasks that a caller's `parallel_for` is free to choose.
#pragma once

#include <cstddef>
#include <thread>
#include <vector>

namespace testing {

inline void on_new_threads(void* /*user*/, std::size_t count, void (*task)(void*, std::size_t), void* work) {
  std::vector<std::thread> threads;
  for (std::size_t index = 0; index < count; ++index) threads.emplace_back(task, work, index);
  for (std::thread& thread : threads) thread.join();
}

// The last task then does all the work that is shared, and the first one all that is not.
inline void last_to_first(void* /*user*/, std::size_t count, void (*task)(void*, std::size_t), void* work) {
  while (count > 0) task(work, --count);
}

}  // namespace testing
