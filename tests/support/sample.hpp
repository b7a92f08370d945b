// `./run test` sets SPFFT_TEST_SAMPLE=N, and each sweep then takes one in N of its repetitions, from the first on.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <vector>

namespace testing {

inline std::size_t sample_step() {
  const char* const step = std::getenv("SPFFT_TEST_SAMPLE");
  return step == nullptr ? 1 : static_cast<std::size_t>(std::max(std::atoi(step), 1));
}

inline bool is_sample() { return sample_step() > 1; }

// Never 0, unless `all` is.
inline unsigned sampled_count(std::size_t all) {
  return static_cast<unsigned>((all + sample_step() - 1) / sample_step());
}

template <class Item>
std::vector<Item> sampled(const std::vector<Item>& all) {
  std::vector<Item> taken;
  for (std::size_t at = 0; at < all.size(); at += sample_step()) taken.push_back(all[at]);
  return taken;
}

}  // namespace testing
